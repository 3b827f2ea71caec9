//===- DeriveFrontiers.cpp - Work follows change --------------------------===//
//
// An iteration whose inputs are as they were would only store what is there
// already. So a repeated loop over all nodes need visit only those that are
// *due*: where an element that it uses has changed, at the node or at a
// neighbour. This is change propagation (Acar, 2005), with a frontier for each
// loop, and it leaves the rounds and their values as they were.
//
// Invariant: a node that is neither due for a loop nor beside one of that
// loop's changed nodes would change nothing if the loop visited it first.
//
//===----------------------------------------------------------------------===//

#include "Dependences.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"

namespace gm::graph {
#define GEN_PASS_DEF_DERIVEFRONTIERS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// A loop that is to visit only its due nodes.
struct Follower {
  Dependences uses;
  Value due = nullptr;
  /// By the direction in which the loop reads: the changed nodes whose
  /// neighbours are not yet marked as due.
  Value changed[2] = {};
};

class Derivation {
public:
  Derivation(Operation *rounds, ArrayRef<ParallelLoop> scans)
      : rounds(rounds), scans(scans) {}
  Verdict plan();
  void rewrite(int64_t pullPercent);

  SmallVector<Follower, 0> followers;
  /// Why the other scans stay as they are.
  SmallVector<Obstacle> leftOut;

private:
  /// The frontiers that a change of `property` adds its node to. A loop need
  /// not repeat a store that it has just made itself.
  Values getTargets(Value property, Operation *owner = nullptr);
  void mark(Writer &b, ValueRange targets, Value node);
  void markMembers(Writer b, Value frontier, ValueRange targets);
  void watchOwn(ParallelLoop loop, Value property);
  void watchLoop(ParallelLoop loop);
  void watchSequential(Operation *op);
  void keepShares(ForeachOp query);
  void restrict(Follower &follower, int64_t pullPercent);

  Operation *rounds;
  ArrayRef<ParallelLoop> scans;
  llvm::SetVector<Value> followed;
};
} // namespace

//===----------------------------------------------------------------------===//
// Whether it can be done, and pays
//===----------------------------------------------------------------------===//

/// The term that an op adds to a sum, or null.
static Value getSummand(Operation *op) {
  if (auto update = dyn_cast<UpdateOpInterface>(op))
    return update.getKind() == Reduction::Add ? update.getUpdateValue()
                                              : nullptr;
  if (auto update = dyn_cast<AccumulateOp>(op))
    return kindOf(update.getAccumulator()) == Reduction::Add
               ? update.getValues()[0]
               : nullptr;
  // A sequential loop carries its sum.
  if (isa<arith::AddFOp, arith::AddIOp>(op))
    for (unsigned side : {0, 1})
      if (auto carried = dyn_cast<BlockArgument>(op->getOperand(side));
          carried && isa<ForOp>(carried.getOwner()->getParentOp()))
        return op->getOperand(1 - side);
  return nullptr;
}

/// A sum of the neighbours' values hardly ever settles to the last bit, as a
/// count does, and so would keep all nodes due. That is so unless the program
/// itself lets nodes rest.
static Operation *findRestlessSum(ParallelLoop loop,
                                  const Footprint &changing) {
  Slicer fixed(loop, loop.getItem(), [&](Operation *op) {
    return isa<DegreeOp>(op) ||
           (isa<LoadOp>(op) && !changing.mayWrite(op->getOperand(0)));
  });
  for (Operation *op : collect<Operation *>(loop)) {
    Value term = getSummand(op);
    Operation *edges = op->getParentOfType<LoopLikeOpInterface>();
    if (!term || edges == loop || matchPattern(term, m_Constant()) ||
        term.getDefiningOp<arith::ExtUIOp>())
      continue;
    auto guard = edges->getParentOfType<scf::IfOp>();
    while (guard && loop->isAncestor(guard) &&
           fixed.canCompute(guard.getCondition()))
      guard = guard->getParentOfType<scf::IfOp>();
    if (!guard || !loop->isAncestor(guard))
      return op;
  }
  return nullptr;
}

static bool followsEdges(ParallelLoop loop) {
  return llvm::any_of(loop.getItem().getUsers(), llvm::IsaPred<IncidentOp>);
}

