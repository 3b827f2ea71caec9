//===- MirrorVectors.cpp - Vectors at owned nodes and neighbours ----------===//
//
// What this pass leaves of `graph.load_lane` and `graph.update_lane` is
// one-sided, a number at a time.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_MIRRORVECTORS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::Reduction;

/// Both ops take the key second.
static Locality::Kind localityOf(Operation *access) {
  return getLocality(access->getOperand(1), access).kind;
}
static bool isAtOwn(Operation *access) {
  return localityOf(access) == Locality::Owned;
}
static bool isAtMirror(Operation *access) {
  return localityOf(access) == Locality::Neighbor &&
         isa<graph::NodeType>(access->getOperand(1).getType());
}

static void localizeLoad(graph::LoadLaneOp load) {
  Writer b(load);
  load->replaceAllUsesWith(b.make<LoadLaneOp>(
      load.getProperty(), getLocalIndex(b, load.getKey()), load.getLane()));
  load.erase();
}

static void localizeUpdate(graph::UpdateLaneOp update) {
  Writer b(update);
  b.make<UpdateLaneOp>(update.getKind(), update.getProperty(),
                       getLocalIndex(b, update.getKey()), update.getLane(),
                       update.getValue());
  update.erase();
}

namespace {
/// Those of one property in one loop.
struct LaneAccesses {
  /// Whether the mirrors can collect all that goes to other ranks.
  bool combinesInMirrors() {
    Reduction kind = updates.front().getKind();
    return kind != Reduction::Any && loads.empty() &&
           llvm::all_of(updates, [&](graph::UpdateLaneOp update) {
             return update.getKind() == kind &&
                    (isAtOwn(update) || isAtMirror(update));
           });
  }

  SmallVector<graph::LoadLaneOp> loads;
  SmallVector<graph::UpdateLaneOp> updates;
};

struct MirrorVectors : spmd::impl::MirrorVectorsBase<MirrorVectors> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      llvm::MapVector<Value, LaneAccesses> byProperty;
      for (auto load : collect<graph::LoadLaneOp>(parallel))
        byProperty[load.getProperty()].loads.push_back(load);
      for (auto update : collect<graph::UpdateLaneOp>(parallel))
        byProperty[update.getProperty()].updates.push_back(update);
      for (auto &[property, accesses] : byProperty)
        localize(parallel, property, accesses);
    }
    eraseDeadOps(getOperation());
  }

  void localize(ParallelOp parallel, Value property, LaneAccesses &accesses);
};
} // namespace

void MirrorVectors::localize(ParallelOp parallel, Value property,
                             LaneAccesses &accesses) {
  Remarks remarks(*this);
  std::string subject = "neighbours' vectors of " + describe(property);
  if (!llvm::all_of(accesses.updates, isAtOwn)) {
    graph::UpdateLaneOp first = accesses.updates.front();
    if (!accesses.combinesInMirrors())
      return remarks.missed(first.getLoc(),
                            describe(property) +
                                " is accessed one-sidedly, because the loop "
                                "does more than reduce into neighbours");
    remarks.passed(first.getLoc(), subject + " are combined in mirrors, and "
                                             "sent whole after the loop");
    Writer(parallel).make<ClearMirrorsOp>(first.getKind(), property);
    Writer::after(parallel).make<ReduceMirrorsOp>(first.getKind(), property);
  }
  llvm::for_each(accesses.updates, localizeUpdate);
  if (auto *first = llvm::find_if(accesses.loads, isAtMirror);
      first != accesses.loads.end()) {
    remarks.passed(first->getLoc(),
                   subject + " come from mirrors, refreshed before the loop");
    Writer(parallel).make<RefreshOp>(property);
  }
  for (graph::LoadLaneOp load : accesses.loads)
    if (isAtOwn(load) || isAtMirror(load))
      localizeLoad(load);
}
