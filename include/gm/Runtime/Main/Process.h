//===- Process.h - The start and the end of a process -----------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_PROCESS_H
#define GM_RUNTIME_MAIN_PROCESS_H

#include <functional>

namespace gm::rt {

/// The body of a `main`: runs `work` between the start and the end of MPI, and
/// turns any exception into one message and a failing exit status.
int runInWorld(int argc, char **argv,
               const std::function<void(int, char **)> &work);

/// Collective: fails if anything that was printed has not arrived.
void flushStandardOutput();

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_PROCESS_H
