//===- Derive.cpp - Making and freeing a derived graph --------------------===//

#include "../Storage/Property.h"
#include "Derivation.h"

#include "gm/Runtime/Comm/Windows.h"
#include "gm/Runtime/Execution/Execution.h"

#include <sstream>

using namespace gm::rt;

static GraphNeeds needsNamed(const char *text) {
  GraphNeeds needs;
  std::istringstream names(text);
  for (std::string name; names >> name;)
    for (auto [known, need] : kNamedNeeds)
      needs.*need |= name == known;
  return needs.withImplied();
}

static const uint8_t *flagsOf(const gm_property *property) {
  return property ? static_cast<const uint8_t *>(property->values) : nullptr;
}

/// For each owned slot, the node whose id its image has, or NIL.
static Integers findLabels(const Graph &graph, gm_derivation kind,
                           const gm_property *nodes) {
  Integers labels(graph.num_owned);
  for (int64_t slot = 0; slot < graph.num_owned; ++slot)
    if (kind == GM_CONTRACT)
      labels.set(slot, loadWord(GM_NODE, nodes->values, slot));
    else
      labels.set(slot, !nodes || flagsOf(nodes)[slot] ? graph.nodes[slot]
                                                      : int64_t{GM_NIL});
  return labels;
}

/// Collective: whether the labels drop or merge any node.
static bool changesNodes(const Graph &graph, const Integers &labels) {
  bool changes = false;
  for (int64_t slot = 0; slot < graph.num_owned; ++slot)
    changes |= labels[slot] != graph.nodes[slot];
  return allReduce(changes, MPI_MAX);
}

static gm_graph *finish(std::unique_ptr<Graph> graph, Derivation derivation) {
  if (derivation.parent->derivation)
    ++derivation.parent->derivation->users;
  graph->derivation = std::make_shared<Derivation>(std::move(derivation));
  prepareGraph(*graph);
  return graph.release();
}

gm_graph *gm_derive(gm_derivation kind, gm_graph *handle, gm_property *nodes,
                    gm_property *edges, const char *names) {
  Graph &parent = unwrap(handle);
  GraphNeeds needs = needsNamed(names);
  Derivation derivation{&parent, {}, {}};
  bool simplifies = kind == GM_SIMPLE || kind == GM_UNDIRECTED;
  bool renames = nodes && changesNodes(parent, findLabels(parent, kind, nodes));
  auto graph = std::make_unique<Graph>(parent, /*isPart=*/false);
  reshape(
      parent,
      {flagsOf(edges), simplifies || (kind == GM_CONTRACT && !renames),
       simplifies,
       kind == GM_UNDIRECTED && (!parent.symmetric || needs.reverseSources)},
      *graph, needs.edgeSources ? &derivation.edges : nullptr);
  graph->symmetric = kind == GM_UNDIRECTED || (parent.symmetric && !edges);

  // In-rows of its own are found as loading finds them.
  if (renames || needs.inIndex || (needs.inRows && !graph->symmetric)) {
    graph = relabel(parent, *graph, findLabels(parent, kind, nodes),
                    kind == GM_CONTRACT, needs, derivation);
  } else {
    graph->needs = needs;
    graph->needs.outRows = true;
    graph->in = graph->symmetric ? graph->out : gm_csr{};
    graph->countEdges();
  }
  return finish(std::move(graph), std::move(derivation));
}

gm_graph *gm_subgraph_new(gm_graph *handle, gm_property *kept,
                          const char *names) {
  Graph &whole = unwrap(handle);
  auto part = std::make_unique<Graph>(whole, /*isPart=*/true);
  reshape(whole, {.kept = flagsOf(kept), .merges = true}, *part, nullptr);
  part->countEdges();
  part->needs = needsNamed(names);
  // It may be reached by the in-rows of the whole graph, but has none itself.
  part->needs.inRows = false;
  part->needs.outRows = true;
  return finish(std::move(part), {&whole, {}, {}});
}

void gm_graph_free(gm_graph *handle) {
  // Another rank may still be reading its rows.
  fence();
  for (Graph *graph = &unwrap(handle);
       graph->derivation && --graph->derivation->users == 0;)
    delete std::exchange(graph, graph->derivation->parent);
}
