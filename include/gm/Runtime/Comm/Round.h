//===- Round.h - One message to each of some ranks --------------*- C++ -*-===//
//
// What several parts of the program send to one rank travels as the *sections*
// of one message. Sender and receiver go through those in the same order. A
// long block whose size both know can go beside it, without being copied.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_ROUND_H
#define GM_RUNTIME_COMM_ROUND_H

#include "gm/Runtime/Comm/Comm.h"

#include <functional>

namespace gm::rt {

class Round {
public:
  /// A block of up to `longestCopy` bytes becomes a section.
  explicit Round(size_t longestCopy) : longestCopy(longestCopy) {}

  /// Room for a section to `rank`, aligned to 8 bytes and valid until the next
  /// call. That rank must `expect` this one, and take the section.
  char *add(int rank, size_t bytes);
  void expect(int rank);
  /// The next section from `rank`. Only for the callbacks.
  std::span<const char> take(int rank);

  template <typename T>
  T *addItems(int rank, size_t count) {
    return reinterpret_cast<T *>(add(rank, count * sizeof(T)));
  }
  template <typename T>
  std::span<const T> takeItems(int rank) {
    std::span<const char> bytes = take(rank);
    return {reinterpret_cast<const T *>(bytes.data()),
            bytes.size() / sizeof(T)};
  }

  /// A block whose size both sides know. An empty one costs nothing.
  void send(Transfer block);
  void receive(Transfer block);
  /// Like `send` for a block that has yet to be written. Says where to write
  /// it, which spares a short one a copy.
  char *reserve(Transfer block);

  /// Runs after the exchange, in the order of these calls.
  void onArrival(std::function<void()> callback) {
    callbacks.push_back(std::move(callback));
  }

private:
  friend class Superstep;

  struct Link {
    Message outgoing, incoming;
    size_t taken = 0;
    bool sends = false, hasContent = false, receives = false;
  };
  Link &linkTo(int rank);
  /// Collective.
  void transfer() { rt::transfer(sends, receives, outgoing, incoming); }
  /// Runs the callbacks, and starts anew.
  void finish();

  size_t longestCopy;
  std::vector<Link> links;
  /// The ranks whose links are in use, and the messages that will travel.
  std::vector<int> partners;
  std::vector<Message *> outgoing, incoming;
  std::vector<Transfer> sends, receives;
  std::vector<std::function<void()>> callbacks;
};

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_ROUND_H
