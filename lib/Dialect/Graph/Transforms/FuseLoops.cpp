//===- FuseLoops.cpp - Loops over the same nodes, as one ------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

namespace gm::graph {
#define GEN_PASS_DEF_FUSELOOPS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// A longer body gains nothing more, and takes ever longer to compile.
constexpr size_t kMostOps = 200;

/// Whether a loop stays as easy to distribute when it has more in it.
static bool isPlain(ForeachOp loop) {
  Footprint footprint(loop);
  auto isFar = [](AccessOpInterface access) {
    Locality::Kind kind = getLocality(access).kind;
    return kind != Locality::Owned && kind != Locality::Neighbor;
  };
  return getGraphOfNodeLoop(loop) && !footprint.isObservable() &&
         collect<Operation *>(loop).size() < kMostOps &&
         llvm::none_of(collect<AccessOpInterface>(loop), isFar) &&
         llvm::none_of(
             footprint.writes,
             [&](Value handle) {
               Type type = handle.getType();
               return !isDefinedInside(handle, loop) &&
                      (isCollection(type) || isTable(type));
             });
}

/// Whether an iteration of one depends only on the same node's in the other.
static bool meetOnlyAtItem(ForeachOp first, ForeachOp second) {
  auto check = [&](ForeachOp writer, ForeachOp other) {
    Footprint others(other);
    return llvm::all_of(Footprint(writer).writes, [&](Value handle) {
      return !others.mayTouch(handle) || (touchesOnlyAtItem(first, handle) &&
                                          touchesOnlyAtItem(second, handle));
    });
  };
  return check(first, second) && check(second, first);
}

/// The ops between the two that `second` needs, if they can go before `first`
/// and `second` can pass the rest.
static std::optional<SmallVector<Operation *>> findNeeded(ForeachOp first,
                                                          ForeachOp second) {
  Footprint footprint(second);
  llvm::SmallDenseSet<Value> inputs(llvm::from_range, getInputs(second));
  auto isNeeded = [&](Operation *op) {
    return llvm::any_of(op->getResults(),
                        [&](Value v) { return inputs.contains(v); });
  };
  SmallVector<Operation *> needed;
  for (Operation *op = second->getPrevNode(); op != first;
       op = op->getPrevNode()) {
    if (!isNeeded(op)) {
      if (footprint.conflictsWith(Footprint(op)))
        return std::nullopt;
      continue;
    }
    if (!isPure(op) && !isa<PropertyOp, FrontierOp>(op))
      return std::nullopt;
    needed.insert(needed.begin(), op);
    inputs.insert_range(getInputs(op));
  }
  return isNeeded(first) ? std::nullopt : std::optional(needed);
}

static ForeachOp fuse(ForeachOp first, ForeachOp second) {
  SmallVector<Type> types;
  Values inits;
  for (ForeachOp loop : {first, second}) {
    llvm::append_range(types, ValueRange(loop.getAccumulators()).getTypes());
    llvm::append_range(inits, loop.getInits());
  }
  Writer b(first);
  auto fused = b.make<ForeachOp>(first.getRange(), types, inits);
  b.setInsertionPointToEnd(fused.getBody());
  ValueRange accumulators = fused.getAccumulators(),
             results = fused.getResults();
  for (ForeachOp loop : {first, second}) {
    Values arguments{fused.getItem()};
    size_t count = loop.getAccumulators().size();
    llvm::append_range(arguments, accumulators.take_front(count));
    accumulators = accumulators.drop_front(count);
    b.splice(*loop.getBody(), arguments);
    loop->replaceAllUsesWith(results.take_front(loop.getNumResults()));
    results = results.drop_front(loop.getNumResults());
    loop.erase();
  }
  return fused;
}

namespace {
struct FuseLoops : graph::impl::FuseLoopsBase<FuseLoops> {
  void runOnOperation() override {
    DenseMap<Block *, ForeachOp> previous;
    for (ForeachOp loop : collectOutermost(getOperation())) {
      ForeachOp &first = previous[loop->getBlock()];
      ForeachOp fused = first ? tryFusing(first, loop) : nullptr;
      first = fused ? fused : loop;
    }
  }

  ForeachOp tryFusing(ForeachOp first, ForeachOp second) {
    if (getGraphOfNodeLoop(first) != getGraphOfNodeLoop(second) ||
        !isPlain(first) || !isPlain(second) || !meetOnlyAtItem(first, second))
      return nullptr;
    auto needed = findNeeded(first, second);
    if (!needed)
      return nullptr;
    for (Operation *op : *needed)
      op->moveBefore(first);
    Remarks(*this).passed(
        second.getLoc(), "shares one pass over the nodes with the loop before");
    return fuse(first, second);
  }
};
} // namespace
