//===- PrefetchNeighbors.cpp - Asking for neighbours' values ahead --------===//
//
// On a graph without locality, each neighbour's value is a cache miss. The
// processor overlaps only those of one row, because it mispredicts the row's
// end. So each iteration asks for the value that a later one will need.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"

namespace gm::exec {
#define GEN_PASS_DEF_PREFETCHNEIGHBORS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// The node property that `op` touches first at `slot`, or null.
static Value getPropertyAt(Operation *op, Value slot) {
  if (auto load = dyn_cast<LoadOp>(op); load && load.getKey() == slot)
    return load.getProperty();
  auto post = dyn_cast<PostOp>(op);
  if (!post || post.getKey() != slot)
    return {};
  return getUpdatedColumns(post).front();
}

/// The properties that every iteration of a row's loop touches at its
/// neighbour. Flags are left out, since they are small enough for the cache.
/// Vectors are in even under a condition, since they are too large for it.
static llvm::SetVector<Value> findGathers(Block &body) {
  llvm::SetVector<Value> properties;
  for (NeighborOp neighbor : body.getOps<NeighborOp>()) {
    if (neighbor.getPosition() != body.getArgument(0))
      continue;
    for (Operation &op : body)
      if (Value property = getPropertyAt(&op, neighbor);
          property && !graph::getValueType(property.getType()).isInteger(1))
        properties.insert(property);
    for (Operation *user : neighbor->getUsers())
      if (isa<LoadOp>(user) && graph::isVector(user->getResult(0).getType()))
        properties.insert(getPropertyAt(user, neighbor));
  }
  return properties;
}

namespace {
struct PrefetchNeighbors
    : exec::impl::PrefetchNeighborsBase<PrefetchNeighbors> {
  using Base::Base;

  void runOnOperation() override {
    for (RowOp row : collect<RowOp>(getOperation()))
      if (Value slots = graph::getRangeOfItem(row.getSlot()); getWork(slots))
        for (Operation *edges : row->getUsers())
          consider(edges, row, slots);
  }

  void consider(Operation *edges, RowOp row, Value slots);
  Value makeLead(Writer &b, RowOp row, Value slots);
  Value makeWorthIt(Writer &b, Value graph, Value slots);
};
} // namespace

/// From each position of the row to one that comes soon, and that exists.
Value PrefetchNeighbors::makeLead(Writer &b, RowOp row, Value slots) {
  auto offset = [&](Value slot) -> Value {
    return b.make<OffsetOp>(row.getDirection(), row.getGraph(), slot);
  };
  Value end = offset(b.plus(row.getSlot(), 1)), lead = b.index(distance);
  // In a list, a long row looks ahead in itself, and a short one into the next.
  if (isListed(slots)) {
    Value first = offset(row.getSlot());
    Value next = offset(b.make<AheadOp>(row.getSlot(), 1));
    Value isLong = b.compare(Writer::Predicate::sgt,
                             b.make<arith::SubIOp>(end, first), 2 * distance);
    lead = b.make<arith::SelectOp>(isLong, lead,
                                   b.make<arith::SubIOp>(next, first));
  }
  Value total = offset(b.make<NumOwnedOp>(row.getGraph()));
  return b.make<arith::MinSIOp>(lead, b.make<arith::SubIOp>(total, end));
}

/// A sweep's runs are short, so in a large graph the values around each are
/// cold, however good its locality.
Value PrefetchNeighbors::makeWorthIt(Writer &b, Value graph, Value slots) {
  Value isScattered = b.make<IsScatteredOp>(graph);
  if (getWork(slots) != Work::Sweep || isListed(slots))
    return isScattered;
  return b.make<arith::OrIOp>(
      isScattered,
      b.compare(Writer::Predicate::sgt, b.make<NumOwnedOp>(graph), warmNodes));
}

void PrefetchNeighbors::consider(Operation *edges, RowOp row, Value slots) {
  auto unordered = dyn_cast<graph::ForeachOp>(edges);
  if (unordered ? !findDeciders(unordered).empty() : !isa<graph::ForOp>(edges))
    return;
  Block &body = edges->getRegion(0).front();
  llvm::SetVector<Value> properties = findGathers(body);
  if (properties.empty() || containsOp<PrefetchOp>(edges))
    return;
  Writer b(edges);
  Value lead = makeLead(b, row, slots);
  Value isWorthIt = makeWorthIt(b, row.getGraph(), slots);
  b.setInsertionPointToStart(&body);
  b.ifThen(isWorthIt, [&] {
    Value position = b.make<arith::AddIOp>(body.getArgument(0), lead);
    Value later =
        b.make<NeighborOp>(row.getDirection(), row.getGraph(), position);
    for (Value property : properties)
      b.make<PrefetchOp>(property, later);
  });
}
