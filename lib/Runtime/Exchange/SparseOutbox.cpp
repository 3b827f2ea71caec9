//===- SparseOutbox.cpp - Sending the mirrors that have changed -----------===//

#include "SparseOutbox.h"
#include "../Storage/Flags.h"
#include "AsyncExchange.h"

#include "gm/Runtime/Comm/Superstep.h"

using namespace gm::rt;

// One spare place lets the list grow without a branch.
SparseOutbox::SparseOutbox(Graph &graph)
    : Outbox(graph, GM_SPARSE), markStorage(graph.num_slots),
      changedStorage(graph.num_slots - graph.num_owned + 1),
      byPeer(graph.peers.size()), incoming(graph.peers.size()) {
  marks = markStorage.data();
  changed.slots = changedStorage.data();
}

SparseOutbox::~SparseOutbox() = default;

// Whether a mirror is marked cannot be predicted, so no branch asks.
void SparseOutbox::noteChanged(std::span<const uint32_t> mirrors) {
  uint32_t *next = changed.slots + changed.count;
  for (uint8_t *marked = marks; uint32_t slot : mirrors) {
    *next = slot;
    next += !std::exchange(marked[slot], 1);
  }
  changed.count = next - changed.slots;
}

void SparseOutbox::groupByPeer() {
  for (uint32_t slot : std::span(changed.slots, changed.count))
    byPeer[std::ranges::upper_bound(graph.peers, slot, {}, &Peer::endMirror) -
           graph.peers.begin()]
        .push_back(slot);
}

void SparseOutbox::resetMirrors(std::span<const uint32_t> slots) {
  Property &property = reduced();
  withWidthOf(property.type, [&]<typename T>(T *) {
    alignas(T) char bytes[sizeof(T)];
    storeWord(property.type, bytes, 0, identity);
    for (uint32_t slot : slots)
      static_cast<T *>(property.values)[slot] = std::bit_cast<T>(bytes);
  });
}

void SparseOutbox::forgetChanged() {
  std::span slots(changed.slots, std::exchange(changed.count, 0));
  if (kind == GM_ADD || kind == GM_MUL)
    resetMirrors(slots);
  else if (keptMirrors.size() < changedStorage.size())
    keptMirrors.insert(keptMirrors.end(), slots.begin(), slots.end());
  for (size_t column : std::span(sentColumns).subspan(1))
    properties[column]->storage.mirrorValue.reset();
}

void SparseOutbox::packMirrors(char *into, size_t peer,
                               std::span<const uint32_t> slots) {
  uint32_t first = graph.peers[peer].firstMirror;
  pack(
      into, slots, [first](uint32_t slot) { return slot - first; },
      [&](size_t column) { return properties[column]->values; });
}

void SparseOutbox::unpackMirrors() {
  unpack<uint32_t>(incoming, [this](size_t peer, uint32_t place) {
    return graph.peers[peer].mirrored[place];
  });
}

void SparseOutbox::deliver() {
  const std::vector<Peer> &peers = graph.peers;
  // Many marks are quicker to scan, which also puts them in slot order.
  bool scans = static_cast<size_t>(changed.count) > changedStorage.size() / 64;
  if (!scans)
    groupByPeer();
  uint32_t *next = changed.slots;
  for (size_t i = 0; i < peers.size(); byPeer[i++].clear()) {
    std::span<const uint32_t> sent = byPeer[i];
    for (uint32_t slot : sent)
      marks[slot] = 0;
    if (scans) {
      uint32_t *first = next;
      next = listFlags(marks, peers[i].firstMirror, peers[i].endMirror, next);
      std::fill(marks + peers[i].firstMirror, marks + peers[i].endMirror, 0);
      sent = {first, next};
    }
    packMirrors(nextSuperstep.add(peers[i].rank, messageBytes(sent.size())), i,
                sent);
  }
  forgetChanged();
  nextSuperstep.onArrival([this] {
    for (size_t i = 0; i < incoming.size(); ++i)
      incoming[i] = nextSuperstep.take(graph.peers[i].rank);
    unpackMirrors();
  });
}

// It leaves the mirrors ready for the next outbox where that is cheap.
void SparseOutbox::close() {
  if (kind == GM_ANY || keptMirrors.size() >= changedStorage.size())
    reduced().storage.mirrorValue.reset();
  else if (reduced().storage.mirrorValue)
    resetMirrors(keptMirrors);
  keptMirrors.clear();
}
