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
    total += peer.mirrored.size() * sizeOf(property.type);
  if (property.sendBuffer.size() < total)
    property.sendBuffer = Array<char>(total);
  return property.sendBuffer.data();
}

static Transfer mirrorsOf(Property &property, const Peer &peer) {
  return {peer.rank, property.at(peer.firstMirror),
          (peer.endMirror - peer.firstMirror) * sizeOf(property.type)};
}

static void sendAll(Property &property) {
  Superstep &step = nextSuperstep;
  const std::vector<Peer> &peers = property.graph.peers;
  size_t width = sizeOf(property.type);
  char *next = reserveSendBuffer(property);
  for (const Peer &peer : peers) {
    size_t bytes = peer.mirrored.size() * width;
    char *into = step.add(peer.rank, bytes <= kSharedBytes ? bytes : 0);
    if (bytes > kSharedBytes) {
      into = std::exchange(next, next + bytes);
      step.send({peer.rank, into, bytes});
    }
    gatherValues(property.type, property.values, peer.mirrored, into);
    if (Transfer block = mirrorsOf(property, peer); block.bytes > kSharedBytes)
      step.receive(block);
  }
  step.onArrival([&] {
    for (const Peer &peer : peers)
      std::ranges::copy(step.take(peer.rank), property.at(peer.firstMirror));
  });
}

/// The places in `peer.mirrored` of those `slots` that are there.
static void findPlaces(const Peer &peer, std::span<const uint32_t> slots,
                       std::vector<uint32_t> &places) {
  places.clear();
  for (uint32_t slot : slots) {
    const uint32_t *found = std::ranges::lower_bound(peer.mirrored, slot);
    if (found != peer.mirrored.end() && *found == slot)
      places.push_back(found - peer.mirrored.begin());
  }
}

/// Each peer gets a section of places, which is `kAll` if it gets every value,
/// and a section of values.
template <typename T>
static void sendChanged(Property &property, std::span<const uint32_t> changed) {
  static constexpr uint32_t kAll = ~uint32_t{0};
  static std::vector<uint32_t> places;
  Superstep &step = nextSuperstep;
  auto *values = static_cast<T *>(property.values);
  for (const Peer &peer : property.graph.peers) {
    // A search costs about as much as sending this many values.
    if (changed.size() * 16 > peer.mirrored.size()) {
      *step.addItems<uint32_t>(peer.rank, 1) = kAll;
      gatherValues(property.type, values, peer.mirrored,
                   step.addItems<T>(peer.rank, peer.mirrored.size()));
      continue;
    }
    findPlaces(peer, changed, places);
    std::ranges::copy(places,
                      step.addItems<uint32_t>(peer.rank, places.size()));
    T *next = step.addItems<T>(peer.rank, places.size());
    for (uint32_t place : places)
      *next++ = values[peer.mirrored[place]];
  }
  step.onArrival([&property, values] {
    for (const Peer &peer : property.graph.peers) {
      auto named = step.takeItems<uint32_t>(peer.rank);
      auto arrived = step.takeItems<T>(peer.rank);
      if (!named.empty() && named[0] == kAll)
        std::ranges::copy(arrived, values + peer.firstMirror);
      else
        for (size_t i = 0; i < named.size(); ++i)
          values[peer.firstMirror + named[i]] = arrived[i];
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

template <typename T>
static void sendEdges(Property &property) {
  Superstep &step = nextSuperstep;
  const EdgeMirrorPlan &plan = property.graph.attached.exchange->edgeMirrors;
  auto *values = static_cast<T *>(property.values);
  const int64_t *edge = plan.sent.data();
  for (int rank = 0; rank < world.size; ++rank) {
    T *next = step.addItems<T>(rank, plan.sentCounts[rank]);
    for (int64_t i = 0; i < plan.sentCounts[rank]; ++i)
      *next++ = values[*edge++];
  }
  step.onArrival([&plan, values] {
    const int64_t *mirror = plan.received.data();
    for (int rank = 0; rank < world.size; ++rank)
      for (T value : step.takeItems<T>(rank))
        values[*mirror++] = value;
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
    size_t bytes = peer.mirrored.size() * sizeOf(property.type);
    gatherValues(property.type, property.values, peer.mirrored, next);
    nextSuperstep.overlap({peer.rank, next, bytes}, mirrorsOf(property, peer));
    next += bytes;
  }
}

void gm_await(gm_property *property) { unwrap(property).await(); }

void gm_refresh(gm_property *handle, gm_property *changed) {
  Property &property = beginRefresh(handle);
  withWidthOf(property.type, [&]<typename T>(T *) {
    if (property.key == GM_EDGE)
      sendEdges<T>(property);
    else if (changed)
      sendChanged<T>(property,
                     std::span(changed->members.slots, changed->members.count));
    else
      sendAll(property);
  });
}
