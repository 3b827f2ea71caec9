//===- InferFrontiers.cpp - Flags that filter a loop, as frontiers --------===//
//
// A frontier can only be set or wholly reset. So a loop that writes every flag
// becomes a reset, and a loop that sets those that are true. If that one is a
// copy of other flags, it is filtered by them, and they become a frontier in
// turn.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/Matchers.h"

namespace gm::graph {
#define GEN_PASS_DEF_INFERFRONTIERS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The flags and all that they are swapped with.
static llvm::SetVector<Value> getSwapGroup(Value flags) {
  llvm::SetVector<Value> group;
  group.insert(flags);
  for (size_t i = 0; i < group.size(); ++i)
    for (Operation *user : group[i].getUsers())
      if (isa<SwapOp>(user))
        group.insert_range(user->getOperands());
  return group;
}

static bool onlySets(OpOperand &use) {
  auto update = cast<UpdateOpInterface>(use.getOwner());
  if (use.getOperandNumber() == 0 && update.getKind() != Reduction::Any)
    return update.getKind() == Reduction::Or;
  return llvm::all_of(llvm::zip(update.getProperties(), update.getValues()),
                      [&](auto column) {
                        return std::get<0>(column) != use.get() ||
                               matchPattern(std::get<1>(column), m_One());
                      });
}

/// The loop that gives every node a new flag by this use, or null.
static ForeachOp getOverwriter(OpOperand &use) {
  ForeachOp loop = getOutermostForeach(use.getOwner());
  return loop && overwrites(loop, use.get()) ? loop : nullptr;
}

/// A use that a frontier does not allow, or null.
static Operation *findObstacle(Value flags) {
  for (OpOperand &use : flags.getUses()) {
    Operation *user = use.getOwner();
    if (!isa<LoadOp, SwapOp>(user) && !(isa<UpdateOpInterface>(user) &&
                                        (onlySets(use) || getOverwriter(use))))
      return user;
  }
  return nullptr;
}

static void makeFrontier(PropertyOp property) {
  llvm::SetVector<ForeachOp> overwriters;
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
  for (ForeachOp loop : overwriters)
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
  bool convert(Value flags, ForeachOp loop);
  bool visit(ForeachOp loop);

  DenseSet<Value> refused;
};
} // namespace

bool InferFrontiers::convert(Value flags, ForeachOp loop) {
  llvm::SetVector<Value> group = getSwapGroup(flags);
  for (Value member : group) {
    bool isLocal = member.getDefiningOp<PropertyOp>();
    Operation *obstacle = isLocal ? findObstacle(member) : loop;
    if (!obstacle)
      continue;
    if (refused.insert(flags).second)
      Remarks(*this).missed(
          obstacle->getLoc(),
          "loops that " + describe(flags) +
              " filters look at every node, because " + describe(member) +
              (isLocal ? " may be cleared here for a single node"
                       : " is a parameter"));
    return false;
  }
  for (Value member : group)
    makeFrontier(member.getDefiningOp<PropertyOp>());
  return true;
}

/// Returns whether there is a new frontier.
bool InferFrontiers::visit(ForeachOp loop) {
  Values filters = getGraphOfNodeLoop(loop) ? getFilters(loop) : Values();
  const Value *frontier = llvm::find_if(filters, isFrontier);
  if (frontier == filters.end())
    return getRoundsAround(loop) && llvm::any_of(filters, [&](Value flags) {
             return convert(flags, loop);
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
  refused.clear();
  for (bool again = true; std::exchange(again, false);)
    for (ForeachOp loop : collectForOneMemory(getOperation()))
      again |= visit(loop);
  eraseDeadOps(getOperation());
  for (ForeachOp loop : collectForOneMemory(getOperation()))
    swapInsteadOfCopying(loop);
}
