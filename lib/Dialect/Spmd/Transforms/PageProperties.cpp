//===- PageProperties.cpp - Properties in pages, for one rank alone -------===//

#include "RemoteAccesses.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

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

/// Takes a read at an out-edge from a list of the whole row's values.
static void fetchWithRow(RemoteLoadOp load) {
  Value edge = load.getKey(), range = graph::getRangeOfItem(edge);
  auto row = range ? range.getDefiningOp<graph::IncidentOp>() : nullptr;
  Type type = load.getType();
  if (!row || row.getDirection() != graph::Direction::Out ||
      !type.isIntOrFloat() || type.isInteger(1))
    return;
  Operation *loop = edge.getParentBlock()->getParentOp();
  if (!loop->getParentOfType<SoloOp>() ||
      isDefinedInside(load.getProperty(), loop))
    return;
  Writer before(loop), b(load);
  Value list = before.make<FetchValuesOp>(getListType(type), load.getProperty(),
                                          row.getNode());
  Value first = before.make<graph::EdgeAtOp>(row.getDirection(), row.getGraph(),
                                             row.getNode(), before.i64(0));
  Value index = b.make<arith::SubIOp>(b.make<graph::PositionOp>(edge),
                                      b.make<graph::PositionOp>(first));
  load->replaceAllUsesWith(b.make<memref::LoadOp>(
      list, Value(b.make<arith::IndexCastOp>(b.getIndexType(), index))));
  load.erase();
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
      for (auto &[property, loads] : accesses.loads)
        if (isa<graph::EdgeType>(graph::getKeyType(property.getType())) &&
            !accesses.mayWrite(property))
          llvm::for_each(loads, fetchWithRow);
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
