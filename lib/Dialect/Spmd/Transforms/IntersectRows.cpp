//===- IntersectRows.cpp - Edge tests in a neighbour loop, all at once ----===//

#include "gm/Analysis/Assumptions.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

namespace gm::spmd {
#define GEN_PASS_DEF_INTERSECTROWS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using Predicate = Writer::Predicate;

namespace {
/// A loop over a row, and the values in it that are the neighbour.
struct RowLoop {
  static std::optional<RowLoop> match(Operation *op);

  Operation *loop;
  graph::Direction direction;
  Value graph, slot;
  Values neighbors;
};
} // namespace

std::optional<RowLoop> RowLoop::match(Operation *op) {
  if (!isa<graph::ForeachOp, graph::ForOp>(op))
    return std::nullopt;
  Value item = op->getRegion(0).getArgument(0);
  if (auto listed = op->getOperand(0).getDefiningOp<ListedOp>())
    if (auto row = listed.getList().getDefiningOp<NodeRowOp>())
      return RowLoop{
          op, row.getDirection(), row.getGraph(), row.getSlot(), {item}};
  auto row = op->getOperand(0).getDefiningOp<RowOp>();
  if (!row)
    return std::nullopt;
  RowLoop found{op, row.getDirection(), row.getGraph(), row.getSlot(), {}};
  op->walk([&](NodeOp node) {
    auto neighbor = node.getSlot().getDefiningOp<NeighborOp>();
    if (neighbor && neighbor.getPosition() == item)
      found.neighbors.push_back(node);
  });
  return found;
}

/// Narrows `first` and `end` by a comparison that an iteration needs to be
/// true.
static bool takeBound(Writer &b, const RowLoop &row, arith::CmpIOp compare,
                      Value &first, Value &end) {
  auto isNeighbor = [&](Value value) {
    auto position = value.getDefiningOp<graph::PositionOp>();
    return position && llvm::is_contained(row.neighbors, position.getElement());
  };
  bool isLeft = isNeighbor(compare.getLhs());
  Value limit = isLeft ? compare.getRhs() : compare.getLhs();
  Predicate relation = compare.getPredicate();
  bool isLess = relation == Predicate::slt || relation == Predicate::sle;
  bool isStrict = relation == Predicate::slt || relation == Predicate::sgt;
  Slicer invariant(row.loop, {});
  if ((!isLeft && !isNeighbor(compare.getRhs())) ||
      (!isLess && !isStrict && relation != Predicate::sge) ||
      !limit.getDefiningOp<graph::PositionOp>() ||
      !invariant.canCompute(limit) ||
      !isGuardedBy(row.loop, compare.getResult()))
    return false;
  IRMapping mapping;
  limit = invariant.clone(b, limit, mapping);
  if (isLess == isLeft)
    end = b.make<arith::MinSIOp>(end, isStrict ? limit : b.plus(limit, 1));
  else
    first = b.make<arith::MaxSIOp>(first, isStrict ? b.plus(limit, 1) : limit);
  return true;
}

static void intersect(const RowLoop &row, RowContainsOp test) {
  Writer b(row.loop);
  Value first = b.i64(0), end = b.make<graph::NumNodesOp>(row.graph);
  Values settled{test};
  for (auto compare : collect<arith::CmpIOp>(row.loop))
    if (takeBound(b, row, compare, first, end))
      settled.push_back(compare);
  Type range = row.loop->getOperand(0).getType();
  Value list =
      b.make<CommonOp>(row.direction, row.graph, row.slot, test.getDirection(),
                       test.getSlot(), first, end,
                       /*positions=*/graph::getKeyType(range).isIndex());
  row.loop->setOperand(0, b.make<ListedOp>(range, list));
  for (Value holds : settled)
    holds.replaceAllUsesWith(b.boolean(true));
}

/// For a test whether an edge has its reverse.
static void skipIfSymmetric(const RowLoop &row, RowContainsOp test) {
  Writer b(row.loop);
  auto branch = b.make<scf::IfOp>(row.loop->getResultTypes(),
                                  b.make<graph::IsSymmetricOp>(row.graph),
                                  /*addThenBlock=*/true, /*addElseBlock=*/true);
  row.loop->replaceAllUsesWith(branch);
  b.setInsertionPointToStart(branch.thenBlock());
  Value holds = b.boolean(true);
  IRMapping mapping;
  b.make<scf::YieldOp>(b.clone(*row.loop, mapping)->getResults());
  mapping.lookup(test.getResult()).replaceAllUsesWith(holds);
  mapping.lookup(test.getOperation())->erase();
  b.setInsertionPointToStart(branch.elseBlock());
  row.loop->moveBefore(b.make<scf::YieldOp>(row.loop->getResults()));
}

namespace {
struct IntersectRows : spmd::impl::IntersectRowsBase<IntersectRows> {
  void runOnOperation() override {
    for (RowContainsOp test : collect<RowContainsOp>(getOperation())) {
      // The loop whose neighbour is tested.
      Operation *loop = test.getNode().getParentRegion()->getParentOp();
      while (isa<scf::IfOp>(loop))
        loop = loop->getParentOp();
      std::optional<RowLoop> row = RowLoop::match(loop);
      if (!row || !llvm::is_contained(row->neighbors, test.getNode()) ||
          isDefinedInside(test.getSlot(), loop))
        continue;
      if (!isGuardedBy(loop, test.getResult())) {
        Remarks(*this).missed(test.getLoc(),
                              "each test is a search of its own, because the "
                              "loop also acts where there is no edge");
        continue;
      }
      Remarks(*this).passed(loop->getLoc(),
                            "visits only the common neighbours, which an "
                            "intersection of the two rows finds");
      if (test.getSlot() == row->slot && test.getGraph() == row->graph &&
          test.getDirection() != row->direction)
        skipIfSymmetric(*row, test);
      intersect(*row, test);
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
