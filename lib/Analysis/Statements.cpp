//===- Statements.cpp - Parallel loops that are simple statements ---------===//

#include "gm/Analysis/Statements.h"

#include "gm/Analysis/Assumptions.h"
#include "gm/Analysis/Footprint.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

ParallelLoop gm::getParallelLoopAround(Operation *op) {
  ParallelLoop outermost;
  while ((op = op->getParentOfType<ParallelLoop>()))
    outermost = cast<ParallelLoop>(op);
  return outermost;
}

SmallVector<ParallelLoop> gm::collectParallelLoops(Operation *root) {
  SmallVector<ParallelLoop> loops;
  root->walk<WalkOrder::PreOrder>([&](ParallelLoop loop) {
    loops.push_back(loop);
    return WalkResult::skip();
  });
  return loops;
}

Value gm::getGraphOfNodeLoop(Operation *op) {
  auto loop = dyn_cast<ParallelLoop>(op);
  auto nodes = loop ? loop.getRange().getDefiningOp<NodesOp>() : nullptr;
  return nodes && !getParallelLoopAround(op) ? nodes.getGraph() : Value();
}

bool gm::isPointwise(ParallelLoop loop) {
  auto visit = [&](Operation *op) {
    auto access = dyn_cast<AccessOpInterface>(op);
    bool leaves = access ? access.getAccessKey() != loop.getItem()
                         : isa<LoopLikeOpInterface>(op);
    return leaves ? WalkResult::interrupt() : WalkResult::advance();
  };
  return !loop.getBody()->walk(visit).wasInterrupted();
}

/// The ops in `loop` that have `handle` as an operand.
static SmallVector<Operation *> usersIn(ParallelLoop loop, Value handle) {
  SmallVector<Operation *> users;
  loop.getBody()->walk([&](Operation *op) {
    if (llvm::is_contained(op->getOperands(), handle))
      users.push_back(op);
  });
  return users;
}

bool gm::touchesOnlyAtItem(ParallelLoop loop, Value handle) {
  return isa<PropertyType>(handle.getType()) && !isTable(handle.getType()) &&
         llvm::all_of(usersIn(loop, handle), [&](Operation *user) {
           auto access = dyn_cast<AccessOpInterface>(user);
           return access && access.getAccessKey() == loop.getItem();
         });
}

Values gm::getLoadsAtItem(ParallelLoop loop, Value property) {
  Values loads;
  for (Operation *user : loop.getItem().getUsers())
    if (auto load = dyn_cast<LoadOp>(user);
        load && load.getProperty() == property)
      loads.push_back(load);
  return loads;
}

/// How often every path through `region` stores `property`; none if they
/// differ.
static std::optional<unsigned> countStores(Region &region, Value property) {
  unsigned count = 0;
  for (Operation &op : region.getOps()) {
    count += llvm::is_contained(op.getOperands(), property);
    SmallVector<std::optional<unsigned>> inner;
    for (Region &nested : op.getRegions())
      inner.push_back(countStores(nested, property));
    if (!isa<scf::IfOp>(op))
      inner.push_back(0);
    if (!inner[0] || !llvm::all_equal(inner))
      return std::nullopt;
    count += *inner[0];
  }
  return count;
}

bool gm::overwrites(ParallelLoop loop, Value property) {
  return getGraphOfNodeLoop(loop) == getGraphOf(property) &&
         touchesOnlyAtItem(loop, property) &&
         llvm::all_of(usersIn(loop, property), llvm::IsaPred<StoreOp>) &&
         countStores(loop->getRegion(0), property) == 1U;
}

std::optional<Assignment> Assignment::match(Operation *op) {
  if (!isa<ForeachOp>(op) || !getGraphOfNodeLoop(op) ||
      op->getNumResults() != 0)
    return std::nullopt;
  auto loop = cast<ForeachOp>(op);
  Block &body = *loop.getBody();
  auto store = body.empty() ? nullptr : dyn_cast<StoreOp>(body.back());
  if (!store || store.getKey() != loop.getItem())
    return std::nullopt;
  for (Operation &other : body)
    if (&other != store && &other != store.getValue().getDefiningOp())
      return std::nullopt;
  Assignment assignment{store.getProperty(), {}, {}};
  auto load = store.getValue().getDefiningOp<LoadOp>();
  if (load && load.getKey() == loop.getItem() &&
      load.getProperty() != assignment.target)
    assignment.source = load.getProperty();
  else if (!matchPattern(store.getValue(), m_Constant(&assignment.constant)))
    return std::nullopt;
  return assignment;
}

Values gm::getFilters(ParallelLoop loop) {
  llvm::SetVector<Value> flags;
  loop.getBody()->walk([&](LoadOp load) {
    if (load.getKey() == loop.getItem() && load.getType().isInteger(1))
      flags.insert(load.getProperty());
  });
  return llvm::filter_to_vector(flags, [&](Value flag) {
    return isGuardedBy(loop, getLoadsAtItem(loop, flag));
  });
}

Operation *gm::getRoundsAround(Operation *op) {
  do
    op = op->getParentOfType<LoopLikeOpInterface>();
  while (isa_and_nonnull<ParallelLoop>(op));
  return op;
}
