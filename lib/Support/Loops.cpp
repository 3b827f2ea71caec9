//===- Loops.cpp - Questions about loops, and rewrites of them ------------===//

#include "gm/Support/Loops.h"

#include "gm/Support/Remarks.h"
#include "mlir/IR/Iterators.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;

Value gm::withSignedZero(Value term) {
  auto sum = term.getDefiningOp<arith::AddFOp>();
  return sum && matchPattern(sum.getRhs(), m_PosZeroFloat()) ? sum.getLhs()
                                                             : term;
}

graph::ForeachOp gm::getOutermostForeach(Operation *op) {
  graph::ForeachOp outermost;
  while ((op = op->getParentOfType<graph::ForeachOp>()))
    outermost = cast<graph::ForeachOp>(op);
  return outermost;
}

SmallVector<graph::ForeachOp> gm::collectOutermost(Operation *root) {
  SmallVector<graph::ForeachOp> loops;
  root->walk<WalkOrder::PreOrder>([&](graph::ForeachOp loop) {
    loops.push_back(loop);
    return WalkResult::skip();
  });
  return loops;
}

bool gm::isDistributed(Operation *function) {
  return function->hasAttr(kDistributedAttr);
}

bool gm::isUsedAfter(Value handle, Operation *op) {
  if (!handle.getDefiningOp() || handle.getParentBlock() != op->getBlock())
    return true;
  SmallVector<Operation *> users(handle.getUsers());
  while (!users.empty()) {
    Operation *user = users.pop_back_val();
    if (op->isBeforeInBlock(op->getBlock()->findAncestorOpInBlock(*user)))
      return true;
    // A range or a lent element may be used later than it was made.
    for (Value result : user->getResults())
      if (!graph::isScalar(result.getType()))
        llvm::append_range(users, result.getUsers());
  }
  return false;
}

Value gm::makeScratch(Value graph, Type value, const Twine &name) {
  Writer b = Writer::afterValue(graph);
  Value property = b.make<graph::PropertyOp>(
      graph::PropertyType::get(b.nodeType(), value), graph);
  setSourceName(property, name);
  return property;
}

bool gm::isOverWholeGraph(graph::ForeachOp loop) {
  return isa_and_nonnull<graph::NodesOp, graph::EdgesOp>(
      loop.getRange().getDefiningOp());
}

Operation *gm::findHoistPoint(Operation *op,
                              function_ref<bool(Operation *)> canLeave) {
  Operation *point = op;
  for (Operation *parent = op->getParentOp();
       !parent->hasTrait<OpTrait::IsIsolatedFromAbove>() && canLeave(parent);
       parent = parent->getParentOp())
    if (isa<LoopLikeOpInterface>(parent))
      point = parent;
  return point;
}

/// Gives `loop` a fresh body with the same arguments. `fill` builds it from the
/// old one, and returns the carried values if the loop is sequential.
static void rebuildBody(Operation *loop, Type item,
                        function_ref<Values(Writer &, Block &)> fill) {
  Region &region = loop->getRegion(0);
  Block &old = region.front();
  SmallVector<Type> types(old.getArgumentTypes());
  types.front() = item;
  Writer b(loop);
  b.createBlock(&region, region.begin(), types,
                SmallVector<Location>(types.size(), loop->getLoc()));
  Values carried = fill(b, old);
  if (isa<graph::ForOp>(loop))
    b.make<graph::YieldOp>(carried);
  old.erase();
}

void gm::addFilter(Operation *loop,
                   function_ref<Value(Writer &, Value)> condition) {
  Type item = graph::getKeyType(loop->getOperand(0).getType());
  rebuildBody(loop, item, [&](Writer &b, Block &old) {
    ValueRange arguments = b.getBlock()->getArguments();
    return b.ifElse(
        condition(b, arguments.front()),
        [&] { return b.splice(old, arguments); },
        [&] {
          return isa<graph::ForOp>(loop) ? Values(arguments.drop_front())
                                         : Values();
        });
  });
}

void gm::splitEdgeLoop(Operation *loop) {
  Value graph = loop->getOperand(0).getDefiningOp<graph::EdgesOp>().getGraph();
  Writer outside(loop);
  loop->setOperand(0, outside.make<graph::NodesOp>(graph));
  rebuildBody(loop, outside.nodeType(), [&](Writer &b, Block &old) -> Values {
    Values arguments(b.getBlock()->getArguments());
    Value edges =
        b.make<graph::IncidentOp>(graph::Direction::Out, graph, arguments[0]);
    auto outer = dyn_cast<graph::ForOp>(loop);
    if (!outer) {
      b.forEach(edges, [&](Value edge) {
        arguments[0] = edge;
        b.splice(old, arguments);
      });
      return {};
    }
    auto inner = b.make<graph::ForOp>(edges, outer.getRegionIterArgs(),
                                      outer.getReversed());
    OpBuilder::InsertionGuard guard(b);
    b.setInsertionPointToStart(inner.getBody());
    b.make<graph::YieldOp>(b.splice(old, inner.getBody()->getArguments()));
    return inner.getResults();
  });
}

void gm::eraseDeadOps(Operation *root) {
  root->walk<WalkOrder::PostOrder, ReverseIterator>([&](Operation *op) {
    if (op != root && isOpTriviallyDead(op))
      op->erase();
  });
}
