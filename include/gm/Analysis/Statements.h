//===- Statements.h - Parallel loops that are simple statements -*- C++ -*-===//

#ifndef GM_ANALYSIS_STATEMENTS_H
#define GM_ANALYSIS_STATEMENTS_H

#include "gm/Support/Loops.h"

namespace gm {

/// The outermost `graph.foreach` or `graph.traverse` around `op`, or null.
graph::ParallelLoop getParallelLoopAround(mlir::Operation *op);

/// The parallel loops of both kinds that no other is around.
llvm::SmallVector<graph::ParallelLoop>
collectParallelLoops(mlir::Operation *root);

/// The graph, if `op` is an outermost parallel loop over all its nodes.
mlir::Value getGraphOfNodeLoop(mlir::Operation *op);

/// Whether a loop has no inner loop, and accesses only its own item.
bool isPointwise(graph::ParallelLoop loop);

/// Whether every op in `loop` that touches `handle` does so at the loop's item.
bool touchesOnlyAtItem(graph::ParallelLoop loop, mlir::Value handle);

/// The results of the loads of `property` at the loop's item.
Values getLoadsAtItem(graph::ParallelLoop loop, mlir::Value property);

/// Whether each iteration stores its own element of `property` exactly once,
/// and the loop does nothing else with it.
bool overwrites(graph::ParallelLoop loop, mlir::Value property);

/// A loop over all nodes that only sets a property: to another, or to a
/// constant.
struct Assignment {
  static std::optional<Assignment> match(mlir::Operation *op);

  mlir::Value target;
  mlir::Value source;
  mlir::Attribute constant;
};

/// The Boolean properties whose element must be true for an iteration over the
/// loop's nodes to do anything.
Values getFilters(graph::ParallelLoop loop);

/// The innermost sequential loop around `op`, or null.
mlir::Operation *getRoundsAround(mlir::Operation *op);

} // namespace gm

#endif // GM_ANALYSIS_STATEMENTS_H
