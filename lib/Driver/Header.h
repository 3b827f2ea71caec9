//===- Header.h - The C++ header of a compiled procedure --------*- C++ -*-===//

#ifndef GM_DRIVER_HEADER_H
#define GM_DRIVER_HEADER_H

#include "llvm/Support/Error.h"

namespace gm {

/// `signature` is the JSON that `--emit-signature` made. The header's namespace
/// is `symbolPrefix`, or without one the procedure's name.
llvm::Error writeHeader(llvm::StringRef signature, llvm::StringRef symbolPrefix,
                        llvm::raw_ostream &os);

} // namespace gm

#endif // GM_DRIVER_HEADER_H
