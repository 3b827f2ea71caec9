//===- Palgol.h - Import Palgol ---------------------------------*- C++ -*-===//

#ifndef GM_FRONTEND_PALGOL_H
#define GM_FRONTEND_PALGOL_H

#include "gm/Frontend/GreenMarl.h"

namespace gm {

/// Like `importGreenMarl`. The one procedure is named after the file.
mlir::OwningOpRef<mlir::ModuleOp> importPalgol(llvm::SourceMgr &sources,
                                               mlir::MLIRContext &context,
                                               const ImportOptions &options);

/// Whether its first word could start a Palgol program.
bool startsLikePalgol(llvm::StringRef text);

/// Registers the translation `--import-palgol`.
void registerImportPalgol();

} // namespace gm

#endif // GM_FRONTEND_PALGOL_H
