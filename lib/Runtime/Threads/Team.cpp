//===- Team.cpp - The threads that run one loop ---------------------------===//

#include "Team.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/StopABI.h"
#include "gm/Runtime/Support/Reductions.h"

#include <array>
#include <atomic>
#include <list>
#include <mutex>

// Declared here so that the runtime builds without OpenMP's headers.
extern "C" int omp_get_thread_num();  // NOLINT(readability-identifier-naming)
extern "C" int omp_get_num_threads(); // NOLINT(readability-identifier-naming)
// NOLINTNEXTLINE(readability-identifier-naming,bugprone-reserved-identifier)
extern "C" void __kmpc_fork_call(void *, int32_t, void *, ...);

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
  std::mutex failing;
  /// The first line of `abortRun`, and the first exception.
  std::string failure;
  std::exception_ptr exception;
  alignas(kCacheLine) std::atomic<int> arrived;
  std::atomic<bool> hasFailed;
  alignas(kCacheLine) std::atomic<unsigned> meetings;
};

/// Takes a thread out of a team that has failed.
struct Leaving {};
} // namespace

static Team team;

void gm::rt::prepareTeam() { team.workers.resize(world.threads); }

//===----------------------------------------------------------------------===//
// Waiting
//===----------------------------------------------------------------------===//

static void waitForOthers() {
  spinUntil([] { return team.arrived == thisThread.teamSize - 1; });
  team.arrived = 0;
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

static std::array<Lock, 1024> locks;

static std::atomic<bool> &lockOf(int64_t index) {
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
// Failing
//===----------------------------------------------------------------------===//

static void noteFailure(std::string_view line, std::exception_ptr exception) {
  std::scoped_lock lock(team.failing);
  if (team.failure.empty())
    team.failure = line;
  if (!team.exception)
    team.exception = std::move(exception);
  team.hasFailed = true;
  gm_stop_reasons |= GM_THREAD_FAILED;
}

static void handOverFailure(std::string_view line) {
  noteFailure(line, nullptr);
  throw Leaving();
}

void gm::rt::leaveFailedTeam() {
  if (!team.hasFailed)
    return;
  // One that may end the job need not wait for the others.
  if (std::scoped_lock lock(team.failing);
      !divertFailure && !team.failure.empty())
    abortRun(team.failure);
  throw Leaving();
}

void gm_stop() {
  leaveFailedTeam();
  abortRun(kInterrupted);
}

template <typename Action>
static void runMember(Action action) {
  try {
    action();
  } catch (const Leaving &) { // NOLINT(bugprone-empty-catch): It is noted.
  } catch (...) {
    noteFailure({}, std::current_exception());
  }
  thisThread = {};
  divertFailure = nullptr;
}

/// Once the threads are joined. It leaves the team fit for another loop.
static void reportFailure() {
  if (!team.hasFailed.exchange(false))
    return;
  gm_stop_reasons &= ~GM_THREAD_FAILED;
  team.arrived = 0;
  team.after = nullptr;
  for (Worker &worker : team.workers)
    worker = {};
  for (Lock &lock : locks)
    lock.isHeld = false;
  std::string line = std::exchange(team.failure, {});
  if (std::exception_ptr exception = std::exchange(team.exception, nullptr))
    std::rethrow_exception(exception);
  abortRun(line);
}

void gm_fork_team(void *location, int32_t, gm_microtask *task, void *shared) {
  auto member = [](int32_t *thread, int32_t *bound, gm_microtask *task,
                   void *shared) {
    runMember([&] { task(thread, bound, shared); });
  };
  __kmpc_fork_call(location, 2, reinterpret_cast<void *>(+member), task,
                   shared);
  reportFailure();
}

//===----------------------------------------------------------------------===//
// A thread's life
//===----------------------------------------------------------------------===//

void gm_thread_begin() {
  thisThread = {omp_get_thread_num(), omp_get_num_threads(), true};
  if (thisThread.index != 0 || world.sharesFailures)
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
  runMember([&] {
    gm_thread_begin();
    action();
    gm_thread_end(nullptr, 0);
  });
  reportFailure();
  gm_threads_join(nullptr, nullptr, 0);
}
