//===- RaiseLoops.cpp - Name the structure, and record the proofs ---------===//
//
// This is the only pass that looks at how a program spells its rounds and its
// filters. It decides from dependences and effects, and the passes after it
// read `graph.fixpoint`, `graph.traverse` and their attributes.
//
//===----------------------------------------------------------------------===//

#include "../Relaxation/Relaxation.h"
#include "gm/Analysis/Assumptions.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Transforms/Passes.h"

namespace gm::graph {
#define GEN_PASS_DEF_RAISELOOPS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

//===----------------------------------------------------------------------===//
// Fixed points
//===----------------------------------------------------------------------===//

/// Whether the test of `rounds` depends on what a parallel loop in them finds
/// or writes, through any number of rounds.
static bool endsByChange(scf::WhileOp rounds) {
  // A loop over one node's edges is part of a sequential algorithm.
  auto loops =
      llvm::filter_to_vector(collectOutermost(rounds), [](ForeachOp loop) {
        return !loop.getRange().getDefiningOp<IncidentOp>();
      });
  Footprint changes;
  for (ForeachOp loop : loops)
    changes.add(loop);

  llvm::SetVector<Value> slice;
  slice.insert(rounds.getConditionOp().getCondition());
  for (size_t i = 0; i < slice.size() && !loops.empty(); ++i) {
    if (!isDefinedInside(slice[i], rounds))
      continue;
    if (auto carried = dyn_cast<BlockArgument>(slice[i])) {
      slice.insert(
          carried.getOwner() == rounds.getBeforeBody()
              ? rounds.getYieldOp().getOperand(carried.getArgNumber())
              : rounds.getConditionOp().getArgs()[carried.getArgNumber()]);
      continue;
    }
    Operation *op = slice[i].getDefiningOp();
    if (llvm::any_of(loops,
                     [&](ForeachOp loop) { return op->isAncestor(loop); }) ||
        llvm::any_of(Footprint(op).reads,
                     [&](Value handle) { return changes.mayWrite(handle); }))
      return true;
    slice.insert_range(getInputs(op));
  }
  return false;
}

static FixpointOp toFixpoint(scf::WhileOp rounds) {
  scf::ConditionOp test = rounds.getConditionOp();
  Writer(test).make<ConditionOp>(test.getCondition(), test.getArgs());
  test.erase();
  scf::YieldOp yield = rounds.getYieldOp();
  Writer(yield).make<YieldOp>(yield.getResults());
  yield.erase();
  auto fixpoint = Writer(rounds).make<FixpointOp>(rounds.getResultTypes(),
                                                  rounds.getInits());
  fixpoint.getTest().takeBody(rounds.getBefore());
  fixpoint.getRound().takeBody(rounds.getAfter());
  rounds->replaceAllUsesWith(fixpoint);
  rounds.erase();
  return fixpoint;
}

//===----------------------------------------------------------------------===//
// Traversals
//===----------------------------------------------------------------------===//

/// If an iteration does nothing unless `level[item] == counter`, for a counter
/// and a property that the rounds change, makes that the loop's range.
static bool liftLevel(ForeachOp loop, Operation *rounds) {
  Footprint earlier;
  for (Operation &op : *loop.getBody()) {
    earlier.add(&op);
    auto level = dyn_cast<LoadOp>(op);
    if (!level || level.getKey() != loop.getItem() ||
        !(level.getType().isInteger(32) || level.getType().isInteger(64)) ||
        earlier.mayWrite(level.getProperty()) ||
        isDefinedInside(level.getProperty(), rounds))
      continue;
    for (OpOperand &use : level->getUses()) {
      auto test = dyn_cast<arith::CmpIOp>(use.getOwner());
      if (!test || test.getPredicate() != Writer::Predicate::eq)
        continue;
      Value counter = test.getOperand(1 - use.getOperandNumber());
      if (!isDefinedInside(counter, rounds) || isDefinedInside(counter, loop) ||
          !isGuardedBy(loop, test.getResult()) ||
          !Footprint(rounds).mayWrite(level.getProperty()))
        continue;
      Writer b(loop);
      loop->setOperand(0, b.make<WhereOp>(level.getProperty(), counter));
      test.replaceAllUsesWith(b.boolean(true));
      level.replaceAllUsesWith(counter);
      return true;
    }
  }
  return false;
}

/// The same for a flag that the loop does not clear.
static bool liftFlags(ForeachOp loop) {
  Values filters = llvm::filter_to_vector(getFilters(loop), [&](Value flags) {
    return llvm::all_of(flags.getUses(), [&](OpOperand &use) {
      return !loop->isAncestor(use.getOwner()) || isa<LoadOp>(use.getOwner()) ||
             (isa<UpdateOpInterface>(use.getOwner()) && onlySets(use));
    });
  });
  if (filters.empty())
    return false;
  const Value *listable = llvm::find_if(
      filters, [&](Value flags) { return !proveListable(flags, loop); });
  Value flags = listable == filters.end() ? filters.front() : *listable;
  Writer b(loop);
  Value yes = b.boolean(true);
  loop->setOperand(0, b.make<WhereOp>(flags, yes));
  for (Value load : getLoadsAtItem(loop, flags))
    load.replaceAllUsesWith(yes);
  return true;
}

static void raiseTraversal(ForeachOp loop) {
  Operation *range = loop.getRange().getDefiningOp();
  if (!isa_and_nonnull<NodesOp, MembersOp, ReadyOp>(range) || loop.getCold() ||
      isPointwise(loop))
    return;
  Operation *rounds = getRoundsAround(loop);
  bool hasFrontier = !isa<NodesOp>(range) ||
                     (rounds && liftLevel(loop, rounds)) || liftFlags(loop);
  if (!hasFrontier &&
      llvm::none_of(loop.getItem().getUsers(), llvm::IsaPred<IncidentOp>))
    return;
  auto traversal = Writer(loop).make<TraverseOp>(loop.getRange(), TypeRange(),
                                                 loop.getInits());
  traversal->setDiscardableAttrs(loop->getDiscardableAttrDictionary());
  traversal.getRegion().takeBody(loop.getRegion());
  loop->replaceAllUsesWith(traversal);
  loop.erase();
}

namespace {
struct RaiseLoops : graph::impl::RaiseLoopsBase<RaiseLoops> {
  using Base::Base;
  void runOnOperation() override;
  void raiseFixpoint(scf::WhileOp rounds);
  void proveFacts(TraverseOp loop);

