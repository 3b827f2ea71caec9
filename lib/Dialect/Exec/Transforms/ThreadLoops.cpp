//===- ThreadLoops.cpp - Parallel loops as kernels ------------------------===//
//
// An iteration is the single writer of its own node and out-edges. Only a
// property that is written anywhere else needs atomic updates.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::exec {
#define GEN_PASS_DEF_THREADLOOPS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// Why two threads cannot run an op of the loop's body at once, or nothing.
static std::string findFault(Operation *op, graph::ForeachOp loop) {
  Footprint own;
  own.addOwn(op);
  if (own.unknown || own.actsOutside)
    return "it prints or runs foreign code";
  if (Reach reach = getReach(op); reach != Reach::Local)
    return reach == Reach::OneSided
               ? "it makes one-sided accesses"
               : ("'" + op->getName().getStringRef() + "' may not be local")
                     .str();
  if (isa<graph::UpdateOpInterface>(op) &&
      loop.getRange().getDefiningOp<OwnedReadyOp>())
    return "two threads may take the same node from its queue";
  auto isShared = [&](Value handle) { return !isDefinedInside(handle, loop); };
  // Even a read may sort a set or rebuild a map's heap.
  for (Value handle : llvm::concat<const Value>(own.reads, own.writes))
    if (isShared(handle) && (graph::isCollection(handle.getType()) ||
                             graph::isTable(handle.getType())))
      return "it uses a collection that is declared outside it";
  auto post = dyn_cast<PostOp>(op);
  if (isa<StoreOp, ReduceOp>(op) ||
      (post && post.getKey().getType().isIndex()) ||
      llvm::none_of(own.writes, isShared))
    return "";
  if (post || isa<WantOp>(op))
    return "it fills a table of other ranks' nodes";
  return ("'" + op->getName().getStringRef() + "' has no form for threads")
      .str();
}

/// Whether `index` is the loop's slot, or one of that slot's out-edges.
static bool isOwn(Value index, graph::ForeachOp loop) {
  Value range = graph::getRangeOfItem(index);
  auto row = range ? range.getDefiningOp<RowOp>() : nullptr;
  return index == loop.getItem() || (row && row.getSlot() == loop.getItem());
}

/// Lists the properties in which the threads of a kernel may meet.
static void addClauses(KernelOp kernel, graph::ForeachOp loop) {
  SmallVector<Values> updates;
  llvm::SetVector<Value> written, contended, watched;
  loop.walk([&](Operation *op) {
    Values columns = getUpdatedColumns(op);
    if (columns.empty())
      return;
    // The runtime applies these, perhaps to another thread's own node.
    if (auto post = dyn_cast<PostOp>(op); post && post.getLazy())
      return void(watched.insert(columns.front()));
    written.insert_range(columns);
    auto update = dyn_cast<graph::UpdateOpInterface>(op);
    if (!update || !isOwn(update.getAccessKey(), loop))
      contended.insert_range(columns);
    updates.push_back(std::move(columns));
  });
  for (LoadOp load : collect<LoadOp>(loop))
    if (Value property = load.getProperty(); written.contains(property) &&
                                             !contended.contains(property) &&
                                             !isOwn(load.getKey(), loop))
      watched.insert(property);
  kernel.getWatchedMutable().assign(watched.getArrayRef());
  kernel.getContendedMutable().assign(contended.getArrayRef());
  if (contended.empty())
    return;

  // A frontier's flag is only ever set, so it needs no lock as a payload.
  bool hasPayload = llvm::any_of(updates, [&](ArrayRef<Value> columns) {
    return llvm::any_of(columns, [&](Value v) { return contended.count(v); }) &&
           !llvm::all_of(columns.drop_front(), graph::isFrontier);
  });
  kernel.setProtocol(hasPayload ? Protocol::Locked : Protocol::Atomic);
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
struct ThreadLoops : exec::impl::ThreadLoopsBase<ThreadLoops> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (graph::ForeachOp loop = getLoop(parallel))
        consider(loop);
  }

  void consider(graph::ForeachOp loop) {
    auto range = loop.getRange().getDefiningOp<DivisibleRangeInterface>();
    if (!range)
      return;
    Remarks remarks(*this);
    for (auto ops = collect<Operation *>(loop);
         Operation *op : llvm::drop_begin(ops))
      if (std::string why = findFault(op, loop); !why.empty())
        return remarks.missed(
            op->getLoc(), "the loop uses one thread per rank, because " + why);

    Writer b(loop);
    Work work = range.getWork();
    Value count = b.make<DivideOp>(work, range.getSource(), findRows(loop));
    auto kernel = b.make<KernelOp>(loop.getResultTypes(), count,
                                   b.getTypeArrayAttr(getReductions(loop)),
                                   ProtocolAttr(), ValueRange(), ValueRange());
    kernel.setCold(loop.getCold());
    loop->replaceAllUsesWith(kernel);
    b.createBlock(&kernel.getRegion());
    loop->moveBefore(b.make<exec::YieldOp>(loop.getResults()));
    // A sweep never runs two neighbours at once, and strips share no row.
    if (work != Work::Sweep && work != Work::Strips)
      addClauses(kernel, loop);
    if (kernel.getProtocol())
      remarks.passed(loop.getLoc(), "threads update " +
                                        describe(kernel.getContended()[0]) +
                                        " atomically");
  }
};
} // namespace
