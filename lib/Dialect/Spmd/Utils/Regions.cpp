//===- Regions.cpp - The parallel regions of the spmd dialect -------------===//

#include "gm/Dialect/Spmd/Utils/Regions.h"

#include "gm/Analysis/Statements.h"

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::Direction;
using graph::Reduction;

graph::ForeachOp spmd::getLoop(ParallelOp parallel) {
  auto loops = parallel.getOps<graph::ForeachOp>();
  return llvm::hasSingleElement(loops) ? *loops.begin() : nullptr;
}

Values spmd::getUpdatedColumns(Operation *op) {
  if (auto post = dyn_cast<PostOp>(op))
    return post.getOutbox().getDefiningOp<OutboxOp>().getColumns();
  auto update = dyn_cast<graph::UpdateOpInterface>(op);
  return update ? update.getProperties() : Values();
}

bool spmd::isOverlapped(Value property) {
  return llvm::any_of(property.getUsers(), [](Operation *user) {
    auto refresh = dyn_cast<RefreshOp>(user);
    return refresh && refresh.getOverlapped();
  });
}

Value spmd::getLocalIndex(OpBuilder &builder, Value element) {
  if (auto node = element.getDefiningOp<NodeOp>())
    return node.getSlot();
  auto edge = element.getDefiningOp<EdgeOp>();
  if (edge.getDirection() == Direction::Out)
    return edge.getPosition();
  return EdgeMirrorOp::create(builder, edge.getLoc(), edge.getGraph(),
                              edge.getPosition());
}

Values spmd::findDeciders(graph::ForeachOp loop) {
  Footprint footprint(loop);
  // Whether the run stops must not depend on which items a rank skips. And
  // other ranks count on this one to take part in every batch.
  if (footprint.isObservable() || footprint.mayStop ||
      getReach(loop) == Reach::InStep)
    return {};
  Values deciders;
  for (Value handle : footprint.writes) {
    if (!llvm::is_contained(loop.getAccumulators(), handle) &&
        isDefinedInside(handle, loop))
      continue;
    if (!isa<graph::AccumulatorType>(handle.getType()) ||
        !getValueType(cast<graph::AccumulatorType>(handle.getType()))
             .isInteger(1) ||
        (kindOf(handle) != Reduction::Or && kindOf(handle) != Reduction::And))
      return {};
    deciders.push_back(handle);
  }
  return deciders;
}

BeginSweepOp spmd::findSweep(Operation *op) {
  auto parallel = op->getParentOfType<ParallelOp>();
  if (!parallel || !llvm::hasSingleElement(parallel.getOps<BeginSweepOp>()))
    return nullptr;
  return *parallel.getOps<BeginSweepOp>().begin();
}

SmallVector<Type> spmd::getReductions(graph::ForeachOp loop) {
  Builder b(loop);
  SmallVector<Type> reductions;
  for (BlockArgument accumulator : loop.getAccumulators()) {
    auto type = cast<graph::AccumulatorType>(accumulator.getType());
    if (type.getKind() != graph::Reduction::Any) {
      reductions.push_back(type);
      continue;
    }
    SmallVector<Type, 2> types{b.getI1Type(), type.getTypes().front()};
    reductions.back() = b.getType<graph::AccumulatorType>(graph::Reduction::Or,
                                                          ArrayRef(types));
  }
  return reductions;
}

bool spmd::isInSweep(Operation *op) {
  auto parallel = op->getParentOfType<ParallelOp>();
  return parallel && parallel.getOrdered();
}
