//===- Forecast.h - Which searches a loop is about to start -----*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_FORECAST_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_FORECAST_H

#include "gm/Support/Slice.h"

namespace gm::graph {

/// Whether more than `limit` nodes and edges can be reached from `root`.
mlir::Value probe(Writer &b, BfsOp search, mlir::Value root, mlir::Value limit);

/// Guesses, before an iteration runs, whether it starts a large search.
class Forecast {
public:
  Forecast(mlir::Operation *loop, BfsOp search);

  bool isPossible() { return slicer.canCompute(search.getRoot()); }
  /// Whether the guess is sure, even if it is made before the whole loop.
  bool isExact();
  /// `arguments` stand for the first of the loop's body. If the search starts
  /// at all, `isLarge` gets its root.
  mlir::Value guess(Writer &b, mlir::ValueRange arguments,
                    llvm::function_ref<mlir::Value(mlir::Value)> isLarge);

private:
  mlir::Operation *loop;
  BfsOp search;
  Values inputs;
  Slicer slicer;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_FORECAST_H
