//===- ThreadLoops.cpp - A second version of a loop, for threads ----------===//
//
// An iteration is the single writer of its own node and out-edges. Only a
// property that is written anywhere else needs atomic updates. In a queue's
// step even that has a single writer: each slot belongs to a lane, to which the
// others hand their updates. The first
// version stays as it is, so one thread pays for none of this.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"
#include "llvm/ADT/TypeSwitch.h"

namespace gm::spmd {
#define GEN_PASS_DEF_THREADLOOPS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

static std::optional<Work> findWork(Operation *range) {
  return TypeSwitch<Operation *, std::optional<Work>>(range)
      .Case<OwnedOp, InnerFirstOp>([](auto) { return Work::Nodes; })
      .Case([](OwnedMembersOp) { return Work::Members; })
      .Case([](OwnedReadyOp) { return Work::Queue; })
      .Case([](BatchesOp) { return Work::Batches; })
      .Case([](SweptOp) { return Work::Sweep; })
      .Case([](StripsOp) { return Work::Strips; })
      .Default(std::nullopt);
}

/// Why two threads cannot run `op` at once, or nothing.
static StringRef findFault(Operation *op, graph::ForeachOp loop) {
  if (isa<GetOp, CachedGetOp, PutOp, AccumulateOp, LocateOp, RemoteLoadOp,
          RemoteStoreOp, RemoteReduceOp, graph::IncidentOp, graph::TargetOp,
          graph::EdgeAtOp, graph::HasEdgeOp>(op) ||
      (isa<graph::ForOp, graph::ForeachOp>(op) &&
       op->getOperand(0).getDefiningOp<graph::IncidentOp>()))
    return "it makes one-sided accesses";
  auto post = dyn_cast<PostOp>(op);
  if (isa<WantOp>(op) || (post && !post.getKey().getType().isIndex()))
    return "it fills a table of other ranks' nodes";
  Footprint own;
  own.addOwn(op);
  if (own.unknown || own.actsOutside)
    return "it prints or runs foreign code";
  // Even a read may sort a set or rebuild a map's heap.
  for (Value handle : llvm::concat<const Value>(own.reads, own.writes))
    if ((graph::isCollection(handle.getType()) ||
         graph::isTable(handle.getType())) &&
        !isDefinedInside(handle, loop))
      return "it uses a collection that is declared outside it";
  return "";
}

/// Whether `index` is the loop's slot, or one of that slot's out-edges.
static bool isOwn(Value index, graph::ForeachOp loop) {
  Value range = graph::getRangeOfItem(index);
  auto row = range ? range.getDefiningOp<RowOp>() : nullptr;
  return index == loop.getItem() || (row && row.getSlot() == loop.getItem());
}

namespace {
struct Write {
  Operation *op;
  Values columns;
  bool isOwn;
};
} // namespace

static SmallVector<Write> findWrites(graph::ForeachOp loop) {
  SmallVector<Write> writes;
  loop.walk([&](Operation *op) {
    if (auto post = dyn_cast<PostOp>(op))
      writes.push_back(
          {op, post.getOutbox().getDefiningOp()->getOperands(), false});
    else if (auto update = dyn_cast<graph::UpdateOpInterface>(op))
      writes.push_back(
          {op, update.getProperties(), isOwn(update.getAccessKey(), loop)});
  });
  return writes;
}

/// Marks the accesses that may meet another thread's write. Returns a property
/// that has several writers, if there is one.
static Value markShared(graph::ForeachOp loop) {
  SmallVector<Write> writes = findWrites(loop);
  llvm::SetVector<Value> contended;
  DenseSet<Value> written, watched;
  bool hasPayload = false;
  bool handsOver = canHandOver(loop);
  for (Write &write : writes) {
    written.insert_range(write.columns);
    if (!write.isOwn && !handsOver)
      contended.insert_range(write.columns);
  }
  auto isContended = [&](Value column) { return contended.contains(column); };
  Builder b(loop);
  for (LoadOp load : collect<LoadOp>(loop))
    if (isContended(load.getProperty()) ||
        (written.contains(load.getProperty()) &&
         (handsOver || !isOwn(load.getKey(), loop)))) {
      load->setAttr(SpmdDialect::kSharedAttr, b.getStringAttr("atomic"));
      watched.insert(load.getProperty());
    }
  for (Write &write : writes)
    hasPayload |=
        llvm::any_of(write.columns, isContended) &&
        !llvm::all_of(llvm::drop_begin(write.columns), graph::isFrontier);
  for (Write &write : writes) {
    StringRef how;
    if (handsOver)
      how = "handed";
    else if (llvm::any_of(write.columns, isContended))
      how = hasPayload ? "locked" : "atomic";
    else if (llvm::any_of(write.columns,
                          [&](Value v) { return watched.contains(v); }))
      how = "watched";
    if (!how.empty())
      write.op->setAttr(SpmdDialect::kSharedAttr, b.getStringAttr(how));
  }
  return contended.empty() ? Value() : contended.front();
}

/// The direction of a row that each iteration goes through.
static graph::DirectionAttr findRows(graph::ForeachOp loop) {
  if (auto strips = loop.getRange().getDefiningOp<StripsOp>())
    return strips.getDirectionAttr();
  for (RowOp row : collect<RowOp>(loop))
    if (row.getSlot() == loop.getItem())
      return row.getDirectionAttr();
  return nullptr;
}

namespace {
struct ThreadLoops : spmd::impl::ThreadLoopsBase<ThreadLoops> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (graph::ForeachOp loop = getLoop(parallel))
        consider(loop);
  }

  void consider(graph::ForeachOp loop) {
    Operation *range = loop.getRange().getDefiningOp();
    std::optional<Work> work = findWork(range);
    if (!work)
      return;
    for (Operation *op : collect<Operation *>(loop))
      if (StringRef why = findFault(op, loop); !why.empty())
        return Remarks(*this).missed(
            op->getLoc(), "the loop uses one thread per rank, because " + why);

    Writer b(loop);
    Value count = b.make<DivideOp>(*work, range->getOperand(0), findRows(loop));
    Values results = b.ifElse(
        b.compare(Writer::Predicate::sgt, count, 1),
        [&] { return makeThreads(b, loop, *work, count); },
        [&]() -> Values { return b.clone(*loop)->getResults(); });
    loop->replaceAllUsesWith(results);
    loop.erase();
  }

  Values makeThreads(Writer &b, graph::ForeachOp loop, Work work, Value count) {
    auto threads = b.make<ThreadsOp>(loop.getResultTypes(), count,
                                     b.getTypeArrayAttr(getReductions(loop)));
    OpBuilder::InsertionGuard guard(b);
    b.createBlock(&threads.getRegion());
    Value range = loop.getRange();
    if (isa<OwnedOp, OwnedMembersOp, StripsOp>(range.getDefiningOp()))
      range = b.make<PortionsOp>(range);
    auto copy = cast<graph::ForeachOp>(b.clone(*loop));
    copy->setOperand(0, range);
    b.make<YieldOp>(copy.getResults());
    // A sweep never runs two neighbours at once, and strips share no row.
    bool isApart = work == Work::Sweep || work == Work::Strips;
    if (Value property = isApart ? Value() : markShared(copy))
      Remarks(*this).passed(loop.getLoc(), "threads update " +
                                               describe(property) +
                                               " atomically");
    return threads.getResults();
  }
};
} // namespace