  /// A fact is withheld if the pass that would use it is not going to run.
  Verdict unlessDisabled(StringRef pass, Operation *op, Verdict verdict) const {
    if (!verdict && llvm::is_contained(disabled, pass))
      return Obstacle{op, pass.str() + " is disabled"};
    return verdict;
  }
};
} // namespace

/// Gives `op` the fact, or else the reason why it has not.
static void record(Operation *op, StringRef fact, const Verdict &verdict) {
  Builder b(op);
  if (!verdict)
    return op->setAttr(fact, b.getUnitAttr());
  NamedAttrList obstacles(op->getAttrOfType<DictionaryAttr>("obstacles"));
  obstacles.set(fact, b.getStringAttr(verdict->why));
  op->setAttr("obstacles", obstacles.getDictionary(b.getContext()));
}

void RaiseLoops::raiseFixpoint(scf::WhileOp rounds) {
  Remarks remarks(*this);
  Verdict verdict;
  bool isMonotone = false;
  for (Offers &offers : Offers::find(rounds)) {
    Relaxation relaxation(offers);
    Verdict obstacle = offers.proveMonotone();
    isMonotone |= !obstacle;
    if (!obstacle)
      obstacle =
          unlessDisabled("prioritize-fixed-points", rounds, relaxation.prove());
    if (!obstacle) {
      Location loc = rounds.getLoc();
      if (relaxation.rewrite())
        remarks.passed(loc, "the run tests the values that " +
                                describe(relaxation.values) +
                                " depends on, and keeps the rounds for as long "
                                "as another order could change it");
      return;
    }
    // Most loops that spread flags are not meant as relaxations.
    if (!verdict && !offers.sites[0].offer.getType().isInteger(1))
      verdict = obstacle;
  }
  if (verdict)
    remarks.missed(verdict->op->getLoc(),
                   "the loop keeps its rounds, because " + verdict->why);
  else
    verdict = Obstacle{rounds, "it is not one in which nodes offer a minimum "
                               "or a maximum to others"};
  if (!endsByChange(rounds))
    return;
  FixpointOp fixpoint = toFixpoint(rounds);
  fixpoint.setMonotone(isMonotone);
  record(fixpoint, "unordered", verdict);
}

void RaiseLoops::proveFacts(TraverseOp loop) {
  // Only a repeated loop is worth a remark.
  auto remark = [&](const Verdict &verdict, const Twine &result) {
    if (verdict && getRoundsAround(loop))
      Remarks(*this).missed(verdict->op->getLoc(),
                            result + ", because " + verdict->why);
  };

  Verdict listable = proveListable(loop);
  if (auto where = loop.getRange().getDefiningOp<WhereOp>()) {
    bool isLevel = !where.getValue().getType().isInteger(1);
    listable = unlessDisabled(isLevel ? "infer-levels" : "infer-frontiers",
                              loop, listable);
    remark(listable, describe(where.getProperty()) + " is not kept as a list");
  }
  record(loop, "listable", listable);

  if (updatesFarEnds(loop)) {
    loop.setPushes(true);
    record(loop, "reversible",
           unlessDisabled("choose-direction", loop, proveReversible(loop)));
    Verdict idempotent =
        unlessDisabled("choose-direction", loop, Idempotence(loop).prove());
    loop.setIdempotent(!idempotent);
    if (!listable)
      remark(idempotent, "the loop always pushes");
  }

  Verdict gathers = Obstacle{loop, "it reduces no numbers over a node's edges"};
  if (loop.getReversible() && !proveScatter(loop))
    gathers = unlessDisabled("tile-gathers", loop, std::nullopt);
  for (const EdgeLoop &edges : getEdgeLoops(loop)) {
    if (!isReduction(edges))
      continue;
    Verdict verdict =
        unlessDisabled("tile-gathers", loop, proveGather(loop, edges));
    if (getGraphOfNodeLoop(loop))
      remark(verdict, "this reduction goes row by row");
    if (gathers)
      gathers = verdict;
  }
  record(loop, "gathers", gathers);
}

void RaiseLoops::runOnOperation() {
  func::FuncOp function = getOperation();
  if (function.isExternal())
    return;
  function->setAttr(GraphDialect::kRaisedAttr, UnitAttr::get(&getContext()));
  for (scf::WhileOp rounds : llvm::filter_to_vector(
           collect<scf::WhileOp>(function),
           [](Operation *op) { return !getOutermostForeach(op); }))
    raiseFixpoint(rounds);
  for (ForeachOp loop : collectOutermost(function))
    raiseTraversal(loop);

  // The tests that have moved into ranges have left branches on `true`.
  OpPassManager cleanUp(func::FuncOp::getOperationName());
  cleanUp.addPass(createCanonicalizerPass());
  cleanUp.addPass(createLoopInvariantCodeMotionPass());
  cleanUp.addPass(createCSEPass());
  if (failed(runPipeline(cleanUp, function)))
    return signalPassFailure();
  for (TraverseOp loop : collect<TraverseOp>(function))
    proveFacts(loop);
}
