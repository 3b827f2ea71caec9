//===- RowHints.cpp - What LLVM should know of a loop over a row ----------===//

#include "Emitter.h"

#include "gm/Support/Loops.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;

/// LLVM would vectorise and unroll a loop over a row, though it must fetch the
/// neighbours' values one by one. Each remainder loop is then one more branch
/// on the row's length, which no processor predicts.
static void keepPlain(scf::ForOp edges) {
  MLIRContext *context = edges.getContext();
  auto yes = BoolAttr::get(context, true);
  auto plain = LLVM::LoopAnnotationAttr::get(
      context, {},
      LLVM::LoopVectorizeAttr::get(context, /*disable=*/yes, {}, {}, {}, {}, {},
                                   {}),
      {},
      LLVM::LoopUnrollAttr::get(context, /*disable=*/yes, {}, {}, {}, {}, {},
                                {}),
      {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {});
  edges->setAttr("loop_annotation", plain);
}

/// Widening an integer keeps `INF`, by two selects. An edge's value is hardly
/// ever that, so branches cost less.
static void expectFinite(arith::CmpIOp test, scf::ForOp edges) {
  auto load = test.getLhs().getDefiningOp<spmd::LoadOp>();
  APInt limit;
  if (!load || load.getKey() != edges.getInductionVar() ||
      test.getPredicate() != arith::CmpIPredicate::eq ||
      !matchPattern(test.getRhs(), m_ConstantInt(&limit)) ||
      limit.getBitWidth() == 1 ||
      !(limit.isMaxSignedValue() || limit.isMinSignedValue()))
    return;
  Writer b = Writer::after(test);
  auto hint = b.make<LLVM::ExpectOp>(test, b.boolean(false));
  test.getResult().replaceAllUsesExcept(hint, hint);
}

void lowering::hintRowLoops(ModuleOp module) {
  llvm::SetVector<scf::ForOp> loops;
  for (spmd::NeighborOp neighbor : collect<spmd::NeighborOp>(module))
    if (scf::ForOp edges = scf::getForInductionVarOwner(neighbor.getPosition()))
      loops.insert(edges);
  for (scf::ForOp edges : loops) {
    keepPlain(edges);
    for (auto test : collect<arith::CmpIOp>(edges))
      expectFinite(test, edges);
  }
}
