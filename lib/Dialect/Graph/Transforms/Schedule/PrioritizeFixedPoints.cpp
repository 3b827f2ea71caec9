//===- PrioritizeFixedPoints.cpp - Buckets, or rounds ---------------------===//
//
// An unordered fixed point reaches the same values in any order, but the order
// decides the work. Taking the best values first improves most nodes only once,
// as in Dijkstra's algorithm. Rounds, as in Bellman and Ford's, need fewer
// steps.
//
//===----------------------------------------------------------------------===//

#include "Frontiers.h"

namespace gm::graph {
#define GEN_PASS_DEF_PRIORITIZEFIXEDPOINTS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Makes each step take all that is queued when it starts.
static void runInRounds(AdvanceOp advance) {
  Value queue = advance.getQueue();
  Writer ahead = Writer::afterValue(queue);
  Value current = makeFrontier(ahead, getGraphOf(queue), "current round");
  Value members = ahead.make<MembersOp>(current);
  for (Operation *user : llvm::to_vector(queue.getUsers()))
    if (isa<ReadyOp>(user)) {
      user->replaceAllUsesWith(ValueRange(members));
      user->erase();
    }
  Writer b(advance);
  b.make<ResetOp>(current);
  b.make<SwapOp>(current, queue);
  advance->replaceAllUsesWith(Values{b.isNonEmpty(members), b.boolean(false)});
  advance.erase();
}

namespace {
struct PrioritizeFixedPoints
    : graph::impl::PrioritizeFixedPointsBase<PrioritizeFixedPoints> {
  void runOnOperation() override {
    for (FixpointOp fixpoint : collect<FixpointOp>(getOperation())) {
      AdvanceOp advance = fixpoint.getAdvance();
      if (!advance)
        continue;
      bool inBuckets = fixpoint.getChoices().getOrder() == NodeOrder::Buckets;
      Remarks(*this).passed(
          fixpoint.getLoc(),
          "any order gives the same " + describe(advance.getPriority()) +
              (inBuckets ? ", so each rank takes its best nodes first"
                         : ", so the rounds update it in place"));
      if (inBuckets)
        advance.setBudget(fixpoint.getChoices().getBudget());
      else
        runInRounds(advance);
    }
  }
};
} // namespace
