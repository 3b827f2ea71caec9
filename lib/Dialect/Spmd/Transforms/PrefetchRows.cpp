//===- PrefetchRows.cpp - Asking for rows ahead of a loop over a list -----===//
//
// The slots of a list are far apart, so each iteration starts with a chain of
// two cache misses: its offset, and then its row. The processor cannot run
// ahead to them, because it mispredicts the end of each row.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::spmd {
#define GEN_PASS_DEF_PREFETCHROWS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// How many iterations ahead a row is asked for. Its offset is twice as far.
constexpr int64_t kDistance = 4;
/// A row rarely starts a cache line, so the next line is asked for too.
constexpr int64_t kEntriesPerLine = 16;

namespace {
/// What an iteration reads first.
struct Reads {
  Reads(scf::ForOp loop, Value slot);

  OffsetOp row;
  llvm::SetVector<Value> atSlot, atEdges;
};
} // namespace

Reads::Reads(scf::ForOp loop, Value slot) {
  for (OffsetOp offset : collect<OffsetOp>(loop))
    if (!row && offset.getSlot() == slot)
      row = offset;
  if (!row)
    return;
  for (LoadOp load : collect<LoadOp>(loop)) {
    scf::ForOp edges = scf::getForInductionVarOwner(load.getKey());
    if (load.getKey() == slot)
      atSlot.insert(load.getProperty());
    else if (edges && edges.getLowerBound() == row)
      atEdges.insert(load.getProperty());
  }
}

static void prefetch(scf::ForOp loop, Value list, Reads &reads) {
  Writer b(&loop.getBody()->front());
  Value last = b.plus(loop.getUpperBound(), -1);
  auto ahead = [&](int64_t distance) -> Value {
    Value place =
        b.make<arith::MinSIOp>(b.plus(loop.getInductionVar(), distance), last);
    return b.make<arith::IndexCastUIOp>(b.getIndexType(),
                                        b.make<memref::LoadOp>(list, place));
  };
  graph::Direction direction = reads.row.getDirection();
  Value graph = reads.row.getGraph(), far = ahead(2 * kDistance);
  b.make<PrefetchRowOp>(direction, graph, far, /*offset=*/true);
  for (Value property : reads.atSlot)
    b.make<PrefetchOp>(property, far);
  Value first = b.make<OffsetOp>(direction, graph, ahead(kDistance));
  for (Value position : {first, b.plus(first, kEntriesPerLine)}) {
    b.make<PrefetchRowOp>(direction, graph, position);
    for (Value property : reads.atEdges)
      b.make<PrefetchOp>(property, position);
  }
}

namespace {
struct PrefetchRows : spmd::impl::PrefetchRowsBase<PrefetchRows> {
  void runOnOperation() override {
    for (auto slot : collect<arith::IndexCastUIOp>(getOperation())) {
      auto entry = slot.getIn().getDefiningOp<memref::LoadOp>();
      if (!entry || entry.getIndices().size() != 1)
        continue;
      scf::ForOp loop = scf::getForInductionVarOwner(entry.getIndices()[0]);
      if (!loop || containsOp<PrefetchRowOp>(loop) ||
          isDefinedInside(entry.getMemRef(), loop))
        continue;
      if (Reads reads(loop, slot); reads.row)
        prefetch(loop, entry.getMemRef(), reads);
    }
  }
};
} // namespace
