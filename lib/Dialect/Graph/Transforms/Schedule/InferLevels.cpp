//===- InferLevels.cpp - A filter on a level counter, as a frontier -------===//
//
// Rounds that each visit the nodes with `level == counter` need not look at the
// others. Two numbers bound a gap: each node that has not been written since
// the last round has a value of at most `passed`, or at least `horizon`. While
// the counter is inside the gap, its nodes are among the written ones.
// Otherwise the round looks at all nodes. So nothing is assumed of the counter
// or the values.
//
//===----------------------------------------------------------------------===//

#include "Frontiers.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::graph {
#define GEN_PASS_DEF_INFERLEVELS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

static void listLevels(TraverseOp loop, Value level, Value counter) {
  Operation *rounds = getRoundsAround(loop);
  Value graph = getGraphOf(level);
  Type type = counter.getType();
  Writer entry(&rounds->getParentOfType<func::FuncOp>().front().front());
  Value passed = entry.make<memref::AllocaOp>(MemRefType::get({}, type));
  Value horizon = entry.make<memref::AllocaOp>(MemRefType::get({}, type));
  Writer before(rounds);
  Value written = makeFrontier(before, graph, "written nodes");
  Value members = makeFrontier(before, graph, "level");
  Value far = before.identity(Reduction::Min, type);
  before.make<memref::StoreOp>(far, passed);
  before.make<memref::StoreOp>(far, horizon);
  for (UpdateOpInterface update : collect<UpdateOpInterface>(rounds))
    if (update.getProperty() == level)
      noteChanges(update, written);

  Writer b(loop);
  auto gather = [&](Value range, Value bound) {
    Value next = b.reduceEach(
        range, Reduction::Min, bound, [&](Value node, Value least) {
          Value value = b.load(level, node);
          b.ifThen(b.compare(Predicate::eq, value, counter),
                   [&] { b.make<StoreOp>(members, node, b.boolean(true)); });
          Value isAhead = b.compare(Predicate::sgt, value, counter);
          b.make<AccumulateOp>(
              least, Value(b.make<arith::SelectOp>(isAhead, value, far)));
        });
    next.getDefiningOp<ForeachOp>().setCold(bound == far);
    b.make<memref::StoreOp>(next, horizon);
  };
  b.make<ResetOp>(members);
  Value low = b.make<memref::LoadOp>(passed);
  Value high = b.make<memref::LoadOp>(horizon);
  Value isPast = b.compare(Predicate::sgt, counter, low);
  b.ifThen(
      b.make<arith::AndIOp>(isPast, b.compare(Predicate::slt, counter, high)),
      [&] { gather(b.make<MembersOp>(written), high); },
      [&] { gather(b.make<NodesOp>(graph), far); });
  b.make<memref::StoreOp>(counter, passed);
  b.make<ResetOp>(written);

  loop->setOperand(0, b.make<MembersOp>(members));
}

namespace {
struct InferLevels : graph::impl::InferLevelsBase<InferLevels> {
  void runOnOperation() override {
    for (TraverseOp loop : collect<TraverseOp>(getOperation())) {
      WhereOp where = getFrontierToList(loop);
      if (!where || where.getValue().getType().isInteger(1))
        continue;
      Remarks(*this).passed(loop.getLoc(),
                            "a round finds its nodes among those whose " +
                                describe(where.getProperty()) +
                                " was just written");
      listLevels(loop, where.getProperty(), where.getValue());
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
