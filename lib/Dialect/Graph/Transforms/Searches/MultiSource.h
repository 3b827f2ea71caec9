//===- MultiSource.h - Many breadth-first searches at once ------*- C++ -*-===//
//
// Each search has one bit, its *lane*, in a word for every node, so one pass
// over an edge serves them all (Then et al., "The more the merrier", 2014).
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_MULTISOURCE_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_MULTISOURCE_H

#include "gm/Support/Writer.h"

namespace gm::graph {

constexpr int64_t kMostLanes = 64;

/// Takes `lanes` nodes from the front of the sequence `roots`, and searches
/// from them all. The sequence `sizes` gets a row for each level, with the
/// number of nodes that each search has there, and last a row of zeros.
void countLevels(Writer &b, mlir::Value graph, Direction direction,
                 mlir::Value roots, mlir::Value lanes, mlir::Value sizes);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_MULTISOURCE_H
