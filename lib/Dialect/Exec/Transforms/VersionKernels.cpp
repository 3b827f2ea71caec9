//===- VersionKernels.cpp - Loop unswitching, within a budget -------------===//
//
// Earlier passes and the lowering leave a test wherever code depends on a fact
// that only the run knows. Such a branch is always predicted, but it takes
// registers and keeps LLVM from moving anything across it. Here the rest of the
// kernel is copied for each outcome, and the tests in both copies fold away.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "mlir/Dialect/LLVMIR/LLVMDialect.h"
#include "mlir/IR/IRMapping.h"

namespace gm::exec {
#define GEN_PASS_DEF_VERSIONKERNELS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;

static size_t sizeOf(Operation *op) { return collect<Operation *>(op).size(); }

static unsigned countLoopsAround(Operation *op) {
  unsigned depth = 0;
  while ((op = op->getParentOfType<LoopLikeOpInterface>()))
    ++depth;
  return depth;
}

/// Of the conditions that are known outside the block's loops, the one that
/// guards most code in the deepest of them. The outermost loop only fetches
/// portions of work, so its own tests do not count.
static Value chooseCondition(Block &block) {
  llvm::MapVector<Value, std::pair<unsigned, size_t>> merits;
  block.walk([&](scf::IfOp test) {
    Value condition = test.getCondition();
    unsigned depth = countLoopsAround(test);
    if (depth < 2 || !isa<LoopLikeOpInterface>(test->getParentOp()) ||
        !condition.getParentRegion()->isAncestor(block.getParent()))
      return;
    auto &[deepest, guarded] = merits[condition];
    deepest = std::max(deepest, depth);
    guarded += sizeOf(test);
  });
  return merits.empty() ? Value()
                        : llvm::max_element(merits, llvm::less_second())->first;
}

/// The ops of a block that run once `condition` is known. Stack slots stay in
/// the entry block, where LLVM can turn them into registers.
static SmallVector<Operation *> findRest(Block &block, Value condition) {
  SmallVector<Operation *> rest;
  for (Operation &op : block.without_terminator()) {
    if (&op == condition.getDefiningOp())
      rest.clear();
    else if (!isa<memref::AllocaOp, LLVM::AllocaOp>(op) &&
             !op.hasTrait<OpTrait::ConstantLike>())
      rest.push_back(&op);
  }
  return rest;
}

static void assume(Block &version, Value condition, bool holds) {
  version.walk([&](scf::IfOp test) {
    if (test.getCondition() != condition)
      return;
    if (Block *taken = holds ? test.thenBlock() : test.elseBlock())
      test->replaceAllUsesWith(Writer(test).splice(*taken, {}));
    test.erase();
  });
}

static void makeVersions(Block &block, size_t budget) {
  Value condition = chooseCondition(block);
  if (!condition)
    return;
  SmallVector<Operation *> rest = findRest(block, condition);
  size_t cost = llvm::sum_of(llvm::map_range(rest, sizeOf));
  if (cost > budget)
    return;
  Writer b(block.getTerminator());
  auto branch = b.make<scf::IfOp>(condition, /*withElseRegion=*/true);
  b.setInsertionPoint(branch.thenYield());
  IRMapping mapping;
  for (Operation *op : rest) {
    b.clone(*op, mapping);
    op->moveBefore(branch.elseYield());
  }
  for (Block *version : {branch.thenBlock(), branch.elseBlock()}) {
    assume(*version, condition, version == branch.thenBlock());
    eraseDeadOps(branch);
    makeVersions(*version, (budget - cost) / 2);
  }
}

static bool isCold(func::FuncOp function) {
  auto forLLVM = function->getAttrOfType<ArrayAttr>("passthrough");
  return forLLVM &&
         llvm::is_contained(forLLVM,
                            StringAttr::get(function.getContext(), "cold"));
}

namespace {
struct VersionKernels : exec::impl::VersionKernelsBase<VersionKernels> {
  using Base::Base;

  void runOnOperation() override {
    // All calls in the source have been inlined, so only kernels are private.
    func::FuncOp kernel = getOperation();
    if (!kernel.isPrivate() || !kernel.getBody().hasOneBlock() ||
        kernel.getNumResults() != 0 || isCold(kernel))
      return markAllAnalysesPreserved();
    makeVersions(kernel.front(), budget);
  }
};
} // namespace
