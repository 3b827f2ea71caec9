//===- Context.h - Which ranks run the current code -------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_CONTEXT_H
#define GM_RUNTIME_EXECUTION_CONTEXT_H

#include <cstdint>
#include <cstdio>

namespace gm::rt {

enum class Context { Replicated, Parallel, Solo };

extern Context context;
extern std::FILE *printOutput;

/// The state of the random built-ins. Only for replicated code.
uint64_t &sequentialRandomState();

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_CONTEXT_H
