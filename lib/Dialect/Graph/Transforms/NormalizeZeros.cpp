//===- NormalizeZeros.cpp - One zero in minima and maxima -----------------===//
//
// Adding 0.0 turns -0.0 into 0.0, and changes no other real. That costs a hot
// loop less than a comparison that tells the two apart, and then equal terms
// have equal bits in every mirror, queue and MPI operation.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "llvm/ADT/TypeSwitch.h"

namespace gm::graph {
#define GEN_PASS_DEF_NORMALIZEZEROS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The operand whose zero could show the order of a reduction, or null.
static OpOperand *findTerm(Operation *op) {
  return TypeSwitch<Operation *, OpOperand *>(op)
      .Case<ReduceOp, UpdateOp>([](auto update) {
        return isSelecting(update.getKind()) ? &update.getValueMutable()
                                             : nullptr;
      })
      .Case([](AccumulateOp update) {
        return isSelecting(kindOf(update.getAccumulator()))
                   ? &update.getValuesMutable()[0]
                   : nullptr;
      })
      .Default(nullptr);
}

namespace {
struct NormalizeZeros : graph::impl::NormalizeZerosBase<NormalizeZeros> {
  void runOnOperation() override {
    getOperation().walk([](Operation *op) {
      OpOperand *term = findTerm(op);
      Value value = term ? term->get() : Value();
      if (!value || !value.getType().isFloat() ||
          withSignedZero(value) != value)
        return;
      Writer b(op);
      term->set(b.make<arith::AddFOp>(value, b.number(value.getType(), 0)));
    });
  }
};
} // namespace
