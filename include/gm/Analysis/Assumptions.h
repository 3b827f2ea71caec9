//===- Assumptions.h - What follows if some flags are known -----*- C++ -*-===//
//
// Programs spell a condition in many ways: as a filter or an `If`, negated,
// joined by `&&` or folded into a value. Passes therefore do not match its
// shape. They ask what the code would do if a flag were false.
//
//===----------------------------------------------------------------------===//

#ifndef GM_ANALYSIS_ASSUMPTIONS_H
#define GM_ANALYSIS_ASSUMPTIONS_H

#include "mlir/IR/Operation.h"

namespace gm {

class Assumptions {
public:
  /// `value` is an integer or a Boolean. Without a number it is unknown.
  void assume(mlir::Value value, std::optional<int64_t> number);
  std::optional<int64_t> evaluate(mlir::Value value);

  /// Whether the block then changes nothing, and yields what its loop carries.
  bool isIdle(mlir::Block &block);

private:
  std::optional<int64_t> derive(mlir::OpResult result);
  bool isIdle(mlir::Operation *op);
  bool keeps(mlir::Value yielded, mlir::Value carried);

  llvm::DenseMap<mlir::Value, std::optional<int64_t>> assumed, derived;
};

/// Whether an iteration of a loop does nothing unless `flag` is true.
bool isGuardedBy(mlir::Operation *loop, mlir::ValueRange flag);

} // namespace gm

#endif // GM_ANALYSIS_ASSUMPTIONS_H
