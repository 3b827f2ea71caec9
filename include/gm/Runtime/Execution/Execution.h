//===- Execution.h - What a host needs to run compiled code -----*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_EXECUTION_H
#define GM_RUNTIME_EXECUTION_EXECUTION_H

#include "gm/Runtime/Graph/Graph.h"

#include <cstdio>

namespace gm::rt {

/// Collective: builds what execution derives from the structure alone, as
/// `graph.needs` asks. It belongs to loading.
void prepareGraph(Graph &graph);
/// Collective: frees that again. Call it after the graph's properties are
/// freed.
void releaseGraph(Graph &graph);

/// Collective: a property of `graph` whose owned values are zero, `False` or
/// NIL. `key` is `GM_NODE` or `GM_EDGE`. Running a procedure may move `values`.
inline gm_property *newProperty(Graph &graph, gm_type key, gm_type type) {
  return gm_property_new(&graph, key, type);
}
inline void freeProperty(gm_property *property) { gm_property_free(property); }

/// Collective: lets each rank run loops on `count` threads, or with 0 on the
/// cores that fall to it. Throws `SharedError` if MPI does not allow that.
void useThreads(int count);

/// Call before each run of a procedure, on every rank. `Print` writes to
/// `output`.
void beginRun(uint64_t seed, std::FILE *output);

/// Where `Print` writes now.
extern std::FILE *printOutput;

/// The state of the random built-ins. Only for replicated code.
uint64_t &sequentialRandomState();

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_EXECUTION_H