Verdict Derivation::plan() {
  Footprint changing(rounds);
  for (ParallelLoop loop : scans) {
    if (Operation *sum = findRestlessSum(loop, changing))
      return Obstacle{sum, "this sum may change at any node"};
    Dependences uses(loop, rounds, changing);
    Verdict obstacle = uses.findConstantRepeat();
    if (obstacle && !isPointwise(loop))
      return obstacle;
    if (obstacle)
      leftOut.push_back(*obstacle);
    else
      followers.push_back({std::move(uses)});
  }
  // Only saving the edges makes up for a scan that stays.
  if (llvm::none_of(scans, followsEdges)) {
    if (!leftOut.empty())
      return leftOut.front();
    for (ParallelLoop loop : scans)
      if (!isPointwise(loop))
        return Obstacle{loop, "this follows links, and no edges"};
  }

  for (Follower &follower : followers)
    for (const auto &properties :
         {follower.uses.ownReads, follower.uses.ownWrites,
          follower.uses.neighborReads[0], follower.uses.neighborReads[1]})
      followed.insert_range(properties);
  for (Operation *op : collect<Operation *>(rounds)) {
    Footprint own;
    own.addOwn(op);
    if (own.unknown)
      return Obstacle{op, "this may change anything"};
    if (isa<PropertyOp>(op) ||
        (isa<FrontierOp>(op) && followed.contains(op->getResult(0))))
      return Obstacle{op, describe(op->getResult(0)) +
                              " is new each time; declare it before the loop"};
    if (isa<SweepOp, EdgesOp, AdvanceOp>(op) ||
        (isa<ParallelLoop>(op) &&
         isa_and_nonnull<SweepOp, EdgesOp>(op->getOperand(0).getDefiningOp())))
      return Obstacle{op, "this may visit the whole graph"};
    for (Value handle : own.writes)
      if (followed.contains(handle) && !isa<UpdateOpInterface>(op) &&
          !(isFrontier(handle) && isa<ResetOp, SwapOp, SaveOp, RestoreOp>(op)))
        return Obstacle{op, "this replaces all of " + describe(handle)};
  }
  return std::nullopt;
}

//===----------------------------------------------------------------------===//
// Noting changes
//===----------------------------------------------------------------------===//

