//===- Object.h - From the llvm dialect to an object file -------*- C++ -*-===//

#ifndef GM_TARGET_OBJECT_H
#define GM_TARGET_OBJECT_H

#include "mlir/IR/BuiltinOps.h"

namespace gm {

struct CodeOptions {
  /// LLVM's name of a processor, or "native" for the host's.
  std::string cpu = "native";
  /// If set, `gm_program_entry` and `gm_program_signature` become
  /// `<prefix>_entry` and `<prefix>_signature`.
  std::string symbolPrefix;
  /// Adds line tables, so that debuggers and profilers show source lines.
  bool debugLines = false;
  /// Makes an object without LLVM's optimisations.
  bool unoptimized = false;
  /// Lets the host of the code stop it in any loop.
  bool interruptible = false;
  /// If set, the value of `gm_install_prefix`.
  std::string installPrefix;
};

/// Adds what `writeLLVMIR` and `writeObject` need of a context.
void registerTranslations(mlir::DialectRegistry &registry);

/// These report failure as a diagnostic.
mlir::LogicalResult writeLLVMIR(mlir::ModuleOp module,
                                const CodeOptions &options, bool optimize,
                                llvm::raw_ostream &os);
/// The object holds the module's foreign C++ too.
mlir::LogicalResult writeObject(mlir::ModuleOp module,
                                const CodeOptions &options,
                                llvm::raw_ostream &os);

} // namespace gm

#endif // GM_TARGET_OBJECT_H
