//===- Team.h - The threads that run one loop -------------------*- C++ -*-===//
//
// OpenMP starts the threads. Only the first calls MPI, so another that fails
// hands its message over to that one. There may be fewer threads than were
// asked for, so work is cut into *lanes*, of which a thread may have several.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_TEAM_H
#define GM_RUNTIME_EXECUTION_TEAM_H

#include "gm/Runtime/ABI.h"

#include <cstddef>
#include <functional>
#include <vector>

namespace gm::rt {

/// Where the calling thread stands. Outside a team it is the first of one.
struct Seat {
  int index = 0;
  int size = 1;
  bool isInTeam = false;
};
extern constinit thread_local Seat seat;

/// How many lanes a queue or a sweep has.
int countLanes();

/// A loop over nodes is cut into this many parts of equal work for each thread.
constexpr int64_t kPortionsPerThread = 32;
/// The work of a node, in edges.
constexpr int64_t kNodeWork = 4;

/// Less work than this, in edges, is not worth starting threads for.
int64_t leastWorkForThreads();

/// Cuts the indices from `first` up to `end` into ranges for the threads, if
/// there are enough of them. `action` must not fail.
void inThreads(size_t first, size_t end,
               const std::function<void(size_t, size_t)> &action);

/// Waits for other threads. The first one reports it if one of them fails.
void spinInTeam(const std::function<bool()> &isDone);

/// All threads of the team meet, and the first runs `action` meanwhile.
void whileTeamWaits(const std::function<void()> &action);

/// Runs once the threads have ended.
void afterTeam(std::function<void()> action);

/// Makes `gm_next_portion` share out the numbers below `count`.
void shareOut(int64_t count);

/// What the calling thread has appended to `list`. It reaches the list when the
/// thread ends.
std::vector<uint32_t> &appendedTo(gm_slot_list &list);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_TEAM_H
