//===- Team.h - The threads that run one loop -------------------*- C++ -*-===//
//
// OpenMP starts the threads, and may start fewer than were asked for. Only the
// first calls MPI, and no exception may leave OpenMP's region. So a thread that
// fails notes why and leaves, the others leave when they next wait, and the
// failure is reported once all are joined.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_THREADS_TEAM_H
#define GM_RUNTIME_THREADS_TEAM_H

#include "SlotBuffer.h"

#include <functional>
#include <thread>

namespace gm::rt {

constexpr size_t kCacheLine = 64;

/// Outside a team, the calling thread is the first of one.
struct ThreadPlace {
  int index = 0;
  int teamSize = 1;
  bool isInTeam = false;
  /// What is left of a chunk that had a long row in it.
  int64_t restFirst = 0, restEnd = 0;
};
extern constinit thread_local ThreadPlace thisThread;

/// Call it before threads start.
void prepareTeam();

/// Runs `action` on each thread of a new team, as generated code would.
void runInTeam(const std::function<void()> &action);

/// Does not return if another thread of the team has failed.
void leaveFailedTeam();

/// Busy-waits, and gives the core up if that takes long.
template <typename Condition>
void spinUntil(Condition condition) {
  constexpr int kTriesBeforeYielding = 4096;
  for (int tries = 0; !condition(); tries += tries < kTriesBeforeYielding) {
    if (tries < kTriesBeforeYielding)
      continue;
    leaveFailedTeam();
    std::this_thread::yield();
  }
}

/// All threads of the team meet, and the first runs `action` meanwhile.
void atTeamBarrier(const std::function<void()> &action);

/// Runs once the threads have ended.
void afterTeam(std::function<void()> action);

/// What the calling thread has appended to `list`. It reaches the list when the
/// threads are joined.
SlotBuffer &bufferFor(gm_slot_list &list);

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_TEAM_H
