//===- ValueHeap.h - A map's keys, best value first -------------*- C++ -*-===//
//
// A four-way heap that knows where each entry of its map is, so that changing
// or removing any entry takes logarithmic time.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COLLECTIONS_VALUEHEAP_H
#define GM_RUNTIME_COLLECTIONS_VALUEHEAP_H

#include "WordOrder.h"
#include "gm/Runtime/Support/KeyIndex.h"

namespace gm::rt {

/// Which of two entries `gm_map_best_key` prefers.
struct Preference {
  WordOrder keys;
  WordOrder values;
  bool greatest;

  bool operator()(gm_word key, gm_word value, gm_word otherKey,
                  gm_word otherValue) const {
    value = canonicalWord(values.type, value);
    otherValue = canonicalWord(values.type, otherValue);
    if (value == otherValue)
      return keys(key, otherKey);
    return values(value, otherValue) != greatest;
  }
};

class ValueHeap {
public:
  ValueHeap(Preference prefer, const std::vector<gm_word> &keys,
            const std::vector<gm_word> &values);

  KeyIndex::Entry bestEntry() const { return nodes.front().entry; }
  /// Follows a change of value, or the addition of a last entry.
  void set(KeyIndex::Entry entry, gm_word key, gm_word value);
  /// Follows `KeyIndex::erase`.
  void erase(KeyIndex::Entry entry);

private:
  /// Unless either is a string, the key and the value are changed so that the
  /// better compares less as an integer.
  struct Node {
    gm_word key;
    gm_word value;
    KeyIndex::Entry entry;
  };

  Node makeNode(KeyIndex::Entry entry, gm_word key, gm_word value) const;
  bool before(const Node &a, const Node &b) const {
    if (hasStrings) [[unlikely]]
      return prefer(a.key, a.value, b.key, b.value);
    return (a.value < b.value) | ((a.value == b.value) & (a.key < b.key));
  }
  void put(size_t place, const Node &node);
  /// Both move the hole at `place` to where `node` belongs, and return that.
  size_t raise(size_t place, const Node &node);
  size_t lower(size_t place, const Node &node);
  void settle(size_t place, Node node);

  Preference prefer;
  bool hasStrings;
  std::vector<Node> nodes;
  /// Where each entry is in `nodes`.
  std::vector<KeyIndex::Entry> places;
};

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_VALUEHEAP_H
