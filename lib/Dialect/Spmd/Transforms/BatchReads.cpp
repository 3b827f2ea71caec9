//===- BatchReads.cpp - Any reads of nodes, requested ahead ---------------===//

#include "Inspector.h"
#include "RemoteAccesses.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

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
  Batcher(ParallelOp parallel, const Inspectors &inspectors, Remarks remarks,
          size_t maxKeys)
      : parallel(parallel), inspectors(inspectors), remarks(remarks),
        maxKeys(maxKeys) {}
  void run(unsigned maxLevels);

private:
  bool inspect(Batch &batch, bool explain);
  bool runLevel(bool explain);

  ParallelOp parallel;
  const Inspectors &inspectors;
  Remarks remarks;
  size_t maxKeys;
};
} // namespace

static bool isScattered(Operation *op) {
  auto load = dyn_cast<RemoteLoadOp>(op);
  return load && !isAtNeighbor(load) &&
         getLocality(load).kind != Locality::Uniform;
}

bool Batcher::inspect(Batch &batch, bool explain) {
  batch.route = Writer(parallel).make<RouteOp>(getGraphOf(batch.columns[0]));
  auto [inspector, fault] = inspectors.make(
      parallel, llvm::to_vector_of<Operation *>(batch.loads),
      [&](Writer &b, Value node) { b.make<WantOp>(batch.route, node); },
      isScattered);
  if (inspector)
    return true;
  if (explain)
    remarks.missed(batch.loads[0].getLoc(),
                   "this read is not requested ahead, because " + fault);
  batch.route.getDefiningOp()->erase();
  return false;
}

bool Batcher::runLevel(bool explain) {
  Footprint footprint(parallel);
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
    Inspectors inspectors(&getContext());
    for (ParallelOp parallel : collect<ParallelOp>(getOperation()))
      if (getLoop(parallel))
        Batcher(parallel, inspectors, Remarks(*this), maxKeys).run(maxLevels);
  }
};
} // namespace
