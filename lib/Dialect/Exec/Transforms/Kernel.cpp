//===- Kernel.cpp - Giving a loop to threads ------------------------------===//

#include "Kernel.h"

#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "llvm/ADT/SetVector.h"

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

KernelOp exec::wrapInKernel(graph::ForeachOp loop, Value count) {
  Writer b(loop);
  auto kernel = b.make<KernelOp>(loop.getResultTypes(), count,
                                 b.getTypeArrayAttr(getReductions(loop)),
                                 ProtocolAttr(), ValueRange(), ValueRange());
  kernel.setCold(loop.getCold());
  loop->replaceAllUsesWith(kernel);
  b.createBlock(&kernel.getRegion());
  loop->moveBefore(b.make<exec::YieldOp>(loop.getResults()));
  return kernel;
}

bool exec::isOwnIndex(Value index, graph::ForeachOp loop) {
  Value range = graph::getRangeOfItem(index);
  auto row = range ? range.getDefiningOp<RowOp>() : nullptr;
  return index == loop.getItem() || (row && row.getSlot() == loop.getItem());
}

void exec::addClauses(KernelOp kernel, graph::ForeachOp loop) {
  SmallVector<Values> updates;
  llvm::SetVector<Value> written, contended, watched;
  loop.walk([&](Operation *op) {
    Values columns = getUpdatedColumns(op);
    if (columns.empty())
      return;
    // The runtime applies these, perhaps to another thread's own node.
    if (auto post = dyn_cast<PostOp>(op); post && post.getLazy())
      return void(watched.insert(columns.front()));
    written.insert_range(columns);
    auto update = dyn_cast<graph::UpdateOpInterface>(op);
    if (!update || !isOwnIndex(update.getAccessKey(), loop))
      contended.insert_range(columns);
    updates.push_back(std::move(columns));
  });
  for (LoadOp load : collect<LoadOp>(loop))
    if (Value property = load.getProperty(); written.contains(property) &&
                                             !contended.contains(property) &&
                                             !isOwnIndex(load.getKey(), loop))
      watched.insert(property);
  kernel.getWatchedMutable().assign(watched.getArrayRef());
  kernel.getContendedMutable().assign(contended.getArrayRef());
  if (contended.empty())
    return;

  // A frontier's flag is only ever set, so it needs no lock as a payload.
  bool hasPayload = llvm::any_of(updates, [&](ArrayRef<Value> columns) {
    return llvm::any_of(columns, [&](Value v) { return contended.count(v); }) &&
           !llvm::all_of(columns.drop_front(), graph::isFrontier);
  });
  kernel.setProtocol(hasPayload ? Protocol::Locked : Protocol::Atomic);
}
