//===- Team.cpp - The threads that run one loop ---------------------------===//

#include "Team.h"
#include "Plan.h"
#include "State.h"

#include <atomic>
#include <cstdlib>
#include <mutex>
#include <ranges>
#include <thread>

// Declared here so that the runtime builds without OpenMP's headers.
extern "C" int omp_get_thread_num();  // NOLINT(readability-identifier-naming)
extern "C" int omp_get_num_threads(); // NOLINT(readability-identifier-naming)

using namespace gm::rt;

constinit thread_local Seat gm::rt::seat;

constexpr size_t kCacheLine = 64;
constexpr int kMostLanes = 256;
constexpr int64_t kMostMembersInPortion = 256;

namespace {
struct alignas(kCacheLine) Worker {
  std::vector<std::pair<gm_slot_list *, std::vector<uint32_t>>> lists;
  std::vector<gm_word> results;
};

/// Items in portions of equal work.
struct Portions {
  int64_t workBefore(int64_t item) const {
    return kNodeWork * item + (offsets ? offsets[item] : 0);
  }
  int64_t start(int64_t portion) const {
    auto work = static_cast<int64_t>(
        static_cast<__int128_t>(workBefore(items)) * portion / count);
    auto all = std::views::iota(int64_t{0}, items + 1);
    return *std::ranges::partition_point(
        all, [&](int64_t item) { return workBefore(item) < work; });
  }

  int64_t items = 0, count = 0;
  const int64_t *offsets = nullptr;
};

struct Team {
  std::vector<Worker> workers;
  int size = 0;
  Portions portions;
  std::function<void()> after;
  std::once_flag failing;
  std::string failure;
  alignas(kCacheLine) std::atomic<int64_t> nextPortion;
  alignas(kCacheLine) std::atomic<int> arrived;
  std::atomic<bool> hasFailed;
  alignas(kCacheLine) std::atomic<unsigned> meetings;
};
} // namespace

static Team team;

int gm::rt::countLanes() { return std::min(world.threads, kMostLanes); }

int64_t gm::rt::leastWorkForThreads() {
  static const int64_t least = [] {
    const char *setting = std::getenv("GM_THREAD_EDGES");
    return setting ? std::strtoll(setting, nullptr, 10) : 4096;
  }();
  return least;
}

void gm::rt::inThreads(size_t first, size_t end,
                       const std::function<void(size_t, size_t)> &action) {
  constexpr size_t kIndicesPerEdge = 16;
  size_t count = end - first, parts = kPortionsPerThread * world.threads;
  if (world.threads == 1 || seat.isInTeam ||
      std::cmp_less(count / kIndicesPerEdge, leastWorkForThreads()))
    return action(first, end);
#pragma omp parallel for num_threads(world.threads) schedule(dynamic)
  for (size_t part = 0; part < parts; ++part)
    action(first + count * part / parts, first + count * (part + 1) / parts);
}

//===----------------------------------------------------------------------===//
// Waiting
//===----------------------------------------------------------------------===//

template <typename Condition>
static void spinUntil(Condition condition) {
  constexpr int kTriesBeforeYielding = 4096;
  for (int tries = 0; !condition(); tries += tries < kTriesBeforeYielding)
    if (tries == kTriesBeforeYielding)
      std::this_thread::yield();
}

void gm::rt::spinInTeam(const std::function<bool()> &isDone) {
  spinUntil([&] {
    if (isDone())
      return true;
    if (seat.index == 0 && team.hasFailed)
      abortRun(team.failure);
    return false;
  });
}

static void waitForOthers() {
  spinInTeam([] { return team.arrived == seat.size - 1; });
  team.arrived = 0;
}

static void handOverFailure(std::string_view line) {
  std::call_once(team.failing, [&] { team.failure = line; });
  team.hasFailed = true;
  while (true)
    std::this_thread::sleep_for(std::chrono::seconds(1));
}

void gm::rt::whileTeamWaits(const std::function<void()> &action) {
  if (seat.size == 1)
    return action();
  if (seat.index == 0) {
    waitForOthers();
    action();
    ++team.meetings;
    return;
  }
  unsigned earlier = team.meetings;
  ++team.arrived;
  spinUntil([&] { return team.meetings != earlier; });
}

namespace {
struct alignas(kCacheLine) Lock {
  std::atomic<bool> isHeld;
};
} // namespace

