//===- SkipReverseEdges.cpp - One direction on a symmetric graph ----------===//
//
// A program that ignores directions says the same thing twice: for the
// out-neighbours and for the in-neighbours. On a symmetric graph those are the
// same nodes, and a minimum or a maximum gains nothing from seeing them again.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_SKIPREVERSEEDGES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool isFarEnd(Operation *op, Direction direction) {
  return direction == Direction::Out ? isa<TargetOp>(op) : isa<SourceOp>(op);
}

/// Whether running the loop a second time would change nothing.
static bool isIdempotent(ForeachOp loop) {
  Footprint footprint(loop);
  // A node that improves itself rejoins its queue, and so has another turn.
  ForeachOp outermost = getOutermostForeach(loop);
  Value queued = outermost && outermost.getRange().getDefiningOp<ReadyOp>()
                     ? outermost.getItem()
                     : Value();
  return llvm::all_of(collect<Operation *>(loop), [&](Operation *op) {
    if (auto load = dyn_cast<LoadOp>(op))
      return !footprint.mayWrite(load.getProperty()) || load.getKey() == queued;
    if (auto reduce = dyn_cast<ReduceOp>(op))
      return isSelecting(reduce.getKind()) &&
             llvm::all_of(collect<ReduceOp>(loop), [&](ReduceOp other) {
               return other.getKind() == reduce.getKind() &&
                      other.getProperty() == reduce.getProperty();
             });
    if (auto update = dyn_cast<AccumulateOp>(op))
      return isSelecting(update.getAccumulator().getType().getKind());
    return op == loop || isa<scf::IfOp>(op) || isMemoryEffectFree(op);
  });
}

/// Whether `second` does for the other direction what `first` has just done.
static bool repeats(ForeachOp second, ForeachOp first) {
  auto rows = first.getRange().getDefiningOp<IncidentOp>();
  auto others = second.getRange().getDefiningOp<IncidentOp>();
  auto usesOnlyFarEnd = [](ForeachOp loop, IncidentOp edges) {
    return llvm::all_of(loop.getItem().getUsers(), [&](Operation *user) {
      return isFarEnd(user, edges.getDirection());
    });
  };
  if (!rows || !others || rows.getOperands() != others.getOperands() ||
      rows.getDirection() == others.getDirection() ||
      !llvm::equal(second.getInits(), first.getResults()) ||
      !usesOnlyFarEnd(first, rows) || !usesOnlyFarEnd(second, others) ||
      !isIdempotent(first))
    return false;
  OwningOpRef<ForeachOp> turned = second.clone();
  for (Operation *end : llvm::to_vector(turned->getItem().getUsers())) {
    end->getResult(0).replaceAllUsesWith(Writer(end).farEnd(
        rows.getDirection(), rows.getGraph(), turned->getItem()));
    end->erase();
  }
  return OperationEquivalence::isRegionEquivalentTo(
      &first.getRegion(), &turned->getRegion(),
      OperationEquivalence::IgnoreLocations);
}

namespace {
struct SkipReverseEdges : graph::impl::SkipReverseEdgesBase<SkipReverseEdges> {
  void runOnOperation() override {
    for (ForeachOp loop : collect<ForeachOp>(getOperation())) {
      Operation *before = loop->getPrevNode();
      while (before && isPure(before))
        before = before->getPrevNode();
      auto first = dyn_cast_if_present<ForeachOp>(before);
      if (!first || !repeats(loop, first))
        continue;
      Remarks(*this).passed(loop.getLoc(),
                            "on a symmetric graph this loop is skipped, since "
                            "the one before has seen the same neighbours");
      Writer b(loop);
      Value graph = loop.getRange().getDefiningOp<IncidentOp>().getGraph();
      loop->replaceAllUsesWith(b.ifElse(
          b.make<IsSymmetricOp>(graph), [&] { return Values(loop.getInits()); },
          [&] { return Values(b.clone(*loop)->getResults()); }));
      loop.erase();
    }
  }
};
} // namespace
