//===- EdgeLoops.cpp - In which orders a traversal may take its edges -----===//

#include "Facts.h"

#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

SmallVector<EdgeLoop> graph::getEdgeLoops(TraverseOp loop) {
  SmallVector<EdgeLoop> found;
  for (ForeachOp inner : collect<ForeachOp>(loop)) {
    auto edges = inner.getRange().getDefiningOp<IncidentOp>();
    if (!edges || edges.getNode() != loop.getItem() ||
        inner->getParentOfType<LoopLikeOpInterface>() != loop)
      continue;
    Direction direction = edges.getDirection();
    Value farEnd;
    for (Operation *user : inner.getItem().getUsers())
      if ((direction == Direction::Out ? isa<TargetOp>(user)
                                       : isa<SourceOp>(user)) &&
          (!farEnd || user->getParentOp() == inner))
        farEnd = user->getResult(0);
    found.push_back({inner, direction, farEnd});
  }
  return found;
}

bool graph::updatesFarEnds(TraverseOp loop) {
  return llvm::any_of(collect<UpdateOpInterface>(loop), [](auto update) {
    return isa_and_nonnull<SourceOp, TargetOp>(
        update.getAccessKey().getDefiningOp());
  });
}

//===----------------------------------------------------------------------===//
// Pulling
//===----------------------------------------------------------------------===//

/// A pull asks who is in the frontier all through the loop.
static Verdict proveFrontierStable(TraverseOp loop,
                                   const Footprint &footprint) {
  Operation *range = loop.getRange().getDefiningOp();
  Value flags = range->getOperand(0);
  if (isa<MembersOp, WhereOp>(range) &&
      flags.getType() == getFrontierType(loop.getContext()) &&
      footprint.mayWrite(flags))
    return Obstacle{loop, "it changes its own frontier"};
  return std::nullopt;
}

/// A pull runs the body once for each edge, with the edge loop cut down to that
/// edge. So the rest of the body must only compute values, which are the same
/// each time, and the edge loop must act on nothing but the far end.
Verdict graph::proveReversible(TraverseOp loop) {
  Footprint footprint(loop);
  SmallVector<EdgeLoop> edgeLoops = getEdgeLoops(loop);
  auto around = loop->getParentOfType<FixpointOp>();
  bool anyValueServes = around && around.getUnordered();
  for (auto ops = collect<Operation *>(loop);
       Operation *op : llvm::drop_begin(ops)) {
    const EdgeLoop *edges = llvm::find_if(
        edgeLoops, [&](EdgeLoop some) { return some.loop->isAncestor(op); });
    bool isPerEdge = edges != edgeLoops.end();
    if (isPerEdge && op == edges->loop && op->getNumResults() != 0)
      return Obstacle{op, "each node also reduces over its own edges"};
    Footprint own;
    own.addOwn(op);
    if (own.isObservable() || isa<CurrentOp>(op))
      return Obstacle{op, "this shows the order of the edges"};
    if (!isPerEdge &&
        (!own.writes.empty() || own.mayStop || isa<LoopLikeOpInterface>(op)))
      return Obstacle{op, "this runs once for each node, not for each edge"};
    auto access = dyn_cast<AccessOpInterface>(op);
    if (isPerEdge && access && access.getAccessKey() == edges->farEnd &&
        !isTable(access.getProperty().getType()))
      continue;
    auto isShared = [&](Value handle) {
      return footprint.mayWrite(handle) &&
             !isa<AccumulatorType>(handle.getType()) &&
             !(isPerEdge && isDefinedInside(handle, edges->loop));
    };
    if (llvm::any_of(own.writes, isShared))
      return Obstacle{op, "this changes more than the edge's far end"};
    if (!anyValueServes && llvm::any_of(own.reads, isShared))
      return Obstacle{op, "this reads what the loop changes"};
  }
  return proveFrontierStable(loop, footprint);
}

static bool isReadOf(Operation *op, Value node) {
  return isa<LoadOp, DegreeOp>(op) && op->getOperand(1) == node;
}

Slicer Idempotence::ofMember() {
  Value member = loop.getItem();
  return {loop, member, [=](Operation *op) { return isReadOf(op, member); }};
}

Slicer Idempotence::ofFarEnd(const EdgeLoop &edges, bool mayReadChanging) {
  return {loop, edges.farEnd, [=, this, node = edges.farEnd](Operation *op) {
            return isReadOf(op, node) &&
                   (mayReadChanging || !footprint.mayWrite(op->getOperand(0)));
          }};
}

bool Idempotence::allows(const EdgeLoop &edges, UpdateOpInterface update) {
  bool isStore = update.getKind() == Reduction::Any;
  if (update.getAccessKey() != edges.farEnd ||
      (!isStore && !isSelecting(update.getKind())))
    return false;
  Slicer slicer = ofFarEnd(edges, /*mayReadChanging=*/false);
  for (auto [column, value] : llvm::enumerate(update.getValues())) {
    if (slicer.canCompute(value))
      continue;
    bool isMember = value == loop.getItem();
    if (isMember && (isStore || column != 0)) {
      namingMember.insert(edges.loop);
      continue;
    }
    // Agreement is tested by a minimum and a maximum, which would miss a NaN.
    bool isOrdered = isElement(value.getType()) ||
                     value.getType().isInteger(32) ||
                     value.getType().isInteger(64);
    if (isMember || !isOrdered || !ofMember().canCompute(value))
      return false;
    offers.insert(value);
  }
  return true;
}

