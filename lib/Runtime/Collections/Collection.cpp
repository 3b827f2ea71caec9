//===- Collection.cpp - Sets, orders, sequences and maps ------------------===//

#include "Collection.h"

namespace gm::rt {

[[gnu::flatten]] void Collection::release() {
  clear();
  if (popped)
    gm_collection_free(std::exchange(popped, nullptr));
}

void Collection::clear() {
  while (isNested() && !list.empty())
    gm_collection_free(toCollection(list.pop(/*front=*/false)));
  list.truncate(0);
  index.clear();
  values.clear();
  for (auto &heap : heaps)
    heap.reset();
  sorted = scanned = false;
}

bool Collection::contains(gm_word item) const {
  item = canonicalWord(itemType, item);
  if (isIndexed())
    return index.find(item) != KeyIndex::kMissing;
  for (size_t position = 0; position < list.size(); ++position)
    if (list[position] == item)
      return true;
  return false;
}

/// What stands for an item that is not there.
gm_word Collection::nothing() const {
  if (!isNested())
    return defaultWord(itemType);
  static thread_local gm_collection *empty =
      gm_collection_new(GM_SEQ, GM_NODE, GM_NODE);
  gm_collection_clear(empty);
  return addressOf(empty);
}

gm_word Collection::item(size_t position) {
  if (position >= size())
    return nothing();
  if (!isList() && !sorted) {
    list.assignSorted(index.keys(), WordOrder{itemType});
    sorted = true;
  }
  return list[position];
}

[[gnu::always_inline]] inline std::pair<KeyIndex::Entry, bool>
Collection::addKey(gm_word key) {
  auto result = index.insert(key);
  if (!result.second)
    return result;
  if (kind == GM_MAP)
    values.push_back(defaultWord(valueType));
  if (sorted) {
    WordOrder less{itemType};
    bool front = list.empty() || less(key, list.end(/*front=*/true));
    sorted = front || less(list.end(/*front=*/false), key);
    if (sorted)
      list.push(key, front);
  }
  return result;
}

bool Collection::insert(gm_word item, bool front) {
  item = isNested() ? copyCollection(item) : canonicalWord(itemType, item);
  if (kind == GM_SET)
    return addKey(item).second;
  if (kind == GM_MAP) {
    bool missing = !contains(item);
    update(GM_ANY, item, get(item));
    return missing;
  }
  if (kind == GM_ORDER && !index.insert(item).second)
    return false;
  list.push(item, front);
  return true;
}

void Collection::eraseKey(gm_word key) {
  KeyIndex::Entry entry = index.erase(key);
  if (entry == KeyIndex::kMissing)
    return;
  if (sorted) {
    bool front = key == list.end(/*front=*/true);
    sorted = key == list.pop(front);
  }
  if (kind != GM_MAP)
    return;
  values[entry] = values.back();
  values.pop_back();
  for (auto &heap : heaps)
    if (heap)
      heap->erase(entry);
}

template <typename Keep>
void Collection::filterList(Keep keep) {
  size_t kept = 0;
  for (size_t position = 0; position < list.size(); ++position) {
    gm_word item = list[position];
    if (keep(item))
      list[kept++] = item;
    else if (isNested())
      gm_collection_free(toCollection(item));
    else
      index.erase(item);
  }
  list.truncate(kept);
}

void Collection::erase(gm_word item) {
  item = canonicalWord(itemType, item);
  if (!isList())
    return eraseKey(item);
  if (!contains(item))
    return;
  bool front = item == list.end(/*front=*/true);
  if (isIndexed() && item == list.end(front))
    pop(front);
  else
    filterList([&](gm_word other) { return other != item; });
}

gm_word Collection::pop(bool front) {
  if (size() == 0)
    return nothing();
  if (!isList()) {
    gm_word key = item(front ? 0 : size() - 1);
    eraseKey(key);
    return key;
  }
  gm_word item = list.pop(front);
  if (isNested())
    gm_collection_free(std::exchange(popped, toCollection(item)));
  else if (kind == GM_ORDER)
    index.erase(item);
  return item;
}

void Collection::filter(const Collection &other, bool wanted) {
  auto keep = [&](gm_word item) { return other.contains(item) == wanted; };
  if (isList())
    return filterList(keep);
  // Backwards, because erasing moves the last key.
  for (size_t entry = index.size(); entry-- > 0;)
    if (gm_word key = index.keys()[entry]; !keep(key))
      eraseKey(key);
}

void Collection::update(gm_reduction how, gm_word key, gm_word value) {
  key = canonicalWord(itemType, key);
  KeyIndex::Entry entry = addKey(key).first;
  if (how != GM_ANY)
    value = reduceWord(how, valueType, values[entry], value);
  values[entry] = value;
  for (auto &heap : heaps)
    if (heap)
      heap->set(entry, key, value);
}

gm_word Collection::bestKey(bool greatest) {
  const std::vector<gm_word> &keys = index.keys();
  if (keys.empty())
    return defaultWord(itemType);
  if (heaps[greatest])
    return keys[heaps[greatest]->bestEntry()];

  // A heap pays only for a map that is large and is asked more than once.
  constexpr size_t kSmall = 16;
  Preference prefer{{itemType}, {valueType}, greatest};
  if (keys.size() > kSmall && std::exchange(scanned, true)) {
    heaps[greatest] = std::make_unique<ValueHeap>(prefer, keys, values);
    return keys[heaps[greatest]->bestEntry()];
  }
  size_t best = 0;
  for (size_t entry = 1; entry < keys.size(); ++entry)
    if (prefer(keys[entry], values[entry], keys[best], values[best]))
      best = entry;
  return keys[best];
}

} // namespace gm::rt
