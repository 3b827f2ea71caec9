//===- Prepare.cpp - What execution derives from a graph's structure ------===//

#include "State.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Graph/NodeIds.h"

#include <cstring>

using namespace gm::rt;

template <typename T>
static std::unique_ptr<Window> exposeCopy(const T *items, size_t count) {
  auto window = std::make_unique<Window>(count * sizeof(T));
  std::copy_n(items, count, reinterpret_cast<T *>(window->data()));
  return window;
}

/// Slots mean nothing to another rank, so rows are exposed as nodes or edges.
static std::unique_ptr<Window> exposeRowItems(const Graph &graph,
                                              gm_direction direction) {
  const gm_csr &rows = direction == GM_OUT ? graph.out : graph.in;
  int64_t count = rows.offsets[graph.num_owned];
  auto window = std::make_unique<Window>(count * sizeof(gm_word));
  auto *items = reinterpret_cast<gm_word *>(window->data());
  for (int64_t i = 0; i < count; ++i) {
    gm_word node = graph.nodes[rows.slots[i]];
    items[i] = direction == GM_OUT
                   ? node
                   : node << graph.edge_shift | graph.in_index[i];
  }
  return window;
}

static ExposedRows exposeIds(const Graph &graph) {
  std::string characters;
  std::vector<int64_t> offsets{0};
  for (size_t i = 0; i < graph.directory.addresses.size(); ++i) {
    characters += graph.ids->homeText(static_cast<int64_t>(i));
    offsets.push_back(static_cast<int64_t>(characters.size()));
  }
  ExposedRows ids;
  ids.offsets = exposeCopy(offsets.data(), offsets.size());
  ids.items = exposeCopy(characters.data(), characters.size());
  return ids;
}

static void exposeStructure(Graph &graph) {
  const GraphNeeds &needs = graph.needs;
  ExecutionState &state = *graph.execution;
  bool outOffsets = needs.remoteEdges || needs.remoteOutRows;
  bool places = needs.remoteNodes || outOffsets || needs.remoteInRows;
  if (places && !graph.directory.inOrder)
    state.directory = exposeCopy(graph.directory.addresses.data(),
                                 graph.directory.addresses.size());
  if (outOffsets)
    state.rows[GM_OUT].offsets =
        exposeCopy(graph.out.offsets, graph.num_owned + 1);
  if (needs.remoteOutRows)
    state.rows[GM_OUT].items = exposeRowItems(graph, GM_OUT);
  if (needs.remoteInRows) {
    state.rows[GM_IN].offsets =
        exposeCopy(graph.in.offsets, graph.num_owned + 1);
    state.rows[GM_IN].items = exposeRowItems(graph, GM_IN);
  }
  if (needs.remoteIds)
    state.ids = exposeIds(graph);
  fence();
}

/// Each in-edge asks the owner of its source for that edge's value.
static EdgeMirrorPlan planEdgeMirrors(const Graph &graph) {
  std::vector<int32_t> owners(graph.num_slots, world.rank);
  for (const Peer &peer : graph.peers)
    std::fill(owners.begin() + peer.firstMirror,
              owners.begin() + peer.endMirror, peer.rank);
  std::vector<std::vector<gm_word>> edges(world.size);
  std::vector<std::vector<int64_t>> mirrors(world.size);
  for (int64_t i = 0; i < graph.in.offsets[graph.num_owned]; ++i) {
    uint32_t source = graph.in.slots[i];
    edges[owners[source]].push_back(graph.nodes[source] << graph.edge_shift |
                                    graph.in_index[i]);
    mirrors[owners[source]].push_back(graph.num_owned_edges + i);
  }
  EdgeMirrorPlan plan;
  plan.sent = allToAll(edges, &plan.sentCounts);
  for (gm_word &edge : plan.sent)
    edge = findOwned(graph, GM_EDGE, edge);
  for (const std::vector<int64_t> &fromRank : mirrors) {
    plan.received.insert(plan.received.end(), fromRank.begin(), fromRank.end());
    plan.receivedCounts.push_back(static_cast<int64_t>(fromRank.size()));
  }
  return plan;
}

void gm::rt::prepareGraph(Graph &graph) {
  graph.execution = std::make_shared<ExecutionState>();
  studyLocality(graph);
  exposeStructure(graph);
  if (graph.needs.edgeMirrors)
    graph.execution->edgeMirrors = planEdgeMirrors(graph);
  if (graph.needs.nodeRows)
    graph.execution->nodeRows = prepareRows(graph);
  for (auto [isNeeded, schedule] :
       {std::pair(graph.needs.chromaticSweep, GM_CHROMATIC),
        {graph.needs.dagSweep, GM_DAG},
        {graph.needs.laikaSweep, GM_LAIKA}})
    if (isNeeded)
      graph.execution->sweepPlans[schedule] = planSweep(graph, schedule);
}

void gm::rt::releaseGraph(Graph &graph) { graph.execution.reset(); }

gm_graph *gm_empty_graph() {
  // Never destroyed: it may hold windows, which must not outlive MPI. Nothing
  // can be looked up in it, so it needs no collective preparation.
  static Graph *const graph = [] {
    auto *empty = new Graph;
    empty->execution = std::make_shared<ExecutionState>();
    return empty;
  }();
  return graph;
}
