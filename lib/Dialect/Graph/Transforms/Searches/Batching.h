//===- Batching.h - Searches that only count their levels -------*- C++ -*-===//
//
// A search for closeness or eccentricity does the same at all nodes of a level,
// and leaves nothing at them. Its outcome follows from the sizes of its levels.
// So an inspector finds those for many searches at once, and the loop then runs
// as it was, with one visit for each level in place of one for each node.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHING_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHING_H

#include "../Raise/Facts.h"

namespace gm::graph {

/// Whether `search`, in each iteration of `loop`, is of that kind.
Verdict proveCountsLevels(mlir::Operation *loop, BfsOp search);

/// For such a search, or a copy of one. `roots` is a sequence, defined outside
/// the loop, with the root of each time that it runs. Fewer than `fewest` that
/// are left run in turn.
void runInBatches(BfsOp search, mlir::Value roots, unsigned fewest);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHING_H
