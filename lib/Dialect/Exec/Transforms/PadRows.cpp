//===- PadRows.cpp - Reductions over a row, in groups of edges ------------===//
//
// A group never reads past the row: it repeats the last edge, which is safe
// because the loop only reads and accumulates.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"

namespace gm::exec {
#define GEN_PASS_DEF_PADROWS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

using graph::Reduction;

constexpr int64_t kGroup = 4;
/// A longer body would cost more to repeat than a wrong prediction does.
constexpr size_t kMostOps = 12;

static bool canRepeat(Operation &op) {
  auto term = dyn_cast<graph::AccumulateOp>(op);
  if (!term)
    return isa<LoadOp, NeighborOp, NodeOp, EdgeMirrorOp>(op) ||
           (isPure(&op) && op.getNumRegions() == 0);
  Type type = term.getValues()[0].getType();
  if (term.getValues().size() != 1 || type.isInteger(1))
    return false;
  Reduction kind = kindOf(term.getAccumulator());
  return kind == Reduction::Min || kind == Reduction::Max ||
         (kind == Reduction::Add && type.isInteger());
}

static bool qualifies(graph::ForeachOp edges) {
  auto branch = dyn_cast<scf::IfOp>(edges->getParentOp());
  Block &body = *edges.getBody();
  return edges.getRange().getDefiningOp<RowOp>() &&
         !(branch && branch.getCondition().getDefiningOp<IsScatteredOp>()) &&
         containsOp<LoadOp>(edges) && body.getOperations().size() <= kMostOps &&
         llvm::all_of(body, canRepeat);
}

/// Repeats the body for `position`, or for `last` if that comes first.
static void repeatBody(Writer &b, graph::ForeachOp edges, IRMapping mapping,
                       Value position, Value last) {
  mapping.map(edges.getItem(), b.make<arith::MinSIOp>(position, last));
  for (Operation &op : *edges.getBody()) {
    auto term = dyn_cast<graph::AccumulateOp>(op);
    if (!term || kindOf(term.getAccumulator()) != Reduction::Add) {
      b.clone(op, mapping);
      continue;
    }
    Value value = mapping.lookupOrDefault(term.getValues()[0]);
    Value counts = b.compare(Writer::Predicate::sle, position, last);
    b.make<graph::AccumulateOp>(
        mapping.lookupOrDefault(term.getAccumulator()),
        Value(b.make<arith::SelectOp>(counts, value,
                                      b.number(value.getType(), 0))));
  }
}

static Values makeGroups(Writer &b, graph::ForeachOp edges, RowOp row) {
  auto offset = [&](Value slot) -> Value {
    return b.make<OffsetOp>(row.getDirection(), row.getGraph(), slot);
  };
  Value first = offset(row.getSlot());
  Value last = b.plus(offset(b.plus(row.getSlot(), 1)), -1);
  Value count = b.make<arith::DivUIOp>(
      b.plus(b.make<arith::SubIOp>(last, first), kGroup), b.index(kGroup));
  auto groups = b.make<graph::ForeachOp>(
      b.make<graph::IntervalOp>(
          b.make<arith::IndexCastOp>(b.getI64Type(), count)),
      ValueRange(edges.getAccumulators()).getTypes(), edges.getInits());
  OpBuilder::InsertionGuard guard(b);
  b.setInsertionPointToStart(groups.getBody());
  Value group = b.make<arith::IndexCastOp>(b.getIndexType(), groups.getItem());
  Value start = b.make<arith::AddIOp>(
      first, b.make<arith::MulIOp>(group, b.index(kGroup)));
  IRMapping mapping;
  mapping.map(edges.getAccumulators(), groups.getAccumulators());
  for (int64_t i = 0; i < kGroup; ++i)
    repeatBody(b, edges, mapping, b.plus(start, i), last);
  return groups.getResults();
}

namespace {
struct PadRows : exec::impl::PadRowsBase<PadRows> {
  void runOnOperation() override {
    for (graph::ForeachOp edges : collect<graph::ForeachOp>(getOperation())) {
      if (!qualifies(edges))
        continue;
      Remarks(*this).passed(edges.getLoc(), "takes four edges at a time, on a "
                                            "graph with locality");
      Writer b(edges);
      auto row = edges.getRange().getDefiningOp<RowOp>();
      edges->replaceAllUsesWith(b.ifElse(
          b.make<IsScatteredOp>(row.getGraph()),
          [&]() -> Values { return b.clone(*edges)->getResults(); },
          [&] { return makeGroups(b, edges, row); }));
      edges.erase();
    }
  }
};
} // namespace
