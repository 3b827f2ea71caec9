//===- DeriveFrontiers.cpp - Which rounds can follow their changes --------===//

#include "FrontierPlan.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/IR/Matchers.h"

namespace gm::graph {
#define GEN_PASS_DEF_DERIVEFRONTIERS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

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

Verdict FrontierPlan::plan() {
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
         (loop.getPushes() && !loop.getGathers() &&
          choices.getDirection() == Flow::Pull);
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
    Value zero = b.defaultValue(type);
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
  FrontierPlan derivation(rounds, scans);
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
  // That has made traversals, even if `raise-loops` has not run.
  getOperation()->setAttr(GraphDialect::kRaisedAttr,
                          UnitAttr::get(&getContext()));
  return true;
}
