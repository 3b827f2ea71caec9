//===- SpecializeDefaults.cpp - A loop for a column, one for its default --===//

#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

namespace gm::graph {
#define GEN_PASS_DEF_SPECIALIZEDEFAULTS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Each property doubles a loop.
constexpr int kMostProperties = 3;

static void specialize(Operation *op, int budget);

/// A copy of `loop` that knows whether `property` is given.
static Values copyKnowing(Writer &b, Operation *loop, Value property,
                          bool isGiven) {
  Value known = b.boolean(isGiven);
  Operation *copy = b.clone(*loop);
  for (IsGivenOp test : collect<IsGivenOp>(copy))
    if (test->getOperand(0) == property) {
      test.replaceAllUsesWith(known);
      test.erase();
    }
  return copy->getResults();
}

static void specializeParts(Operation *op, int budget) {
  for (Region &region : op->getRegions())
    for (Operation &part : llvm::make_early_inc_range(region.getOps()))
      specialize(&part, budget);
}

static void specialize(Operation *op, int budget) {
  if (isa<scf::IfOp>(op))
    return specializeParts(op, budget);
  auto tests = collect<IsGivenOp>(op);
  auto *test = llvm::find_if(tests, [&](IsGivenOp each) {
    return each != op && !isDefinedInside(each->getOperand(0), op);
  });
  if (test == tests.end() || budget == 0)
    return;
  Value property = (*test)->getOperand(0);
  Writer b(op);
  op->replaceAllUsesWith(b.ifElse(
      b.make<IsGivenOp>(property),
      [&] { return copyKnowing(b, op, property, true); },
      [&] { return copyKnowing(b, op, property, false); }));
  Operation *choice = op->getPrevNode();
  op->erase();
  specializeParts(choice, budget - 1);
}

namespace {
struct SpecializeDefaults
    : graph::impl::SpecializeDefaultsBase<SpecializeDefaults> {
  void runOnOperation() override {
    specializeParts(getOperation(), kMostProperties);
  }
};
} // namespace
