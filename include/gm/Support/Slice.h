//===- Slice.h - The ops that compute a value -------------------*- C++ -*-===//

#ifndef GM_SUPPORT_SLICE_H
#define GM_SUPPORT_SLICE_H

#include "gm/Support/Writer.h"
#include "mlir/IR/IRMapping.h"

namespace gm {

/// Finds what a value is computed from inside one op, so that the computation
/// can be repeated somewhere else.
class Slicer {
public:
  using Test = std::function<bool(mlir::Operation *)>;

  /// A slice starts from `inputs` and from values outside `scope`. It may have
  /// the ops that are pure or that `isAllowed`, and branches of such ops.
  Slicer(mlir::Operation *scope, mlir::ValueRange inputs,
         Test isAllowed = nullptr)
      : scope(scope), inputs(inputs), isAllowed(std::move(isAllowed)) {}

  bool canCompute(mlir::Value value);
  /// The ops for a value that it can compute, operands first.
  llvm::SmallVector<mlir::Operation *> getOps(mlir::Value value);
  /// Repeats those ops at `b`, but for the ones that `mapping` has already.
  mlir::Value clone(Writer &b, mlir::Value value, mlir::IRMapping &mapping);

private:
  bool isInput(mlir::Value value) const;
  void collect(mlir::Value value, llvm::SetVector<mlir::Operation *> &ops);

  mlir::Operation *scope;
  Values inputs;
  Test isAllowed;
  llvm::DenseMap<mlir::Operation *, bool> verdicts;
};

/// The op's operands, and the values from outside that its regions use.
Values getInputs(mlir::Operation *op);

} // namespace gm

#endif // GM_SUPPORT_SLICE_H
