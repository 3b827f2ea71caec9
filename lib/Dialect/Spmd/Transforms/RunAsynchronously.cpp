//===- RunAsynchronously.cpp - Fixed points without rounds ----------------===//
//
// A loop around `graph.advance` gives the same result in any order. If its step
// only reads what the rank has, and posts to one outbox, then nothing in it
// needs the other ranks to be at the same step.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_RUNASYNCHRONOUSLY
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// The block that runs for a step that is not wide.
static Block *findNarrowStep(graph::FixpointOp steps,
                             graph::AdvanceOp advance) {
  Block *body = &steps.getRound().front();
  if (!advance.getWide())
    return body;
  ValueRange passed = steps.getConditionOp().getValues();
  for (scf::IfOp branch : body->getOps<scf::IfOp>())
    for (auto [value, argument] : llvm::zip(passed, body->getArguments()))
      if (value == advance.getIsWide() && branch.getCondition() == argument)
        return branch.elseBlock();
  return nullptr;
}

/// Whether an op of the step's parallel loop can run at any time.
static bool isFree(Operation *op, OutboxOp outbox) {
  if (auto post = dyn_cast<PostOp>(op))
    return post.getOutbox() == outbox;
  if (getReach(op) != Reach::Local)
    return false;
  Footprint own;
  own.addOwn(op);
  auto reduce = dyn_cast<ReduceOp>(op);
  return !own.isObservable() &&
         (isa<graph::ForeachOp>(op) ||
          (reduce && reduce.getKind() == outbox.getKind()) ||
          llvm::all_of(own.writes, [&](Value handle) {
            return isDefinedInside(handle, op->getParentOfType<ParallelOp>());
          }));
}

/// An op in the loop that needs the ranks in step, or null.
static Operation *findObstacle(graph::FixpointOp steps, Block &step,
                               DeliverOp deliver) {
  auto outbox = deliver.getOutbox().getDefiningOp<OutboxOp>();
  if (outbox.getMode() != OutboxMode::Sparse ||
      !graph::isSelecting(outbox.getKind()) ||
      llvm::any_of(outbox.getColumns(),
                   [&](Value v) { return isDefinedInside(v, steps); }))
    return deliver;
  for (Block *block :
       {&steps.getTest().front(), &steps.getRound().front(), &step})
    for (Operation &op : block->without_terminator()) {
      if (&op == outbox || &op == step.getParentOp() || isPure(&op) ||
          isa<graph::AdvanceOp>(op) ||
          llvm::is_contained(outbox->getUsers(), &op))
        continue;
      if (!isa<ParallelOp>(op))
        return &op;
      for (Operation *inner : collect<Operation *>(&op))
        if (inner != &op && !isFree(inner, outbox))
          return inner;
    }
  return nullptr;
}

static void rewrite(graph::FixpointOp steps, graph::AdvanceOp advance,
                    Block &step, DeliverOp deliver) {
  if (auto branch = dyn_cast<scf::IfOp>(step.getParentOp())) {
    branch->replaceAllUsesWith(Writer(branch).splice(step, {}));
    branch.erase();
  }
  Value outbox = deliver.getOutbox();
  if (isDefinedInside(outbox, steps)) {
    outbox.getDefiningOp()->moveBefore(steps);
    for (CloseOp close : collect<CloseOp>(steps))
      close->moveAfter(steps);
  }
  Writer(deliver).make<TrickleOp>(outbox);
  deliver.erase();
  Writer b(advance);
  Value more = b.make<ProgressOp>(advance.getQueue(), advance.getKind(),
                                  advance.getPriority(), outbox,
                                  advance.getBudgetAttr());
  advance->replaceAllUsesWith(ValueRange{more, b.boolean(false)});
  advance.erase();
}

namespace {
struct RunAsynchronously
    : spmd::impl::RunAsynchronouslyBase<RunAsynchronously> {
  void runOnOperation() override {
    auto loops = collect<LoopLikeOpInterface>(getOperation());
    for (Operation *loop : llvm::reverse(loops))
      if (isReplicated(loop) && containsOp<ParallelOp>(loop))
        consider(loop);
    // The box of a wide step has nothing left to send.
    for (OutboxOp outbox : collect<OutboxOp>(getOperation()))
      if (llvm::all_of(outbox->getUsers(), llvm::IsaPred<CloseOp>)) {
        for (Operation *close : llvm::to_vector(outbox->getUsers()))
          close->erase();
        outbox.erase();
      }
  }

  void refuse(Location loc, const Twine &why) {
    Remarks(*this).refused(loc, "this loop stays synchronous, because " + why);
  }

  void consider(Operation *loop) {
    auto steps = dyn_cast<graph::FixpointOp>(loop);
    graph::AdvanceOp advance = steps ? steps.getAdvance() : nullptr;
    if (!advance) {
      if (!containsOp<graph::AdvanceOp, ProgressOp>(loop))
        refuse(loop->getLoc(), "it is not a monotone fixed point that -O2 "
                               "runs in buckets");
      return;
    }

    Block *step = findNarrowStep(steps, advance);
    if (!step || !llvm::hasSingleElement(step->getOps<DeliverOp>()))
      return refuse(steps.getLoc(), "its updates do not go by one outbox");
    DeliverOp deliver = *step->getOps<DeliverOp>().begin();
    if (Operation *obstacle = findObstacle(steps, *step, deliver))
      return refuse(obstacle->getLoc(), "this needs the ranks in step");
    Remarks(*this).passed(steps.getLoc(),
                          "ranks run this loop at their own pace, until no "
                          "work and no message is left");
    rewrite(steps, advance, *step, deliver);
  }
};
} // namespace
