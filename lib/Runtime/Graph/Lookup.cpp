//===- Lookup.cpp - Questions about remote nodes and edges ----------------===//

#include "gm/Runtime/Graph/Lookup.h"

#include "gm/Runtime/Graph/Routing.h"

namespace gm::rt {

std::vector<int64_t> addressesOf(const Graph &graph,
                                 const std::vector<int64_t> &nodes) {
  const Directory &directory = graph.directory;
  return fetch<std::vector<int64_t>>(
      {directory.starts}, nodes,
      [&](int64_t offset) { return directory.addresses[offset]; });
}

/// Has the owner of each node work out `answer(row, question)`, where `row` is
/// the node's out-row.
template <typename Answer>
static std::vector<int64_t>
askOwners(const Graph &graph, const std::vector<int64_t> &nodes,
          const std::vector<int64_t> &questions, Answer answer) {
  std::vector<int64_t> addresses = addressesOf(graph, nodes);
  Routing routing(nodes.size(),
                  [&](size_t i) { return Address::rank(addresses[i]); });
  addresses = routing.send(addresses);
  std::vector<int64_t> answers = routing.send(questions);
  for (size_t i = 0; i < answers.size(); ++i) {
    const int64_t *offset = graph.out.offsets + Address::index(addresses[i]);
    answers[i] = answer(
        std::span(graph.out.slots + offset[0], graph.out.slots + offset[1]),
        answers[i]);
  }
  return routing.reply(answers);
}

std::vector<int64_t> targetsOf(const Graph &graph,
                               const std::vector<int64_t> &edges) {
  std::vector<int64_t> sources(edges.size());
  for (size_t i = 0; i < edges.size(); ++i)
    sources[i] = graph.sourceOf(edges[i]);
  return askOwners(graph, sources, edges, [&](auto row, int64_t edge) {
    return graph.nodes[row[graph.indexInRow(edge)]];
  });
}

std::vector<int64_t> findEdges(const Graph &graph,
                               const std::vector<int64_t> &sources,
                               const std::vector<int64_t> &targets) {
  std::vector<int64_t> edges = askOwners(
      graph, sources, targets, [&](auto row, int64_t target) -> int64_t {
        auto at = std::partition_point(row.begin(), row.end(), [&](auto slot) {
          return graph.nodes[slot] < target;
        });
        if (at == row.end() || graph.nodes[*at] != target)
          return GM_NIL;
        return at - row.begin();
      });
  for (size_t i = 0; i < edges.size(); ++i)
    if (edges[i] != GM_NIL)
      edges[i] |= sources[i] << graph.edge_shift;
  return edges;
}

} // namespace gm::rt