Values Derivation::getTargets(Value property, Operation *owner) {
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

void Derivation::mark(Writer &b, ValueRange targets, Value node) {
  for (Value target : targets)
    b.make<StoreOp>(target, node, b.boolean(true));
}

void Derivation::markMembers(Writer b, Value frontier, ValueRange targets) {
  b.forEach(b.make<MembersOp>(frontier),
            [&](Value node) { mark(b, targets, node); });
}

/// Compares an iteration's own element at its end with that at its start.
void Derivation::watchOwn(ParallelLoop loop, Value property) {
  Writer b(&loop.getBody()->front());
  Value node = loop.getItem(), old = b.load(property, node);
  b.setInsertionPointToEnd(loop.getBody());
  b.ifThen(b.negate(b.isIdentical(old, b.load(property, node))),
           [&] { mark(b, getTargets(property, loop), node); });
}

void Derivation::watchLoop(ParallelLoop loop) {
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

void Derivation::watchSequential(Operation *op) {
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
void Derivation::keepShares(ForeachOp query) {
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

void Derivation::restrict(Follower &follower, int64_t pullPercent) {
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

void Derivation::rewrite(int64_t pullPercent) {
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

//===----------------------------------------------------------------------===//
// The pass
//===----------------------------------------------------------------------===//

/// Whether a swap only commits a second buffer, which is filled anew for it.
static bool isCommit(SwapOp swap) {
  Value buffer = swap.getSecond();
  return buffer.getDefiningOp<PropertyOp>() &&
         llvm::all_of(buffer.getUsers(),
                      [&](Operation *user) {
                        return user == swap || isa<StoreOp>(user);
                      }) &&
         llvm::any_of(
             swap->getBlock()->getOps<ParallelLoop>(), [&](ParallelLoop loop) {
               return loop->isBeforeInBlock(swap) && overwrites(loop, buffer);
             });
}

/// Whether a schedule asks for a scan where there was a choice.
static bool isScheduledToScan(TraverseOp loop) {
  LoopScheduleAttr choices = loop.getChoices();
  bool hasFilter = loop.getRange().getDefiningOp<WhereOp>();
  return (choices.getFrontier() == FrontierForm::Dense &&
          (!hasFilter || loop.getListable())) ||
         (loop.getPushes() && choices.getDirection() == Flow::Pull);
}

static SmallVector<ParallelLoop> findScans(Operation *rounds) {
  return llvm::filter_to_vector(collectParallelLoops(rounds),
                                [](ParallelLoop loop) {
                                  auto plain = dyn_cast<ForeachOp>(*loop);
                                  return isa_and_nonnull<NodesOp, WhereOp>(
                                             loop.getRange().getDefiningOp()) &&
                                         !(plain && plain.getCold());
                                });
}

/// Makes a property that each round declares last for all rounds.
static void hoist(PropertyOp property, Operation *rounds) {
  Operation *first = property;
  while ((first = first->getNextNode()) &&
         !Footprint(first).mayTouch(property)) {
  }
  auto loop = dyn_cast_if_present<ParallelLoop>(first);
  if (!loop || !overwrites(loop, property)) {
    Writer b(property);
    Type type = property.getType().getValue();
    Value zero = isElement(type) ? b.make<NilOp>(type) : b.number(type, 0);
    b.forEach(Writer(rounds).make<NodesOp>(property.getGraph()),
              [&](Value node) { b.make<StoreOp>(property, node, zero); });
  }
  property->moveBefore(rounds);
}

namespace {
struct DeriveFrontiers : graph::impl::DeriveFrontiersBase<DeriveFrontiers> {
  using Base::Base;

  void runOnOperation() override {
    // Outer rounds first, so that inner ones need not start from all nodes.
    getOperation().walk<WalkOrder::PreOrder>([&](LoopLikeOpInterface loop) {
      return isa<ParallelLoop>(*loop) || derive(loop) ? WalkResult::skip()
                                                      : WalkResult::advance();
    });
    eraseDeadOps(getOperation());
  }

  bool derive(Operation *rounds);
};
} // namespace

bool DeriveFrontiers::derive(Operation *rounds) {
  if (findScans(rounds).empty() ||
      llvm::any_of(collect<TraverseOp>(rounds), isScheduledToScan))
    return false;
  for (ParallelLoop loop : findScans(rounds))
    if (loop.getRange().getDefiningOp<WhereOp>())
      filterInstead(loop);
  if (llvm::any_of(findScans(rounds), [&](ParallelLoop loop) {
        return followsEdges(loop) && getRoundsAround(loop) == rounds;
      }))
    for (PropertyOp property : collect<PropertyOp>(rounds))
      if (Type value = property.getType().getValue();
          isa<NodeType>(property.getType().getKey()) &&
          (value.isIntOrFloat() || isElement(value)) &&
          !isDefinedInside(property.getGraph(), rounds) &&
          getRoundsAround(property) == rounds)
        hoist(property, rounds);
  // A copy shows which elements change, and a swap does not.
  SmallVector<std::pair<ForeachOp, Values>> commits;
  for (SwapOp swap :
       llvm::filter_to_vector(collect<SwapOp>(rounds), isCommit)) {
    Writer b(swap);
    Value nodes = Writer(rounds).make<NodesOp>(getGraphOf(swap.getSecond()));
    commits.emplace_back(b.forEach(nodes,
                                   [&](Value node) {
                                     b.make<StoreOp>(
                                         swap.getFirst(), node,
                                         b.load(swap.getSecond(), node));
                                   }),
                         swap->getOperands());
    swap.erase();
  }

  SmallVector<ParallelLoop> scans = findScans(rounds);
  Derivation derivation(rounds, scans);
  Verdict obstacle = scans.size() > mostLoops
                         ? Obstacle{rounds, "it has too many loops to follow"}
                         : derivation.plan();
  Remarks remarks(*this);
  if (obstacle) {
    if (llvm::any_of(scans, [&](ParallelLoop loop) {
          return getRoundsAround(loop) == rounds;
        }))
      remarks.missed(obstacle->op->getLoc(),
                     "each round looks at every node, because " +
                         obstacle->why);
    for (auto &[copy, pair] : commits) {
      Writer(copy).make<SwapOp>(pair[0], pair[1]);
      copy.erase();
    }
    return false;
  }
  remarks.passed(rounds->getLoc(), "a round visits only the nodes at which, or "
                                   "beside which, something has changed");
  for (const Obstacle &scan : derivation.leftOut)
    remarks.missed(scan.op->getLoc(),
                   "this loop looks at every node in each round, because " +
                       scan.why);
  for (const Follower &follower : derivation.followers)
    for (const Dependences::Repeat &repeat : follower.uses.repeats)
      if (!repeat.isEffect)
        remarks.missed(repeat.cause.op->getLoc(),
                       "a node that gets here is visited again, because " +
                           repeat.cause.why);
  derivation.rewrite(std::min<unsigned>(pullPercent, 100));
  return true;
}
