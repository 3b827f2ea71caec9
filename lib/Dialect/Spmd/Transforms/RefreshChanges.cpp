//===- RefreshChanges.cpp - Only the mirrors that have changed ------------===//
//
// Invariant: while the rounds run, mirrors are out of date only for the members
// of a new frontier.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_REFRESHCHANGES
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

static bool isSparseWrite(Operation *op) {
  auto parallel = op->getParentOfType<ParallelOp>();
  graph::ForeachOp loop = parallel ? getLoop(parallel) : nullptr;
  return isa<StoreOp, ReduceOp>(op) && loop &&
         loop.getRange().getDefiningOp<OwnedMembersOp>();
}

namespace {
struct RefreshChanges : spmd::impl::RefreshChangesBase<RefreshChanges> {
  void runOnOperation() override {
    for (RefreshOp refresh : collect<RefreshOp>(getOperation()))
      if (Operation *rounds = getRoundsAround(refresh);
          rounds && !refresh.getChanged())
        restrict(refresh.getProperty(), rounds);
  }

  void restrict(Value property, Operation *rounds) {
    if (isDefinedInside(property, rounds) ||
        !isa<graph::NodeType>(graph::getKeyType(property.getType())))
      return;
    SmallVector<RefreshOp> refreshes;
    SmallVector<Operation *> writes;
    for (Operation *op : collect<Operation *>(rounds)) {
      Footprint own;
      own.addOwn(op);
      if (!own.mayWrite(property))
        continue;
      auto refresh = dyn_cast<RefreshOp>(op);
      if (refresh && !refresh.getChanged() &&
          !isa<SuperstepOp>(op->getParentOp()))
        refreshes.push_back(refresh);
      else if (isSparseWrite(op))
        writes.push_back(op);
      else
        return;
    }
    Writer b(rounds);
    Value changed = b.make<graph::FrontierOp>(getGraphOf(property));
    setSourceName(changed, "changed");
    b.make<RefreshOp>(property);
    for (Operation *write : writes)
      Writer(write).make<StoreOp>(changed, write->getOperand(1),
                                  b.boolean(true));
    for (RefreshOp refresh : refreshes) {
      Remarks(*this).passed(refresh.getLoc(),
                            "only the values of " + describe(property) +
                                " that have changed go to the mirrors");
      refresh.getChangedMutable().assign(changed);
      Writer::after(refresh).make<graph::ResetOp>(changed);
    }
  }
};
} // namespace
