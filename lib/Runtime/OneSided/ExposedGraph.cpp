//===- ExposedGraph.cpp - The structure of a graph, in windows ------------===//

#include "ExposedGraph.h"

#include "gm/Runtime/Graph/NodeIds.h"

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

void gm::rt::exposeStructure(Graph &graph) {
  const GraphNeeds &needs = graph.needs;
  ExposedGraph &state = *graph.attached.exposed;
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
