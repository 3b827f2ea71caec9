//===- RemoteAccesses.h - What a region still does remotely -----*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H
#define GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "llvm/ADT/MapVector.h"

namespace gm::spmd {

/// What a region may do to other ranks' elements.
struct RemoteAccesses {
  explicit RemoteAccesses(mlir::Operation *root) {
    for (mlir::Operation *op : collect<mlir::Operation *>(root)) {
      if (auto load = llvm::dyn_cast<RemoteLoadOp>(op))
        loads[load.getProperty()].push_back(load);
      else if (llvm::isa<RemoteStoreOp, RemoteReduceOp>(op))
        for (mlir::Value property : getUpdatedColumns(op))
          updates[property].push_back(llvm::cast<graph::UpdateOpInterface>(op));
      else if (mayBeOneSided(op))
        addOpaque(op);
    }
  }

  bool mayWrite(mlir::Value property) const {
    return updates.contains(property) || opaqueWrites.contains(property);
  }

  /// The `spmd.remote_*` ops, by property and in program order. An update with
  /// a payload is listed under each of its properties.
  llvm::MapVector<mlir::Value, llvm::SmallVector<RemoteLoadOp>> loads;
  llvm::MapVector<mlir::Value, llvm::SmallVector<graph::UpdateOpInterface>>
      updates;
  /// For each property, the first other op that may access it one-sidedly, and
  /// the first that may write it so. No pass knows which elements those take.
  llvm::MapVector<mlir::Value, mlir::Operation *> opaque, opaqueWrites;

private:
  void addOpaque(mlir::Operation *op) {
    Footprint own;
    own.addOwn(op);
    for (mlir::Value operand : op->getOperands()) {
      if (!llvm::isa<graph::PropertyType>(operand.getType()) ||
          graph::isTable(operand.getType()))
        continue;
      opaque.insert({operand, op});
      if (own.mayWrite(operand))
        opaqueWrites.insert({operand, op});
    }
  }
};

inline bool isAtNeighbor(graph::AccessOpInterface access) {
  return getLocality(access).kind == Locality::Neighbor;
}

/// Whether one iteration of the parallel loop cannot run `load` after `update`.
inline bool alwaysPrecedes(mlir::Operation *load, mlir::Operation *update) {
  mlir::Operation *first = load, *second = nullptr;
  while (!(second = first->getBlock()->findAncestorOpInBlock(*update)))
    first = first->getParentOp();
  // Two branches of one op are each other's ancestor here.
  mlir::Operation *common = first == second ? first : first->getParentOp();
  if (first != second && !first->isBeforeInBlock(second))
    return false;
  for (; !llvm::isa<ParallelOp>(common->getParentOp());
       common = common->getParentOp())
    if (llvm::isa<mlir::LoopLikeOpInterface>(common))
      return false;
  return true;
}

/// The slot of a node that is owned or a neighbour, or null.
inline mlir::Value getSlot(mlir::Value node, mlir::Operation *user) {
  auto inSlot = node.getDefiningOp<NodeOp>();
  return inSlot && getLocality(node, user).kind != Locality::Uniform
             ? inSlot.getSlot()
             : nullptr;
}

/// Builds a superstep whose parts `fill` adds.
inline void makeSuperstep(Writer &b, llvm::function_ref<void()> fill) {
  auto superstep = b.make<SuperstepOp>(mlir::TypeRange());
  mlir::OpBuilder::InsertionGuard guard(b);
  b.createBlock(&superstep.getRegion());
  fill();
  b.make<YieldOp>();
}

/// Replaces a read of a neighbour by one of its mirror.
inline void readMirror(RemoteLoadOp load) {
  Writer b(load);
  load->replaceAllUsesWith(
      b.make<LoadOp>(load.getProperty(), getLocalIndex(b, load.getKey())));
  load.erase();
}

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H
