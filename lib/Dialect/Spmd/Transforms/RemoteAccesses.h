//===- RemoteAccesses.h - What a region still does remotely -----*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H
#define GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Support/Loops.h"
#include "llvm/ADT/MapVector.h"

namespace gm::spmd {

/// The `spmd.remote_*` ops in a region, by property and in program order. An
/// update with a payload is listed under each of its properties.
struct RemoteAccesses {
  explicit RemoteAccesses(mlir::Operation *root) {
    for (auto access : collect<graph::AccessOpInterface>(root)) {
      if (auto load = llvm::dyn_cast<RemoteLoadOp>(*access))
        loads[load.getProperty()].push_back(load);
      if (!llvm::isa<RemoteStoreOp, RemoteReduceOp>(access))
        continue;
      auto update = llvm::cast<graph::UpdateOpInterface>(*access);
      for (mlir::Value property : update.getProperties())
        updates[property].push_back(update);
    }
  }

  llvm::MapVector<mlir::Value, llvm::SmallVector<RemoteLoadOp>> loads;
  llvm::MapVector<mlir::Value, llvm::SmallVector<graph::UpdateOpInterface>>
      updates;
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

/// The loop of a parallel region, or null if it has been lowered.
inline graph::ForeachOp getLoop(ParallelOp parallel) {
  auto loops = parallel.getOps<graph::ForeachOp>();
  return llvm::hasSingleElement(loops) ? *loops.begin() : nullptr;
}

/// Whether a region may change a property, if only through an outbox.
inline bool isWrittenIn(ParallelOp parallel, mlir::Value property) {
  return Footprint(parallel).mayWrite(property) ||
         llvm::any_of(collect<PostOp>(parallel), [&](PostOp post) {
           return llvm::is_contained(
               post.getOutbox().getDefiningOp()->getOperands(), property);
         });
}

/// Whether a queue's lanes can be the single writers of all that a step
/// updates.
inline bool canHandOver(graph::ForeachOp loop) {
  auto posts = collect<PostOp>(loop);
  auto ready = loop.getRange().getDefiningOp<OwnedReadyOp>();
  return ready && getRoundsAround(loop) && !posts.empty() &&
         onlyFeedsQueue(loop, ready.getQueue()) &&
         // Its values only improve meanwhile, so a thread may hold back worse
         // ones.
         !isDefinedInside(posts[0].getOutbox(), getRoundsAround(loop)) &&
         // A thread may help another with a slot that the other takes again.
         collect<graph::UpdateOpInterface>(loop).empty();
}

/// Whether some refresh of a property is overlapped.
inline bool isOverlapped(mlir::Value property) {
  return llvm::any_of(property.getUsers(), [](mlir::Operation *user) {
    auto refresh = llvm::dyn_cast<RefreshOp>(user);
    return refresh && refresh.getOverlapped();
  });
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
