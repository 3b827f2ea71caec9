//===- LowerTraversals.cpp - Traversals as plain parallel loops -----------===//

#include "Frontiers.h"

namespace gm::graph {
#define GEN_PASS_DEF_LOWERTRAVERSALS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static void lower(TraverseOp loop) {
  Writer b(loop);
  LoopScheduleAttr choices = loop.getChoices();
  if (choices.getTiling() == Tiling::Tiles)
    for (EdgeLoop edges : getEdgeLoops(loop))
      edges.loop.setTiled(isReduction(edges) && !proveGather(loop, edges));
  Value range = loop.getRange();
  if (auto members = range.getDefiningOp<MembersOp>();
      members && choices.getFrontier() == FrontierForm::Dense)
    range = b.make<WhereOp>(members.getFrontier(), b.boolean(true));
  auto plain = b.make<ForeachOp>(range, TypeRange(), loop.getInits());
  plain->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
  plain.getRegion().takeBody(loop.getRegion());
  loop->replaceAllUsesWith(plain);
  loop.erase();
}

void graph::lowerTraversals(func::FuncOp function) {
  for (TraverseOp loop : collect<TraverseOp>(function))
    lower(loop);
  for (WhereOp where : collect<WhereOp>(function)) {
    llvm::for_each(llvm::to_vector(where->getUsers()), filterInstead);
    where.erase();
  }
  function->removeAttr(GraphDialect::kRaisedAttr);
}

namespace {
struct LowerTraversals : graph::impl::LowerTraversalsBase<LowerTraversals> {
  void runOnOperation() override { lowerTraversals(getOperation()); }
};
} // namespace
