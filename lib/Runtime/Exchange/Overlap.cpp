//===- Overlap.cpp - Working while mirrors are on their way ---------------===//
//
// A loop over all nodes starts with the *inner* ones, which have no mirror
// among their neighbours, and waits for the refresh only before the boundary.
// Slots are judged in blocks, and one mirror puts a block on the boundary. So a
// graph without locality is judged at once, and no chunk is too short to pay
// for its call.
//
//===----------------------------------------------------------------------===//

#include "../Threads/LongRows.h"
#include "../Threads/Team.h"
#include "ExchangeState.h"

using namespace gm::rt;

constexpr int64_t kMostBlocks = 4096;

static OverlapPlan planOverlap(const Graph &graph) {
  std::vector<const gm_csr *> loaded;
  if (graph.needs.outRows)
    loaded.push_back(&graph.out);
  if (graph.needs.inRows)
    loaded.push_back(&graph.in);
  auto workOf = [&](int64_t first, int64_t end) {
    int64_t work = kNodeWork * (end - first);
    for (const gm_csr *rows : loaded)
      work += rows->offsets[end] - rows->offsets[first];
    return work;
  };
  auto isInner = [&](int64_t first, int64_t end) {
    return graph.num_owned == graph.num_slots ||
           std::ranges::all_of(loaded, [&](const gm_csr *rows) {
             return std::all_of(
                 rows->slots + rows->offsets[first],
                 rows->slots + rows->offsets[end],
                 [&](uint32_t slot) { return slot < graph.num_owned; });
           });
  };

  int64_t mostWork =
      workOf(0, graph.num_owned) / (kChunksPerThread * world.threads);
  OverlapPlan plan{{}, {}, world.threads};
  for (int64_t first = 0, end = 0; first < graph.num_owned; first = end) {
    end = std::min(first + 1 + graph.num_owned / kMostBlocks, graph.num_owned);
    // Hubs would make a block too much for one thread.
    while (end - first > 1 && workOf(first, end) > mostWork)
      end = first + (end - first) / 2;
    auto &chunks = isInner(first, end) ? plan.inner : plan.boundary;
    if (!chunks.empty() && chunks.back().end == first &&
        workOf(chunks.back().first, end) <= mostWork)
      chunks.back().end = end;
    else
      chunks.push_back({first, end});
  }
  return plan;
}

static WorkStealing innerTasks, boundaryTasks;

void gm_begin_runs(gm_graph *handle) {
  atTeamBarrier([&graph = unwrap(handle)] {
    OverlapPlan &plan = graph.attached.exchange->overlap;
    if (plan.threads != world.threads)
      plan = planOverlap(graph);
    innerTasks.reset(std::ssize(plan.inner), thisThread.teamSize);
    boundaryTasks.reset(std::ssize(plan.boundary), thisThread.teamSize);
  });
}

void gm_poll() {
  if (thisThread.index == 0)
    pollOverlapped();
}

static std::optional<Chunk> takeChunk(const OverlapPlan &plan) {
  if (std::optional<int64_t> task = innerTasks.take(thisThread.index)) {
    gm_poll();
    return plan.inner[*task];
  }
  if (thisThread.index == 0)
    awaitOverlapped();
  else
    spinUntil([] { return !isInFlight(); });
  std::optional<int64_t> task = boundaryTasks.take(thisThread.index);
  return task ? std::optional(plan.boundary[*task]) : std::nullopt;
}

int32_t gm_next_run(gm_graph *graph, int64_t *bounds) {
  const OverlapPlan &plan = unwrap(graph).attached.exchange->overlap;
  return nextPortion([&] { return takeChunk(plan); }, bounds);
}
