//===- Team.h - The threads that run one loop -------------------*- C++ -*-===//
//
// OpenMP starts the threads. Only the first calls MPI, so another that fails
// hands its message over to that one. There may be fewer threads than were
// asked for, so work is cut into *lanes*, of which a thread may have several.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_TEAM_H
#define GM_RUNTIME_EXECUTION_TEAM_H

#include "Additions.h"

#include <cstddef>
#include <functional>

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

/// Call it before threads start.
void prepareTeam();

/// Runs `action` on each thread of a new team, as generated code would.
void inTeam(int numThreads, const std::function<void()> &action);

/// Waits for other threads. The first one reports it if one of them fails.
void spinInTeam(const std::function<bool()> &isDone);

/// All threads of the team meet, and the first runs `action` meanwhile.
void whileTeamWaits(const std::function<void()> &action);

/// Runs once the threads have ended.
void afterTeam(std::function<void()> action);

/// What the calling thread has appended to `list`. It reaches the list when the
/// threads are joined.
Additions &appendedTo(gm_slot_list &list);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_TEAM_H
