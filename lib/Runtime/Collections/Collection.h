//===- Collection.h - Sets, orders, sequences and maps ----------*- C++ -*-===//
//
// One class serves all four kinds, so that a freed object can be reused as any.
// It has a list and an index. A sequence uses the list, an order both. A set or
// a map uses the index, and the list only to remember its keys in ascending
// order once someone has asked for them.
//
// Nothing here knows of ranks. Handle.h adds that.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COLLECTIONS_COLLECTION_H
#define GM_RUNTIME_COLLECTIONS_COLLECTION_H

#include "Ring.h"
#include "ValueHeap.h"
#include "gm/Runtime/Support/KeyIndex.h"

#include <array>
#include <memory>
#include <utility>

namespace gm::rt {

/// The members do what the functions of the same name in ABI.h do.
class Collection {
public:
  Collection() = default;
  Collection(const Collection &) = delete;
  ~Collection() { release(); }

  /// Empties it, and frees what `pop` has lent.
  void release();

  /// Whether the items keep the order in which they were put.
  bool isList() const { return kind == GM_ORDER || kind == GM_SEQ; }
  bool isNested() const { return itemType == GM_COLLECTION; }
  size_t size() const { return isList() ? list.size() : index.size(); }

  bool contains(gm_word item) const;
  gm_word item(size_t position);
  /// Like `item`, but spares a set or a map the sorting.
  gm_word unorderedItem(size_t position) const {
    return isList() ? list[position] : index.keys()[position];
  }
  bool insert(gm_word item, bool front);
  void erase(gm_word item);
  gm_word pop(bool front);
  void clear();
  /// Keeps the items for which `other.contains` is `wanted`.
  void filter(const Collection &other, bool wanted);

  gm_word get(gm_word key) const {
    KeyIndex::Entry entry = index.find(canonicalWord(itemType, key));
    return entry == KeyIndex::kMissing ? defaultWord(valueType) : values[entry];
  }
  void update(gm_reduction how, gm_word key, gm_word value);
  gm_word bestKey(bool greatest);

  /// These may change only while it is empty.
  gm_collection_kind kind = GM_SET;
  gm_type itemType = GM_NODE;
  gm_type valueType = GM_NODE;

private:
  bool isIndexed() const { return kind != GM_SEQ; }
  /// Adds a key to a set or a map.
  std::pair<KeyIndex::Entry, bool> addKey(gm_word key);
  void eraseKey(gm_word key);
  template <typename Keep>
  void filterList(Keep keep);
  gm_word nothing() const;

  /// Whether a set's or a map's list is up to date.
  bool sorted = false;
  /// Whether `bestKey` has searched this map's entries one by one.
  bool scanned = false;
  Ring list;
  KeyIndex index;
  /// A map's value for each entry of the index.
  std::vector<gm_word> values;
  /// For the least and the greatest value; built on demand.
  std::array<std::unique_ptr<ValueHeap>, 2> heaps;
  /// The collection that `pop` has lent.
  gm_collection *popped = nullptr;
};

inline gm_collection *toCollection(gm_word word) {
  return reinterpret_cast<gm_collection *>(word);
}
inline gm_word addressOf(gm_collection *collection) {
  return reinterpret_cast<gm_word>(collection);
}

/// A new collection like the one at the address `original`.
gm_word copyCollection(gm_word original);

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_COLLECTION_H