static std::atomic<bool> &lockOf(int64_t index) {
  static std::array<Lock, 1024> locks;
  return locks[static_cast<size_t>(index) % locks.size()].isHeld;
}

void gm_lock(int64_t index) {
  spinUntil([&lock = lockOf(index)] {
    return !lock.load(std::memory_order_relaxed) &&
           !lock.exchange(true, std::memory_order_acquire);
  });
}

void gm_unlock(int64_t index) {
  lockOf(index).store(false, std::memory_order_release);
}

//===----------------------------------------------------------------------===//
// Dividing a loop
//===----------------------------------------------------------------------===//

void gm::rt::shareOut(int64_t count) {
  int64_t portions = std::max(kPortionsPerThread * world.threads,
                              count / kMostMembersInPortion);
  team.portions = {count, std::min(count, portions)};
  team.nextPortion = 0;
}

static const int64_t *offsetsOf(const Graph &graph, int32_t rows) {
  if (rows < 0)
    return nullptr;
  return (rows == GM_OUT ? graph.out : graph.in).offsets;
}

static int64_t divideNodes(const Graph &graph, int32_t rows) {
  team.portions = {graph.num_owned, kPortionsPerThread * world.threads,
                   offsetsOf(graph, rows)};
  team.nextPortion = 0;
  return team.portions.workBefore(graph.num_owned);
}

/// A portion is one strip.
static int64_t divideStrips(const gm_tiles &tiles) {
  team.portions = {tiles.num_strips, tiles.num_strips};
  team.nextPortion = 0;
  return tiles.offsets ? tiles.offsets[tiles.num_strips * tiles.num_across] : 0;
}

/// The work is counted only as far as the decision needs.
static int64_t divideMembers(Property &frontier, int32_t rows) {
  const gm_list *members = gm_frontier_members(&frontier);
  shareOut(members->count);
  const int64_t *offsets = offsetsOf(frontier.graph, rows);
  const auto *slots = static_cast<const uint32_t *>(members->items);
  int64_t work = kNodeWork * members->count;
  for (int64_t i = 0;
       offsets && i < members->count && work < leastWorkForThreads(); ++i)
    work += offsets[slots[i] + 1] - offsets[slots[i]];
  return work;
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
  team.workers.resize(world.threads);
  return work == GM_QUEUE || work == GM_SWEEP ? countLanes() : world.threads;
}

int32_t gm_next_portion(int64_t *bounds) {
  const Portions &portions = team.portions;
  for (int64_t next = 0; (next = team.nextPortion++) < portions.count;) {
    bounds[0] = portions.start(next);
    bounds[1] = portions.start(next + 1);
    if (bounds[0] != bounds[1])
      return 1;
  }
  return 0;
}

//===----------------------------------------------------------------------===//
// A thread's life
//===----------------------------------------------------------------------===//

void gm_thread_begin() {
  seat = {omp_get_thread_num(), omp_get_num_threads(), true};
  if (seat.index != 0)
    divertFailure = handOverFailure;
}

std::vector<uint32_t> &gm::rt::appendedTo(gm_slot_list &list) {
  auto &lists = team.workers[seat.index].lists;
  for (auto &[target, slots] : lists)
    if (target == &list || !target) {
      target = &list;
      return slots;
    }
  return lists.emplace_back(&list, std::vector<uint32_t>()).second;
}

void gm_thread_append(gm_slot_list *list, int64_t slot) {
  appendedTo(*list).push_back(slot);
}

void gm_thread_end(const gm_word *results, int32_t count) {
  Worker &worker = team.workers[seat.index];
  worker.results.assign(results, results + count);
  for (auto &[list, slots] : worker.lists) {
    if (!slots.empty())
      std::ranges::copy(
          slots, list->slots +
                     std::atomic_ref(list->count).fetch_add(std::ssize(slots)));
    slots.clear();
    list = nullptr;
  }
  if (seat.index == 0) {
    team.size = seat.size;
    waitForOthers();
  } else {
    ++team.arrived;
  }
  seat = {};
}

void gm::rt::afterTeam(std::function<void()> action) {
  team.after = std::move(action);
}

void gm_threads_join(gm_word *words, const uint8_t *plan, int32_t count) {
  std::ranges::copy(team.workers[0].results, words);
  for (int thread = 1; thread < team.size; ++thread)
    combine({plan, 2 * static_cast<size_t>(count)},
            team.workers[thread].results.data(), words);
  if (auto action = std::exchange(team.after, nullptr))
    action();
}
