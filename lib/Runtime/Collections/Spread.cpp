//===- Spread.cpp - A collection whose keys are on many ranks -------------===//

#include "Spread.h"

#include "gm/Runtime/Graph/KeyMap.h"
#include "gm/Runtime/Graph/Routing.h"

namespace gm::rt {

static int keeperOf(gm_word key) {
  return static_cast<int>(mixBits(key) % world.size);
}

namespace {
/// A key with its value, or an item of a list with its place.
struct Entry {
  gm_word key, value;
};
} // namespace

static Entry entryOf(const Collection &collection, gm_word key) {
  return {key, collection.kind == GM_MAP ? collection.get(key) : 0};
}

static void add(Collection &collection, Entry entry) {
  if (collection.kind == GM_MAP)
    collection.update(GM_ANY, entry.key, entry.value);
  else
    collection.insert(entry.key, /*front=*/false);
}

Spread::Spread(const Collection &whole)
    : size(static_cast<int64_t>(whole.size())), wanted(world.threads) {
  part.kind = whole.kind;
  part.itemType = whole.itemType;
  part.valueType = whole.valueType;
  for (int64_t position = 0; position < size; ++position) {
    gm_word key = whole.unorderedItem(position);
    if (keeperOf(key) != world.rank)
      continue;
    add(part, entryOf(whole, key));
    if (part.isList())
      places.push_back(position);
  }
}

Spread::Spread(const Spread &other) : Spread(other.part) {
  size = other.size;
  places = other.places;
  firstPlace = other.firstPlace;
}

using Turn = std::array<int64_t, 2>;

/// Collective: how many of all ranks' `turns` come before each of this rank's.
/// They are distinct and not negative. `total` receives their number.
static std::vector<int64_t> countEarlier(const std::vector<Turn> &turns,
                                         int64_t &total) {
  int64_t end = allReduce(
      turns.empty() ? 0 : std::ranges::max(turns).front() + 1, MPI_MAX);
  total = 0;
  if (end == 0)
    return {};
  Ranges ranges = Ranges::even(end);
  Routing routing(turns.size(),
                  [&](size_t i) { return ranges.partOf(turns[i].front()); });
  std::vector<Turn> arrived = routing.send(turns);
  std::vector<int64_t> order(arrived.size()), counts(arrived.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int64_t i) { return arrived[i]; });
  ranges = Ranges::ofCounts(std::ssize(arrived));
  for (int64_t next = ranges.first(); int64_t i : order)
    counts[i] = next++;
  total = ranges.total();
  return routing.reply(counts);
}

void Spread::pushAll(std::vector<Change> pushes) {
  std::ranges::sort(pushes, {}, &Change::turn);
  std::vector<Turn> atBack, atFront;
  for (const Change &push : pushes)
    if (bool front = push.action == Change::PushFront;
        part.insert(push.item, front))
      (front ? atFront : atBack).push_back(push.turn());
  int64_t added = 0;
  for (int64_t earlier : countEarlier(atBack, added))
    places.push_back(firstPlace + size + earlier);
  size += added;
  for (int64_t earlier : countEarlier(atFront, added))
    places.push_front(firstPlace - 1 - earlier);
  size += added;
  firstPlace -= added;
}

void Spread::merge(std::vector<Change> changes) {
  // Every rank must hear of a clearing.
  std::vector<Change> clearings;
  std::erase_if(changes, [&](const Change &change) {
    if (change.action == Change::Clear)
      clearings.push_back(change);
    return change.action == Change::Clear;
  });
  if (!clearings.empty())
    clearings = {std::ranges::max(clearings, {}, &Change::turn)};
  changes = Routing(changes.size(), [&](size_t i) {
              return keeperOf(changes[i].item);
            }).send(changes);
  if (part.isList())
    return pushAll(std::move(changes));
  Journal journal(part);
  journal.adopt(std::move(changes));
  journal.adopt(allGatherItems<Change>(clearings));
  journal.replay();
  size = allReduce(static_cast<int64_t>(part.size()), MPI_SUM);
}

void Spread::fetchWanted(Collection &view) {
  for (KeyIndex &theirs : std::span(wanted).subspan(1)) {
    for (gm_word key : theirs.keys())
      wanted[0].insert(key);
    theirs.clear();
  }
  const std::vector<gm_word> &keys = wanted[0].keys();
  Routing routing(keys.size(), [&](size_t i) { return keeperOf(keys[i]); });
  std::vector<gm_word> asked = routing.send(keys);
  // A sequence would be searched for each key.
  KeyIndex items;
  for (size_t i = 0; part.kind == GM_SEQ && !asked.empty() && i < part.size();
       ++i)
    items.insert(part.unorderedItem(i));
  struct Answer {
    gm_word isPresent, value;
  };
  std::vector<Answer> answers;
  answers.reserve(asked.size());
  for (gm_word key : asked)
    answers.push_back({part.kind == GM_SEQ
                           ? items.find(key) != KeyIndex::kMissing
                           : part.contains(key),
                       entryOf(part, key).value});
  answers = routing.reply(answers);
  view.clear();
  for (size_t i = 0; i < keys.size(); ++i)
    if (answers[i].isPresent)
      add(view, {keys[i], answers[i].value});
  wanted[0].clear();
}

void Spread::fetchBest(Collection &view, bool greatest) {
  std::vector<Entry> best;
  if (part.size() != 0)
    best.push_back(entryOf(part, part.bestKey(greatest)));
  view.clear();
  for (Entry entry : allGatherItems<Entry>(best))
    add(view, entry);
}

void Spread::fetchAll(Collection &view) const {
  std::vector<Entry> entries(part.size());
  for (size_t i = 0; i < entries.size(); ++i)
    entries[i] = part.isList() ? Entry{part.unorderedItem(i), places[i]}
                               : entryOf(part, part.unorderedItem(i));
  entries = allGatherItems<Entry>(entries);
  if (part.isList())
    std::ranges::sort(entries, {}, &Entry::value);
  view.clear();
  for (Entry entry : entries)
    add(view, entry);
}

std::vector<int64_t> Spread::findIndices() const {
  std::vector<int64_t> indices;
  std::vector<Turn> turns;
  for (size_t i = 0; i < part.size(); ++i) {
    if (part.isList())
      indices.push_back(places[i] - firstPlace);
    else
      turns.push_back({part.unorderedItem(i), 0});
  }
  int64_t total = 0;
  return part.isList() ? indices : countEarlier(turns, total);
}

} // namespace gm::rt
