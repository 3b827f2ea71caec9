//===- FrontierPlan.cpp - The frontiers of due nodes, and their upkeep ----===//

#include "FrontierPlan.h"

#include "mlir/Dialect/MemRef/IR/MemRef.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

//===----------------------------------------------------------------------===//
// Noting changes
//===----------------------------------------------------------------------===//

Values FrontierPlan::getTargets(Value property, Operation *owner) {
  Values targets;
  for (Follower &follower : followers) {
    Dependences &uses = follower.uses;
    if (uses.ownReads.contains(property) ||
        (uses.ownWrites.contains(property) && uses.loop != owner))
      targets.push_back(follower.due);
    for (auto [reads, changed] :
         llvm::zip(uses.neighborReads, follower.changed))
      if (reads.contains(property))
        targets.push_back(changed);
  }
  return targets;
}

void FrontierPlan::mark(Writer &b, ValueRange targets, Value node) {
  for (Value target : targets)
    b.make<StoreOp>(target, node, b.boolean(true));
}

void FrontierPlan::markMembers(Writer b, Value frontier, ValueRange targets) {
  b.forEach(b.make<MembersOp>(frontier),
            [&](Value node) { mark(b, targets, node); });
}

/// Compares an iteration's own element at its end with that at its start.
void FrontierPlan::watchOwn(ParallelLoop loop, Value property) {
  Writer b(&loop.getBody()->front());
  Value node = loop.getItem(), old = b.load(property, node);
  b.setInsertionPointToEnd(loop.getBody());
  b.ifThen(b.negate(b.isIdentical(old, b.load(property, node))),
           [&] { mark(b, getTargets(property, loop), node); });
}

void FrontierPlan::watchLoop(ParallelLoop loop) {
  llvm::SetVector<Value> own, others;
  auto isOwn = [&](UpdateOpInterface update) {
    return update.getAccessKey() == loop.getItem() && !mayBeNil(loop.getItem());
  };
  for (UpdateOpInterface update : collect<UpdateOpInterface>(loop))
    for (Value property : update.getProperties())
      if (followed.contains(property))
        (isOwn(update) ? own : others).insert(property);
  for (Value property : own)
    watchOwn(loop, property);

  // One frontier takes what goes to other nodes, so one message does too.
  if (others.empty())
    return;
  Writer before(rounds);
  Value touched = makeFrontier(before, getGraphOf(others[0]), "updated nodes");
  for (UpdateOpInterface update : collect<UpdateOpInterface>(loop))
    if (!isOwn(update) && llvm::any_of(update.getProperties(), [&](Value v) {
          return others.contains(v);
        }))
      noteChanges(update, touched);
  llvm::SetVector<Value> targets;
  for (Value property : others)
    targets.insert_range(getTargets(property));
  Writer after = Writer::after(loop);
  markMembers(after, touched, targets.getArrayRef());
  after.make<ResetOp>(touched);
}

void FrontierPlan::watchSequential(Operation *op) {
  llvm::SetVector<Value> targets;
  for (Value operand : op->getOperands())
    targets.insert_range(getTargets(operand));
  if (targets.empty())
    return;
  Writer after = Writer::after(op);
  if (auto update = dyn_cast<UpdateOpInterface>(op))
    return mark(after, targets.getArrayRef(), update.getAccessKey());
  for (Value frontier : op->getOperands())
    markMembers(Writer(op), frontier, targets.getArrayRef());
  if (isa<RestoreOp>(op))
    markMembers(after, op->getOperand(0), targets.getArrayRef());
}

//===----------------------------------------------------------------------===//
// Visiting the nodes that are due
//===----------------------------------------------------------------------===//

