//===- Degrees.cpp - A plugin that turns counting loops into degrees ------===//
//
// A loop over a node's edges that adds the same integer each time adds that
// integer times the degree. The product needs no pass over the edges, and for
// another rank's node one number in place of its whole row.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Tools/Plugins/DialectPlugin.h"
#include "mlir/Tools/Plugins/PassPlugin.h"

using namespace mlir;
using namespace gm;

constexpr StringLiteral kKeepAttr = "degrees.keep";

/// The loop's one statement, if it adds to an accumulator, and the loop goes
/// over a node's edges.
static graph::AccumulateOp matchSum(graph::ForeachOp loop) {
  if (!loop.getRange().getDefiningOp<graph::IncidentOp>() ||
      !llvm::hasSingleElement(*loop.getBody()))
    return nullptr;
  auto sum = dyn_cast<graph::AccumulateOp>(loop.getBody()->front());
  if (!sum || sum.getAccumulator().getType().getKind() != graph::Reduction::Add)
    return nullptr;
  return sum;
}

static void replaceByProduct(graph::ForeachOp loop, graph::AccumulateOp sum) {
  auto edges = loop.getRange().getDefiningOp<graph::IncidentOp>();
  Value term = sum.getValues()[0];
  Writer b(loop);
  Value degree = b.make<graph::DegreeOp>(edges.getDirection(), edges.getGraph(),
                                         edges.getNode());
  if (degree.getType() != term.getType())
    degree = b.make<arith::ExtSIOp>(term.getType(), degree);
  Value product = b.make<arith::MulIOp>(degree, term);

  // The accumulator is the loop's own, or that of a loop around it.
  SmallVector<Value> results(loop.getInits());
  auto accumulator = cast<BlockArgument>(sum.getAccumulator());
  if (accumulator.getOwner() == loop.getBody()) {
    Value &total = results[loop.getResultsOf(accumulator)[0].getResultNumber()];
    total = b.make<arith::AddIOp>(total, product);
  } else {
    b.make<graph::AccumulateOp>(accumulator, product);
  }
  loop->replaceAllUsesWith(results);
  loop.erase();
}

namespace {
struct CountByDegree : PassWrapper<CountByDegree, OperationPass<func::FuncOp>> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(CountByDegree)

  StringRef getArgument() const override { return "count-by-degree"; }
  StringRef getDescription() const override {
    return "Replace loops that only count edges by degrees";
  }

  void runOnOperation() override {
    Remarks remarks(*this);
    for (auto loop : collect<graph::ForeachOp>(getOperation())) {
      graph::AccumulateOp sum = matchSum(loop);
      if (!sum || loop->hasAttr(kKeepAttr))
        continue;
      if (!sum.getValues()[0].getType().isInteger()) {
        remarks.missed(loop.getLoc(), "a product of reals rounds differently");
        continue;
      }
      Value node = loop.getRange().getDefiningOp<graph::IncidentOp>().getNode();
      remarks.passed(loop.getLoc(), "takes the degree of a node that is " +
                                        getLocality(node, loop).str());
      replaceByProduct(loop, sum);
    }
  }
};

/// Owns the attribute that makes the pass leave a loop alone.
struct DegreesDialect : Dialect {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(DegreesDialect)

  explicit DegreesDialect(MLIRContext *context)
      : Dialect(getDialectNamespace(), context, TypeID::get<DegreesDialect>()) {
  }
  static StringRef getDialectNamespace() { return "degrees"; }

  LogicalResult verifyOperationAttribute(Operation *op,
                                         NamedAttribute attribute) override {
    if (attribute.getName() == kKeepAttr && isa<graph::ForeachOp>(op))
      return success();
    return op->emitOpError("cannot have the attribute ") << attribute.getName();
  }
};
} // namespace

extern "C" PassPluginLibraryInfo mlirGetPassPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "degrees", "1",
          [] { PassRegistration<CountByDegree>(); }};
}

extern "C" DialectPluginLibraryInfo mlirGetDialectPluginInfo() {
  return {MLIR_PLUGIN_API_VERSION, "degrees", "1", [](DialectRegistry *known) {
            known->insert<DegreesDialect>();
            // An attribute alone does not make the parser load its dialect.
            known->addExtension(
                +[](MLIRContext *context, graph::GraphDialect *) {
                  context->loadDialect<DegreesDialect>();
                });
          }};
}
