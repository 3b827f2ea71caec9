//===- Forecast.cpp - Which searches a loop is about to start -------------===//

#include "Forecast.h"

#include "gm/Analysis/Footprint.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

Value graph::probe(Writer &b, BfsOp search, Value root, Value limit) {
  Direction direction = search.getDirection();
  Value graph = search.getGraph();
  auto sizeOf = [&](Value node) {
    return b.plus(b.make<arith::ExtSIOp>(
                      b.getI64Type(), b.make<DegreeOp>(direction, graph, node)),
                  1);
  };
  return b.andThen(b.compare(Predicate::sgt, sizeOf(root), 1), [&] {
    Value seen = b.make<CollectionOp>(SetType::get(b.nodeType()));
    Value open = b.make<CollectionOp>(SeqType::get(b.nodeType()));
    auto reach = [&](Value node) {
      b.make<InsertOp>(End::Back, seen, node);
      b.make<InsertOp>(End::Back, open, node);
    };
    reach(root);
    Values work = b.whileLoop(
        b.i64(0),
        [&](ValueRange work) -> Value {
          return b.make<arith::AndIOp>(
              b.compare(Predicate::sle, work[0], limit),
              b.compare(Predicate::sgt, b.make<SizeOp>(open), 0));
        },
        [&](ValueRange work) {
          Value node = b.make<PopOp>(End::Front, open);
          Value total = b.make<arith::AddIOp>(work[0], sizeOf(node));
          b.ifThen(b.compare(Predicate::sle, total, limit), [&] {
            auto edges =
                b.make<ForOp>(b.make<IncidentOp>(direction, graph, node));
            b.setInsertionPointToStart(edges.getBody());
            Value next = b.farEnd(direction, graph, edges.getItem());
            b.ifThen(b.negate(b.make<ContainsOp>(seen, next)),
                     [&] { reach(next); });
            b.make<YieldOp>();
          });
          return Values{total};
        });
    return b.compare(Predicate::sgt, work[0], limit);
  });
}

static bool isHarmlessRead(Operation *op) {
  return isa<LoadOp, DegreeOp, ContainsOp>(op) && !Footprint(op).mayStop;
}

Forecast::Forecast(Operation *loop, BfsOp search)
    : loop(loop), search(search), inputs(loop->getRegion(0).getArguments()),
      slicer(loop, inputs, isHarmlessRead) {}

bool Forecast::isExact() {
  Footprint changing(loop);
  auto isFixed = [&](Operation *op) {
    return !changing.mayWrite(op->getOperand(0));
  };
  Slicer ahead(loop, loop->getRegion(0).getArgument(0), [&](Operation *op) {
    return isHarmlessRead(op) && isFixed(op);
  });
  for (Operation *op = search->getParentOp(); op != loop;
       op = op->getParentOp())
    if (!isa<scf::IfOp>(op) || !ahead.canCompute(op->getOperand(0)))
      return false;
  return ahead.canCompute(search.getRoot()) &&
         isFixed(loop->getOperand(0).getDefiningOp());
}

Value Forecast::guess(Writer &b, ValueRange arguments,
                      function_ref<Value(Value)> isLarge) {
  IRMapping mapping;
  mapping.map(inputs, arguments);
  SmallVector<Operation *> path;
  for (Operation *op = search; op->getParentOp() != loop;
       op = op->getParentOp())
    path.push_back(op);
  std::function<Value()> descend = [&]() -> Value {
    if (path.empty()) {
      Value root = slicer.clone(b, search.getRoot(), mapping);
      return b.andThen(b.isNotNil(root), [&] { return isLarge(root); });
    }
    Block *block = path.pop_back_val()->getBlock();
    auto branch = dyn_cast<scf::IfOp>(block->getParentOp());
    if (!branch || !slicer.canCompute(branch.getCondition()))
      return descend();
    Value holds = slicer.clone(b, branch.getCondition(), mapping);
    return b.andThen(block == branch.thenBlock() ? holds : b.negate(holds),
                     descend);
  };
  return descend();
}
