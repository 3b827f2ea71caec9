//===- Context.h - Which ranks run the current code -------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_CONTEXT_H
#define GM_RUNTIME_EXECUTION_CONTEXT_H

#include <cstdio>

namespace gm::rt {

enum class Context { Replicated, Parallel, Solo };

extern Context context;
extern std::FILE *printOutput;

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_CONTEXT_H
