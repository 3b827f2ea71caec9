//===- ExpandDeferred.cpp - Deferred writes as ordinary ones --------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_EXPANDDEFERRED
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
struct Deferral {
  explicit Deferral(PendingOp pending) : pending(pending) {
    for (Operation *user : pending->getUsers()) {
      if (auto write = dyn_cast<DeferOp>(user))
        writes.push_back(write);
      else
        commit = cast<CommitOp>(user);
    }
  }

  /// Whether the writes already cost a pass over the graph.
  bool isDense() {
    return !getOutermostForeach(pending) &&
           llvm::any_of(writes, [](DeferOp op) {
             ForeachOp loop = getOutermostForeach(op);
             return loop && isOverWholeGraph(loop);
           });
  }

  bool writesEveryElement() {
    return llvm::any_of(writes, [&](DeferOp write) {
      auto loop = dyn_cast<ForeachOp>(write->getParentOp());
      return loop && isOverWholeGraph(loop) &&
             write.getKey() == loop.getItem() &&
             loop->getBlock() == pending->getBlock();
    });
  }

  void useSecondProperty(Value graph);
  void useMap();

  PendingOp pending;
  SmallVector<DeferOp> writes;
  CommitOp commit;
};
} // namespace

void Deferral::useSecondProperty(Value graph) {
  TypedValue<PropertyType> property = pending.getProperty();
  // Beside the first, so that a loop around the commit allocates nothing.
  Value next =
      Writer::afterValue(property).make<PropertyOp>(property.getType(), graph);
  if (StringAttr name = getSourceName(property))
    setSourceName(next, "next " + name.getValue());
  if (!writesEveryElement()) {
    Writer b(pending);
    b.forEach(b.allOf(property.getType().getKey(), graph), [&](Value key) {
      b.make<StoreOp>(next, key, b.load(property, key));
    });
  }
  for (DeferOp write : writes)
    Writer(write).make<StoreOp>(next, write.getKey(), write.getValue());
  Writer(commit).make<SwapOp>(property, next);
}

void Deferral::useMap() {
  PendingType type = pending.getType();
  Value map = Writer(pending).make<CollectionOp>(
      MapType::get(type.getKey(), type.getValue()));
  for (DeferOp write : writes) {
    Writer b(write);
    b.assertNotNil(write.getKey());
    b.make<UpdateOp>(Reduction::Any, map, write.getKey(), write.getValue());
  }
  Writer b(commit);
  b.forEach(b.make<ItemsOp>(map), [&](Value key) {
    b.make<StoreOp>(pending.getProperty(), key, b.make<GetOp>(map, key));
  });
}

namespace {
struct ExpandDeferred : graph::impl::ExpandDeferredBase<ExpandDeferred> {
  void runOnOperation() override {
    for (PendingOp pending : collect<PendingOp>(getOperation())) {
      Deferral deferral(pending);
      if (deferral.isDense())
        deferral.useSecondProperty(getGraphOf(pending.getProperty()));
      else
        deferral.useMap();
      for (Operation *user : llvm::to_vector(pending->getUsers()))
        user->erase();
      pending.erase();
    }
  }
};
} // namespace
