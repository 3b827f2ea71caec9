//===- LevelVisit.h - What a search asks of a node's parents ----*- C++ -*-===//
//
// Every node of a breadth-first search but the root has an edge from the level
// above. If all nodes there hold the same values, as they do with a count of
// hops, then all those edges do the same. For a loop in which once is as good
// as many times, one parent then stands for all.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_LEVELVISIT_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_LEVELVISIT_H

#include "gm/Support/Loops.h"
#include "mlir/IR/IRMapping.h"

namespace gm::graph {

/// The one parallel loop over a search's levels on the way down.
struct LevelVisit {
  /// Fails unless each of its loops over up-edges is of that kind.
  static std::optional<LevelVisit> match(BfsOp search);

  /// In the copy of the loop that `copies` leads to, makes each node have
  /// `count` parents, which hold `values` in the `properties`.
  void replaceParents(Writer &b, const mlir::IRMapping &copies,
                      mlir::Value count, mlir::ValueRange values) const;

  BfsOp search;
  ForeachOp loop;
  llvm::SmallVector<ForeachOp> edgeLoops = {};
  llvm::SetVector<mlir::Operation *> parentLoads = {};
  /// What those read. Nothing but a node's own visit changes its elements.
  llvm::SetVector<mlir::Value> properties = {};
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_LEVELVISIT_H
