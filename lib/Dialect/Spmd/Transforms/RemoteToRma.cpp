//===- RemoteToRma.cpp - The general case: one-sided access ---------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/Dominance.h"
#include "mlir/Transforms/CSE.h"

namespace gm::spmd {
#define GEN_PASS_DEF_CACHEREADS
#define GEN_PASS_DEF_REMOTETORMA
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::UpdateOpInterface;

static Value locate(Writer &b, graph::AccessOpInterface access) {
  return b.make<LocateOp>(getGraphOf(access.getProperty()),
                          access.getAccessKey());
}

static void expose(Operation *region, Value property) {
  for (auto earlier = dyn_cast_if_present<ExposeOp>(region->getPrevNode());
       earlier; earlier = dyn_cast_if_present<ExposeOp>(earlier->getPrevNode()))
    if (earlier.getProperty() == property)
      return;
  Writer(region).make<ExposeOp>(property);
}

/// Every rank has the value, so the owner needs no message.
static void updateAtOwner(UpdateOpInterface update) {
  Writer b(update);
  Value index =
      b.make<FindOp>(getGraphOf(update.getProperty()), update.getAccessKey());
  b.ifThen(b.compare(Writer::Predicate::sge, index, 0),
           [&] { cloneUpdate<StoreOp, ReduceOp>(b, update, index); });
  update.erase();
}

template <typename Get>
static void convertLoad(RemoteLoadOp load) {
  Writer b(load);
  load->replaceAllUsesWith(b.make<Get>(load.getProperty(), locate(b, load)));
  load.erase();
}

namespace {
struct CacheReads : spmd::impl::CacheReadsBase<CacheReads> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      RemoteAccesses accesses(parallel);
      for (auto &[property, loads] : accesses.loads) {
        if (getChildAnalysis<Footprint>(parallel).mayWrite(property))
          continue;
        Remarks(*this).missed(loads.front().getLoc(),
                              describe(property) +
                                  " is read one-sidedly, through a cache");
        expose(parallel, property);
        llvm::for_each(loads, convertLoad<CachedGetOp>);
      }
    }
  }
};

struct RemoteToRma : spmd::impl::RemoteToRmaBase<RemoteToRma> {
  void runOnOperation() override;
  void convertRegion(Operation *region);
};
} // namespace

void RemoteToRma::convertRegion(Operation *region) {
  RemoteAccesses accesses(region);
  bool isParallel = isa<ParallelOp>(region);
  llvm::SetVector<Value> exposed;
  exposed.insert_range(accesses.opaqueWrites.keys());
  llvm::SetVector<Operation *> updates;
  for (auto &[property, ops] : accesses.updates) {
    exposed.insert(property);
    for (UpdateOpInterface update : ops)
      updates.insert(update);
  }
  // A plain local reduction would race with another rank's atomic one.
  if (isParallel)
    for (bool grew = true; std::exchange(grew, false);)
      for (ReduceOp local : collect<ReduceOp>(region)) {
        Values properties = cast<UpdateOpInterface>(*local).getProperties();
        if (llvm::any_of(properties,
                         [&](Value v) { return exposed.count(v); }) &&
            updates.insert(local)) {
          exposed.insert_range(properties);
          grew = true;
        }
      }

  Writer after = Writer::after(region);
  for (Value property : exposed)
    if (graph::isFrontier(property))
      after.make<RescanOp>(property);
  for (Operation *op : updates) {
    auto update = cast<UpdateOpInterface>(op);
    if (isParallel && !isa<ReduceOp>(op))
      Remarks(*this).missed(op->getLoc(), "one one-sided write per access to " +
                                              describe(update.getProperty()));
    Writer b(op);
    Value address = isa<ReduceOp>(op)
                        ? b.make<OwnAddressOp>(update.getAccessKey())
                        : locate(b, update);
    cloneUpdate<PutOp, AccumulateOp>(b, update, address);
    op->erase();
  }

  for (auto &[property, loads] : accesses.loads) {
    exposed.insert(property);
    if (isParallel)
      Remarks(*this).missed(loads.front().getLoc(),
                            "one one-sided read per access to " +
                                describe(property));
    llvm::for_each(loads, convertLoad<GetOp>);
  }
  exposed.insert_range(accesses.opaque.keys());
  for (Value property : exposed)
    expose(region, property);
}

void RemoteToRma::runOnOperation() {
  func::FuncOp function = getOperation();
  SmallVector<Operation *> replicated;
  for (Operation *op : collect<Operation *>(function))
    if (isReplicated(op) && (isa<ParallelOp, SoloOp>(op) ||
                             (op->getNumRegions() == 0 && mayBeOneSided(op))))
      replicated.push_back(op);
  for (Operation *op : replicated) {
    if (auto load = dyn_cast<RemoteLoadOp>(op)) {
      expose(op, load.getProperty());
      convertLoad<GetOp>(load);
    } else if (isa<RemoteStoreOp, RemoteReduceOp>(op)) {
      updateAtOwner(cast<UpdateOpInterface>(op));
    } else {
      convertRegion(op);
    }
  }
  IRRewriter rewriter(function);
  eliminateCommonSubExpressions(rewriter, getAnalysis<DominanceInfo>(),
                                function);
  for (Operation *op : collect<Operation *>(function))
    if (Operation *twin = graph::findEarlierTwin(op))
      rewriter.replaceOp(op, twin);
}
