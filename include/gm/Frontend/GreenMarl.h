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
  /// The source's, as iconv names it. If empty, UTF-8, or UTF-16 by its mark.
  std::string encoding = {};
};

/// Translates the main file of `sources` to the graph dialect, and loads the
/// dialects that this takes. Messages go to the handler of `sources`, or else
/// to standard error. Returns null after an error.
mlir::OwningOpRef<mlir::ModuleOp> importGreenMarl(llvm::SourceMgr &sources,
                                                  mlir::MLIRContext &context,
                                                  const ImportOptions &options);

/// Whether the first word of a text, after any comments, begins a procedure.
bool startsLikeGreenMarl(llvm::StringRef text);

/// Registers the translation `--import-gm`, with `--entry` and `--encoding`.
void registerImportGreenMarl();

} // namespace gm

#endif // GM_FRONTEND_GREENMARL_H
