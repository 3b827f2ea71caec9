//===- Refresh.cpp - Copying owned values to their mirrors ----------------===//
//
// Both ends of a hop know its lists, so a full refresh sends the bare values,
// and they land straight in their range. A refresh of the changed values names
// them by their place in the list.
//
//===----------------------------------------------------------------------===//

#include "ExchangeState.h"

using namespace gm::rt;

/// The values in `from` that the lower ends of a hop hold. `spare` has room for
/// them all, unless the round copies every block.
static void sendAll(Round &round, const Hop &hop, Elements from, char *spare) {
  for (const Hop::List &list : hop.lists) {
    size_t bytes = list.indices.size() * from.width;
    from.gather(list.indices, round.reserve({list.rank, spare, bytes}));
    spare += spare ? bytes : 0;
  }
}

static Transfer blockOf(const Hop::Range &range, Elements values) {
  return {range.rank, values.at(range.first), range.size() * values.width};
}

static void receiveAll(Round &round, const Hop &hop, Elements into) {
  for (const Hop::Range &range : hop.ranges)
    round.receive(blockOf(range, into));
}

static char *reserve(Array<char> &buffer, size_t bytes) {
  if (buffer.size() < bytes)
    buffer = Array<char>(bytes);
  return buffer.data();
}

static char *reserveSendBuffer(Property &property) {
  size_t total = 0;
  for (const Peer &peer : property.graph.peers)
    total += peer.mirrored.size();
  return reserve(property.sendBuffer, total * property.width());
}

/// Where a relay keeps the values between the two hops.
static Elements reserveRelayed(Property &property) {
  return {reserve(property.sendBuffer,
                  hopsOf(property.graph).numRelayed * property.width()),
          property.width()};
}

static void refreshAll(Property &property) {
  const Hops &hops = hopsOf(property.graph);
  Elements values = property.elements();
  if (!hops.isRelayed) {
    Superstep &step = amongPeers(property.graph, nextSuperstep);
    sendAll(step, hops.direct, values, reserveSendBuffer(property));
    return receiveAll(step, hops.direct, values);
  }
  Elements relayed = reserveRelayed(property);
  Round &first = nextSuperstep.toRelays(Side::Receivers);
  sendAll(first, hops.far, values, nullptr);
  receiveAll(first, hops.far, relayed);
  first.onArrival([=, &hops] {
    sendAll(nextSuperstep.fromRelays(), hops.near, relayed, nullptr);
    receiveAll(nextSuperstep.fromRelays(), hops.near, values);
  });
}

namespace {
/// Some indices, both as a list and as flags.
struct Changes {
  std::span<const uint32_t> indices;
  const uint8_t *flags;
  /// Whether so many have changed that every value is to be sent.
  bool isAll;
};
} // namespace

/// The changed entries of a list, and their places in it.
static void findChanged(std::span<const uint32_t> list, const Changes &changes,
                        std::vector<uint32_t> &found,
                        std::vector<uint32_t> &places) {
  // A search costs about as much as testing this many flags.
  constexpr size_t kFlagsPerSearch = 32;
  places.clear();
  if (changes.indices.size() * kFlagsPerSearch < list.size()) {
    for (uint32_t index : changes.indices)
      if (auto at = std::ranges::lower_bound(list, index);
          at != list.end() && *at == index)
        places.push_back(at - list.begin());
  } else {
    places.resize(list.size());
    size_t count = 0;
    for (uint32_t place = 0; place < list.size(); ++place) {
      places[count] = place;
      count += changes.flags[list[place]];
    }
    places.resize(count);
  }
  found.resize(places.size());
  std::ranges::transform(places, found.begin(),
                         [&](uint32_t place) { return list[place]; });
}

