//===- Reachability.h - Searches whose levels nobody sees -------*- C++ -*-===//
//
// A search that labels a component needs only the nodes that its root reaches.
// Those are a fixed point in any order, so a rank can follow a thin frontier up
// to its border, where a search in levels would exchange after every hop.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_REACHABILITY_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_REACHABILITY_H

#include "gm/Dialect/Graph/IR/GraphOps.h"

namespace gm::graph {

/// If the order of its nodes cannot be seen, replaces a search by rounds that
/// spread a flag, and one loop over the nodes that have it. That takes passes
/// over all nodes. Returns whether it did.
bool dropLevels(BfsOp search);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_REACHABILITY_H
