//===- UpdateInPlace.cpp - One buffer in place of two ---------------------===//
//
// A second buffer keeps the old values for other nodes to read. Once those
// reads have moved ahead of the loop, as terms or as chains, it serves no
// purpose.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_UPDATEINPLACE
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// The loop over all owned nodes in which `op` accesses the item, if that
/// loop's region comes before `swap` in its block.
static graph::ForeachOp getLoopAtItem(Operation *op, graph::SwapOp swap) {
  auto parallel = op->getParentOfType<ParallelOp>();
  graph::ForeachOp loop = parallel ? getLoop(parallel) : nullptr;
  bool fits = loop && isa<LoadOp, StoreOp>(op) &&
              op->getOperand(1) == loop.getItem() &&
              loop.getRange().getDefiningOp<OwnedOp>() &&
              parallel->getBlock() == swap->getBlock() &&
              parallel->isBeforeInBlock(swap);
  return fits ? loop : nullptr;
}

namespace {
struct Buffers {
  bool analyze();
  void rewrite();

  graph::SwapOp swap;
  Value kept, second;
  /// The store that first fills `second` with the old values, if there is one.
  StoreOp copy = nullptr;
  /// The loop that has all other stores.
  graph::ForeachOp loop = nullptr;
};
} // namespace

bool Buffers::analyze() {
  if (!second.getDefiningOp<graph::PropertyOp>() || kept == second)
    return false;
  bool isFilled = false;
  SmallVector<StoreOp> stores;
  swap->getBlock()->walk([&](StoreOp store) {
    if (store.getProperty() == second)
      stores.push_back(store);
  });
  if (stores.empty() || !second.hasNUses(stores.size() + 1))
    return false;
  for (StoreOp store : stores) {
    graph::ForeachOp around = getLoopAtItem(store, swap);
    if (!around)
      return false;
    auto old = store.getValue().getDefiningOp<LoadOp>();
    bool isCertain = store->getParentOp() == around;
    isFilled |= isCertain;
    if (store == stores[0] && isCertain && old && old.getProperty() == kept &&
        getLoopAtItem(old, swap) == around)
      copy = store;
    else if (std::exchange(loop, around) &&
             loop != getLoopAtItem(stores.back(), swap))
      return false;
  }
  if (!isFilled || !loop || llvm::any_of(stores, [&](StoreOp store) {
        return store != copy && !loop->isAncestor(store);
      }))
    return false;

  Operation *region = loop->getParentOp();
  for (Operation *user : kept.getUsers())
    if (region->isAncestor(user) &&
        (!isa<LoadOp>(user) || getLoopAtItem(user, swap) != loop))
      return false;
  bool isPast = false;
  for (Operation *op = stores[0]->getParentOfType<ParallelOp>(); op != swap;
       op = op->getNextNode()) {
    Footprint footprint(op);
    if (isPast ? footprint.mayTouch(kept) : footprint.mayWrite(kept))
      return false;
    isPast |= op == region;
  }
  return true;
}

void Buffers::rewrite() {
  if (copy)
    copy.erase();
  for (LoadOp load : collect<LoadOp>(loop))
    if (load.getProperty() == kept)
      load->moveBefore(&loop.getBody()->front());
  swap.erase();
  second.replaceAllUsesWith(kept);
}

namespace {
struct UpdateInPlace : spmd::impl::UpdateInPlaceBase<UpdateInPlace> {
  void runOnOperation() override {
    for (graph::SwapOp swap : collect<graph::SwapOp>(getOperation())) {
      Buffers buffers{swap, swap.getFirst(), swap.getSecond()};
      if (!buffers.analyze())
        continue;
      Remarks(*this).passed(buffers.loop.getLoc(),
                            describe(buffers.kept) +
                                " is updated in place, because no other "
                                "node reads it during the loop");
      buffers.rewrite();
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
