//===- GreenMarl.h - Import Green-Marl --------------------------*- C++ -*-===//

#ifndef GM_FRONTEND_GREENMARL_H
#define GM_FRONTEND_GREENMARL_H

#include "mlir/IR/BuiltinOps.h"
#include "mlir/IR/OwningOpRef.h"
#include "llvm/Support/SourceMgr.h"

#include <string>

namespace gm {

struct ImportOptions {
  /// The procedure that gets `graph.entry`. If empty, the first `Procedure`.
  std::string entry;
};

/// Translates the main file of `sources` to the graph dialect, and loads the
/// dialects that this takes. Messages go to the handler of `sources`, or else
/// to standard error. Returns null after an error.
mlir::OwningOpRef<mlir::ModuleOp> importGreenMarl(llvm::SourceMgr &sources,
                                                  mlir::MLIRContext &context,
                                                  const ImportOptions &options);

/// Registers the translation `--import-gm`, and its option `--entry`.
void registerImportGreenMarl();

} // namespace gm

#endif // GM_FRONTEND_GREENMARL_H
