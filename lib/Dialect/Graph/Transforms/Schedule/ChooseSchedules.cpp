//===- ChooseSchedules.cpp - The default schedule -------------------------===//

#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"

namespace gm::graph {
#define GEN_PASS_DEF_CHOOSESCHEDULES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
struct ChooseSchedules : graph::impl::ChooseSchedulesBase<ChooseSchedules> {
  using Base::Base;

  void runOnOperation() override {
    getOperation().walk([&](ScheduledOpInterface op) {
      auto traversal = dyn_cast<TraverseOp>(*op);
      op.setScheduleAttr(op.getChoices().over(
          traversal ? choose(traversal) : choose(cast<FixpointOp>(*op))));
    });
  }

  LoopScheduleAttr choose(FixpointOp fixpoint) {
    NodeOrder order =
        fixpoint.getUnordered() ? NodeOrder::Buckets : NodeOrder::Rounds;
    return LoopScheduleAttr::get(&getContext(), order, {}, {}, {}, {}, {});
  }

  LoopScheduleAttr choose(TraverseOp loop) {
    // Lists and tiles cost more to build than one use of them saves.
    bool isRepeated = getRoundsAround(loop) != nullptr;
    bool isListed = !loop.getRange().getDefiningOp<WhereOp>();
    std::optional<FrontierForm> frontier;
    if (!getGraphOfNodeLoop(loop))
      frontier = loop.getListable() && (isRepeated || isListed)
                     ? FrontierForm::Sparse
                     : FrontierForm::Dense;

    // A pull pays by stopping at the first edge, or by going tile by tile.
    bool pushes = loop.getPushes() &&
                  !(loop.getReversible() && loop.getGathers() && isRepeated);
    Flow direction = pushes ? Flow::Push : Flow::Pull;
    if (loop.getIdempotent() && frontier == FrontierForm::Sparse &&
        collect<Operation *>(loop).size() <= hybridBudget)
      direction = Flow::Hybrid;
    std::optional<int64_t> percent;
    if (loop.getIdempotent() || loop.getReversible())
      percent = std::min<unsigned>(pullPercent, 100);

    std::optional<Tiling> tiling;
    if (loop.getGathers())
      tiling = isRepeated ? Tiling::Tiles : Tiling::Rows;
    return LoopScheduleAttr::get(&getContext(), {}, {}, direction, percent,
                                 frontier, tiling);
  }
};
} // namespace
