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

#include "gm/Analysis/Assumptions.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::graph {
#define GEN_PASS_DEF_INFERLEVELS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

namespace {
/// `level[item] == counter`, without which an iteration does nothing.
struct Filter {
  static std::optional<Filter> find(ForeachOp loop, Operation *rounds);

  LoadOp level;
  arith::CmpIOp test;
  Value counter;
};
} // namespace

std::optional<Filter> Filter::find(ForeachOp loop, Operation *rounds) {
  Footprint earlier;
  for (Operation &op : *loop.getBody()) {
    earlier.add(&op);
    auto load = dyn_cast<LoadOp>(op);
    if (!load || load.getKey() != loop.getItem() ||
        !(load.getType().isInteger(32) || load.getType().isInteger(64)) ||
        earlier.mayWrite(load.getProperty()) ||
        isDefinedInside(load.getProperty(), rounds))
      continue;
    for (OpOperand &use : load->getUses()) {
      auto test = dyn_cast<arith::CmpIOp>(use.getOwner());
      if (!test || test.getPredicate() != Predicate::eq)
        continue;
      Value counter = test.getOperand(1 - use.getOperandNumber());
      if (isDefinedInside(counter, rounds) && !isDefinedInside(counter, loop) &&
          isGuardedBy(loop, test.getResult()))
        return Filter{load, test, counter};
    }
  }
  return std::nullopt;
}

/// A write of the level that cannot be followed, or that gives nodes different
/// values, so that most rounds would look at all nodes anyway.
static Operation *findObstacle(Filter filter, Operation *rounds) {
  Value level = filter.level.getProperty();
  for (Operation *op : collect<Operation *>(rounds)) {
    Footprint own;
    own.addOwn(op);
    if (!own.mayWrite(level))
      continue;
    auto update = dyn_cast<UpdateOpInterface>(op);
    ForeachOp loop = getOutermostForeach(op);
    if (!update || update.getProperty() != level || !loop ||
        (update.getKind() != Reduction::Any &&
         !isSelecting(update.getKind())) ||
        !Slicer(loop, filter.level.getResult())
             .canCompute(update.getUpdateValue()))
      return op;
  }
  return nullptr;
}

static void noteWrites(Value level, Operation *rounds, Value written) {
  for (UpdateOpInterface update : collect<UpdateOpInterface>(rounds)) {
    if (update.getProperty() != level)
      continue;
    Writer b(update);
    Value yes = b.boolean(true);
    if (auto reduce = dyn_cast<ReduceOp>(*update)) {
      Values properties(reduce.getPayloadProperties()),
          values(reduce.getPayloadValues());
      properties.push_back(written);
      values.push_back(yes);
      b.make<ReduceOp>(reduce.getKind(), level, reduce.getKey(),
                       reduce.getValue(), properties, values);
      reduce.erase();
    } else {
      b.make<StoreOp>(written, update.getAccessKey(), yes);
    }
  }
}

static void rewrite(ForeachOp loop, Filter filter, Operation *rounds) {
  Value level = filter.level.getProperty(), counter = filter.counter;
  Value graph = getGraphOfNodeLoop(loop);
  Type type = counter.getType();
  Writer entry(&rounds->getParentOfType<func::FuncOp>().front().front());
  Value passed = entry.make<memref::AllocaOp>(MemRefType::get({}, type));
  Value horizon = entry.make<memref::AllocaOp>(MemRefType::get({}, type));
  Writer before(rounds);
  Value written = before.make<FrontierOp>(graph);
  Value members = before.make<FrontierOp>(graph);
  setSourceName(written, "written nodes");
  setSourceName(members, "level");
  Value far = before.identity(Reduction::Min, type);
  before.make<memref::StoreOp>(far, passed);
  before.make<memref::StoreOp>(far, horizon);
  noteWrites(level, rounds, written);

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
    b.make<memref::StoreOp>(next, horizon);
  };
  b.make<ResetOp>(members);
  Value low = b.make<memref::LoadOp>(passed);
  Value high = b.make<memref::LoadOp>(horizon);
  Value isPast = b.compare(Predicate::sgt, counter, low);
  b.ifThen(
      b.make<arith::AndIOp>(isPast, b.compare(Predicate::slt, counter, high)),
      [&] { gather(b.make<MembersOp>(written), high); },
      [&] { gather(loop.getRange(), far); });
  b.make<memref::StoreOp>(counter, passed);
  b.make<ResetOp>(written);

  loop->setOperand(0, b.make<MembersOp>(members));
  filter.test.replaceAllUsesWith(b.boolean(true));
  filter.level.replaceAllUsesWith(counter);
}

namespace {
struct InferLevels : graph::impl::InferLevelsBase<InferLevels> {
  void runOnOperation() override {
    for (ForeachOp loop : collectForOneMemory(getOperation())) {
      Operation *rounds = getRoundsAround(loop);
      // A loop that does little else than the test gains nothing.
      if (!rounds || !getGraphOfNodeLoop(loop) || isPointwise(loop) ||
          isDefinedInside(getGraphOfNodeLoop(loop), rounds))
        continue;
      std::optional<Filter> filter = Filter::find(loop, rounds);
      if (!filter || !Footprint(rounds).mayWrite(filter->level.getProperty()))
        continue;
      std::string name = describe(filter->level.getProperty());
      if (Operation *obstacle = findObstacle(*filter, rounds)) {
        Remarks(*this).missed(obstacle->getLoc(),
                              "each round looks at every node's " + name +
                                  ", because this does not give all one value");
        continue;
      }
      Remarks(*this).passed(loop.getLoc(),
                            "a round finds its nodes among those whose " +
                                name + " was just written");
      rewrite(loop, *filter, rounds);
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
