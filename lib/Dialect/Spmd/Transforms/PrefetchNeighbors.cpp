//===- PrefetchNeighbors.cpp - Asking for neighbours' values ahead --------===//
//
// On a graph without locality, each neighbour's value is a cache miss. The
// processor overlaps only those of one row, because it mispredicts the row's
// end. So each iteration asks for the value that a later one will need.
//
//===----------------------------------------------------------------------===//

#include "ListedSlot.h"

#include "gm/Dialect/Spmd/Transforms/Passes.h"

namespace gm::spmd {
#define GEN_PASS_DEF_PREFETCHNEIGHBORS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// How many edges ahead a value is asked for.
constexpr int64_t kDistance = 96;

/// The node property that `op` touches first at `slot`, or null.
static Value getPropertyAt(Operation *op, Value slot) {
  if (auto load = dyn_cast<LoadOp>(op); load && load.getKey() == slot)
    return load.getProperty();
  auto post = dyn_cast<PostOp>(op);
  if (!post || post.getKey() != slot)
    return {};
  return post.getOutbox().getDefiningOp<OutboxOp>().getColumns().front();
}

/// The properties that every iteration of `edges` touches at its neighbour.
/// Flags are left out, since they are small enough to stay in the cache.
static llvm::SetVector<Value> findGathers(scf::ForOp edges, OffsetOp row) {
  llvm::SetVector<Value> properties;
  for (NeighborOp neighbor : edges.getBody()->getOps<NeighborOp>()) {
    if (neighbor.getPosition() != edges.getInductionVar() ||
        neighbor.getDirection() != row.getDirection())
      continue;
    for (Operation &op : *edges.getBody()) {
      Value property = getPropertyAt(&op, neighbor);
      if (property && !isDefinedInside(property, edges) &&
          !graph::getValueType(property.getType()).isInteger(1))
        properties.insert(property);
    }
  }
  return properties;
}

/// From each position of the row to one that comes soon, or null if the order
/// of the rows is unknown.
static Value makeLead(Writer &b, scf::ForOp edges, OffsetOp row) {
  if (scf::getForInductionVarOwner(row.getSlot()))
    return b.index(kDistance);
  std::optional<ListedSlot> listed = ListedSlot::match(row.getSlot());
  if (!listed)
    return {};
  // A long row looks ahead in itself, and a short one into the next.
  Value next =
      b.make<OffsetOp>(row.getDirection(), row.getGraph(), listed->ahead(b, 1));
  Value length = b.make<arith::SubIOp>(edges.getUpperBound(), row);
  return b.make<arith::SelectOp>(
      b.compare(Writer::Predicate::sgt, length, 2 * kDistance),
      b.index(kDistance), b.make<arith::SubIOp>(next, row));
}

/// A sweep's runs are short, and the values around each are cold in a graph of
/// more nodes than this, however good its locality.
constexpr int64_t kMostWarmNodes = 1 << 18;

static Value makeWorthIt(Writer &b, OffsetOp row) {
  Value isScattered = b.make<IsScatteredOp>(row.getGraph());
  auto phases = row->getParentOfType<scf::WhileOp>();
  if (!phases || !isa<NextPhaseOp>(phases.getBeforeBody()->front()) ||
      !scf::getForInductionVarOwner(row.getSlot()))
    return isScattered;
  return b.make<arith::OrIOp>(isScattered,
                              b.compare(Writer::Predicate::sgt,
                                        b.make<NumOwnedOp>(row.getGraph()),
                                        kMostWarmNodes));
}

static void prefetch(scf::ForOp edges, OffsetOp row) {
  llvm::SetVector<Value> properties = findGathers(edges, row);
  Writer b(edges);
  Value lead = properties.empty() ? Value() : makeLead(b, edges, row);
  if (!lead)
    return;
  Value graph = row.getGraph();
  Value end =
      b.make<OffsetOp>(row.getDirection(), graph, b.make<NumOwnedOp>(graph));
  lead = b.make<arith::MinSIOp>(
      lead, b.make<arith::SubIOp>(end, edges.getUpperBound()));
  Value isWorthIt = makeWorthIt(b, row);
  b.setInsertionPointToStart(edges.getBody());
  b.ifThen(isWorthIt, [&] {
    Value position = b.make<arith::AddIOp>(edges.getInductionVar(), lead);
    Value later = b.make<NeighborOp>(row.getDirection(), graph, position);
    for (Value property : properties)
      b.make<PrefetchOp>(property, later);
  });
}

namespace {
struct PrefetchNeighbors
    : spmd::impl::PrefetchNeighborsBase<PrefetchNeighbors> {
  void runOnOperation() override {
    for (scf::ForOp edges : collect<scf::ForOp>(getOperation())) {
      auto row = edges.getLowerBound().getDefiningOp<OffsetOp>();
      if (row && !containsOp<PrefetchOp>(edges))
        prefetch(edges, row);
    }
  }
};
} // namespace
