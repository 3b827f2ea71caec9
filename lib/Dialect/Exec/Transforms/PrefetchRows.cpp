//===- PrefetchRows.cpp - Asking for rows ahead of a loop over a list -----===//
//
// The slots of a list are far apart, so each iteration starts with a chain of
// two cache misses: its offset, and then its row. The processor cannot run
// ahead to them, because it mispredicts the end of each row.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Support/Loops.h"

namespace gm::exec {
#define GEN_PASS_DEF_PREFETCHROWS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

namespace {
/// What an iteration reads first.
struct Reads {
  explicit Reads(graph::ForeachOp loop);

  RowOp row;
  llvm::SetVector<Value> atSlot, atEdges;
};

struct PrefetchRows : exec::impl::PrefetchRowsBase<PrefetchRows> {
  using Base::Base;
  void runOnOperation() override;
  void prefetch(Writer &b, Reads &reads);
  void prefetchRest(Writer &b, Reads &reads, Value slot, Value first);
};
} // namespace

Reads::Reads(graph::ForeachOp loop) {
  for (RowOp candidate : collect<RowOp>(loop))
    if (!row && candidate.getSlot() == loop.getItem())
      row = candidate;
  if (!row)
    return;
  for (LoadOp load : collect<LoadOp>(loop)) {
    if (load.getKey() == loop.getItem())
      atSlot.insert(load.getProperty());
    else if (graph::getRangeOfItem(load.getKey()) == row)
      atEdges.insert(load.getProperty());
  }
}

/// Asks for the lines of a row after its first, and for none beyond its end.
/// The processor follows a longer row by itself.
void PrefetchRows::prefetchRest(Writer &b, Reads &reads, Value slot,
                                Value first) {
  constexpr int64_t kLineBits = 512;
  graph::Direction direction = reads.row.getDirection();
  Value graph = reads.row.getGraph();
  Value last = b.plus(b.make<OffsetOp>(direction, graph, b.plus(slot, 1)), -1);
  auto forEachLine = [&](int64_t entryBits, function_ref<void(Value)> ask) {
    int64_t step = kLineBits / entryBits;
    for (int64_t entry = step; entry <= entries; entry += step)
      ask(b.make<arith::MinSIOp>(b.plus(first, entry), last));
  };
  forEachLine(32, [&](Value position) {
    b.make<PrefetchRowOp>(direction, graph, position);
  });
  for (Value property : reads.atEdges) {
    Type value = graph::getValueType(property.getType());
    bool isNarrow = value.isIntOrFloat() && value.getIntOrFloatBitWidth() <= 32;
    forEachLine(isNarrow ? 32 : 64, [&](Value position) {
      b.make<PrefetchOp>(property, position);
    });
  }
}

void PrefetchRows::prefetch(Writer &b, Reads &reads) {
  graph::Direction direction = reads.row.getDirection();
  Value graph = reads.row.getGraph();
  Value far = b.make<AheadOp>(reads.row.getSlot(), 2 * uint64_t{distance});
  // A front that moves along the slots meets each line first at a row's end.
  for (Value slot : {far, b.plus(far, 1)})
    b.make<PrefetchRowOp>(direction, graph, slot, /*offset=*/true);
  for (Value property : reads.atSlot)
    b.make<PrefetchOp>(property, far);
  Value near = b.make<AheadOp>(reads.row.getSlot(), uint64_t{distance});
  Value first = b.make<OffsetOp>(direction, graph, near);
  b.make<PrefetchRowOp>(direction, graph, first);
  for (Value property : reads.atEdges)
    b.make<PrefetchOp>(property, first);
  b.ifThen(b.make<IsScatteredOp>(graph),
           [&] { prefetchRest(b, reads, near, first); });
}

void PrefetchRows::runOnOperation() {
  for (auto loop : collect<graph::ForeachOp>(getOperation())) {
    if (!isListed(loop.getRange()) || containsOp<PrefetchRowOp>(loop))
      continue;
    Reads reads(loop);
    if (!reads.row)
      continue;
    Writer b(&loop.getBody()->front());
    // A batch has runs of slots, whose rows are in order if there is locality.
    if (getWork(loop.getRange()) == Work::Batches)
      b.ifThen(b.make<IsScatteredOp>(reads.row.getGraph()),
               [&] { prefetch(b, reads); });
    else
      prefetch(b, reads);
  }
}
