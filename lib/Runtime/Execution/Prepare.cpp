//===- Prepare.cpp - What execution derives from a graph's structure ------===//

#include "../Exchange/ExchangeState.h"
#include "../OneSided/ExposedGraph.h"
#include "../Rows/NodeRows.h"
#include "../Rows/Tiles.h"
#include "../Sweep/Sweep.h"

#include "gm/Runtime/Execution/Execution.h"

using namespace gm::rt;

static void attachEmptyState(Graph &graph) {
  graph.attached.sweeps = std::make_shared<SweepState>();
  graph.attached.exchange = std::make_shared<ExchangeState>();
  if (!graph.ownership->hops)
    graph.ownership->hops = std::make_shared<Hops>(graph);
  graph.attached.properties = std::make_shared<PropertyPool>();
  graph.attached.exposed = std::make_shared<ExposedGraph>();
}

void gm::rt::prepareGraph(Graph &graph) {
  attachEmptyState(graph);
  prepareTiles(graph);
  exposeStructure(graph);
  if (graph.needs.edgeMirrors)
    graph.attached.exchange->edgeMirrors = planEdgeMirrors(graph);
  if (graph.needs.nodeRows)
    graph.attached.rows = prepareRows(graph);
  for (auto [isNeeded, schedule] :
       {std::pair(graph.needs.chromaticSweep, GM_CHROMATIC),
        {graph.needs.dagSweep, GM_DAG},
        {graph.needs.laikaSweep, GM_LAIKA}})
    if (isNeeded)
      graph.attached.sweeps->plans[schedule] = planSweep(graph, schedule);
}

void gm::rt::releaseGraph(Graph &graph) { graph.attached = {}; }

gm_graph *gm_empty_graph() {
  // Never destroyed: it may hold windows, which must not outlive MPI. Nothing
  // can be looked up in it, so it needs no collective preparation.
  static Graph *const graph = [] {
    auto *empty = new Graph;
    attachEmptyState(*empty);
    return empty;
  }();
  return graph;
}
