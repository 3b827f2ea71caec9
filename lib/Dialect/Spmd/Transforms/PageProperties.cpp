//===- PageProperties.cpp - Properties in pages, for one rank alone -------===//

#include "RemoteAccesses.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_PAGEPROPERTIES
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

/// No other rank is at work, so a reduction need not be atomic.
static void pageUpdate(graph::UpdateOpInterface update) {
  Writer b(update);
  Value node = update.getAccessKey();
  Values values = update.getValues();
  auto store = [&] {
    for (auto [property, value] : llvm::zip(update.getProperties(), values))
      b.make<PagedStoreOp>(property, node, value);
  };
  graph::Reduction kind = update.getKind();
  if (kind == graph::Reduction::Any) {
    store();
  } else if (Value old = b.make<PagedLoadOp>(update.getProperty(), node);
             graph::isSelecting(kind)) {
    b.ifThen(b.improves(kind, old, values[0]), store);
  } else {
    values[0] = b.combine(kind, old, values[0]);
    store();
  }
  update.erase();
}

namespace {
struct PageProperties : spmd::impl::PagePropertiesBase<PageProperties> {
  void runOnOperation() override {
    for (SoloOp solo : collect<SoloOp>(getOperation())) {
      RemoteAccesses accesses(solo);
      auto all = llvm::filter_to_vector(
          collect<graph::AccessOpInterface>(solo), [](auto access) {
            return isa<RemoteLoadOp, RemoteStoreOp, RemoteReduceOp>(*access) &&
                   isa<graph::NodeType>(access.getAccessKey().getType());
          });
      // An op that reached a property in another way would miss the pages.
      if (all.empty() || !accesses.opaque.empty())
        continue;
      Remarks(*this).passed(solo.getLoc(),
                            "node properties are copied in pages as it goes");
      for (graph::AccessOpInterface access : all) {
        if (auto update = dyn_cast<graph::UpdateOpInterface>(*access)) {
          pageUpdate(update);
          continue;
        }
        access->replaceAllUsesWith(Writer(access).make<PagedLoadOp>(
            access.getProperty(), access.getAccessKey()));
        access.erase();
      }
    }
  }
};
} // namespace
