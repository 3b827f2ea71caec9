//===- RaisedOps.cpp - Fixed points and traversals ------------------------===//

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace gm::graph;

static LogicalResult verifyRaised(ScheduledOpInterface op) {
  if (op->getParentOfType<ParallelLoop>())
    return op.emitOpError("cannot be inside a parallel loop");
  std::string fault = op.findFault(op.getChoices());
  if (!fault.empty())
    return op.emitError("this loop ") << fault;
  return success();
}

/// Passes that know neither traversals nor their frontiers refuse a function
/// that is marked as raised.
static LogicalResult verifyIsInRaisedFunction(Operation *op) {
  auto function = op->getParentOfType<FunctionOpInterface>();
  if (function && function->hasAttr(GraphDialect::kRaisedAttr))
    return success();
  return op->emitOpError() << "must be in a function with the attribute '"
                           << GraphDialect::kRaisedAttr << "'";
}

//===----------------------------------------------------------------------===//
// graph.fixpoint
//===----------------------------------------------------------------------===//

ConditionOp FixpointOp::getConditionOp() {
  return cast<ConditionOp>(getTest().front().getTerminator());
}

AdvanceOp FixpointOp::getAdvance() {
  Value more = getConditionOp().getCondition();
  auto advance = more.getDefiningOp<AdvanceOp>();
  return advance && advance->getParentOp() == *this && advance.getMore() == more
             ? advance
             : nullptr;
}

LogicalResult FixpointOp::verify() {
  Block &test = getTest().front(), &round = getRound().front();
  if (test.empty() || !isa<ConditionOp>(test.back()) || round.empty() ||
      !isa<YieldOp>(round.back()))
    return emitOpError("expects its test to end in 'graph.condition', and its "
                       "round in 'graph.yield'");
  if (getUnordered() && !getMonotone())
    return emitOpError("cannot be unordered unless it is monotone");
  return verifyRaised(*this);
}

SmallVector<Region *> FixpointOp::getLoopRegions() {
  return {&getTest(), &getRound()};
}

OperandRange FixpointOp::getEntrySuccessorOperands(RegionSuccessor) {
  return getStartValues();
}

void FixpointOp::getSuccessorRegions(
    RegionBranchPoint point, SmallVectorImpl<RegionSuccessor> &regions) {
  if (!isa_and_nonnull<ConditionOp>(point.getTerminatorPredecessorOrNull())) {
    regions.emplace_back(&getTest(), getTest().getArguments());
    return;
  }
  regions.emplace_back(getOperation(), getResults());
  regions.emplace_back(&getRound(), getRound().getArguments());
}

MutableOperandRange ConditionOp::getMutableSuccessorOperands(RegionSuccessor) {
  return getValuesMutable();
}

//===----------------------------------------------------------------------===//
// graph.traverse and graph.where
//===----------------------------------------------------------------------===//

LogicalResult TraverseOp::verify() {
  Operation *range = getRange().getDefiningOp();
  if (!isa_and_nonnull<NodesOp, WhereOp, MembersOp, ReadyOp>(range))
    return emitOpError("expects all nodes, or a frontier");
  if (failed(verifyIsInRaisedFunction(*this)) || failed(verifyRaised(*this)))
    return failure();
  auto around = (*this)->getParentOfType<FixpointOp>();
  if (!isa<ReadyOp>(range) || !around ||
      around.getChoices().getOrder() != NodeOrder::Buckets)
    return success();
  // A worklist hands out a few nodes at a time.
  LoopScheduleAttr choices = getChoices();
  bool scansAll = choices.getFrontier() == FrontierForm::Dense ||
                  (getPushes() && choices.getDirection() == Flow::Pull);
  if (!scansAll)
    return success();
  InFlightDiagnostic error = emitError(
      "this loop cannot pull or have a dense frontier, because its fixed point "
      "runs in buckets");
  error.attachNote(around.getLoc()) << "give this one 'order = rounds'";
  return error;
}

LogicalResult WhereOp::verify() {
  if (!isa<NodeType>(getProperty().getType().getKey()))
    return emitOpError("expects a property of nodes");
  if (!llvm::all_of((*this)->getUsers(), llvm::IsaPred<ParallelLoop>))
    return emitOpError("is only for parallel loops");
  return verifyIsInRaisedFunction(*this);
}
