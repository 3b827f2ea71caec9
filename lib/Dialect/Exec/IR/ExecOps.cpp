//===- ExecOps.cpp - Registration and verifiers of the exec dialect -------===//

#include "gm/Dialect/Exec/IR/ExecOps.h"

#include "gm/Dialect/Spmd/Utils/Regions.h"

using namespace mlir;
using namespace gm;
using namespace gm::exec;

#include "gm/Dialect/Exec/IR/ExecDialect.cpp.inc"
#include "gm/Dialect/Exec/IR/ExecEnums.cpp.inc"
#include "gm/Dialect/Exec/IR/ExecInterfaces.cpp.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Exec/IR/ExecOps.cpp.inc"

namespace {
template <Work Constant>
struct WorkModel : DivisibleRangeInterface::FallbackModel<WorkModel<Constant>> {
  Work getWork(Operation *) const { return Constant; }
};
} // namespace

void ExecDialect::initialize() {
  addOperations<
#define GET_OP_LIST
#include "gm/Dialect/Exec/IR/ExecOps.cpp.inc"
      >();
  MLIRContext &context = *getContext();
  spmd::OwnedOp::attachInterface<WorkModel<Work::Nodes>>(context);
  spmd::OwnedMembersOp::attachInterface<WorkModel<Work::Members>>(context);
  spmd::OwnedReadyOp::attachInterface<WorkModel<Work::Queue>>(context);
  spmd::BatchesOp::attachInterface<WorkModel<Work::Batches>>(context);
  spmd::SweptOp::attachInterface<WorkModel<Work::Sweep>>(context);
}

std::optional<Work> exec::getWork(Value range) {
  auto divisible =
      range ? range.getDefiningOp<DivisibleRangeInterface>() : nullptr;
  return divisible ? std::optional(divisible.getWork()) : std::nullopt;
}

bool exec::isListed(Value range) {
  std::optional<Work> work = getWork(range);
  if (work != Work::Sweep)
    return work && work != Work::Nodes && work != Work::Strips;
  spmd::BeginSweepOp sweep = spmd::findSweep(range.getDefiningOp());
  return sweep && sweep.getSchedule() != graph::Schedule::Laika;
}

LogicalResult DivideOp::verify() {
  bool takesFrontier = getWork() == Work::Members || getWork() == Work::Queue;
  if (takesFrontier != graph::isFrontier(getSource()))
    return emitOpError("expects a ") << (takesFrontier ? "frontier" : "graph");
  if (getWork() == Work::Strips && !getRows())
    return emitOpError("expects the direction of the strips");
  if (getPostponing() &&
      (!getRows() || (getWork() != Work::Nodes && getWork() != Work::Members)))
    return emitOpError("can postpone only nodes or members, by their rows");
  return success();
}

/// Checks that the kernel's clauses make an op in it safe for threads.
static LogicalResult verifyInKernel(KernelOp kernel, Operation *op) {
  if (spmd::mayBeOneSided(op))
    return op->emitOpError("may access other ranks, which threads cannot");
  // The runtime applies these under its own locks.
  if (auto post = dyn_cast<spmd::PostOp>(op); post && post.getLazy())
    return success();
  Values columns = spmd::getUpdatedColumns(op);
  auto isContended = [&](Value column) {
    return llvm::is_contained(kernel.getContended(), column);
  };
  if (isa<spmd::PostOp>(op) && !llvm::all_of(columns, isContended))
    return op->emitOpError("may meet another thread's update, so its kernel "
                           "must list its properties as contended");
  if (kernel.getProtocol() == Protocol::Atomic &&
      llvm::any_of(columns, isContended) &&
      !llvm::all_of(llvm::drop_begin(columns), graph::isFrontier))
    return op->emitOpError("has a payload, which 'atomic' cannot store");
  return success();
}

LogicalResult KernelOp::verifyRegions() {
  if (!(*this)->getParentOfType<spmd::ParallelOp>() ||
      (*this)->getParentOfType<KernelOp>())
    return emitOpError("must be in 'spmd.parallel', and in no other kernel");
  if (getProtocol().has_value() == getContended().empty())
    return emitOpError("needs a protocol if and only if threads contend");
  auto divide = getCount().getDefiningOp<DivideOp>();
  if (!divide && !getCount().getDefiningOp<DivideRowOp>())
    return emitOpError("expects the result of 'exec.divide'");
  for (auto loop : getOps<graph::ForeachOp>())
    if (divide ? exec::getWork(loop.getRange()) != divide.getWork()
               : !loop.getRange().getDefiningOp<spmd::RowOp>())
      return loop.emitOpError("is not over the range that was divided");
  WalkResult result = getBody()->walk(
      [&](Operation *op) -> WalkResult { return verifyInKernel(*this, op); });
  if (result.wasInterrupted())
    return failure();
  return spmd::verifyReductions(*this, getReductions(),
                                getBody()->getTerminator()->getOperands());
}

LogicalResult AheadOp::verify() {
  if (!graph::getRangeOfItem(getItem()))
    return emitOpError("expects the item of a loop");
  return success();
}
