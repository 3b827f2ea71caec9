//===- SoloRegions.cpp - Long sequential regions on one rank --------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_SOLOREGIONS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

static bool gainsFromSolo(Operation *loop) {
  return llvm::any_of(collect<Operation *>(loop), [](Operation *op) {
    return isa<SoloOp>(op) || getReach(op) == Reach::OneSided;
  });
}

/// Whether some op may need all ranks, and cannot move out of the way.
static bool needsAllRanks(Operation *loop) {
  return llvm::any_of(collect<Operation *>(loop), [&](Operation *op) {
    if (auto update = dyn_cast<graph::AccumulateOp>(op))
      return !isDefinedInside(update.getAccumulator(), loop);
    // Each rank finds only what it owns.
    if (isa<FindOp>(op))
      return true;
    Reach reach = getReach(op);
    return reach != Reach::Local && reach != Reach::OneSided &&
           !isa<SoloOp, ReplicateOp>(op);
  });
}

static void runSolo(Operation *loop) {
  for (SoloOp inner : collect<SoloOp>(loop)) {
    inner->replaceAllUsesWith(Writer(inner).splice(*inner.getBody(), {}));
    inner.erase();
  }
  auto solo = wrapInRegion<SoloOp>(loop);
  DenseSet<Value> replicated;
  for (ReplicateOp op : collect<ReplicateOp>(solo)) {
    if (replicated.insert(op.getContainer()).second)
      op->moveBefore(solo);
    else
      op.erase();
  }
  Writer after = Writer::after(solo);
  for (Value handle : Footprint(solo).writes) {
    Type type = handle.getType();
    if ((graph::isCollection(type) || graph::isTable(type)) &&
        !isDefinedInside(handle, solo) && isUsedAfter(handle, solo))
      after.make<BroadcastCollectionOp>(handle);
  }
}

/// A broadcast replaces a container's elements, so a handle to one of them that
/// was lent before the loop, and may be used after it, would dangle.
static bool changesLentElement(Operation *loop) {
  Footprint footprint(loop);
  auto isLent = [&](Value value) {
    Value container = getContainer(value);
    return container != value && footprint.mayWrite(container);
  };
  for (Operation *op = loop; !isa<func::FuncOp>(op); op = op->getParentOp()) {
    if (llvm::any_of(op->getBlock()->getArguments(), isLent))
      return true;
    for (Operation &earlier :
         llvm::make_range(op->getBlock()->begin(), op->getIterator()))
      for (Value lent : llvm::make_filter_range(earlier.getResults(), isLent))
        for (Operation *user : lent.getUsers())
          if (!op->getBlock()->findAncestorOpInBlock(*user)->isBeforeInBlock(
                  op))
            return true;
  }
  return false;
}

namespace {
struct SoloRegions : spmd::impl::SoloRegionsBase<SoloRegions> {
  void runOnOperation() override {
    SmallVector<Operation *> loops;
    getOperation().walk<WalkOrder::PreOrder>([&](Operation *op) {
      if (isa<ParallelOp, SoloOp>(op))
        return WalkResult::skip();
      if (!isa<LoopLikeOpInterface>(op) || !gainsFromSolo(op) ||
          needsAllRanks(op) || changesLentElement(op) || findUnsharedWrite(op))
        return WalkResult::advance();
      loops.push_back(op);
      return WalkResult::skip();
    });
    for (Operation *loop : loops) {
      Remarks(*this).passed(loop->getLoc(),
                            "one rank runs this sequential loop, through a "
                            "cache and with no barrier inside");
      runSolo(loop);
    }
  }
};
} // namespace
