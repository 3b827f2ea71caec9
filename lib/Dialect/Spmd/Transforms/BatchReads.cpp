//===- BatchReads.cpp - Any reads of nodes, requested ahead ---------------===//
//
// An *inspector* is a copy of the loop in which a read only notes its key, and
// from which everything that the key does not need is gone. It must arrive at
// every key that the loop itself will, so it may not depend on anything that
// changes in between.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"
#include "mlir/IR/Iterators.h"
#include "mlir/Transforms/GreedyPatternRewriteDriver.h"

namespace gm::spmd {
#define GEN_PASS_DEF_BATCHREADS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

namespace {
/// The reads that have one key.
struct Batch {
  SmallVector<RemoteLoadOp> loads;
  llvm::SetVector<Value> columns;
  Value route;
};

class Batcher {
public:
  Batcher(ParallelOp parallel, const FrozenRewritePatternSet &cleanUp,
          Remarks remarks, size_t maxKeys)
      : parallel(parallel), cleanUp(cleanUp), remarks(remarks),
        maxKeys(maxKeys) {}
  void run(unsigned maxLevels);

private:
  bool isScattered(RemoteLoadOp load) const;
  ParallelOp makeInspector(Batch &batch,
                           DenseMap<Operation *, Operation *> &originals);
  /// Why an op in an inspector might not do what it does in the loop, or
  /// nothing.
  std::string findFault(Operation *op, Operation *original);
  bool inspect(Batch &batch, bool explain);
  bool runLevel(bool explain);

  ParallelOp parallel;
  const FrozenRewritePatternSet &cleanUp;
  Remarks remarks;
  size_t maxKeys;
  Footprint footprint;
};
} // namespace

bool Batcher::isScattered(RemoteLoadOp load) const {
  return !isAtNeighbor(load) && getLocality(load).kind != Locality::Uniform;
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

ParallelOp
Batcher::makeInspector(Batch &batch,
                       DenseMap<Operation *, Operation *> &originals) {
  Writer b(parallel);
  auto inspector = b.make<ParallelOp>(TypeRange());
  b.createBlock(&inspector.getRegion());
  IRMapping mapping;
  for (Operation &op : parallel.getBody()->without_terminator())
    b.clone(op, mapping);
  b.make<YieldOp>();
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
  for (RemoteLoadOp load : batch.loads) {
    // An earlier read that surely runs has asked for the node already.
    if (llvm::any_of(batch.loads, [&](RemoteLoadOp other) {
          Operation *later = other->getBlock()->findAncestorOpInBlock(*load);
          return later && other->isBeforeInBlock(later);
        }))
      continue;
    auto copy = cast<RemoteLoadOp>(mapping.lookup(load.getOperation()));
    Writer(copy).make<WantOp>(batch.route, copy.getKey());
  }
  // Dropping one op can leave the result of a branch around others unused.
  for (size_t size = 0;;) {
    SmallVector<Operation *> ops = collect<Operation *>(inspector);
    if (std::exchange(size, ops.size()) == ops.size())
      return inspector;
    (void)applyOpPatternsGreedily(ArrayRef(ops).drop_front(), cleanUp,
                                  GreedyRewriteConfig()
                                      .setScope(&inspector.getRegion())
                                      .enableFolding(false));
    eraseDeadOps(inspector);
    eraseChecks(inspector);
  }
}

std::string Batcher::findFault(Operation *op, Operation *original) {
  if (auto load = dyn_cast<RemoteLoadOp>(op); load && isScattered(load))
    return "it depends on another remote read";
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
  if (isa<WantOp>(op))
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

bool Batcher::inspect(Batch &batch, bool explain) {
  batch.route = Writer(parallel).make<RouteOp>(getGraphOf(batch.columns[0]));
  DenseMap<Operation *, Operation *> originals;
  ParallelOp inspector = makeInspector(batch, originals);
  for (Operation *op : collect<Operation *>(inspector)) {
    std::string fault = findFault(op, originals.lookup(op));
    if (fault.empty())
      continue;
    if (explain)
      remarks.missed(batch.loads[0].getLoc(),
                     "this read is not requested ahead, because " + fault);
    inspector.erase();
    batch.route.getDefiningOp()->erase();
    return false;
  }
  return true;
}

bool Batcher::runLevel(bool explain) {
  footprint = Footprint(parallel);
  llvm::MapVector<std::pair<Value, Value>, Batch> batches;
  for (RemoteLoadOp load : collect<RemoteLoadOp>(parallel)) {
    if (!isScattered(load) || !isa<graph::NodeType>(load.getKey().getType()))
      continue;
    if (footprint.mayWrite(load.getProperty())) {
      if (explain)
        remarks.missed(
            load.getLoc(),
            "this read is not requested ahead, because the loop writes " +
                describe(load.getProperty()));
      continue;
    }
    Batch &batch = batches[{load.getKey(), getGraphOf(load.getProperty())}];
    batch.loads.push_back(load);
    batch.columns.insert(load.getProperty());
  }
  SmallVector<Batch *> taken;
  for (auto &[key, batch] : batches)
    if (taken.size() < maxKeys && inspect(batch, explain))
      taken.push_back(&batch);
  if (taken.empty())
    return false;

  Writer before(parallel), after = Writer::after(parallel);
  makeSuperstep(before, [&] {
    for (Batch *batch : taken)
      before.make<RequestOp>(batch->route, nullptr);
  });
  makeSuperstep(before, [&] {
    for (Batch *batch : taken)
      before.make<ReplyOp>(batch->route, batch->columns.getArrayRef(),
                           ValueRange());
  });
  for (Batch *batch : taken) {
    for (RemoteLoadOp load : batch->loads) {
      remarks.passed(load.getLoc(),
                     "this read of " + describe(load.getProperty()) +
                         " is requested ahead, once per node and rank");
      auto column = llvm::find(batch->columns, load.getProperty()) -
                    batch->columns.begin();
      load->replaceAllUsesWith(Writer(load).make<AnswerOp>(
          load.getType(), batch->route, load.getKey(), column));
      load.erase();
    }
    after.make<FreeOp>(batch->route);
  }
  return true;
}

void Batcher::run(unsigned maxLevels) {
  for (unsigned level = 0; level < maxLevels; ++level)
    if (!runLevel(/*explain=*/false)) {
      runLevel(/*explain=*/true);
      return;
    }
}

namespace {
struct BatchReads : spmd::impl::BatchReadsBase<BatchReads> {
  using Base::Base;

  void runOnOperation() override {
    // These drop the results and accumulators that an inspector does not need.
    RewritePatternSet patterns(&getContext());
    graph::ForeachOp::getCanonicalizationPatterns(patterns, &getContext());
    scf::IfOp::getCanonicalizationPatterns(patterns, &getContext());
    FrozenRewritePatternSet cleanUp(std::move(patterns));
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (getLoop(parallel))
        Batcher(parallel, cleanUp, Remarks(*this), maxKeys).run(maxLevels);
  }
};
} // namespace
