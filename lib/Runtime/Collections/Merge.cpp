//===- Merge.cpp - Collections after and before a parallel loop -----------===//
//
// A small collection has a copy on every rank, which replays the changes of
// all. A large one is spread, if the program allows that.
//
//===----------------------------------------------------------------------===//

#include "../Threads/Team.h"
#include "Handle.h"

#include "gm/Runtime/Graph/Lookup.h"
#include "gm/Runtime/Graph/Routing.h"

using namespace gm::rt;

const Journal *gm_collection::findJournal() const {
  return helpers.empty() || thisThread.index == 0
             ? changes.get()
             : helpers[thisThread.index - 1].get();
}

Journal &gm_collection::journal() {
  std::unique_ptr<Journal> &own = helpers.empty() || thisThread.index == 0
                                      ? changes
                                      : helpers[thisThread.index - 1];
  if (!own)
    own = std::make_unique<Journal>(*this);
  return *own;
}

void gm_collection_share(gm_collection *collection) {
  collection->sharing = Sharing::Shared;
  collection->helpers.resize(world.threads - 1);
}

/// Collective.
static bool isWorthSpreading(size_t items, size_t changes) {
  constexpr int64_t kLeast = 1 << 14;
  return world.size > 1 &&
         (world.actsLarge ||
          static_cast<int64_t>(items) +
                  allReduce(static_cast<int64_t>(changes), MPI_SUM) >=
              kLeast);
}

static void replayEverywhere(Journal &journal) {
  if (world.size > 1) {
    Words mine;
    if (!journal.empty())
      journal.send(mine);
    Words all = allGatherItems<gm_word>(mine);
    for (WordReader reader(all); !reader.done();)
      journal.receive(reader);
  }
  journal.replay();
}

void gm_collection_merge(gm_collection *collection, int32_t maySpread) {
  Journal &journal = collection->journal();
  for (const auto &helper : std::exchange(collection->helpers, {}))
    if (helper)
      journal.adopt(helper->takeChanges());
  std::unique_ptr<Spread> &spread = collection->spread;
  if (!spread && maySpread &&
      isWorthSpreading(collection->size(), journal.size()))
    spread = std::make_unique<Spread>(*collection);
  if (spread) {
    collection->clear();
    spread->merge(journal.takeChanges());
  } else {
    replayEverywhere(journal);
  }
  collection->changes.reset();
  collection->sharing = Sharing::Private;
}

void gm_collection_broadcast(gm_collection *collection) {
  if (world.size == 1)
    return;
  Words words;
  if (world.rank == 0)
    writeContents(words, *collection);
  broadcastItems(words, 0);
  if (WordReader reader(words); world.rank != 0)
    readContents(reader, *collection);
}

int32_t gm_collection_is_spread(const gm_collection *collection) {
  return collection->spread != nullptr;
}

void gm_collection_want(gm_collection *collection, gm_word key) {
  if (collection->spread)
    collection->spread->wanted[thisThread.index].insert(
        canonicalWord(collection->itemType, key));
}

void gm_collection_fetch(gm_collection *collection) {
  if (collection->spread)
    collection->spread->fetchWanted(*collection);
}

void gm_map_fetch_best(gm_collection *map, gm_reduction which) {
  if (map->spread)
    map->spread->fetchBest(*map, which == GM_MAX);
}

void gm_collection_replicate(gm_collection *collection) {
  if (auto spread = std::exchange(collection->spread, nullptr))
    spread->fetchAll(*collection);
}

void gm_collection_fetch_owned(gm_collection *collection, gm_graph *handle,
                               gm_collection *items, gm_collection *indices) {
  const Graph &graph = unwrap(handle);
  auto nodeOf = [&](gm_word item) {
    return collection->itemType == GM_EDGE ? graph.sourceOf(item) : item;
  };
  auto append = [&](gm_word item, int64_t index) {
    items->insert(item, /*front=*/false);
    if (indices)
      indices->insert(index, /*front=*/false);
  };
  const Spread *spread = collection->spread.get();
  if (!spread) {
    for (size_t index = 0; index < collection->size(); ++index)
      if (gm_word item = collection->item(index);
          graph.ownedSlot(nodeOf(item)) >= 0)
        append(item, static_cast<int64_t>(index));
    return;
  }
  std::vector<gm_word> kept(spread->part.size()), nodes(kept.size());
  for (size_t i = 0; i < kept.size(); ++i)
    nodes[i] = nodeOf(kept[i] = spread->part.unorderedItem(i));
  const Directory &directory = graph.directory;
  if (!directory.homeOwns)
    nodes = addressesOf(graph, nodes);
  Routing routing(kept.size(), [&](size_t i) {
    return directory.homeOwns ? directory.home(nodes[i])
                              : Address::rank(nodes[i]);
  });
  kept = routing.send(kept);
  std::vector<int64_t> places(kept.size());
  if (indices)
    places = routing.send(spread->findIndices());
  for (size_t i = 0; i < kept.size(); ++i)
    append(kept[i], places[i]);
}