/// Each list gives a section of places, and one of values. There are no places
/// if it gives every value.
static void sendChanged(Round &round, const Hop &hop, Elements from,
                        const Changes &changes) {
  static std::vector<uint32_t> found, places;
  for (const Hop::List &list : hop.lists) {
    if (list.indices.empty())
      continue;
    places.clear();
    if (!changes.isAll)
      findChanged(list.indices, changes, found, places);
    std::span<const uint32_t> sent = changes.isAll ? list.indices : found;
    std::ranges::copy(places,
                      round.addItems<uint32_t>(list.rank, places.size()));
    from.gather(sent, round.add(list.rank, sent.size() * from.width));
  }
}

/// Then calls `note(range, places)` for each range that has got any value.
template <typename Note>
static void receiveChanged(Round &round, const Hop &hop, Elements into,
                           const Note &note) {
  for (const Hop::Range &range : hop.ranges)
    if (range.size() != 0)
      round.expect(range.rank);
  round.onArrival([=, &round, &hop] {
    for (const Hop::Range &range : hop.ranges) {
      if (range.size() == 0)
        continue;
      auto places = round.takeItems<uint32_t>(range.rank);
      std::span<const char> values = round.take(range.rank);
      if (places.empty())
        std::ranges::copy(values, into.at(range.first));
      else
        into.from(range.first).scatter(places, values.data());
      if (!values.empty())
        note(range, places);
    }
  });
}

static void refreshChanged(Property &property, const Property &changed) {
  const Hops &hops = hopsOf(property.graph);
  Elements values = property.elements();
  std::span members(changed.members.slots, changed.members.count);
  // Naming a value costs about as much as sending this many bytes.
  constexpr size_t kBytesPerName = 64;
  Changes changes{members, static_cast<const uint8_t *>(changed.values),
                  members.size() * (kBytesPerName + values.width) >
                      property.numOwned * values.width};
  auto ignore = [](const Hop::Range &, std::span<const uint32_t>) {};
  if (!hops.isRelayed) {
    Superstep &step = amongPeers(property.graph, nextSuperstep);
    sendChanged(step, hops.direct, values, changes);
    return receiveChanged(step, hops.direct, values, ignore);
  }

  Elements relayed = reserveRelayed(property);
  auto arrived = std::make_shared<std::vector<uint32_t>>();
  Round &first = nextSuperstep.toRelays(Side::Receivers);
  sendChanged(first, hops.far, values, changes);
  receiveChanged(first, hops.far, relayed,
                 [=](const Hop::Range &range, std::span<const uint32_t> named) {
                   size_t count = named.empty() ? range.size() : named.size();
                   for (uint32_t i = 0; i < count; ++i)
                     arrived->push_back(range.first +
                                        (named.empty() ? i : named[i]));
                 });
  first.onArrival([=, &hops] {
    static std::vector<uint8_t> flags;
    flags.resize(std::max(flags.size(), hops.numRelayed));
    for (uint32_t index : *arrived)
      flags[index] = 1;
    Round &second = nextSuperstep.fromRelays();
    sendChanged(second, hops.near, relayed,
                {*arrived, flags.data(), arrived->size() == hops.numRelayed});
    receiveChanged(second, hops.near, values, ignore);
    for (uint32_t index : *arrived)
      flags[index] = 0;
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
  const Hops &hops = hopsOf(property.graph);
  if (hops.isRelayed)
    return refreshAll(property);
  property.mayBeArriving = true;
  Elements values = property.elements();
  char *next = reserveSendBuffer(property);
  for (size_t i = 0; i < hops.direct.lists.size(); ++i) {
    const Hop::List &list = hops.direct.lists[i];
    size_t bytes = list.indices.size() * values.width;
    values.gather(list.indices, next);
    nextSuperstep.overlap({list.rank, std::exchange(next, next + bytes), bytes},
                          blockOf(hops.direct.ranges[i], values));
  }
}

void gm_await(gm_property *property) { unwrap(property).await(); }

void gm_refresh(gm_property *handle, gm_property *changed) {
  Property &property = beginRefresh(handle);
  if (property.key == GM_EDGE)
    refreshEdges(property);
  else if (changed)
    refreshChanged(property, unwrap(changed));
  else
    refreshAll(property);
}
