//===- PrefetchRows.cpp - Asking for rows ahead of a loop over a list -----===//
//
// The slots of a list are far apart, so each iteration starts with a chain of
// two cache misses: its offset, and then its row. The processor cannot run
// ahead to them, because it mispredicts the end of each row.
//
//===----------------------------------------------------------------------===//

#include "ListedSlot.h"

#include "gm/Dialect/Spmd/Transforms/Passes.h"

namespace gm::spmd {
#define GEN_PASS_DEF_PREFETCHROWS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// How many iterations ahead a row is asked for. Its offset is twice as far.
constexpr int64_t kDistance = 8;
/// How much of a row is asked for, on a graph without locality. The processor
/// follows a longer one by itself.
constexpr int64_t kEntries = 48;
/// For entries of 32 bits.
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

/// Whether a list is a batch of rows. On a graph with locality the processor
/// follows those by itself.
static bool comesInRuns(Value list) {
  auto lists = dyn_cast<scf::WhileOp>(list.getParentBlock()->getParentOp());
  return lists && isa<NextBatchOp>(lists.getBeforeBody()->front());
}

/// Asks for the lines of a row after its first, and for none beyond its end.
static void prefetchRest(Writer &b, Reads &reads, Value slot, Value first) {
  graph::Direction direction = reads.row.getDirection();
  Value graph = reads.row.getGraph();
  Value last = b.plus(b.make<OffsetOp>(direction, graph, b.plus(slot, 1)), -1);
  auto forEachLine = [&](int64_t entriesPerLine,
                         function_ref<void(Value)> ask) {
    for (int64_t entry = entriesPerLine; entry <= kEntries;
         entry += entriesPerLine)
      ask(b.make<arith::MinSIOp>(b.plus(first, entry), last));
  };
  forEachLine(kEntriesPerLine, [&](Value position) {
    b.make<PrefetchRowOp>(direction, graph, position);
  });
  for (Value property : reads.atEdges) {
    Type value = graph::getValueType(property.getType());
    bool isNarrow = value.isIntOrFloat() && value.getIntOrFloatBitWidth() <= 32;
    forEachLine(
        isNarrow ? kEntriesPerLine : kEntriesPerLine / 2,
        [&](Value position) { b.make<PrefetchOp>(property, position); });
  }
}

static void prefetch(Writer &b, ListedSlot listed, Reads &reads) {
  graph::Direction direction = reads.row.getDirection();
  Value graph = reads.row.getGraph(), far = listed.ahead(b, 2 * kDistance);
  // A front that moves along the slots meets each line first at a row's end.
  for (Value slot : {far, b.plus(far, 1)})
    b.make<PrefetchRowOp>(direction, graph, slot, /*offset=*/true);
  for (Value property : reads.atSlot)
    b.make<PrefetchOp>(property, far);
  Value near = listed.ahead(b, kDistance);
  Value first = b.make<OffsetOp>(direction, graph, near);
  b.make<PrefetchRowOp>(direction, graph, first);
  for (Value property : reads.atEdges)
    b.make<PrefetchOp>(property, first);
  b.ifThen(b.make<IsScatteredOp>(graph),
           [&] { prefetchRest(b, reads, near, first); });
}

namespace {
struct PrefetchRows : spmd::impl::PrefetchRowsBase<PrefetchRows> {
  void runOnOperation() override {
    for (auto slot : collect<arith::IndexCastUIOp>(getOperation())) {
      std::optional<ListedSlot> listed = ListedSlot::match(slot);
      if (!listed || containsOp<PrefetchRowOp>(listed->loop))
        continue;
      Reads reads(listed->loop, slot);
      if (!reads.row)
        continue;
      Writer b(&listed->loop.getBody()->front());
      if (comesInRuns(listed->list))
        b.ifThen(b.make<IsScatteredOp>(reads.row.getGraph()),
                 [&] { prefetch(b, *listed, reads); });
      else
        prefetch(b, *listed, reads);
    }
  }
};
} // namespace
