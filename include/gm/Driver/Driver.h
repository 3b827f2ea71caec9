//===- Driver.h - What the tools' mains call --------------------*- C++ -*-===//

#ifndef GM_DRIVER_DRIVER_H
#define GM_DRIVER_DRIVER_H

#include "llvm/ADT/ArrayRef.h"

namespace gm {

/// Runs `gmc` with a command line, and returns its exit status.
int runDriver(llvm::ArrayRef<const char *> arguments);

/// Registers `--mlir-to-llvmir` and `--emit-object` with `gm-translate`.
void registerExports();

/// Makes `--version` print the project's version, and LLVM's.
void setVersionPrinter();

} // namespace gm

#endif // GM_DRIVER_DRIVER_H
