//===- CopyChanges.cpp - A copy in each round, of what has changed --------===//
//
// Invariant: while the rounds run, the two properties differ only at the
// members of a new frontier.
//
//===----------------------------------------------------------------------===//

#include "Frontiers.h"

namespace gm::graph {
#define GEN_PASS_DEF_COPYCHANGES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The updates of either property in the rounds. None if one of them is in a
/// pass over all nodes anyway, or if anything else writes them.
static std::optional<llvm::SetVector<Operation *>>
findSparseUpdates(Operation *copy, const Assignment &assignment,
                  Operation *rounds) {
  Values pair{assignment.target, assignment.source};
  llvm::SetVector<Operation *> updates;
  for (Operation *user : collect<Operation *>(rounds)) {
    auto isInPair = [&](Value value) {
      return llvm::is_contained(pair, value);
    };
    if (llvm::none_of(user->getOperands(), isInPair) ||
        isa<LoadOp, WhereOp>(user) || copy->isAncestor(user) ||
        (isa<SwapOp>(user) && llvm::all_of(user->getOperands(), isInPair)))
      continue;
    ParallelLoop loop = getParallelLoopAround(user);
    if (!isa<UpdateOpInterface>(user) || !loop ||
        isa_and_nonnull<NodesOp, EdgesOp, WhereOp>(
            loop.getRange().getDefiningOp()))
      return std::nullopt;
    updates.insert(user);
  }
  return updates;
}

namespace {
struct CopyChanges : graph::impl::CopyChangesBase<CopyChanges> {
  void runOnOperation() override {
    for (ParallelLoop loop : collectParallelLoops(getOperation()))
      if (auto copy = Assignment::match(loop); copy && copy->source)
        if (Operation *rounds = getRoundsAround(loop))
          restrict(loop, *copy, rounds);
  }

  void restrict(ParallelLoop loop, const Assignment &copy, Operation *rounds) {
    auto updates = findSparseUpdates(loop, copy, rounds);
    if (!updates || isFrontier(copy.target) ||
        isDefinedInside(copy.target, rounds) ||
        isDefinedInside(copy.source, rounds))
      return;
    Remarks(*this).passed(loop.getLoc(), "copies only the elements of " +
                                             describe(copy.source) +
                                             " that have changed");
    Value graph = getGraphOfNodeLoop(loop);
    Writer b(rounds);
    Value changed = makeFrontier(b, graph, "changed");
    b.forEach(b.make<NodesOp>(graph), [&](Value node) {
      Value same =
          b.isIdentical(b.load(copy.target, node), b.load(copy.source, node));
      b.ifThen(b.negate(same),
               [&] { b.make<StoreOp>(changed, node, b.boolean(true)); });
    });
    for (Operation *update : *updates)
      noteChanges(cast<UpdateOpInterface>(update), changed);
    loop->setOperand(0, Writer(loop).make<MembersOp>(changed));
    Writer::after(loop).make<ResetOp>(changed);
  }
};
} // namespace
