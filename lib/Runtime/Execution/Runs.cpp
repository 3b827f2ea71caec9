//===- Runs.cpp - The owned slots, inner ones first -----------------------===//
//
// Slots are judged in blocks, and one mirror settles a block. So a graph
// without locality is judged at a glance, and no run is too short to pay for
// its call.
//
//===----------------------------------------------------------------------===//

#include "Portions.h"
#include "State.h"
#include "Team.h"

#include <atomic>

using namespace gm::rt;

constexpr int64_t kMostBlocks = 4096;

static std::vector<Run> cutRuns(const Graph &graph) {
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
      workOf(0, graph.num_owned) / (kPortionsPerThread * world.threads);
  std::vector<Run> runs;
  for (int64_t first = 0, end = 0; first < graph.num_owned; first = end) {
    end = std::min(first + 1 + graph.num_owned / kMostBlocks, graph.num_owned);
    // Hubs would make a block too much for one thread.
    while (end - first > 1 && workOf(first, end) > mostWork)
      end = first + (end - first) / 2;
    bool inner = isInner(first, end);
    if (!runs.empty() && runs.back().isInner == inner &&
        workOf(runs.back().first, end) <= mostWork)
      runs.back().end = end;
    else
      runs.push_back({first, end, inner});
  }
  std::ranges::sort(runs, {}, [](const Run &run) {
    return std::pair(!run.isInner, run.first);
  });
  return runs;
}

alignas(64) static std::atomic<size_t> nextRun;

void gm_begin_runs(gm_graph *handle) {
  whileTeamWaits([&graph = unwrap(handle)] {
    RunPlan &plan = graph.execution->runPlan;
    if (plan.threads != world.threads)
      plan = {cutRuns(graph), world.threads};
    nextRun = 0;
  });
}

void gm_poll() {
  if (seat.index == 0)
    pollOverlapped();
}

int32_t gm_next_run(gm_graph *graph, int64_t *bounds) {
  const std::vector<Run> &runs = unwrap(graph).execution->runPlan.runs;
  size_t next = nextRun++;
  if (next < runs.size() && runs[next].isInner)
    gm_poll();
  else if (seat.index == 0)
    awaitOverlapped();
  else
    spinInTeam([] { return !isInFlight(); });
  if (next >= runs.size())
    return 0;
  bounds[0] = runs[next].first;
  bounds[1] = runs[next].end;
  return 1;
}
