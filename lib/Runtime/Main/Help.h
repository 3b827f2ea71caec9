//===- Help.h - What an executable says of itself ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_MAIN_HELP_H
#define GM_RUNTIME_MAIN_HELP_H

#include "gm/Runtime/Main/CommandLine.h"
#include "gm/Runtime/Main/Signature.h"

namespace gm::rt {

std::string helpFor(const Signature &signature, const char *program,
                    const CommandLine &commandLine);

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_HELP_H
