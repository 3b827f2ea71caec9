//===- ShareRows.cpp - All threads on the row of a hub --------------------===//
//
// The kernel itself stays as it is: the runtime leaves hubs out of its
// portions. Only their copy of the loop has parallelism inside an iteration.
//
//===----------------------------------------------------------------------===//

#include "Kernel.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"

namespace gm::exec {
#define GEN_PASS_DEF_SHAREROWS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

using graph::ForeachOp;
using graph::Reduction;

static ArrayRef<Type> typesOf(Value accumulator) {
  return cast<graph::AccumulatorType>(accumulator.getType()).getTypes();
}

/// Those of the loop, and then those from outside that it updates.
static llvm::SetVector<Value> findAccumulators(ForeachOp loop) {
  llvm::SetVector<Value> all(llvm::from_range, loop.getAccumulators());
  for (graph::AccumulateOp update : collect<graph::AccumulateOp>(loop))
    if (!isDefinedInside(update.getAccumulator(), loop))
      all.insert(update.getAccumulator());
  return all;
}

static bool canShare(ForeachOp edges) {
  Footprint footprint(edges);
  auto isPlain = [](Value accumulator) {
    return kindOf(accumulator) != Reduction::Any &&
           typesOf(accumulator).front().isIntOrFloat();
  };
  return !footprint.drawsRandom && !containsOp<graph::CurrentOp>(edges) &&
         llvm::all_of(findAccumulators(edges), isPlain) &&
         llvm::none_of(
             llvm::concat<const Value>(footprint.reads, footprint.writes),
             [](Value handle) {
               return graph::isCollection(handle.getType()) ||
                      graph::isTable(handle.getType());
             }) &&
         llvm::all_of(collect<graph::UpdateOpInterface>(edges),
                      [&](graph::UpdateOpInterface update) {
                        return isDefinedInside(update.getAccessKey(), edges);
                      });
}

/// The loops over the row of each of `nodes` that are in no other.
static SmallVector<ForeachOp> findRowLoops(ForeachOp nodes) {
  return llvm::filter_to_vector(collect<ForeachOp>(nodes), [&](ForeachOp loop) {
    auto row = loop.getRange().getDefiningOp<RowOp>();
    return row && row.getSlot() == nodes.getItem() &&
           loop->getParentOfType<LoopLikeOpInterface>() == nodes &&
           canShare(loop);
  });
}

/// Each thread accumulates from the identity, and the old values join in after.
static void shareRow(ForeachOp edges) {
  Writer b(edges);
  llvm::SetVector<Value> accumulators = findAccumulators(edges);
  auto isSum = [](Value v) { return !graph::isSelecting(kindOf(v)); };
  size_t numOwn = edges.getAccumulators().size();
  Values inits;
  for (auto [i, accumulator] : llvm::enumerate(accumulators)) {
    if (i < numOwn && !isSum(accumulator)) {
      llvm::append_range(inits, edges.getInitsOf(edges.getAccumulators()[i]));
      continue;
    }
    inits.push_back(b.identity(kindOf(accumulator), typesOf(accumulator)[0]));
    for (Type payload : typesOf(accumulator).drop_front())
      inits.push_back(b.defaultValue(payload));
  }
  auto row = edges.getRange().getDefiningOp<RowOp>();
  Value count =
      b.make<DivideRowOp>(row.getDirection(), row.getGraph(), row.getSlot());
  auto shared = b.make<ForeachOp>(
      row, ValueRange(accumulators.getArrayRef()).getTypes(), inits);
  shared.setCold(true);
  for (auto [accumulator, own] :
       llvm::zip(accumulators, shared.getAccumulators())) {
    Values results(shared.getResultsOf(own));
    Value(accumulator).replaceUsesWithIf(own, [&](OpOperand &use) {
      return edges->isProperAncestor(use.getOwner());
    });
    if (!isDefinedInside(accumulator, edges)) {
      b.make<graph::AccumulateOp>(accumulator, results);
      continue;
    }
    auto old = cast<BlockArgument>(accumulator);
    if (isSum(old))
      results[0] = b.combine(kindOf(old), edges.getInitsOf(old)[0], results[0]);
    edges.getResultsOf(old).replaceAllUsesWith(results);
  }
  b.setInsertionPointToStart(shared.getBody());
  b.splice(*edges.getBody(),
           ValueRange(shared.getBody()->getArguments()).take_front(1 + numOwn));
  edges.erase();
  addClauses(wrapInKernel(shared, count), shared);
}

/// Runs a copy of the kernel's loop over the nodes that it has left out.
static void addPostponedLoop(KernelOp kernel, ForeachOp nodes) {
  Writer b = Writer::after(kernel);
  SmallVector<OpOperand *> uses(llvm::make_pointer_range(kernel->getUses()));
  ForeachOp hubs;
  Values results = b.ifElse(
      b.compare(Writer::Predicate::eq, kernel.getCount(), 1),
      [&] { return Values(kernel.getResults()); },
      [&] {
        Value range =
            b.make<ListedOp>(nodes.getRange().getType(), b.make<PostponedOp>());
        hubs = cast<ForeachOp>(b.clone(*nodes));
        hubs->setOperand(0, range);
        hubs.getStartValuesMutable().assign(kernel.getResults());
        return Values(hubs.getResults());
      });
  for (OpOperand *use : uses)
    use->set(results[cast<OpResult>(use->get()).getResultNumber()]);
  llvm::for_each(findRowLoops(hubs), shareRow);
}

namespace {
struct ShareRows : exec::impl::ShareRowsBase<ShareRows> {
  using Base::Base;

  void runOnOperation() override {
    for (KernelOp kernel : collect<KernelOp>(getOperation())) {
      auto divide = kernel.getCount().getDefiningOp<DivideOp>();
      auto nodes = dyn_cast<ForeachOp>(kernel.getBody()->front());
      if (!divide || !nodes || kernel.getCold() || divide.getPostponing() ||
          !llvm::is_contained({Work::Nodes, Work::Members}, divide.getWork()) ||
          collect<Operation *>(nodes).size() > budget)
        continue;
      SmallVector<ForeachOp> rows = findRowLoops(nodes);
      if (rows.empty())
        continue;
      divide.setRows(rows[0].getRange().getDefiningOp<RowOp>().getDirection());
      divide.setPostponing(true);
      addPostponedLoop(kernel, nodes);
    }
  }
};
} // namespace
