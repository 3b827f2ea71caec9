//===- CollectionABI.cpp - gm_collection_* and gm_map_* -------------------===//
//
// Each function sends its work to the collection itself or, while that is
// shared, to its journal.
//
//===----------------------------------------------------------------------===//

#include "Handle.h"

using namespace gm::rt;

/// The last of this thread's freed collections, which are empty but have their
/// memory. They are never destroyed, because a collection may be freed while
/// the process exits.
static constinit thread_local gm_collection *lastFreed = nullptr;

gm_collection *gm_collection_new(gm_collection_kind kind, gm_type item,
                                 gm_type value) {
  gm_collection *collection = lastFreed ? lastFreed : new gm_collection;
  lastFreed = collection->freedBefore;
  // Collections have no equality, so a collection of them is a sequence.
  collection->kind = item == GM_COLLECTION ? GM_SEQ : kind;
  collection->itemType = item;
  collection->valueType = value;
  return collection;
}

void gm_collection_free(gm_collection *collection) {
  if (!collection)
    return;
  collection->changes.reset();
  collection->helpers.clear();
  collection->spread.reset();
  collection->sharing = Sharing::Private;
  collection->release();
  collection->freedBefore = std::exchange(lastFreed, collection);
}

gm_word gm::rt::copyCollection(gm_word original) {
  gm_collection *from = toCollection(original);
  gm_collection *copy =
      gm_collection_new(from->kind, from->itemType, from->valueType);
  gm_collection_combine(copy, GM_APPEND, from);
  return addressOf(copy);
}

static bool isShared(const gm_collection *collection) {
  return collection->sharing == Sharing::Shared;
}

/// The changes that the calling thread has made, and that wait for a merge.
static const Journal *findDeferred(const gm_collection *collection) {
  return isShared(collection) ? collection->findJournal() : nullptr;
}

/// The collection, ready for an immediate change other than a push. `replay`
/// could not undo provisional pushes after that, so they become final.
static Collection &committed(gm_collection *collection) {
  if (collection->sharing == Sharing::Owned && collection->changes)
    collection->changes->forget();
  return *collection;
}

int64_t gm_collection_size(const gm_collection *collection) {
  return collection->spread ? collection->spread->size
                            : static_cast<int64_t>(collection->size());
}

int32_t gm_collection_contains(const gm_collection *collection, gm_word item) {
  if (const Journal *journal = findDeferred(collection))
    return journal->contains(item);
  return collection->contains(item);
}

gm_word gm_collection_item(gm_collection *collection, int64_t index) {
  return collection->item(static_cast<size_t>(index));
}

int32_t gm_collection_insert(gm_collection *collection, gm_word item,
                             int32_t at_front) {
  // A set may be kept as one flag per element, and NIL has none.
  if (collection->kind == GM_SET && item == GM_NIL)
    return 0;
  bool front = at_front != 0;
  if (isShared(collection))
    return collection->journal().defer(Change::push(item, front));
  if (collection->sharing == Sharing::Owned && collection->isList())
    return collection->journal().pushProvisionally(item, front);
  return collection->insert(item, front);
}

void gm_collection_erase(gm_collection *collection, gm_word item) {
  if (isShared(collection))
    collection->journal().defer({Change::Erase, item});
  else
    committed(collection).erase(item);
}

gm_word gm_collection_pop(gm_collection *collection, int32_t at_front) {
  return committed(collection).pop(at_front != 0);
}

void gm_collection_clear(gm_collection *collection) {
  if (isShared(collection))
    return void(collection->journal().defer({Change::Clear}));
  committed(collection).clear();
  collection->spread.reset();
}

gm_word gm_map_get(const gm_collection *map, gm_word key) {
  const Journal *journal = findDeferred(map);
  return journal ? journal->get(key) : map->get(key);
}

void gm_map_update(gm_collection *map, gm_reduction how, gm_word key,
                   gm_word value) {
  if (isShared(map))
    map->journal().defer({Change::Update, key, how, value});
  else
    map->update(how, key, value);
}

gm_word gm_map_best_key(gm_collection *map, gm_reduction which) {
  return map->bestKey(which == GM_MAX);
}

//===----------------------------------------------------------------------===//
// Two collections
//===----------------------------------------------------------------------===//

using Temporary = std::unique_ptr<gm_collection, decltype(&gm_collection_free)>;

static void addAll(gm_collection *to, gm_collection *from, bool front) {
  size_t size = from->size();
  for (size_t step = 0; step < size; ++step) {
    size_t position = front ? size - 1 - step : step;
    gm_word item =
        to->isList() ? from->item(position) : from->unorderedItem(position);
    if (to->kind == GM_MAP)
      gm_map_update(to, GM_ANY, item, from->get(item));
    else
      gm_collection_insert(to, item, front);
  }
}

/// Calls `use` with the items of `collection`, each once and quick to look up.
template <typename Use>
static auto withDistinct(const gm_collection *collection, Use use) {
  if (collection->kind != GM_SEQ || collection->isNested())
    return use(*collection);
  Temporary set(gm_collection_new(GM_SET, collection->itemType, GM_NODE),
                gm_collection_free);
  for (size_t position = 0; position < collection->size(); ++position)
    set->insert(collection->unorderedItem(position), /*front=*/false);
  return use(*set);
}

int32_t gm_collection_is_subset(const gm_collection *collection,
                                const gm_collection *other) {
  return withDistinct(other, [&](const Collection &items) {
    for (size_t position = 0; position < collection->size(); ++position)
      if (!items.contains(collection->unorderedItem(position)))
        return false;
    return true;
  });
}

static void subtract(gm_collection *collection, const Collection &items) {
  if (!isShared(collection) &&
      (collection->isList() || collection->size() < items.size()))
    return committed(collection).filter(items, /*wanted=*/false);
  for (size_t position = 0; position < items.size(); ++position)
    gm_collection_erase(collection, items.unorderedItem(position));
}

static void toggle(gm_collection *collection, gm_collection *other) {
  Temporary fresh(toCollection(copyCollection(addressOf(other))),
                  gm_collection_free);
  withDistinct(collection, [&](const Collection &items) {
    fresh->filter(items, /*wanted=*/false);
  });
  gm_collection_combine(collection, GM_SUBTRACT, other);
  addAll(collection, fresh.get(), /*front=*/false);
}

void gm_collection_combine(gm_collection *collection, gm_combination how,
                           gm_collection *other) {
  Temporary copy(nullptr, gm_collection_free);
  if (collection == other) {
    if (how == GM_ASSIGN)
      return;
    copy.reset(toCollection(copyCollection(addressOf(other))));
    other = copy.get();
  }
  switch (how) {
  case GM_ASSIGN:
    gm_collection_clear(collection);
    if (other->spread)
      return void(collection->spread =
                      std::make_unique<Spread>(*other->spread));
    [[fallthrough]];
  case GM_APPEND:
  case GM_PREPEND:
    return addAll(collection, other, how == GM_PREPEND);
  case GM_SUBTRACT:
    return withDistinct(
        other, [&](const Collection &items) { subtract(collection, items); });
  case GM_INTERSECT:
    return withDistinct(other, [&](const Collection &items) {
      committed(collection).filter(items, /*wanted=*/true);
    });
  case GM_TOGGLE:
    return toggle(collection, other);
  }
}
