//===- Partition.h - Ways to share nodes among ranks ------------*- C++ -*-===//
//
// Each function is collective, and returns the part of every node that this
// rank is home to. But for Scotch's, the result does not depend on the number
// of ranks that compute it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_PARTITION_H
#define GM_RUNTIME_GRAPH_PARTITION_H

#include "gm/Runtime/Graph/Build.h"

namespace gm::rt {

/// Consecutive nodes, cut as `parts` says.
Integers partitionByRanges(const Ranges &homes, const Ranges &parts);
Integers partitionCyclically(const Ranges &homes, int parts);
Integers partitionRandomly(const Ranges &homes, int parts);

/// METIS is a sequential library, so rank 0 holds the whole graph meanwhile.
/// A graph that is too large for that goes to PT-Scotch, which is parallel.
Integers partitionWithMetis(const SortedGraph &graph, int parts);
Integers partitionWithScotch(const SortedGraph &graph, int parts);
/// The simple undirected graph that both expect, in ranges of nodes.
Rows gatherSimpleGraph(const SortedGraph &graph, const Ranges &holders);

/// The position of each node along a Hilbert curve through the bounding box of
/// all nodes. `axes` holds two or three columns of numbers.
Integers hilbertKeys(const std::vector<const Column *> &axes);

/// Cuts the nodes, in order of their keys, into parts of equal work.
Integers partitionByKeys(const Integers &keys, const Rows &out, int parts);

/// The place of each node among all, in order of their keys and then their ids.
Integers placesByKeys(const Integers &keys, const Rows &out);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_PARTITION_H
