//===- BroadcastReads.cpp - Reads that are the same on all ranks ----------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_BROADCASTREADS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

namespace {
struct BroadcastReads : spmd::impl::BroadcastReadsBase<BroadcastReads> {
  void runOnOperation() override {
    // In program order, so that a read hoisted here can be the next one's key.
    for (RemoteLoadOp load : collect<RemoteLoadOp>(getOperation())) {
      Operation *point = load;
      if (!isReplicated(load)) {
        point = load->getParentOfType<ParallelOp>();
        if (!point || isDefinedInside(load.getKey(), point))
          continue;
        if (getChildAnalysis<Footprint>(point).mayWrite(load.getProperty())) {
          Remarks(*this).missed(load.getLoc(),
                                "each iteration reads this element itself, "
                                "because the loop writes " +
                                    describe(load.getProperty()));
          continue;
        }
      }
      Remarks(*this).passed(load.getLoc(),
                            "the owner broadcasts this element of " +
                                describe(load.getProperty()));
      Writer b(load);
      b.assertNotNil(load.getKey());
      b.setInsertionPoint(point);
      load->replaceAllUsesWith(
          b.make<BroadcastLoadOp>(load.getProperty(), load.getKey()));
      load.erase();
    }
  }
};
} // namespace
