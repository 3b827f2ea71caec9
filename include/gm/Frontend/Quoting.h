//===- Quoting.h - The user's text in a message -----------------*- C++ -*-===//
//
// A file may hold anything. What a message quotes of it is no wider than a
// line, and has no byte that a terminal would not print as a character.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_QUOTING_H
#define GM_FRONTEND_QUOTING_H

#include "llvm/Support/SourceMgr.h"

#include <string>

namespace gm::frontend {

/// "'text'", or the start of a long one.
std::string quote(llvm::StringRef text);

/// "; did you mean 'x'?" for the candidate nearest to `name`, or nothing if
/// none is near.
std::string suggest(llvm::StringRef name,
                    llvm::ArrayRef<llvm::StringRef> candidates);

/// Prints as LLVM would, with the part of the line that is around the caret, to
/// a `raw_ostream` or else to standard error. It can serve as a source
/// manager's handler.
void printDiagnostic(const llvm::SMDiagnostic &diagnostic,
                     void *stream = nullptr);

} // namespace gm::frontend

#endif // GM_FRONTEND_QUOTING_H
