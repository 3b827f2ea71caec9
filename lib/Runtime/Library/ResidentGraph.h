//===- ResidentGraph.h - A graph that serves many runs ----------*- C++ -*-===//

#ifndef GM_RUNTIME_LIBRARY_RESIDENTGRAPH_H
#define GM_RUNTIME_LIBRARY_RESIDENTGRAPH_H

#include "gm/Runtime/IO/Output.h"
#include "gm/Runtime/IO/PartitionSpec.h"

namespace gm::rt {

/// All members are collective.
class ResidentGraph {
public:
  ResidentGraph(SortedGraph sorted, const PartitionSpec &partition);
  ResidentGraph(const ResidentGraph &) = delete;
  ~ResidentGraph();

  /// The graph, with at least these parts. If it must be built anew, its owned
  /// nodes and edges keep their places, and `move` is called before the old one
  /// goes.
  Graph &provide(GraphNeeds needs,
                 const std::function<void(Graph &)> &move = nullptr);
  /// Null before that.
  Graph *built() const { return graph.get(); }

  /// From the order of `sorted` to that of the built graph.
  std::shared_ptr<const Column> arrange(Column column, gm_type key) const;
  /// The nodes that this rank will own, ascending.
  std::vector<int64_t> ownedNodes() const;

  const SortedGraph sorted;

private:
  Placement placement;
  std::unique_ptr<Graph> graph;
};

} // namespace gm::rt

#endif // GM_RUNTIME_LIBRARY_RESIDENTGRAPH_H
