//===- DraftUpdates.cpp - A queue's updates in 16 bits --------------------===//
//
// Only the queue knows whether the values of a step lie close together. The
// test stands around a whole batch, so that no edge pays for it.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"

namespace gm::spmd {
#define GEN_PASS_DEF_DRAFTUPDATES
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

static bool canBeDrafted(PostOp post) {
  Type type = post.getValues()[0].getType();
  return post.getLazy() && (type.isInteger(32) || type.isF32());
}

/// The loop over a batch's slots, if it has all the posts, and they qualify.
static scf::ForOp findBatchLoop(TakeOp take) {
  auto batches = dyn_cast<scf::WhileOp>(take->getParentOp());
  if (!batches || containsOp<IsDraftingOp>(batches))
    return {};
  auto posts = collect<PostOp>(batches);
  if (posts.empty() || !llvm::all_of(posts, canBeDrafted))
    return {};
  for (scf::ForOp loop : batches.getAfterBody()->getOps<scf::ForOp>())
    if (collect<PostOp>(loop).size() == posts.size())
      return loop;
  return {};
}

/// A queue drafts only if much is waiting, which takes a graph of little
/// locality. That saves each edge a test.
static Values cloneAsScattered(Writer &b, scf::ForOp loop) {
  Value yes = b.boolean(true);
  Operation *copy = b.clone(*loop);
  copy->walk([&](Operation *op) {
    for (OpOperand &operand : op->getOpOperands())
      if (operand.get().getDefiningOp<IsScatteredOp>())
        operand.set(yes);
  });
  return copy->getResults();
}

namespace {
struct DraftUpdates : spmd::impl::DraftUpdatesBase<DraftUpdates> {
  void runOnOperation() override {
    for (TakeOp take : collect<TakeOp>(getOperation())) {
      scf::ForOp loop = findBatchLoop(take);
      if (!loop)
        continue;
      Writer b(loop);
      auto copy = [&] { return Values(b.clone(*loop)->getResults()); };
      loop->replaceAllUsesWith(b.ifElse(
          b.make<IsDraftingOp>(take.getQueue()),
          [&] { return cloneAsScattered(b, loop); }, copy));
      loop.erase();
    }
  }
};
} // namespace
