//===- TileGathers.cpp - Cache blocking for reductions over rows ----------===//
//
// Row by row, each neighbour's value is a cache miss. A reduction may take its
// terms in any order, so the edges of many rows can be sorted by neighbour.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"
#include "mlir/Transforms/RegionUtils.h"

namespace gm::exec {
#define GEN_PASS_DEF_TILEGATHERS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// The ends of so many edges are read before any is reduced. Virtual machines
/// often forbid a load to pass a store whose address is unknown, which would
/// make each edge wait for the ends of the last.
constexpr int64_t kGroup = 6;

namespace {
/// A loop over the row of each owned node.
class Gather {
public:
  Gather(ParallelOp parallel, graph::ForeachOp edges, RowOp row)
      : parallel(parallel), edges(edges), direction(row.getDirection()),
        graph(row.getGraph()), invariant(parallel, {}) {}

  /// Why the edges cannot be reduced ahead of the loop, or nothing.
  std::string findFault();
  void rewrite();

private:
  void reduceStrip(Writer &b, Value strip);
  void reduceEdge(Writer &b, Value slot, Value neighbor);

  ParallelOp parallel;
  graph::ForeachOp edges;
  graph::Direction direction;
  Value graph;
  Slicer invariant;
  /// For each accumulator, the property that takes its place.
  Values totals;
};
} // namespace

std::string Gather::findFault() {
  for (Operation *op : collect<Operation *>(edges)) {
    if (op == edges ||
        (isa<NeighborOp>(op) && op->getOperand(1) == edges.getItem()))
      continue;
    if (!isa<LoadOp, NodeOp, graph::AccumulateOp, scf::IfOp>(op) && !isPure(op))
      return "its loop does more than reduce";
    for (Value operand : op->getOperands())
      if (operand == edges.getItem() ||
          (!isDefinedInside(operand, edges) && !invariant.canCompute(operand)))
        return "a term depends on more than the neighbour";
    if (auto load = dyn_cast<LoadOp>(op);
        load && Footprint(parallel).mayWrite(load.getProperty()))
      return "the loop writes " + describe(load.getProperty());
  }
  return "";
}

void Gather::reduceEdge(Writer &b, Value slot, Value neighbor) {
  IRMapping mapping;
  visitUsedValuesDefinedAbove(edges.getRegion(), [&](OpOperand *input) {
    invariant.clone(b, input->get(), mapping);
  });
  Block *body = b.getInsertionBlock();
  for (Operation &op : *edges.getBody())
    b.clone(op, mapping);
  body->walk([&](Operation *op) {
    if (isa<NeighborOp>(op)) {
      op->replaceAllUsesWith(ValueRange(neighbor));
      op->erase();
    } else if (auto term = dyn_cast<graph::AccumulateOp>(op)) {
      auto accumulator = cast<BlockArgument>(term.getAccumulator());
      Writer(op).make<ReduceOp>(
          kindOf(accumulator), totals[accumulator.getArgNumber() - 1], slot,
          term.getValues()[0], ValueRange(), ValueRange());
      op->erase();
    }
  });
}

void Gather::reduceStrip(Writer &b, Value strip) {
  auto rows = b.make<StripOp>(direction, graph, strip);
  b.count(rows.getFirst(), rows.getEnd(), [&](Value slot) {
    for (auto [total, accumulator] : llvm::zip(totals, edges.getAccumulators()))
      b.make<StoreOp>(total, slot,
                      b.identity(kindOf(accumulator),
                                 graph::getValueType(total.getType())));
  });
  Value across = b.make<NumTilesOp>(direction, graph).getAcross();
  b.count(b.index(0), across, [&](Value number) {
    auto tile = b.make<TileOp>(direction, graph, strip, number);
    auto reduceGroup = [&](Value position, int64_t size) {
      SmallVector<TileEdgeOp> group;
      for (int64_t i = 0; i < size; ++i)
        group.push_back(
            b.make<TileEdgeOp>(direction, graph, b.plus(position, i)));
      for (TileEdgeOp edge : group)
        reduceEdge(
            b, b.make<arith::AddIOp>(rows.getFirst(), edge.getRow()),
            b.make<arith::AddIOp>(tile.getFirstNeighbor(), edge.getNeighbor()));
    };
    Value rest = b.whileLoop(
        tile.getFirst(),
        [&](ValueRange position) {
          return b.compare(Writer::Predicate::sle, b.plus(position[0], kGroup),
                           tile.getEnd());
        },
        [&](ValueRange position) {
          reduceGroup(position[0], kGroup);
          return Values{b.plus(position[0], kGroup)};
        })[0];
    b.count(rest, tile.getEnd(),
            [&](Value position) { reduceGroup(position, 1); });
  });
}

void Gather::rewrite() {
  edges.setTiled(false);
  for (Type type : edges.getResultTypes())
    totals.push_back(makeScratch(graph, type, "the total of a row"));
  Writer before(parallel);
  before.setLoc(edges.getLoc());
  auto ahead = before.make<ParallelOp>(TypeRange());
  before.createBlock(&ahead.getRegion());
  before.forEach(before.make<StripsOp>(direction, graph),
                 [&](Value strip) { reduceStrip(before, strip); });
  before.make<spmd::YieldOp>();

  Writer b(edges);
  Value slot = edges.getRange().getDefiningOp<RowOp>().getSlot();
  Value strips = b.make<NumTilesOp>(direction, graph).getStrips();
  edges->replaceAllUsesWith(b.ifElse(
      b.compare(Writer::Predicate::ne, strips, 0),
      [&] {
        Values results;
        for (auto [total, accumulator, init] :
             llvm::zip(totals, edges.getAccumulators(), edges.getInits()))
          results.push_back(b.combine(kindOf(accumulator), init,
                                      b.make<LoadOp>(total, slot)));
        return results;
      },
      [&]() -> Values { return b.clone(*edges)->getResults(); }));
  edges.erase();
}

namespace {
struct TileGathers : exec::impl::TileGathersBase<TileGathers> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      graph::ForeachOp loop = getLoop(parallel);
      if (!loop || !loop.getRange().getDefiningOp<OwnedOp>())
        continue;
      for (auto edges : llvm::to_vector(loop.getOps<graph::ForeachOp>())) {
        auto row = edges.getRange().getDefiningOp<RowOp>();
        if (edges.getTiled() && row && row.getSlot() == loop.getItem())
          consider(Gather(parallel, edges, row), edges.getLoc());
      }
    }
  }

  void consider(Gather gather, Location loc) {
    if (std::string why = gather.findFault(); !why.empty())
      return Remarks(*this).missed(
          loc, "this reduction goes row by row, because " + why);
    Remarks(*this).passed(loc, "this reduction goes tile by tile, on a large "
                               "graph without locality");
    gather.rewrite();
  }
};
} // namespace