/// Keeps each node's share of a query's result, and their total.
void FrontierPlan::keepShares(ForeachOp query) {
  Value accumulator = query.getAccumulators()[0], init = query.getInits()[0];
  Reduction kind = kindOf(accumulator);
  Writer before(rounds), b(query);
  Type type = init.getType();
  Type wide = kind == Reduction::Add ? type : b.getI64Type();
  Value shares = before.make<PropertyOp>(
      PropertyType::get(b.nodeType(), type),
      getGraphOf(query.getRange().getDefiningOp()->getOperand(0)));
  setSourceName(shares, "shares");
  Value cell = Writer(&rounds->getParentOfType<func::FuncOp>().front().front())
                   .make<memref::AllocaOp>(MemRefType::get({}, wide));
  before.make<memref::StoreOp>(before.number(wide, 0), cell);

  for (AccumulateOp update : collect<AccumulateOp>(query)) {
    Writer at(update);
    Value term = update.getValues()[0];
    at.make<ReduceOp>(kind == Reduction::Add ? kind : Reduction::Or, shares,
                      query.getItem(),
                      kind == Reduction::And ? at.negate(term) : term);
    update.erase();
  }
  Value total = b.reduceEach(
      query.getRange(), Reduction::Add, b.make<memref::LoadOp>(cell),
      [&](Value node, Value sum) {
        auto readShare = [&]() -> Value {
          Value share = b.load(shares, node);
          return type == wide ? share : b.make<arith::ExtUIOp>(wide, share);
        };
        Value old = readShare();
        b.make<StoreOp>(shares, node, b.number(type, 0));
        b.splice(*query.getBody(), {node, sum});
        b.make<AccumulateOp>(sum,
                             Value(b.make<arith::SubIOp>(readShare(), old)));
      });
  b.make<memref::StoreOp>(total, cell);
  if (kind != Reduction::Add)
    total = b.compare(kind == Reduction::Or ? Writer::Predicate::ne
                                            : Writer::Predicate::eq,
                      total, 0);
  query.getResult(0).replaceAllUsesWith(b.combine(kind, init, total));
  query.erase();
}

static void setSchedule(TraverseOp loop, std::optional<Flow> direction,
                        std::optional<int64_t> pullPercent) {
  loop.setListable(true);
  loop.setScheduleAttr(LoopScheduleAttr::get(loop.getContext(), {}, {},
                                             direction, pullPercent,
                                             FrontierForm::Sparse, {})
                           .over(loop.getChoices()));
}

void FrontierPlan::restrict(Follower &follower, int64_t pullPercent) {
  ParallelLoop loop = follower.uses.loop;
  Value graph = getGraphOfNodeLoop(loop);
  Writer before(rounds), b(loop);
  Value visiting = makeFrontier(before, graph, "visited nodes");
  before.forEach(before.make<NodesOp>(graph),
                 [&](Value node) { mark(before, follower.due, node); });

  for (Direction direction : {Direction::Out, Direction::In}) {
    Value changed = follower.changed[llvm::to_underlying(direction)];
    if (!changed)
      continue;
    auto spread = b.make<TraverseOp>(b.make<MembersOp>(changed));
    spread.setPushes(true);
    spread.setIdempotent(true);
    setSchedule(spread, Flow::Hybrid, pullPercent);
    b.setInsertionPointToStart(spread.getBody());
    Direction back = opposite(direction);
    b.forEach(b.make<IncidentOp>(back, graph, spread.getItem()),
              [&](Value edge) {
                b.make<ReduceOp>(Reduction::Or, follower.due,
                                 b.farEnd(back, graph, edge), b.boolean(true));
              });
    b.setInsertionPoint(loop);
    b.make<ResetOp>(changed);
  }
  b.make<ResetOp>(visiting);
  b.make<SwapOp>(visiting, follower.due);
  loop->setOperand(0, b.make<MembersOp>(visiting));
  if (auto traversal = dyn_cast<TraverseOp>(*loop))
    setSchedule(traversal, {}, {});
  if (follower.uses.isQuery)
    keepShares(cast<ForeachOp>(*loop));
}

void FrontierPlan::rewrite(int64_t pullPercent) {
  Writer before(rounds);
  for (Follower &follower : followers) {
    Value graph = getGraphOfNodeLoop(follower.uses.loop);
    follower.due = makeFrontier(before, graph, "due nodes");
    for (auto [reads, changed] :
         llvm::zip(follower.uses.neighborReads, follower.changed))
      if (!reads.empty())
        changed = makeFrontier(before, graph, "changed nodes");
    for (const Dependences::Repeat &repeat : follower.uses.repeats) {
      Writer b(repeat.place);
      b.ifThen(repeat.condition,
               [&] { mark(b, follower.due, follower.uses.loop.getItem()); });
    }
  }
  for (Operation *op :
       llvm::filter_to_vector(collect<Operation *>(rounds), [](Operation *op) {
         return !getParallelLoopAround(op) &&
                isa<ParallelLoop, UpdateOpInterface, ResetOp, SwapOp,
                    RestoreOp>(op);
       }))
    if (auto loop = dyn_cast<ParallelLoop>(op))
      watchLoop(loop);
    else
      watchSequential(op);
  for (Follower &follower : followers)
    restrict(follower, pullPercent);
}
