//===- HoistReductions.cpp - One total for all iterations -----------------===//
//
// Upstream LICM moves no op that reads memory.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Transforms/RegionUtils.h"

namespace gm::graph {
#define GEN_PASS_DEF_HOISTREDUCTIONS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The nearest op around `op` that is no branch.
static Operation *skipBranches(Operation *op) {
  do
    op = op->getParentOp();
  while (isa<scf::IfOp>(op));
  return op;
}

/// The parallel loop over the whole graph that `op` could leave, or null. In
/// rounds, a branch that is seldom taken must not cost a scan in each.
static ForeachOp findLoopToLeave(Operation *op) {
  auto loop = dyn_cast<ForeachOp>(skipBranches(op));
  if (!loop || !isOverWholeGraph(loop))
    return nullptr;
  bool isRepeated = !isa<FunctionOpInterface>(skipBranches(loop));
  return loop != op->getParentOp() && isRepeated ? nullptr : loop;
}

static bool isSameInEachIteration(ForeachOp reduction, ForeachOp loop) {
  llvm::SetVector<Value> inputs(llvm::from_range, reduction->getOperands());
  getUsedValuesDefinedAbove(reduction->getRegions(), inputs);
  if (llvm::any_of(inputs, [&](Value input) {
        return isDefinedInside(input, loop) ||
               isa<AccumulatorType>(input.getType());
      }))
    return false;
  Footprint own(reduction), whole(loop);
  auto isOwn = [&](Value handle) { return isDefinedInside(handle, reduction); };
  return llvm::all_of(own.writes, isOwn) && !own.isObservable() &&
         !own.mayStop && llvm::none_of(own.reads, [&](Value handle) {
           return !isOwn(handle) && whole.mayWrite(handle);
         });
}

namespace {
struct HoistReductions : graph::impl::HoistReductionsBase<HoistReductions> {
  void runOnOperation() override {
    for (ForeachOp reduction : collect<ForeachOp>(getOperation())) {
      ForeachOp loop = findLoopToLeave(reduction);
      if (!loop || !isOverWholeGraph(reduction) ||
          !isSameInEachIteration(reduction, loop))
        continue;
      reduction->moveBefore(loop);
      Remarks(*this).passed(reduction.getLoc(),
                            "this is computed once, before the loop");
    }
  }
};
} // namespace
