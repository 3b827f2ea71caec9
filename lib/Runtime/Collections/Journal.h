//===- Journal.h - Changes that a parallel loop makes -----------*- C++ -*-===//
//
// While a collection is shared, changes are not made but written down, each
// with the iteration that asked for it. Afterwards the changes of all ranks are
// replayed in order of iteration, which is what one rank running the iterations
// in turn would have done. Changes of the same sort to the same key are
// combined as they are written, so the journal of a set, an order or a map
// grows with its keys and not with the loop.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COLLECTIONS_JOURNAL_H
#define GM_RUNTIME_COLLECTIONS_JOURNAL_H

#include "Collection.h"
#include "Wire.h"

namespace gm::rt {

struct Change {
  enum Action : uint8_t { PushBack, PushFront, Erase, Clear, Update };

  Action action;
  gm_word item = 0;
  gm_reduction how = GM_ANY; ///< Only for `Update`, like `value`.
  gm_word value = 0;
  int64_t iteration = 0;
  /// Orders the changes of one iteration.
  int64_t sequence = 0;

  static Change push(gm_word item, bool front) {
    return {front ? PushFront : PushBack, item};
  }
  bool isPush() const { return action <= PushFront; }
  std::array<int64_t, 2> turn() const { return {iteration, sequence}; }
};

class alignas(64) Journal {
public:
  explicit Journal(Collection &base) : base(base) {}
  Journal(const Journal &) = delete;
  ~Journal() { forget(); }

  /// Writes a change down. Returns whether it adds an item, as far as this rank
  /// can tell.
  bool defer(Change change);
  /// The collection as this rank's deferred changes leave it.
  bool contains(gm_word item) const;
  gm_word get(gm_word key) const;

  /// For a collection that this rank owns: pushes at once, so that the rank
  /// sees the item. `replay` undoes that, and pushes again in order of
  /// iteration, among the pushes of other ranks.
  bool pushProvisionally(gm_word item, bool front);
  /// Drops all that was written down; pushes already made stay where they are.
  void forget();

  bool empty() const { return changes.empty(); }
  /// Moves the changes into a message, and adds those of a message.
  void send(Words &words);
  void receive(WordReader &reader);
  /// The same for the changes as they are.
  std::vector<Change> takeChanges();
  void adopt(std::vector<Change> more);
  size_t size() const { return changes.size(); }
  /// Makes all changes in order of iteration.
  void replay();

private:
  /// What this rank has done to a key since it last cleared the collection.
  struct View {
    static constexpr size_t kUnchanged = ~size_t{0};
    bool present;
    gm_word value;
    size_t lastChange = kUnchanged;
  };

  void stamp(Change &change);
  void append(Change change);
  View originalView(gm_word key) const;
  View viewOf(gm_word key) const;
  bool combine(Change &earlier, const Change &change) const;
  void sortChanges();

  Collection &base;
  /// A change owns an item that is a collection.
  std::vector<Change> changes;
  int64_t nextSequence = 0;
  KeyIndex keys;
  std::vector<View> views;
  bool cleared = false;
  /// Items that `pushProvisionally` has added at the back and at the front.
  std::array<size_t, 2> pushed{};
};

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_JOURNAL_H
