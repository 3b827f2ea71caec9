//===- Model.h - What the collections are compared with ---------*- C++ -*-===//

#ifndef GM_UNITTESTS_COLLECTIONS_MODEL_H
#define GM_UNITTESTS_COLLECTIONS_MODEL_H

#include "gm/Runtime/Support/Value.h"

#include <algorithm>
#include <deque>
#include <memory>

namespace gm::test {

using Items = std::deque<gm_word>;

/// Converts to the collection that it owns.
class Owned {
public:
  Owned(gm_collection_kind kind, gm_type item = GM_NODE,
        gm_type value = GM_LONG)
      : collection(gm_collection_new(kind, item, value), gm_collection_free) {}
  operator gm_collection *() const { return collection.get(); }
  gm_word word() const { return reinterpret_cast<gm_word>(collection.get()); }

private:
  std::unique_ptr<gm_collection, decltype(&gm_collection_free)> collection;
};

inline gm_collection *nested(gm_word word) {
  return reinterpret_cast<gm_collection *>(word);
}

inline Items itemsOf(gm_collection *collection) {
  Items items;
  for (int64_t index = 0; index < gm_collection_size(collection); ++index)
    items.push_back(gm_collection_item(collection, index));
  return items;
}

/// A set, an order or a sequence, in the plainest way.
struct Model {
  gm_collection_kind kind;
  Items items{};

  bool contains(gm_word item) const {
    return std::ranges::count(items, item) != 0;
  }

  bool insert(gm_word item, bool front) {
    if (kind != GM_SEQ && contains(item))
      return false;
    items.insert(front ? items.begin() : items.end(), item);
    if (kind == GM_SET)
      std::ranges::sort(items);
    return true;
  }

  gm_word pop(bool front) {
    if (items.empty())
      return GM_NIL;
    auto end = front ? items.begin() : items.end() - 1;
    gm_word item = *end;
    items.erase(end);
    return item;
  }

  void combine(gm_combination how, Model other) {
    Model before = *this;
    if (how == GM_ASSIGN)
      items.clear();
    if (how == GM_PREPEND)
      std::ranges::reverse(other.items);
    if (how == GM_SUBTRACT || how == GM_TOGGLE || how == GM_INTERSECT)
      std::erase_if(items, [&](gm_word item) {
        return other.contains(item) != (how == GM_INTERSECT);
      });
    if (how == GM_SUBTRACT || how == GM_INTERSECT)
      return;
    for (gm_word item : other.items)
      if (how != GM_TOGGLE || !before.contains(item))
        insert(item, how == GM_PREPEND);
  }
};

} // namespace gm::test

#endif // GM_UNITTESTS_COLLECTIONS_MODEL_H
