//===- QueueLazily.cpp - A queue applies updates in batches ---------------===//
//
// A step may visit its nodes in any order, so it may also see an update late.
// But the runtime writes a value and its payload one after the other, so the
// step must not read the payload, or write either in another way.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::exec {
#define GEN_PASS_DEF_QUEUELAZILY
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// Why the posts of a loop over ready nodes cannot be lazy, or nothing.
static StringRef findFault(graph::ForeachOp loop, OutboxOp outbox,
                           Value queue) {
  if (outbox.getQueue() != queue ||
      isDefinedInside(outbox, loop->getParentOp()) ||
      llvm::any_of(collect<PostOp>(loop),
                   [&](PostOp post) { return post.getOutbox() != outbox; }))
    return "they do not all select a value at a neighbour, for this queue "
           "alone";
  if (!collect<graph::UpdateOpInterface>(loop).empty())
    return "the step also writes in another way";
  if (Footprint(loop).unknown ||
      llvm::any_of(collect<LoadOp>(loop), [&](LoadOp load) {
        return llvm::is_contained(outbox.getColumns().drop_front(),
                                  load.getProperty());
      }))
    return "the step may read their payload";
  return "";
}

namespace {
struct QueueLazily : exec::impl::QueueLazilyBase<QueueLazily> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (graph::ForeachOp loop = getLoop(parallel))
        consider(loop);
  }

  void consider(graph::ForeachOp loop) {
    auto ready = loop.getRange().getDefiningOp<OwnedReadyOp>();
    auto posts = collect<PostOp>(loop);
    if (!ready || posts.empty() || posts[0].getLazy())
      return;
    auto outbox = posts[0].getOutbox().getDefiningOp<OutboxOp>();
    if (StringRef why = findFault(loop, outbox, ready.getQueue()); !why.empty())
      return Remarks(*this).missed(
          posts[0].getLoc(), "updates are applied one by one, because " + why);
    Remarks(*this).passed(posts[0].getLoc(),
                          "the queue applies the updates of " +
                              describe(outbox.getColumns()[0]) + " in batches");
    for (PostOp post : posts)
      post.setLazy(true);
  }
};
} // namespace
