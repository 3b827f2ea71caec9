//===- Refresh.cpp - Copying owned values to their mirrors ----------------===//
//
// Both sides know which nodes a peer mirrors, so a full refresh sends the bare
// values, and they land straight in the mirrors, which are contiguous for each
// peer. A refresh of the changed values names them by their place in that list.
//
//===----------------------------------------------------------------------===//

#include "ExchangeState.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>

using namespace gm::rt;

/// A shorter block is quicker to copy into a shared message than to send apart.
constexpr size_t kSharedBytes = 16384;

/// Room for the values that all peers mirror.
static char *reserveSendBuffer(Property &property) {
  size_t total = 0;
  for (const Peer &peer : property.graph.peers)
    total += peer.mirrored.size() * property.width();
  if (property.sendBuffer.size() < total)
    property.sendBuffer = Array<char>(total);
  return property.sendBuffer.data();
}

static Transfer mirrorsOf(Property &property, const Peer &peer) {
  return {peer.rank, property.at(peer.firstMirror),
          (peer.endMirror - peer.firstMirror) * property.width()};
}

static void sendAll(Property &property) {
  Superstep &step = nextSuperstep;
  const std::vector<Peer> &peers = property.graph.peers;
  size_t width = property.width();
  char *next = reserveSendBuffer(property);
  for (const Peer &peer : peers) {
    size_t bytes = peer.mirrored.size() * width;
    char *into = step.add(peer.rank, bytes <= kSharedBytes ? bytes : 0);
    if (bytes > kSharedBytes) {
      into = std::exchange(next, next + bytes);
      step.send({peer.rank, into, bytes});
    }
    property.gather(peer.mirrored, into);
    if (Transfer block = mirrorsOf(property, peer); block.bytes > kSharedBytes)
      step.receive(block);
  }
  step.onArrival([&] {
    for (const Peer &peer : peers)
      std::ranges::copy(step.take(peer.rank), property.at(peer.firstMirror));
  });
}

/// Those `slots` that `peer` mirrors, and their places in `peer.mirrored`.
static void findMirrored(const Peer &peer, std::span<const uint32_t> slots,
                         std::vector<uint32_t> &found,
                         std::vector<uint32_t> &places) {
  found.clear();
  places.clear();
  for (uint32_t slot : slots) {
    const uint32_t *at = std::ranges::lower_bound(peer.mirrored, slot);
    if (at == peer.mirrored.end() || *at != slot)
      continue;
    found.push_back(slot);
    places.push_back(at - peer.mirrored.begin());
  }
}

/// Each peer gets a section of places, which is `kAll` if it gets every value,
/// and a section of values.
static void sendChanged(Property &property, std::span<const uint32_t> changed) {
  static constexpr uint32_t kAll = ~uint32_t{0};
  static std::vector<uint32_t> slots, places;
  Superstep &step = nextSuperstep;
  size_t width = property.width();
  for (const Peer &peer : property.graph.peers) {
    // A search costs about as much as sending this many bytes.
    if (changed.size() * 128 >
        peer.mirrored.size() * std::max(width, size_t{8})) {
      *step.addItems<uint32_t>(peer.rank, 1) = kAll;
      property.gather(peer.mirrored,
                      step.add(peer.rank, peer.mirrored.size() * width));
      continue;
    }
    findMirrored(peer, changed, slots, places);
    std::ranges::copy(places,
                      step.addItems<uint32_t>(peer.rank, places.size()));
    property.gather(slots, step.add(peer.rank, slots.size() * width));
  }
  step.onArrival([&property] {
    for (const Peer &peer : property.graph.peers) {
      auto named = step.takeItems<uint32_t>(peer.rank);
      std::span<const char> arrived = step.take(peer.rank);
      if (!named.empty() && named[0] == kAll)
        std::ranges::copy(arrived, property.at(peer.firstMirror));
      else
        property.scatter(named, arrived.data(), peer.firstMirror);
    }
  });
}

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

static void sendEdges(Property &property) {
  Superstep &step = nextSuperstep;
  const EdgeMirrorPlan &plan = property.graph.attached.exchange->edgeMirrors;
  const int64_t *edges = plan.sent.data();
  for (int rank = 0; rank < world.size; edges += plan.sentCounts[rank++])
    property.gather(std::span(edges, plan.sentCounts[rank]),
                    step.add(rank, plan.sentCounts[rank] * property.width()));
  step.onArrival([&plan, &property] {
    const int64_t *mirrors = plan.received.data();
    for (int rank = 0; rank < world.size;
         mirrors += plan.receivedCounts[rank++])
      property.scatter(std::span(mirrors, plan.receivedCounts[rank]),
                       step.take(rank).data());
  });
}

static Property &beginRefresh(gm_property *handle) {
  Property &property = unwrap(handle);
  property.await();
  nextSuperstep.markBulk();
  property.storage.mirrorValue.reset();
  return property;
}

void gm_refresh_overlapped(gm_property *handle) {
  Property &property = beginRefresh(handle);
  property.mayBeArriving = true;
  char *next = reserveSendBuffer(property);
  for (const Peer &peer : property.graph.peers) {
    size_t bytes = peer.mirrored.size() * property.width();
    property.gather(peer.mirrored, next);
    nextSuperstep.overlap({peer.rank, next, bytes}, mirrorsOf(property, peer));
    next += bytes;
  }
}

void gm_await(gm_property *property) { unwrap(property).await(); }

void gm_refresh(gm_property *handle, gm_property *changed) {
  Property &property = beginRefresh(handle);
  if (property.key == GM_EDGE)
    sendEdges(property);
  else if (changed)
    sendChanged(property,
                std::span(changed->members.slots, changed->members.count));
  else
    sendAll(property);
}
