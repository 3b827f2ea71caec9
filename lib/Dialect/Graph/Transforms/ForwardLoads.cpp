//===- ForwardLoads.cpp - An element is read once -------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"

namespace gm::graph {
#define GEN_PASS_DEF_FORWARDLOADS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// The elements whose values the running iteration has read or written.
using Known = llvm::SmallDenseMap<std::pair<Value, Value>, Value>;
} // namespace

static void forget(Known &known, const Footprint &footprint) {
  for (auto &[element, value] : known)
    if (footprint.mayWrite(element.first))
      value = nullptr;
}

static void forward(Block &block, Known known) {
  for (Operation &op : llvm::make_early_inc_range(block)) {
    if (auto load = dyn_cast<LoadOp>(op)) {
      Value &value = known[{load.getProperty(), load.getKey()}];
      if (!value) {
        value = load;
        continue;
      }
      load.replaceAllUsesWith(value);
      load.erase();
      continue;
    }
    if (isPure(&op))
      continue;
    Footprint footprint(&op);
    if (!isa<scf::IfOp>(op))
      forget(known, footprint);
    for (Region &region : op.getRegions())
      for (Block &inner : region)
        forward(inner, known);
    forget(known, footprint);
    if (auto store = dyn_cast<StoreOp>(op))
      known[{store.getProperty(), store.getKey()}] = store.getValue();
  }
}

namespace {
struct ForwardLoads : graph::impl::ForwardLoadsBase<ForwardLoads> {
  void runOnOperation() override {
    for (ForeachOp loop : collectOutermost(getOperation()))
      forward(*loop.getBody(), Known());
  }
};
} // namespace
