//===- Portions.cpp - A loop in parts of equal work -----------------------===//

#include "Portions.h"
#include "Dispenser.h"
#include "State.h"
#include "Team.h"

#include <cstdlib>
#include <ranges>

using namespace gm::rt;

constexpr int64_t kMostMembersInPortion = 256;
/// The work of a frontier is guessed from so many of its members.
constexpr int64_t kSampledMembers = 32;

namespace {
struct Portions {
  int64_t workBefore(int64_t item) const {
    return kNodeWork * item + (offsets ? offsets[item] : 0);
  }
  int64_t start(int64_t portion) const {
    if (!offsets)
      return items * portion / count;
    auto work = static_cast<int64_t>(
        static_cast<__int128_t>(workBefore(items)) * portion / count);
    auto all = std::views::iota(int64_t{0}, items + 1);
    return *std::ranges::partition_point(
        all, [&](int64_t item) { return workBefore(item) < work; });
  }

  int64_t items = 0, count = 0;
  const int64_t *offsets = nullptr;
};
} // namespace

static Portions portions;
static Dispenser dispenser;

static void offer(Portions next) {
  portions = next;
  dispenser.reset(portions.count, world.threads);
}

int64_t gm::rt::leastWorkForThreads() {
  static const int64_t least = [] {
    const char *setting = std::getenv("GM_THREAD_EDGES");
    return setting ? std::strtoll(setting, nullptr, 10) : 4096;
  }();
  return least;
}

void gm::rt::shareOut(int64_t count) {
  int64_t most = std::max(kPortionsPerThread * world.threads,
                          count / kMostMembersInPortion);
  offer({count, std::min(count, most)});
}

static const int64_t *offsetsOf(const Graph &graph, int32_t rows) {
  if (rows < 0)
    return nullptr;
  return (rows == GM_OUT ? graph.out : graph.in).offsets;
}

static int64_t divideNodes(const Graph &graph, int32_t rows) {
  offer({graph.num_owned, kPortionsPerThread * world.threads,
         offsetsOf(graph, rows)});
  return portions.workBefore(graph.num_owned);
}

/// A portion is one strip.
static int64_t divideStrips(const gm_tiles &tiles) {
  offer({tiles.num_strips, tiles.num_strips});
  return tiles.offsets ? tiles.offsets[tiles.num_strips * tiles.num_across] : 0;
}

static int64_t divideMembers(Property &frontier, int32_t rows) {
  const gm_list *members = gm_frontier_members(&frontier);
  shareOut(members->count);
  const int64_t *offsets = offsetsOf(frontier.graph, rows);
  const auto *slots = static_cast<const uint32_t *>(members->items);
  int64_t numSampled = offsets ? std::min(members->count, kSampledMembers) : 0;
  int64_t edges = 0;
  for (int64_t i = 0; i < numSampled; ++i) {
    uint32_t slot = slots[members->count * i / numSampled];
    edges += offsets[slot + 1] - offsets[slot];
  }
  return kNodeWork * members->count +
         edges * members->count / std::max<int64_t>(numSampled, 1);
}

int32_t gm_divide(gm_work work, void *source, int32_t rows) {
  if (world.threads == 1)
    return 1;
  auto *graph = static_cast<gm_graph *>(source);
  auto *frontier = static_cast<gm_property *>(source);
  int64_t amount = 0;
  if (work == GM_MEMBERS)
    amount = divideMembers(unwrap(frontier), rows);
  else if (work == GM_QUEUE)
    amount = queueOf(frontier).expectedWork();
  else if (work == GM_STRIPS)
    amount = divideStrips(graph->tiles[rows]);
  else
    amount = divideNodes(unwrap(graph), rows);
  if (amount < leastWorkForThreads())
    return 1;
  prepareTeam();
  return work == GM_QUEUE || work == GM_SWEEP ? countLanes() : world.threads;
}

int32_t gm_next_portion(int64_t *bounds) {
  while (std::optional<int64_t> next = dispenser.take(seat.index)) {
    bounds[0] = portions.start(*next);
    bounds[1] = portions.start(*next + 1);
    if (bounds[0] != bounds[1])
      return 1;
  }
  return 0;
}

void gm::rt::inThreads(size_t first, size_t end,
                       const std::function<void(size_t, size_t)> &action) {
  size_t count = end - first, parts = kPortionsPerThread * world.threads;
  if (world.threads == 1 || seat.isInTeam ||
      std::cmp_less(count / kIndicesPerEdge, leastWorkForThreads()))
    return action(first, end);
  Dispenser numbers;
  numbers.reset(static_cast<int64_t>(parts), world.threads);
  inTeam(world.threads, [&] {
    while (std::optional<size_t> part = numbers.take(seat.index))
      action(first + count * *part / parts,
             first + count * (*part + 1) / parts);
  });
}
