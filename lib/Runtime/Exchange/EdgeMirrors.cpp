//===- EdgeMirrors.cpp - Edge values at the in-rows -----------------------===//

#include "ExchangeState.h"

using namespace gm::rt;

// Each in-edge asks the owner of its source for that edge's value.
EdgeMirrorPlan gm::rt::planEdgeMirrors(const Graph &graph) {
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
    edge = graph.ownedIndex(GM_EDGE, edge);
  for (const std::vector<int64_t> &fromRank : mirrors) {
    plan.received.insert(plan.received.end(), fromRank.begin(), fromRank.end());
    plan.receivedCounts.push_back(static_cast<int64_t>(fromRank.size()));
  }
  return plan;
}

void gm::rt::refreshEdges(Property &property) {
  Superstep &step = amongPeers(property.graph, nextSuperstep);
  const EdgeMirrorPlan &plan = property.graph.attached.exchange->edgeMirrors;
  Elements values = property.elements();
  const int64_t *edges = plan.sent.data();
  for (int rank = 0; rank < world.size; edges += plan.sentCounts[rank++]) {
    if (size_t count = plan.sentCounts[rank])
      values.gather(std::span(edges, count),
                    step.add(rank, count * values.width));
    if (plan.receivedCounts[rank] != 0)
      step.expect(rank);
  }
  step.onArrival([&step, &plan, values] {
    const int64_t *mirrors = plan.received.data();
    for (int rank = 0; rank < world.size;
         mirrors += plan.receivedCounts[rank++])
      if (size_t count = plan.receivedCounts[rank])
        values.scatter(std::span(mirrors, count), step.take(rank).data());
  });
}
