//===- Inspector.h - Working out a loop's keys before it runs ---*- C++ -*-===//
//
// An *inspector* is a copy of the loop in which a read only notes its key, and
// from which everything that the key does not need is gone. It must arrive at
// every key that the loop itself will, so it may not depend on anything that
// changes in between.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_INSPECTOR_H
#define GM_DIALECT_SPMD_TRANSFORMS_INSPECTOR_H

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "mlir/Rewrite/FrozenRewritePatternSet.h"

namespace gm::spmd {

class Inspectors {
public:
  explicit Inspectors(mlir::MLIRContext *context);

  struct Result {
    /// Null if there is a `fault`, which completes "because ...".
    ParallelOp inspector;
    std::string fault;
  };
  /// Puts one before `parallel`, in which `want` notes the keys of `reads`.
  /// Those are their second operands. It may hold no op that `isBarred`.
  Result make(ParallelOp parallel, llvm::ArrayRef<mlir::Operation *> reads,
              llvm::function_ref<void(Writer &, mlir::Value)> want,
              llvm::function_ref<bool(mlir::Operation *)> isBarred) const;

private:
  mlir::FrozenRewritePatternSet cleanUp;
};

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_INSPECTOR_H
