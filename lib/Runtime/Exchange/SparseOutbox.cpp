//===- SparseOutbox.cpp - Sending the mirrors that have changed -----------===//

#include "SparseOutbox.h"
#include "../Storage/Flags.h"
#include "AsyncExchange.h"

using namespace gm::rt;

// One spare place lets the list grow without a branch.
SparseOutbox::SparseOutbox(Graph &graph)
    : Outbox(graph, GM_SPARSE), markStorage(graph.num_slots),
      changedStorage(graph.num_slots - graph.num_owned + 1),
      hops(hopsOf(graph)),
      byRange(std::max(graph.peers.size(), hops.far.ranges.size())),
      keptArrival(hops.numRelayed) {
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

void SparseOutbox::groupByRange(const Hop &hop) {
  for (uint32_t slot : std::span(changed.slots, changed.count))
    byRange[hop.rangeOf(slot)].push_back(slot);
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

void SparseOutbox::packMirrors(char *into, const Hop::Range &range,
                               std::span<const uint32_t> slots) {
  pack(
      into, slots,
      [first = range.first](uint32_t slot) { return slot - first; },
      [&](size_t column) { return properties[column]->values; });
}

void SparseOutbox::unpackMirrors(const Hop &hop) {
  unpack<uint32_t>(incoming, [&](size_t list, uint32_t place) {
    return hop.lists[list].indices[place];
  });
}

void SparseOutbox::sendMirrors(Round &round, const Hop &hop) {
  // Many marks are quicker to scan, which also puts them in slot order.
  bool scans = static_cast<size_t>(changed.count) > changedStorage.size() / 64;
  if (!scans)
    groupByRange(hop);
  uint32_t *next = changed.slots;
  for (size_t i = 0; i < hop.ranges.size(); byRange[i++].clear()) {
    const Hop::Range &range = hop.ranges[i];
    std::span<const uint32_t> sent = byRange[i];
    for (uint32_t slot : sent)
      marks[slot] = 0;
    if (scans) {
      uint32_t *first = next;
      next = listFlags(marks, range.first, range.end, next);
      std::fill(marks + range.first, marks + range.end, 0);
      sent = {first, next};
    }
    if (range.size() != 0)
      packMirrors(round.add(range.rank, messageBytes(sent.size())), range,
                  sent);
  }
  forgetChanged();
}

void SparseOutbox::receiveUpdates(Round &round, const Hop &hop) {
  for (const Hop::List &list : hop.lists)
    if (!list.indices.empty())
      round.expect(list.rank);
  round.onArrival([&] {
    incoming.clear();
    for (const Hop::List &list : hop.lists)
      incoming.push_back(list.indices.empty() ? std::span<const char>()
                                              : round.take(list.rank));
    unpackMirrors(hop);
  });
}

template <typename T>
void SparseOutbox::combineArrivals() {
  auto *values = static_cast<T *>(columns[0]);
  bool selects = kind != GM_ADD && kind != GM_MUL;
  for (uint32_t i = 0; i < num_arrivals; ++i) {
    uint32_t &kept = keptArrival[arrivals[i]];
    if (kept == 0) {
      kept = i + 1;
      continue;
    }
    // The arrival that wins brings its payload.
    T total = reduceValue(kind, values[kept - 1], values[i]);
    if (!selects)
      values[kept - 1] = total;
    else if (total != values[kept - 1])
      kept = i + 1;
  }
}

void SparseOutbox::relayArrivals(Round &round) {
  withArrayType(reduced().type, [&]<typename T>(T) { combineArrivals<T>(); });
  const Hop &hop = hops.far;
  for (int64_t place : std::span(targets, num_arrivals))
    if (uint32_t kept = std::exchange(keptArrival[place], 0))
      byRange[hop.rangeOf(place)].push_back(kept - 1);
  for (size_t i = 0; i < hop.ranges.size(); byRange[i++].clear())
    if (const Hop::Range &range = hop.ranges[i]; range.size() != 0)
      pack(
          round.add(range.rank, messageBytes(byRange[i].size())), byRange[i],
          [&](uint32_t arrival) {
            return static_cast<uint32_t>(arrivals[arrival] - range.first);
          },
          [&](size_t column) { return columns[column]; });
  receiveUpdates(round, hop);
}

void SparseOutbox::deliver() {
  const Hop &hop = hops.isRelayed ? hops.near : hops.direct;
  Round &round = hops.isRelayed ? nextSuperstep.toRelays(Side::Senders)
                                : amongPeers(graph, nextSuperstep);
  sendMirrors(round, hop);
  receiveUpdates(round, hop);
  if (hops.isRelayed)
    round.onArrival([this] { relayArrivals(nextSuperstep.fromRelays()); });
}

// It leaves the mirrors ready for the next outbox where that is cheap.
void SparseOutbox::close() {
  if (kind == GM_ANY || keptMirrors.size() >= changedStorage.size())
    reduced().storage.mirrorValue.reset();
  else if (reduced().storage.mirrorValue)
    resetMirrors(keptMirrors);
  keptMirrors.clear();
}
