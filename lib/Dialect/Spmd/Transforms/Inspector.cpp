//===- Inspector.cpp - Working out a loop's keys before it runs -----------===//

#include "Inspector.h"

#include "RemoteAccesses.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Iterators.h"
#include "mlir/Transforms/GreedyPatternRewriteDriver.h"

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

// These drop the results and accumulators that an inspector does not need.
Inspectors::Inspectors(MLIRContext *context) {
  RewritePatternSet patterns(context);
  graph::ForeachOp::getCanonicalizationPatterns(patterns, context);
  scf::IfOp::getCanonicalizationPatterns(patterns, context);
  cleanUp = std::move(patterns);
}

/// Erases the ops that are only left because they may stop the run, which the
/// loop itself will do.
static void eraseChecks(ParallelOp inspector) {
  inspector.getBody()->walk<WalkOrder::PostOrder, ReverseIterator>(
      [&](Operation *op) {
        if (!op->use_empty())
          return;
        Footprint footprint(op);
        if (!footprint.mayStop || footprint.isObservable() ||
            !llvm::all_of(footprint.writes, [&](Value handle) {
              return isDefinedInside(handle, op);
            }))
          return;
        op->erase();
      });
}

static void eraseUnneeded(ParallelOp inspector,
                          const FrozenRewritePatternSet &cleanUp) {
  // Dropping one op can leave the result of a branch around others unused.
  for (size_t size = 0;;) {
    SmallVector<Operation *> ops = collect<Operation *>(inspector);
    if (std::exchange(size, ops.size()) == ops.size())
      return;
    (void)applyOpPatternsGreedily(ArrayRef(ops).drop_front(), cleanUp,
                                  GreedyRewriteConfig()
                                      .setScope(&inspector.getRegion())
                                      .enableFolding(false));
    eraseDeadOps(inspector);
    eraseChecks(inspector);
  }
}

/// Why an op in an inspector might not do what its `original` does in the loop,
/// or nothing.
static std::string findFault(Operation *op, Operation *original,
                             ParallelOp parallel, const Footprint &footprint) {
  if (isa<scf::WhileOp, arith::DivSIOp, arith::RemSIOp, OwnedReadyOp>(op) &&
      !isPure(op))
    return "working out its key might fail or never end";
  Footprint own;
  own.addOwn(op);
  if (own.isObservable())
    return "its key depends on chance or on foreign code";
  // The inspector has lost the `Error` that may stand guard before this.
  if (own.mayStop && footprint.actsOutside)
    return "working out its key might fail before the loop's own output";
  if (isa<WantOp, WantKeyOp>(op))
    return "";
  for (Value handle : llvm::concat<const Value>(own.reads, own.writes)) {
    if (isDefinedInside(handle, op->getParentOfType<ParallelOp>()) ||
        !footprint.mayWrite(handle))
      continue;
    // An iteration's own element is safe until that iteration writes it.
    auto isLaterOwnWrite = [&](Operation *user) {
      return !parallel->isAncestor(user) || isa<LoadOp, RemoteLoadOp>(user) ||
             (isa<StoreOp, ReduceOp>(user) &&
              user->getOperand(1) == original->getOperand(1) &&
              alwaysPrecedes(original, user));
    };
    if (!isa<LoadOp>(op) ||
        original->getOperand(1) != getLoop(parallel).getItem() ||
        !isa_and_nonnull<OwnedOp, OwnedMembersOp>(
            getLoop(parallel).getRange().getDefiningOp()) ||
        !llvm::all_of(handle.getUsers(), isLaterOwnWrite))
      return "its key depends on " + describe(handle) +
             ", which the loop writes";
  }
  return "";
}

/// Whether two values are computed alike, from what the loop does not write.
static bool isSameKey(Value a, Value b, const Footprint &loop) {
  Operation *first = a.getDefiningOp(), *second = b.getDefiningOp();
  if (a == b || !first || !second)
    return a == b;
  bool isStable =
      isa<LoadOp, RemoteLoadOp>(first)
          ? !loop.mayWrite(first->getOperand(0))
          : isMemoryEffectFree(first) && first->getNumRegions() == 0;
  return isStable && first->getNumResults() == 1 &&
         OperationEquivalence::isEquivalentTo(
             first, second,
             [&](Value x, Value y) { return success(isSameKey(x, y, loop)); },
             nullptr, OperationEquivalence::IgnoreLocations);
}

Inspectors::Result
Inspectors::make(ParallelOp parallel, ArrayRef<Operation *> reads,
                 function_ref<void(Writer &, Value)> want,
                 function_ref<bool(Operation *)> isBarred) const {
  Footprint footprint(parallel);
  Writer b(parallel);
  auto inspector = b.make<ParallelOp>(TypeRange());
  b.createBlock(&inspector.getRegion());
  IRMapping mapping;
  for (Operation &op : parallel.getBody()->without_terminator())
    b.clone(op, mapping);
  b.make<YieldOp>();
  DenseMap<Operation *, Operation *> originals;
  for (auto [original, copy] : mapping.getOperationMap())
    originals[copy] = original;

  for (Operation *op : collect<Operation *>(inspector)) {
    Footprint own;
    own.addOwn(op);
    bool isPrivate = llvm::all_of(own.writes, [&](Value handle) {
      return isDefinedInside(handle, inspector);
    });
    if (op->getNumResults() == 0 && op->getNumRegions() == 0 &&
        (!isPrivate || own.isObservable())) {
      originals.erase(op);
      op->erase();
    }
  }
  for (Operation *read : reads) {
    // An earlier read that surely runs has asked for the key already.
    if (llvm::any_of(reads, [&](Operation *other) {
          Operation *later = other->getBlock()->findAncestorOpInBlock(*read);
          return later && other->isBeforeInBlock(later) &&
                 isSameKey(other->getOperand(1), read->getOperand(1),
                           footprint);
        }))
      continue;
    Operation *copy = mapping.lookup(read);
    Writer at(copy);
    want(at, copy->getOperand(1));
  }
  eraseUnneeded(inspector, cleanUp);

  for (Operation *op : collect<Operation *>(inspector)) {
    std::string fault =
        isBarred(op) ? "it depends on another remote read"
                     : findFault(op, originals.lookup(op), parallel, footprint);
    if (fault.empty())
      continue;
    inspector.erase();
    return {nullptr, fault};
  }
  return {inspector, ""};
}
