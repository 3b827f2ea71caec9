//===- Program.h - A compiled procedure as an executable --------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_PROGRAM_H
#define GM_RUNTIME_MAIN_PROGRAM_H

#include "gm/Runtime/ABI.h"

namespace gm::rt {

using Entry = void(const gm_word *parameters, gm_word *results);

/// All that the generated `main` does, from starting MPI to stopping it.
/// Returns the exit status.
int runProgram(const char *signature, Entry *entry, int argc, char **argv);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_PROGRAM_H
