//===- ResidentGraph.cpp - A graph that serves many runs ------------------===//

#include "ResidentGraph.h"

#include "gm/Runtime/Execution/Execution.h"

namespace gm::rt {

ResidentGraph::ResidentGraph(SortedGraph given, const PartitionSpec &partition)
    : sorted(std::move(given)), placement(partition.place(sorted, world.size)) {
}

ResidentGraph::~ResidentGraph() {
  if (graph && isMpiRunning())
    releaseGraph(*graph);
  else
    std::ignore = graph.release(); // Its windows can no longer be freed.
}

Graph &ResidentGraph::provide(GraphNeeds needs,
                              const std::function<void(Graph &)> &move) {
  if (graph && std::ranges::all_of(kNamedNeeds, [&](auto named) {
        return graph->needs.*named.second || !(needs.*named.second);
      }))
    return *graph;
  Placement places;
  places.order = placement.order;
  if (placement.owners)
    places.owners = placement.owners->clone();
  if (graph) {
    needs |= graph->needs;
    const Directory &directory = graph->directory;
    places.order =
        directory.inOrder ? Placement::Order::ById : Placement::Order::ByKey;
    places.keys = Integers(directory.addresses.size());
    for (size_t i = 0; i < places.keys.size(); ++i)
      places.keys.set(i, Address::index(directory.addresses[i]));
  }
  std::unique_ptr<Graph> larger =
      buildGraph(sorted.cloneWithoutColumns(), std::move(places), needs).graph;
  prepareGraph(*larger);
  if (graph && move)
    move(*larger);
  if (graph)
    releaseGraph(*graph);
  return *(graph = std::move(larger));
}

std::shared_ptr<const Column> ResidentGraph::arrange(Column column,
                                                     gm_type key) const {
  column.values = arrangeValues(std::move(column.values), key, sorted, *graph);
  return std::make_shared<const Column>(std::move(column));
}

std::vector<int64_t> ResidentGraph::ownedNodes() const {
  std::vector<int64_t> nodes(sorted.homes().count());
  std::iota(nodes.begin(), nodes.end(), sorted.homes().first());
  if (!placement.owners)
    return nodes;
  Routing routing(nodes.size(), [&](size_t i) {
    return static_cast<int>((*placement.owners)[i]);
  });
  return routing.send(nodes);
}

} // namespace gm::rt
