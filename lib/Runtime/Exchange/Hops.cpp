//===- Hops.cpp - The ways between owners and mirrors ---------------------===//

#include "Hops.h"

using namespace gm::rt;

Hops::Hops(const Graph &graph)
    : isRelayed(world.usesGrid && graph.ownership->hasManyPeers) {
  for (const Peer &peer : graph.peers) {
    direct.lists.push_back({peer.rank, peer.mirrored});
    direct.ranges.push_back({peer.rank, peer.firstMirror, peer.endMirror});
  }
  if (isRelayed)
    planRelays(graph);
}

/// The peers among some consecutive ranks.
static std::span<const Peer> peersIn(const Graph &graph, Grid::Ranks ranks) {
  auto from = [&](int rank) {
    return std::ranges::lower_bound(graph.peers, rank, {}, &Peer::rank);
  };
  return {from(ranks.front()), from(ranks.back() + 1)};
}

// An owner tells each relay how many slots its group mirrors, and then for each
// rank there which of those it mirrors.
void Hops::planRelays(const Graph &graph) {
  Grid grid(Side::Receivers);
  Superstep step;
  Round &round = step.toRelays(Side::Receivers);
  std::vector<uint32_t> places(graph.num_owned);
  for (int group = 0; group < grid.groups; ++group) {
    std::span<const Peer> peers = peersIn(graph, grid.membersOf(group));
    std::ranges::fill(places, 0);
    for (const Peer &peer : peers)
      for (uint32_t slot : peer.mirrored)
        places[slot] = 1;
    std::vector<uint32_t> &slots = storage.emplace_back();
    for (uint32_t slot = 0; slot < places.size(); ++slot)
      if (std::exchange(places[slot], slots.size()))
        slots.push_back(slot);

    int relay = grid.relayTo(group);
    far.lists.push_back({relay, slots});
    *round.addItems<uint32_t>(relay, 1) = slots.size();
    if (!peers.empty())
      near.ranges.push_back({grid.relayFrom(group), peers.front().firstMirror,
                             peers.back().endMirror});
    for (int rank : grid.membersOf(group)) {
      std::span<const uint32_t> mirrored;
      if (!peers.empty() && peers[0].rank == rank)
        mirrored = std::exchange(peers, peers.subspan(1))[0].mirrored;
      std::ranges::transform(mirrored,
                             round.addItems<uint32_t>(relay, mirrored.size()),
                             [&](uint32_t slot) { return places[slot]; });
    }
  }
  for (int owner : grid.senders())
    round.expect(owner);
  round.onArrival([&] {
    Grid::Ranks holders = grid.receivers();
    storage.resize(storage.size() + holders.size());
    auto lists = std::span(storage).last(holders.size());
    for (int owner : grid.senders()) {
      auto first = static_cast<uint32_t>(numRelayed);
      numRelayed += round.takeItems<uint32_t>(owner)[0];
      far.ranges.push_back({owner, first, static_cast<uint32_t>(numRelayed)});
      for (std::vector<uint32_t> &list : lists)
        for (uint32_t place : round.takeItems<uint32_t>(owner))
          list.push_back(first + place);
    }
    for (int holder : holders)
      near.lists.push_back({holder, lists[holder - holders.front()]});
  });
  step.markBulk();
  step.run();
  if (allReduce(static_cast<int64_t>(numRelayed), MPI_MAX) > UINT32_MAX)
    isRelayed = false;
}

const Hops &gm::rt::hopsOf(const Graph &graph) {
  return *graph.ownership->hops;
}
