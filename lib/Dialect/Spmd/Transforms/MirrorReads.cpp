//===- MirrorReads.cpp - Neighbour reads from mirrors ---------------------===//
//
// A mirror shows the owner's value from the start of the loop. That is all that
// a parallel loop promises of other iterations' writes. The iteration's own
// writes to owned nodes are seen too, because an owned neighbour's slot is the
// node.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_MIRRORREADS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

namespace {
struct MirrorReads : spmd::impl::MirrorReadsBase<MirrorReads> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      RemoteAccesses accesses(parallel);
      for (auto &[property, loads] : accesses.loads) {
        auto atNeighbors = llvm::filter_to_vector(loads, isAtNeighbor);
        if (!atNeighbors.empty())
          mirror(parallel, property, atNeighbors, accesses.mayWrite(property));
      }
    }
    eraseDeadOps(getOperation());
  }

  void mirror(ParallelOp parallel, Value property, ArrayRef<RemoteLoadOp> loads,
              bool isWrittenRemotely) {
    Remarks remarks(*this);
    Location loc = loads.front()->getLoc();
    std::string subject = "neighbours' values of " + describe(property);
    if (isWrittenRemotely)
      return remarks.missed(loc, subject + " are read one-sidedly, because the "
                                           "loop also writes them that way");
    Operation *point = findHoistPoint(parallel, [&](Operation *scope) {
      // The refreshes that this pass has added change no owned value.
      return !isDefinedInside(property, scope) &&
             !getChildAnalysis<Footprint>(scope).mayWrite(property);
    });
    remarks.passed(loc, subject + " come from mirrors, refreshed " +
                            (point == parallel ? "before the loop"
                                               : "once for all rounds"));
    Writer b(point);
    b.setLoc(parallel.getLoc());
    b.make<RefreshOp>(property);
    llvm::for_each(loads, readMirror);
  }
};
} // namespace
