//===- ThreadLoops.cpp - Parallel loops as kernels ------------------------===//

#include "Kernel.h"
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

/// Whether the loop takes only the elements of its own node and out-edges.
static bool usesOnlyOwn(Value table, graph::ForeachOp loop) {
  return llvm::all_of(table.getUsers(), [&](Operation *user) {
    auto element = dyn_cast<graph::ElementOp>(user);
    if (!loop->isAncestor(user))
      return !element || llvm::none_of(user->getUsers(), [&](Operation *op) {
        return loop->isAncestor(op) || isa<graph::ItemsOp>(op);
      });
    if (!element)
      return false;
    if (auto edge = element.getKey().getDefiningOp<EdgeOp>())
      return edge.getDirection() == graph::Direction::Out &&
             edge.getSlot() == loop.getItem();
    auto node = element.getKey().getDefiningOp<NodeOp>();
    return node && node.getSlot() == loop.getItem();
  });
}

/// Whether `op` only writes to its thread's journal, or reads a collection
/// without sorting it or building its heap.
static bool leavesAsItIs(Operation *op, Value collection) {
  Type type = collection.getType();
  if (isa<graph::ItemOp, graph::ForeachOp, graph::ForOp>(op))
    return isa<graph::OrderType, graph::SeqType>(type) &&
           graph::isScalar(graph::getKeyType(type));
  return isa<graph::SizeOp, graph::ContainsOp, graph::GetOp, graph::InsertOp,
             graph::EraseOp, graph::ClearOp, graph::UpdateOp, graph::CombineOp,
             WantKeyOp>(op) &&
         op->getOperand(0) == collection &&
         llvm::none_of(op->getOperands().drop_front(), [&](Value other) {
           return getContainer(other) == collection;
         });
}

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
  auto isShared = [&](Value handle) { return !isDefinedInside(handle, loop); };
  auto isContainer = [](Value handle) {
    return graph::isCollection(handle.getType()) ||
           graph::isTable(handle.getType());
  };
  Values handles;
  for (Value handle : llvm::concat<const Value>(own.reads, own.writes))
    if (isShared(handle))
      handles.push_back(handle);
  bool writes = llvm::any_of(own.writes, isShared);
  bool usesContainer = llvm::any_of(handles, isContainer);
  if ((isa<graph::UpdateOpInterface>(op) || usesContainer) &&
      loop.getRange().getDefiningOp<OwnedReadyOp>())
    return "two threads may take the same node from its queue";
  for (Value handle : llvm::make_filter_range(handles, isContainer))
    if (graph::isTable(handle.getType()) && !usesOnlyOwn(handle, loop))
      return "it uses other nodes' elements of " + describe(handle);
    else if (!graph::isTable(handle.getType()) && !leavesAsItIs(op, handle))
      return "it needs all of " + describe(handle);
  if (!writes || usesContainer ||
      isa<StoreOp, ReduceOp, PostOp, WantOp, graph::AddRowOp>(op))
    return "";
  if (auto update = dyn_cast<UpdateLaneOp>(op))
    return isOwnIndex(update.getKey(), loop) ? ""
                                             : "it reduces neighbours' vectors";
  return ("'" + op->getName().getStringRef() + "' has no form for threads")
      .str();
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

    Work work = range.getWork();
    KernelOp kernel =
        wrapInKernel(loop, Writer(loop).make<DivideOp>(work, range.getSource(),
                                                       findRows(loop)));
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
