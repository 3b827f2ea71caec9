//===- PackFlags.cpp - The neighbours' Booleans as bits -------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::exec {
#define GEN_PASS_DEF_PACKFLAGS
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

static void readBit(LoadOp load, Value words) {
  Writer b(load);
  Value slot = load.getKey();
  Value word = b.make<memref::LoadOp>(
      words, Value(b.make<arith::ShRUIOp>(slot, b.index(6))));
  Value bit = b.make<arith::IndexCastOp>(
      b.getI64Type(), b.make<arith::AndIOp>(slot, b.index(63)));
  load.replaceAllUsesWith(
      b.make<arith::TruncIOp>(b.getI1Type(), b.make<arith::ShRUIOp>(word, bit))
          .getResult());
  load.erase();
}

namespace {
struct PackFlags : exec::impl::PackFlagsBase<PackFlags> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      // Packing takes time for each slot, which only such a loop repays.
      if (!containsOp<OwnedOp, InnerFirstOp>(parallel))
        continue;
      llvm::MapVector<Value, SmallVector<LoadOp>> reads;
      for (LoadOp load : collect<LoadOp>(parallel))
        if (load.getType().isInteger(1) &&
            load.getKey().getDefiningOp<NeighborOp>() &&
            !isDefinedInside(load.getProperty(), parallel))
          reads[load.getProperty()].push_back(load);
      for (auto &[property, loads] : reads)
        pack(parallel, property, loads);
    }
  }

  void pack(ParallelOp parallel, Value property, ArrayRef<LoadOp> loads) {
    Location loc = loads.front()->getLoc();
    std::string subject = "neighbours' values of " + describe(property);
    if (Footprint(parallel).mayWrite(property))
      return Remarks(*this).missed(
          loc, subject + " stay bytes, because the loop writes them");
    if (isOverlapped(property))
      return Remarks(*this).missed(
          loc, subject + " stay bytes, because they may not have arrived");
    Remarks(*this).passed(loc, subject + " are read as bits");
    Value words =
        Writer(&parallel.getBody()->front()).make<PackFlagsOp>(property);
    for (LoadOp load : loads)
      readBit(load, words);
  }
};
} // namespace
