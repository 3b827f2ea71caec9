//===- Team.cpp - The threads that run one loop ---------------------------===//

#include "Team.h"
#include "Plan.h"
#include "State.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Routing.h"

#include <atomic>
#include <list>
#include <mutex>
#include <thread>

// Declared here so that the runtime builds without OpenMP's headers.
extern "C" int omp_get_thread_num();  // NOLINT(readability-identifier-naming)
extern "C" int omp_get_num_threads(); // NOLINT(readability-identifier-naming)

using namespace gm::rt;

constinit thread_local Seat gm::rt::seat;

constexpr size_t kCacheLine = 64;
constexpr int kMostLanes = 256;
/// A thread adds a longer list itself. The order of those matters little.
constexpr size_t kShortList = 4096;

namespace {
struct alignas(kCacheLine) Worker {
  /// Generated code points to these, so they must not move.
  std::list<Additions> lists;
  std::vector<gm_word> results;
};

struct Team {
  std::vector<Worker> workers;
  int size = 0;
  std::function<void()> after;
  std::once_flag failing;
  std::string failure;
  alignas(kCacheLine) std::atomic<int> arrived;
  std::atomic<bool> hasFailed;
  alignas(kCacheLine) std::atomic<unsigned> meetings;
};
} // namespace

static Team team;

void gm::rt::useThreads(int count) {
  if (count > 1 && onAnyRank(!mayStartThreads()))
    throw SharedError("--threads: this MPI does not grant MPI_THREAD_FUNNELED, "
                      "so a rank can have only one thread; start more ranks");
  world.threads = count;
}

int gm::rt::countLanes() { return std::min(world.threads, kMostLanes); }

void gm::rt::prepareTeam() { team.workers.resize(world.threads); }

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
// A thread's life
//===----------------------------------------------------------------------===//

void gm_thread_begin() {
  seat = {omp_get_thread_num(), omp_get_num_threads(), true};
  if (seat.index != 0)
    divertFailure = handOverFailure;
}

Additions &gm::rt::appendedTo(gm_slot_list &list) {
  std::list<Additions> &all = team.workers[seat.index].lists;
  auto found = std::ranges::find_if(all, [&](const Additions &additions) {
    return additions.list == &list || !additions.list;
  });
  Additions &additions = found == all.end() ? all.emplace_back() : *found;
  additions.list = &list;
  return additions;
}

gm_bin *gm_thread_bin(gm_slot_list *list) { return &appendedTo(*list); }

void gm_thread_grow_bin(gm_bin *bin) {
  static_cast<Additions *>(bin)->reserve(1);
}

/// Passes on the lists that have at least `least` slots.
static void flushLists(Worker &worker, size_t least) {
  for (Additions &additions : worker.lists)
    if (additions.list && additions.size() >= least)
      appendAtomically(*std::exchange(additions.list, nullptr),
                       additions.drain());
}

void gm_thread_end(const gm_word *results, int32_t count) {
  Worker &worker = team.workers[seat.index];
  worker.results.assign(results, results + count);
  flushLists(worker, kShortList);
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
  // In this order, each thread's share of a frontier is much what it has found.
  for (Worker &worker : std::span(team.workers).first(team.size))
    flushLists(worker, 0);
  std::ranges::copy(team.workers[0].results, words);
  for (int thread = 1; thread < team.size; ++thread)
    combine({plan, 2 * static_cast<size_t>(count)},
            team.workers[thread].results.data(), words);
  if (auto action = std::exchange(team.after, nullptr))
    action();
}

void gm::rt::inTeam(int numThreads, const std::function<void()> &action) {
  prepareTeam();
#pragma omp parallel num_threads(numThreads)
  {
    gm_thread_begin();
    action();
    gm_thread_end(nullptr, 0);
  }
  gm_threads_join(nullptr, nullptr, 0);
}
