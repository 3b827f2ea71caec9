//===- Remarks.h - What a pass did, or why it could not ---------*- C++ -*-===//

#ifndef GM_SUPPORT_REMARKS_H
#define GM_SUPPORT_REMARKS_H

#include "mlir/IR/Value.h"
#include "mlir/Pass/Pass.h"

namespace gm {

/// Emits MLIR remarks with the pass's name as their category.
class Remarks {
public:
  explicit Remarks(const mlir::Pass &pass) : category(pass.getArgument()) {}

  void passed(mlir::Location loc, const llvm::Twine &text) const;
  void missed(mlir::Location loc, const llvm::Twine &text) const;

  /// For a missed change that the user asked for by name: also a diagnostic.
  void refused(mlir::Location loc, const llvm::Twine &text) const;

private:
  llvm::StringRef category;
};

/// The source name of a property or a collection, in quotes, or a description.
std::string describe(mlir::Value handle);

/// The `graph.name` of a parameter or of an op's result, or null.
mlir::StringAttr getSourceName(mlir::Value handle);
void setSourceName(mlir::Value handle, const llvm::Twine &name);

} // namespace gm

#endif // GM_SUPPORT_REMARKS_H
