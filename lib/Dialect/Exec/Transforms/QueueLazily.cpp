//===- QueueLazily.cpp - Nodes join a queue when their turn is near -------===//
//
// Until the horizon passes it, the stored value is the only trace of an update.
// So nothing else in the loop may overwrite the property's mirrors, change its
// values, or look at the queue.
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

/// Whether `op` starts each step of a loop, in the order of what `outbox`
/// selects, and ends the loop.
template <typename Advance>
static bool leadsSteps(Operation *op, Operation *steps, OutboxOp outbox) {
  auto advance = dyn_cast<Advance>(op);
  auto loop = dyn_cast<scf::WhileOp>(steps);
  return advance && loop && advance.getKind() == outbox.getKind() &&
         advance.getPriority() == outbox.getColumns()[0] &&
         loop.getConditionOp().getCondition() == advance.getMore();
}

/// Why the posts of a loop over ready nodes cannot be lazy, or nothing.
static StringRef findFault(graph::ForeachOp loop, OutboxOp outbox,
                           Value queue) {
  Operation *steps = getRoundsAround(loop);
  for (Operation *user : queue.getUsers())
    if (auto advance = dyn_cast<graph::AdvanceOp>(user);
        advance && advance.getWide())
      return "a step may take all nodes of one value together";
  if (!outbox.selectsNumberForFrontier() ||
      !llvm::all_of(collect<PostOp>(loop), [](PostOp post) {
        return post.getKey().getDefiningOp<NeighborOp>();
      }))
    return "its updates are not of one number alone, at a neighbour";
  if (!canHandOver(loop))
    return "its steps update more than the queue's priority";

  auto isLeader = [&](Operation *user) {
    return leadsSteps<graph::AdvanceOp>(user, steps, outbox) ||
           leadsSteps<ProgressOp>(user, steps, outbox);
  };
  auto isHarmless = [&](Operation *user) {
    if (auto load = dyn_cast<LoadOp>(user))
      return load.getKey() == loop.getItem();
    if (isa<PostOp>(user))
      return loop->isAncestor(user);
    return user == loop.getRange().getDefiningOp() ||
           isa<DeliverOp, TrickleOp>(user) || isLeader(user);
  };
  Values handles(outbox.getColumns());
  handles.push_back(outbox);
  for (Value handle : handles)
    for (Operation *user : handle.getUsers())
      if (steps->isAncestor(user) && !isHarmless(user))
        return "something else uses the queue or its priority meanwhile";
  // Every step must get to the loop, which is where the horizon moves.
  if (loop->getParentOp()->getParentOp() != steps ||
      llvm::none_of(queue.getUsers(), isLeader))
    return "a step may skip its nodes";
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
          posts[0].getLoc(),
          "a node joins the queue each time that it improves, because " + why);
    Remarks(*this).passed(posts[0].getLoc(),
                          "a node joins the queue only when its " +
                              describe(outbox.getColumns()[0]) +
                              " is nearly the best");
    for (PostOp post : posts)
      post.setLazy(true);
  }
};
} // namespace
