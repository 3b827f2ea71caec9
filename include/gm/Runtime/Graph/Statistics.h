//===- Statistics.h - Counts that describe a graph --------------*- C++ -*-===//

#ifndef GM_RUNTIME_GRAPH_STATISTICS_H
#define GM_RUNTIME_GRAPH_STATISTICS_H

#include "gm/Runtime/Graph/Build.h"

namespace gm::rt {

struct GraphStatistics {
  int64_t nodes = 0;
  int64_t edges = 0;
  int64_t selfLoops = 0;
  /// Edges with the same two ends as an earlier one.
  int64_t parallelEdges = 0;
  /// Nodes that are the end of no edge.
  int64_t isolatedNodes = 0;
  int64_t maxDegree = 0;
  /// Entry b counts the nodes whose out-degree has b bits.
  Counts histogram;
};

/// Each has one entry for each part.
struct PartitionStatistics {
  Counts nodes;
  Counts edges;
  /// Its edges that lead to another part.
  Counts cutEdges;
  /// The distinct nodes that those lead to.
  Counts mirrors;
};

/// Collective.
GraphStatistics measureGraph(const SortedGraph &graph);
/// Collective: `owners` has the part of each node that this rank is home to.
PartitionStatistics measurePartition(const SortedGraph &graph,
                                     const Integers &owners, int parts);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_STATISTICS_H
