//===- Divide.cpp - Whether and how threads share a loop ------------------===//

#include "../Storage/Property.h"
#include "../Threads/EdgeCount.h"
#include "../Threads/LongRows.h"
#include "../Threads/Team.h"
#include "../Worklist/Worklist.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Routing.h"

using namespace gm::rt;

void gm::rt::useThreads(int count) {
  if (count == 0)
    count = onAnyRank(!mayStartThreads()) ? 1 : countCores();
  if (count > 1 && onAnyRank(!mayStartThreads()))
    throw SharedError("--threads: this MPI does not grant MPI_THREAD_FUNNELED, "
                      "so a rank can have only one thread; start more ranks");
  world.threads = count;
}

static const int64_t *offsetsOf(const Graph &graph, int32_t rows) {
  if (rows < 0)
    return nullptr;
  return (rows == GM_OUT ? graph.out : graph.in).offsets;
}

// Each of these cuts a loop into chunks, and returns its work.

static int64_t divideNodes(const Graph &graph, int32_t rows) {
  const int64_t *offsets = offsetsOf(graph, rows);
  loopChunks.cut(graph.num_owned, kChunksPerThread * world.threads, offsets);
  return kNodeWork * graph.num_owned + (offsets ? offsets[graph.num_owned] : 0);
}

static int64_t divideStrips(const gm_tiles &tiles) {
  loopChunks.cut(tiles.num_strips, tiles.num_strips);
  return tiles.offsets ? tiles.offsets[tiles.num_strips * tiles.num_across] : 0;
}

static int64_t divideMembers(Property &frontier, int32_t rows) {
  constexpr int64_t kSampleSize = 32;
  const gm_list *members = gm_frontier_members(&frontier);
  loopChunks.cutList(members->count);
  const int64_t *offsets = offsetsOf(frontier.graph, rows);
  const auto *slots = static_cast<const uint32_t *>(members->items);
  int64_t numSampled = offsets ? std::min(members->count, kSampleSize) : 0;
  int64_t edges = 0;
  for (int64_t i = 0; i < numSampled; ++i) {
    uint32_t slot = slots[members->count * i / numSampled];
    edges += offsets[slot + 1] - offsets[slot];
  }
  return kNodeWork * members->count +
         edges * members->count / std::max<int64_t>(numSampled, 1);
}

/// A worklist counts its nodes as it hands them out.
static void countEdges(gm_work work, void *source, int32_t rows) {
  auto *frontier = static_cast<gm_property *>(source);
  const Graph &graph = work == GM_MEMBERS || work == GM_QUEUE
                           ? unwrap(frontier).graph
                           : unwrap(static_cast<gm_graph *>(source));
  edgeCount.offsets = offsetsOf(graph, rows);
  if (work == GM_MEMBERS)
    edgeCount.add(std::span(frontier->members.slots, frontier->members.count));
  else if (work != GM_QUEUE && edgeCount.offsets)
    edgeCount.total += edgeCount.offsets[graph.num_owned];
}

/// A row is long if it has a quarter of one thread's work, and would be worth
/// a team of its own several times over.
static void watchForLongRows(const Graph &graph, int32_t rows,
                             const uint32_t *slots, int64_t work) {
  int64_t longest =
      std::max(work / world.threads / 4, 4 * leastWorkForThreads());
  if (graph.largestDegrees[rows] > longest)
    postponeLongRows(offsetsOf(graph, rows), slots, longest);
}

int32_t gm_divide(gm_work work, void *source, int32_t rows, int32_t postpones) {
  if (edgeCount.isOn)
    countEdges(work, source, rows);
  if (world.threads == 1)
    return 1;
  postponeLongRows(nullptr, nullptr, 0);
  auto *graph = static_cast<gm_graph *>(source);
  auto *frontier = static_cast<gm_property *>(source);
  int64_t amount = 0;
  if (work == GM_MEMBERS)
    amount = divideMembers(unwrap(frontier), rows);
  else if (work == GM_QUEUE)
    amount = worklistOf(frontier).expectedWork();
  else if (work == GM_STRIPS)
    amount = divideStrips(graph->tiles[rows]);
  else
    amount = divideNodes(unwrap(graph), rows);
  if (amount < leastWorkForThreads())
    return 1;
  if (postpones && work == GM_MEMBERS)
    watchForLongRows(unwrap(frontier).graph, rows, frontier->members.slots,
                     amount);
  else if (postpones)
    watchForLongRows(unwrap(graph), rows, nullptr, amount);
  prepareTeam();
  return world.threads;
}

int32_t gm_divide_row(gm_graph *graph, gm_direction direction, int64_t slot) {
  const int64_t *offsets = offsetsOf(unwrap(graph), direction);
  int64_t length = offsets[slot + 1] - offsets[slot];
  if (length < leastWorkForThreads())
    return 1;
  postponeLongRows(nullptr, nullptr, 0);
  loopChunks.cut(length, kChunksPerThread * world.threads);
  return world.threads;
}
