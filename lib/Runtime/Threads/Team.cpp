//===- Team.cpp - The threads that run one loop ---------------------------===//

#include "Team.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Support/Reductions.h"

#include <array>
#include <atomic>
#include <list>
#include <mutex>

// Declared here so that the runtime builds without OpenMP's headers.
extern "C" int omp_get_thread_num();  // NOLINT(readability-identifier-naming)
extern "C" int omp_get_num_threads(); // NOLINT(readability-identifier-naming)

using namespace gm::rt;

constinit thread_local ThreadPlace gm::rt::thisThread;

/// A thread that has buffered this many slots appends them to their list
/// itself. Fewer wait for the join, which keeps them in the order of the
/// threads.
constexpr size_t kShortList = 4096;

namespace {
struct alignas(kCacheLine) Worker {
  /// Generated code points to these, so they must not move.
  std::list<SlotBuffer> lists;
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

void gm::rt::prepareTeam() { team.workers.resize(world.threads); }

//===----------------------------------------------------------------------===//
// Waiting
//===----------------------------------------------------------------------===//

void gm::rt::waitInTeam(const std::function<bool()> &isDone) {
  spinUntil([&] {
    if (isDone())
      return true;
    if (thisThread.index == 0 && team.hasFailed)
      abortRun(team.failure);
    return false;
  });
}

static void waitForOthers() {
  waitInTeam([] { return team.arrived == thisThread.teamSize - 1; });
  team.arrived = 0;
}

static void handOverFailure(std::string_view line) {
  std::call_once(team.failing, [&] { team.failure = line; });
  team.hasFailed = true;
  while (true)
    std::this_thread::sleep_for(std::chrono::seconds(1));
}

void gm::rt::atTeamBarrier(const std::function<void()> &action) {
  if (thisThread.teamSize == 1)
    return action();
  if (thisThread.index == 0) {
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
  thisThread = {omp_get_thread_num(), omp_get_num_threads(), true};
  if (thisThread.index != 0)
    divertFailure = handOverFailure;
}

SlotBuffer &gm::rt::bufferFor(gm_slot_list &list) {
  std::list<SlotBuffer> &all = team.workers[thisThread.index].lists;
  auto found = std::ranges::find_if(all, [&](const SlotBuffer &buffer) {
    return buffer.list == &list || !buffer.list;
  });
  SlotBuffer &buffer = found == all.end() ? all.emplace_back() : *found;
  buffer.list = &list;
  return buffer;
}

gm_slot_buffer *gm_thread_buffer(gm_slot_list *list) {
  return &bufferFor(*list);
}

void gm_thread_grow_buffer(gm_slot_buffer *buffer) {
  static_cast<SlotBuffer *>(buffer)->grow();
}

/// Passes on the lists that have at least `least` slots.
static void flushLists(Worker &worker, size_t least) {
  for (SlotBuffer &buffer : worker.lists)
    if (buffer.list && buffer.size() >= least)
      appendAtomically(*std::exchange(buffer.list, nullptr), buffer.drain());
}

void gm_thread_end(const gm_word *results, int32_t count) {
  Worker &worker = team.workers[thisThread.index];
  worker.results.assign(results, results + count);
  flushLists(worker, kShortList);
  if (thisThread.index == 0) {
    team.size = thisThread.teamSize;
    waitForOthers();
  } else {
    ++team.arrived;
  }
  thisThread = {};
}

void gm::rt::afterTeam(std::function<void()> action) {
  team.after = std::move(action);
}

void gm_threads_join(gm_word *words, const uint8_t *plan, int32_t count) {
  // In this order, the next loop over a frontier gives each thread mostly the
  // slots that it has found itself, and still has in its cache.
  for (Worker &worker : std::span(team.workers).first(team.size))
    flushLists(worker, 0);
  std::ranges::copy(team.workers[0].results, words);
  for (int thread = 1; thread < team.size; ++thread)
    combine(ReductionPlan(plan, 2 * static_cast<size_t>(count)),
            team.workers[thread].results.data(), words);
  if (auto action = std::exchange(team.after, nullptr))
    action();
}

void gm::rt::runInTeam(const std::function<void()> &action) {
  prepareTeam();
#pragma omp parallel num_threads(world.threads)
  {
    gm_thread_begin();
    action();
    gm_thread_end(nullptr, 0);
  }
  gm_threads_join(nullptr, nullptr, 0);
}
