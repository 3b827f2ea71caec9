//===- AggregateWrites.cpp - Remote writes as combined messages -----------===//
//
// A parallel loop promises an iteration's writes to the others only by its end,
// so they may wait until then. What must not change is that the iteration
// itself sees them.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_AGGREGATEWRITES
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::Reduction;
using graph::UpdateOpInterface;

namespace {
/// The remote updates of one property in one parallel loop.
struct Group {
  Reduction kind() { return updates.front().getKind(); }

  SmallVector<UpdateOpInterface> updates;
  /// The property, and those of the payload.
  Values columns;
  /// Remote reads of any of them.
  SmallVector<RemoteLoadOp> loads;
};

struct AggregateWrites : spmd::impl::AggregateWritesBase<AggregateWrites> {
  using Base::Base;
  void runOnOperation() override;
  void aggregate(ParallelOp parallel, Value property);
};
} // namespace

static bool readsComeFirst(Group &group) {
  return llvm::all_of(group.loads, [&](RemoteLoadOp load) {
    return llvm::all_of(group.updates, [&](UpdateOpInterface update) {
      return alwaysPrecedes(load, update);
    });
  });
}

static bool combinesByArithmetic(Reduction kind) {
  return kind == Reduction::Add || kind == Reduction::Mul;
}

/// Whether the mirrors can serve as the outbox and for the reads at once.
static bool fitsInMirrors(Group &group) {
  auto isMirrored = [](graph::AccessOpInterface access) {
    return isa<graph::NodeType>(access.getAccessKey().getType()) &&
           isAtNeighbor(access);
  };
  if (!llvm::all_of(group.updates, isMirrored))
    return false;
  // A mirror holds a sum's part, not its value, and no frontier that is
  // payload.
  return llvm::all_of(group.loads, [&](RemoteLoadOp load) {
    Value property = load.getProperty();
    return isMirrored(load) && !combinesByArithmetic(group.kind()) &&
           (property == group.columns.front() || !graph::isFrontier(property));
  });
}

/// An access that shares a property with the group but differs from it.
static Operation *findRival(Group &group, RemoteAccesses &accesses) {
  for (Value column : group.columns) {
    if (Operation *opaque = accesses.opaque.lookup(column))
      return opaque;
    for (UpdateOpInterface update : accesses.updates[column]) {
      // A frontier is only ever set, so the order of its writers is no matter.
      bool setsFrontier = graph::isFrontier(column) &&
                          column != group.columns.front() &&
                          column != update.getProperty();
      if (!setsFrontier && (update.getKind() != group.kind() ||
                            update.getProperties() != group.columns))
        return update;
    }
  }
  return nullptr;
}

/// Whether nothing in `scope` changes the reduced property but by the box's own
/// kind, so that what a mirror once sent stays a bound on the owner's value.
static bool onlyImproves(OutboxOp outbox, Operation *scope) {
  Value property = outbox.getColumns().front();
  auto isDefinedOutside = [&](Value v) { return !isDefinedInside(v, scope); };
  if (!llvm::all_of(outbox.getColumns(), isDefinedOutside))
    return false;
  return llvm::all_of(property.getUses(), [&](OpOperand &use) {
    Operation *user = use.getOwner();
    // Another box may have moved out of `scope` already.
    bool actsInside = scope->isAncestor(user) ||
                      (isa<OutboxOp>(user) &&
                       llvm::any_of(user->getUsers(), [&](Operation *op) {
                         return scope->isAncestor(op);
                       }));
    if (!actsInside || isa<RefreshOp>(user) ||
        !Footprint(user).mayWrite(property))
      return true;
    if (auto other = dyn_cast<OutboxOp>(user))
      return use.getOperandNumber() == 0 && other.getKind() == outbox.getKind();
    auto update = dyn_cast<UpdateOpInterface>(user);
    return update && use.getOperandNumber() == 0 &&
           update.getKind() == outbox.getKind();
  });
}

void AggregateWrites::aggregate(ParallelOp parallel, Value property) {
  RemoteAccesses accesses(parallel);
  Group group;
  group.updates = llvm::filter_to_vector(
      accesses.updates.lookup(property),
      [&](UpdateOpInterface op) { return op.getProperty() == property; });
  if (group.updates.empty())
    return;
  group.columns = group.updates.front().getProperties();
  if (onlyFrontiers && llvm::none_of(group.columns, graph::isFrontier))
    return;
  for (Value column : group.columns)
    llvm::append_range(group.loads, accesses.loads.lookup(column));

  Remarks remarks(*this);
  std::string subject = "remote writes to " + describe(property);
  if (Operation *rival = findRival(group, accesses))
    return remarks.missed(rival->getLoc(),
                          subject + " stay one-sided, because the loop writes "
                                    "it in more than one way");
  bool mirrored = fitsInMirrors(group);
  if (!mirrored && !readsComeFirst(group))
    return remarks.missed(group.loads.front().getLoc(),
                          subject + " stay one-sided, because an iteration may "
                                    "read here what it has just written");
  remarks.passed(group.updates.front().getLoc(),
                 subject + " are combined " +
                     (mirrored ? "in mirrors" : "per target") +
                     " and sent after the loop");

  OutboxMode mode = mirrored ? OutboxMode::Sparse : OutboxMode::Hashed;
  if (mirrored && combinesByArithmetic(group.kind()) &&
      containsOp<OwnedOp>(parallel))
    mode = OutboxMode::Dense;
  Writer before(parallel), after = Writer::after(parallel);
  Value outbox = before.make<OutboxOp>(group.kind(), mode, group.columns);
  if (mirrored && !group.loads.empty()) {
    // The reduced value decides whether a mirror takes the payload.
    llvm::SetVector<Value> read;
    read.insert(property);
    for (RemoteLoadOp load : group.loads) {
      read.insert(load.getProperty());
      readMirror(load);
    }
    for (Value column : read)
      before.make<RefreshOp>(column);
  }
  for (UpdateOpInterface update : group.updates) {
    Writer b(update);
    Value key = update.getAccessKey();
    b.make<PostOp>(outbox, mirrored ? getLocalIndex(b, key) : key,
                   update.getValues());
    update.erase();
  }
  after.make<DeliverOp>(outbox);
  after.make<CloseOp>(outbox);
}

static void keepOpen(OutboxOp outbox) {
  if (outbox.getMode() != OutboxMode::Sparse ||
      !graph::isSelecting(outbox.getKind()))
    return;
  Operation *point = findHoistPoint(
      outbox, [&](Operation *scope) { return onlyImproves(outbox, scope); });
  if (point == outbox)
    return;
  outbox->moveBefore(point);
  for (Operation *user : outbox->getUsers())
    if (isa<CloseOp>(user))
      user->moveAfter(point);
}

void AggregateWrites::runOnOperation() {
  for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
    for (Value property :
         llvm::to_vector(RemoteAccesses(parallel).updates.keys()))
      aggregate(parallel, property);
  for (OutboxOp outbox : collect<OutboxOp>(getOperation()))
    keepOpen(outbox);
  eraseDeadOps(getOperation());
}
