//===- Context.h - Which ranks run the current code -------------*- C++ -*-===//

#ifndef GM_RUNTIME_COMM_CONTEXT_H
#define GM_RUNTIME_COMM_CONTEXT_H

#include <cstdint>

namespace gm::rt {

/// All ranks run the same sequential code, each runs its share of a parallel
/// loop, or rank 0 runs a sequential loop while the others wait.
enum class Context { Replicated, Parallel, Solo };
inline Context context = Context::Replicated;

/// Orders the iterations of the running parallel loop in the same way for any
/// number of ranks.
inline constinit thread_local int64_t currentIteration = 0;

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_CONTEXT_H
