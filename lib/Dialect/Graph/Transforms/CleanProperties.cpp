//===- CleanProperties.cpp - Dead properties, and copies that need not be -===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_CLEANPROPERTIES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Whether the use writes the property, and nothing depends on what it held.
static bool isBlindWrite(OpOperand &use) {
  auto update = dyn_cast<UpdateOpInterface>(use.getOwner());
  return update &&
         (use.getOperandNumber() != 0 || update.getPayloadProperties().empty());
}

static void dropWrite(OpOperand &use) {
  auto update = cast<UpdateOpInterface>(use.getOwner());
  if (use.getOperandNumber() != 0) {
    unsigned place = use.getOperandNumber();
    update->eraseOperand(place + update.getPayloadProperties().size());
    update->eraseOperand(place);
    return;
  }
  Locality::Kind kind = getLocality(update).kind;
  if (kind != Locality::Owned && kind != Locality::Neighbor)
    Writer(update).assertNotNil(update.getAccessKey());
  update.erase();
}

/// Whether nothing but `copy` reads the source, which is filled anew before it.
static bool isLastUse(ForeachOp copy, Value source) {
  bool isRefilled = false;
  for (OpOperand &use : source.getUses()) {
    if (copy->isAncestor(use.getOwner()))
      continue;
    if (!isBlindWrite(use))
      return false;
    ForeachOp loop = getOutermostForeach(use.getOwner());
    isRefilled |= loop && loop->getBlock() == copy->getBlock() &&
                  loop->isBeforeInBlock(copy) && overwrites(loop, source);
  }
  return isRefilled;
}

namespace {
struct CleanProperties : graph::impl::CleanPropertiesBase<CleanProperties> {
  void runOnOperation() override {
    while (dropDeadProperties())
      eraseDeadOps(getOperation());
    for (ForeachOp loop : collectOutermost(getOperation()))
      swapInsteadOfCopying(loop);
  }

  bool dropDeadProperties() {
    bool dropped = false;
    for (PropertyOp property : collect<PropertyOp>(getOperation())) {
      if (!llvm::all_of(property->getUses(), isBlindWrite))
        continue;
      Remarks(*this).passed(property.getLoc(),
                            describe(property) +
                                " is never read, so it is dropped");
      while (!property->use_empty())
        dropWrite(*property->use_begin());
      property.erase();
      dropped = true;
    }
    return dropped;
  }

  void swapInsteadOfCopying(ForeachOp loop) {
    std::optional<Assignment> copy = Assignment::match(loop);
    if (!copy || !copy->source || !copy->source.getDefiningOp<PropertyOp>() ||
        isFrontier(copy->target) || !isLastUse(loop, copy->source))
      return;
    Remarks(*this).passed(loop.getLoc(),
                          describe(copy->target) + " and " +
                              describe(copy->source) +
                              " trade places in place of a copy");
    Writer(loop).make<SwapOp>(copy->target, copy->source);
    loop.erase();
  }
};
} // namespace