Operation *Idempotence::findObstacle(const EdgeLoop &edges, Block &block) {
  for (Operation &op : block) {
    if (wouldOpBeTriviallyDead(&op) || isa<scf::YieldOp>(op))
      continue;
    if (auto update = dyn_cast<UpdateOpInterface>(op)) {
      if (!allows(edges, update))
        return &op;
      continue;
    }
    if (auto update = dyn_cast<AccumulateOp>(op)) {
      if (!isSelecting(kindOf(update.getAccumulator())) ||
          update.getValues().size() != 1 ||
          !ofFarEnd(edges, /*mayReadChanging=*/false)
               .canCompute(update.getValues()[0]))
        return &op;
      continue;
    }
    auto branch = dyn_cast<scf::IfOp>(op);
    if (!branch || !ofFarEnd(edges, true).canCompute(branch.getCondition()))
      return &op;
    for (Region &region : branch->getRegions())
      for (Block &inner : region)
        if (Operation *obstacle = findObstacle(edges, inner))
          return obstacle;
  }
  return nullptr;
}

Verdict Idempotence::prove() {
  SmallVector<EdgeLoop> edgeLoops = getEdgeLoops(loop);
  for (Operation &op : *loop.getBody()) {
    if (wouldOpBeTriviallyDead(&op))
      continue;
    EdgeLoop *edges = llvm::find_if(
        edgeLoops, [&](const EdgeLoop &some) { return some.loop == &op; });
    Operation *obstacle = &op;
    if (edges != edgeLoops.end() && edges->farEnd && op.getNumResults() == 0)
      obstacle = findObstacle(*edges, *edges->loop.getBody());
    if (obstacle)
      return Obstacle{obstacle, "here it matters which edge leads to a node, "
                                "or how many do"};
  }
  return proveFrontierStable(loop, footprint);
}

//===----------------------------------------------------------------------===//
// Tiling
//===----------------------------------------------------------------------===//

/// A Boolean is left out, since its loop ends early.
static bool isOfOneNumber(Value accumulator) {
  auto types = cast<AccumulatorType>(accumulator.getType()).getTypes();
  return kindOf(accumulator) != Reduction::Any && types.size() == 1 &&
         types[0].isIntOrFloat() && !types[0].isInteger(1);
}

bool graph::isReduction(const EdgeLoop &edges) {
  ForeachOp loop = edges.loop;
  return loop.getNumResults() != 0 && containsOp<LoadOp, DegreeOp>(loop) &&
         llvm::all_of(loop.getAccumulators(), isOfOneNumber);
}

Verdict graph::proveGather(TraverseOp loop, const EdgeLoop &edges) {
  ForeachOp inner = edges.loop;
  if (!getGraphOfNodeLoop(loop) || inner->getParentOp() != loop)
    return Obstacle{inner, "only some of the nodes run it"};
  Footprint footprint(loop);
  Slicer invariant(loop, {}, llvm::IsaPred<LoadOp, DegreeOp>);
  for (auto ops = collect<Operation *>(inner);
       Operation *op : llvm::drop_begin(ops)) {
    if (op->getNumResults() == 1 && op->getResult(0) == edges.farEnd)
      continue;
    if (!isa<LoadOp, DegreeOp, AccumulateOp, scf::IfOp>(op) && !isPure(op))
      return Obstacle{inner, "its loop does more than reduce"};
    for (Value operand : op->getOperands())
      if (operand == inner.getItem() ||
          (!isDefinedInside(operand, inner) && !invariant.canCompute(operand)))
        return Obstacle{inner, "a term depends on more than the neighbour"};
    if (auto load = dyn_cast<LoadOp>(op);
        load && footprint.mayWrite(load.getProperty()))
      return Obstacle{inner, "the loop writes " + describe(load.getProperty())};
  }
  return std::nullopt;
}

Verdict graph::proveScatter(TraverseOp loop) {
  if (Verdict verdict = proveReversible(loop))
    return verdict;
  Idempotence proof(loop);
  for (EdgeLoop edges : getEdgeLoops(loop)) {
    if (!getGraphOfNodeLoop(loop) || edges.loop->getParentOp() != loop)
      return Obstacle{edges.loop, "only some of the nodes run it"};
    for (Operation &op : *edges.loop.getBody()) {
      if (wouldOpBeTriviallyDead(&op))
        continue;
      auto update = dyn_cast<ReduceOp>(op);
      Type type = update ? update.getValue().getType() : nullptr;
      if (!update || !update.getPayloadValues().empty() ||
          !type.isIntOrFloat() || type.isInteger(1))
        return Obstacle{&op, "its loop does more than reduce"};
      if (!proof.ofMember().canCompute(update.getValue()))
        return Obstacle{&op, "a term depends on more than the sender"};
    }
  }
  return std::nullopt;
}
