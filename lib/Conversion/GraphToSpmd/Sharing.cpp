//===- Sharing.cpp - Collections that a parallel loop changes -------------===//

#include "Sharing.h"

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Support/Loops.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Whether this use changes the collection without looking at it.
static bool isBlindWrite(OpOperand &use) {
  Operation *op = use.getOwner();
  if (use.getOperandNumber() != 0)
    return false;
  if (auto combine = dyn_cast<CombineOp>(op))
    return combine.getHow() != Combination::Intersect &&
           combine.getHow() != Combination::Toggle;
  return isa<InsertOp, EraseOp, ClearOp, UpdateOp>(op);
}

/// Whether the runtime answers this use while the collection is shared.
static bool worksWhileShared(OpOperand &use) {
  return isBlindWrite(use) || isa<ContainsOp, GetOp>(use.getOwner());
}

static bool mayWrite(OpOperand &use) {
  Footprint own;
  own.addOwn(use.getOwner());
  return own.mayWrite(getContainer(use.get()));
}

Sharing::Sharing(ForeachOp loop) {
  Footprint footprint(loop);
  // An op that does not declare its effects may change all that it is given.
  if (footprint.unknown)
    loop.getBody()->walk([&](Operation *op) {
      for (OpOperand &use : op->getOpOperands())
        if (mayWrite(use))
          footprint.writes.insert(getContainer(use.get()));
    });
  for (Value handle : footprint.writes)
    if (!isDefinedInside(handle, loop) &&
        (isCollection(handle.getType()) || isTable(handle.getType())))
      changed.insert(handle);

  // Uses of collections that other iterations may use too.
  SmallVector<OpOperand *> uses;
  DenseSet<Value> changedRemotely;
  auto addUsesOf = [&](Operation *op) {
    for (OpOperand &use : op->getOpOperands()) {
      if (!isCollection(use.get().getType()))
        continue;
      Value root = getContainer(use.get());
      auto element = use.get().getDefiningOp<ElementOp>();
      bool lentInside = element && loop->isAncestor(element);
      if (isDefinedInside(root, loop) ||
          (lentInside && getLocality(element).kind == Locality::Owned))
        continue;
      uses.push_back(&use);
      if (lentInside && !isBlindWrite(use))
        replicated.insert(root);
      // A handle that was lent earlier does not outlive the start of sharing.
      if (mayWrite(use) || !lentInside)
        changedRemotely.insert(root);
    }
  };
  loop.getBody()->walk(addUsesOf);
  loop.walk([&](LoopLikeOpInterface inner) {
    if (isa<ForeachOp, ForOp>(inner))
      if (auto items = inner->getOperand(0).getDefiningOp<ItemsOp>())
        addUsesOf(items);
  });

  for (OpOperand *use : uses) {
    Value root = getContainer(use->get());
    if (!changed.contains(root) || !changedRemotely.contains(root))
      continue;
    auto element = use->get().getDefiningOp<ElementOp>();
    bool isShared =
        use->get() == root || (element && loop->isAncestor(element));
    if (!isShared || !worksWhileShared(*use)) {
      obstacle = use->getOwner();
      container = root;
      return;
    }
  }
}
