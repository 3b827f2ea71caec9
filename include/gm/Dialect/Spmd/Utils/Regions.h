//===- Regions.h - The parallel regions of the spmd dialect -----*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_UTILS_REGIONS_H
#define GM_DIALECT_SPMD_UTILS_REGIONS_H

#include "gm/Dialect/Spmd/IR/SpmdOps.h"
#include "gm/Support/Loops.h"

namespace gm::spmd {

/// On a function in which a rank looks only into the strings that it was given.
constexpr llvm::StringLiteral kSpreadsStringsAttr = "spmd.spreads_strings";

/// Moves `op` into a new `spmd.parallel` or `spmd.solo` with the same results.
template <typename RegionOp>
RegionOp wrapInRegion(mlir::Operation *op) {
  Writer b(op);
  auto wrapper = b.make<RegionOp>(op->getResultTypes());
  op->replaceAllUsesWith(wrapper);
  b.createBlock(&wrapper.getRegion());
  op->moveBefore(b.make<YieldOp>(op->getResults()));
  return wrapper;
}

/// The loop of a parallel region, or null if it is in a kernel or lowered.
graph::ForeachOp getLoop(ParallelOp parallel);

/// The local index of an owned element or of a neighbour's mirror. `builder`
/// must insert where `element` is available.
mlir::Value getLocalIndex(mlir::OpBuilder &builder, mlir::Value element);

/// For an update or a post, the property and those of its payload.
Values getUpdatedColumns(mlir::Operation *op);

/// How the results of several shares of a distributed loop combine. An `any`
/// accumulator is the payload of the flag before it, which says if it was
/// written.
llvm::SmallVector<mlir::Type> getReductions(graph::ForeachOp loop);

/// The accumulators that settle a loop: once each has left its identity, no
/// further iteration changes anything. Empty if there is no such point.
Values findDeciders(graph::ForeachOp loop);

/// Whether `op` is in an `ordered` region.
bool isInSweep(mlir::Operation *op);

/// The op that begins the sweep in which `op` runs, or null.
BeginSweepOp findSweep(mlir::Operation *op);

/// Whether some refresh of a property is overlapped.
bool isOverlapped(mlir::Value property);

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_UTILS_REGIONS_H
