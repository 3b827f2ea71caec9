//===- InferFrontiers.cpp - Flags that filter a loop, as frontiers --------===//
//
// A frontier can only be set or wholly reset. So a loop that writes every flag
// becomes a reset, and a loop that sets those that are true. If that one is a
// copy of other flags, it is filtered by them, and they become a frontier in
// turn.
//
//===----------------------------------------------------------------------===//

#include "Frontiers.h"
#include "mlir/IR/Matchers.h"

namespace gm::graph {
#define GEN_PASS_DEF_INFERFRONTIERS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static void toFrontier(PropertyOp property) {
  llvm::SetVector<Operation *> overwriters;
  SmallVector<StoreOp> stores;
  for (OpOperand &use : property->getUses())
    if (isa<StoreOp>(use.getOwner()) && !onlySets(use)) {
      overwriters.insert(getOverwriter(use));
      stores.push_back(cast<StoreOp>(use.getOwner()));
    }
  auto frontier = Writer(property).make<FrontierOp>(property.getGraph());
  frontier->setDiscardableAttrs(property->getDiscardableAttrDictionary());
  property->replaceAllUsesWith(frontier);
  property.erase();
  for (Operation *loop : overwriters)
    Writer(loop).make<ResetOp>(frontier);
  for (StoreOp store : stores) {
    Writer b(store);
    if (!matchPattern(store.getValue(), m_Zero()))
      b.ifThen(store.getValue(), [&] {
        b.make<StoreOp>(frontier, store.getKey(), b.boolean(true));
      });
    store.erase();
  }
}

/// A copy of a frontier that is reset next is a swap with the empty target.
static void swapInsteadOfCopying(ForeachOp loop) {
  auto members = loop.getRange().getDefiningOp<MembersOp>();
  auto stores = collect<StoreOp>(loop);
  if (!members || stores.size() != 1 || !isFrontier(stores[0].getProperty()))
    return;
  Value source = members.getFrontier(), target = stores[0].getProperty();
  for (Operation *op : collect<Operation *>(loop)) {
    auto branch = dyn_cast<scf::IfOp>(op);
    bool isTaken = branch && matchPattern(branch.getCondition(), m_One()) &&
                   branch.getElseRegion().empty();
    if (op != loop && op != stores[0] && !isTaken &&
        (op->getNumRegions() != 0 || !isPure(op)))
      return;
  }
  auto findToucher = [&](Value flags, auto step) {
    Operation *op = loop;
    while ((op = step(op)) && !Footprint(op).mayTouch(flags)) {
    }
    return dyn_cast_if_present<ResetOp>(op);
  };
  ResetOp before =
      findToucher(target, [](Operation *op) { return op->getPrevNode(); });
  ResetOp after =
      findToucher(source, [](Operation *op) { return op->getNextNode(); });
  if (!before || !after || source == target ||
      stores[0].getKey() != loop.getItem() || loop.getNumResults() != 0)
    return;
  Writer(loop).make<SwapOp>(target, source);
  loop.erase();
  after.erase();
}

namespace {
struct InferFrontiers : graph::impl::InferFrontiersBase<InferFrontiers> {
  void runOnOperation() override;
  bool convert(Value flags, ParallelLoop loop);
  bool visit(ParallelLoop loop);

  /// Flags that stay plain, and need no further remark.
  DenseSet<Value> settled;
};
} // namespace

bool InferFrontiers::convert(Value flags, ParallelLoop loop) {
  if (Verdict obstacle = proveListable(flags, loop)) {
    Remarks(*this).missed(obstacle->op->getLoc(),
                          describe(flags) + " is not kept as a list, because " +
                              obstacle->why);
    settled.insert(flags);
    return false;
  }
  for (Value member : getSwapGroup(flags))
    toFrontier(member.getDefiningOp<PropertyOp>());
  return true;
}

/// Returns whether there is a new frontier.
bool InferFrontiers::visit(ParallelLoop loop) {
  // A traversal has its filter in its range, and a schedule that decides.
  auto traversal = dyn_cast<TraverseOp>(*loop);
  WhereOp where = traversal ? getFrontierToList(traversal) : nullptr;
  Values filters = getGraphOfNodeLoop(loop) ? getFilters(loop) : Values();
  if (where && where.getValue().getType().isInteger(1))
    filters = {where.getProperty()};

  const Value *frontier = llvm::find_if(filters, isFrontier);
  if (frontier == filters.end())
    return llvm::any_of(filters, [&](Value flags) {
      return (where || (getRoundsAround(loop) && !settled.contains(flags))) &&
             convert(flags, loop);
    });
  Remarks(*this).passed(loop.getLoc(), "visits only the nodes where " +
                                           describe(*frontier) + " is true");
  Writer b(loop);
  loop->setOperand(0, b.make<MembersOp>(*frontier));
  for (Value load : getLoadsAtItem(loop, *frontier))
    load.replaceAllUsesWith(b.boolean(true));
  eraseDeadOps(loop);
  return false;
}

void InferFrontiers::runOnOperation() {
  settled.clear();
  for (TraverseOp loop : collect<TraverseOp>(getOperation()))
    if (auto where = loop.getRange().getDefiningOp<WhereOp>();
        where && getRoundsAround(loop) && !getFrontierToList(loop))
      settled.insert(where.getProperty());
  for (bool again = true; std::exchange(again, false);)
    for (ParallelLoop loop : collectParallelLoops(getOperation()))
      again |= visit(loop);
  eraseDeadOps(getOperation());
  for (ParallelLoop loop : collectParallelLoops(getOperation()))
    if (auto copy = dyn_cast<ForeachOp>(*loop))
      swapInsteadOfCopying(copy);
}
