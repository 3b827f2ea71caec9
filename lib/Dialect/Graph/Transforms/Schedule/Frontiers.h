//===- Frontiers.h - What the passes that make frontiers share --*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERS_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERS_H

#include "../Raise/Facts.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {

inline mlir::Value makeFrontier(Writer &b, mlir::Value graph,
                                llvm::StringRef name) {
  mlir::Value frontier = b.make<FrontierOp>(graph);
  setSourceName(frontier, name);
  return frontier;
}

/// Makes an update add its node to `frontier` whenever it may change it.
inline void noteChanges(UpdateOpInterface update, mlir::Value frontier) {
  Writer b(update);
  mlir::Value yes = b.boolean(true);
  if (!isSelecting(update.getKind())) {
    b.make<StoreOp>(frontier, update.getAccessKey(), yes);
    return;
  }
  Values properties(update.getPayloadProperties()),
      values(update.getPayloadValues());
  properties.push_back(frontier);
  values.push_back(yes);
  b.make<ReduceOp>(update.getKind(), update.getProperty(),
                   update.getAccessKey(), update.getUpdateValue(), properties,
                   values);
  update.erase();
}

/// Makes a loop over a `graph.where` test every node.
inline void filterInstead(mlir::Operation *loop) {
  auto where = loop->getOperand(0).getDefiningOp<WhereOp>();
  mlir::Value property = where.getProperty();
  loop->setOperand(0, Writer(loop).make<NodesOp>(getGraphOf(property)));
  addFilter(loop, [&](Writer &b, mlir::Value node) {
    return b.compare(Writer::Predicate::eq, b.load(property, node),
                     where.getValue());
  });
}

/// The frontier of a traversal that is scheduled as sparse and still has to be
/// made so, or null.
inline WhereOp getFrontierToList(TraverseOp loop) {
  auto where = loop.getRange().getDefiningOp<WhereOp>();
  bool isSparse = loop.getChoices().getFrontier() == FrontierForm::Sparse;
  return where && isSparse && !proveListable(loop) ? where : nullptr;
}

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERS_H
