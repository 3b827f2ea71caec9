//===- Hops.h - The ways between owners and mirrors -------------*- C++ -*-===//
//
// Values go *down* from owners to mirrors, and updates go up. Where a rank has
// few peers, that takes one hop. Otherwise it takes two, by way of a relay in
// the group that has the mirrors. The relay has a place for each node that any
// of them mirrors. So a value crosses to a group once, however many there need
// it, and the group's updates of a node cross as one.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_HOPS_H
#define GM_RUNTIME_EXCHANGE_HOPS_H

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

/// Entry i of a list at the upper end belongs to place i of the matching range
/// at the lower end. Lists and ranges ascend.
struct Hop {
  struct List {
    int rank;
    std::span<const uint32_t> indices;
  };
  struct Range {
    size_t size() const { return end - first; }

    int rank;
    uint32_t first, end;
  };
  /// The number of the range that has an index.
  size_t rangeOf(uint32_t index) const {
    return std::ranges::upper_bound(ranges, index, {}, &Range::end) -
           ranges.begin();
  }

  std::vector<List> lists;
  std::vector<Range> ranges;
};

struct Hops {
  /// Collective.
  explicit Hops(const Graph &graph);

  bool isRelayed;
  /// From owners to mirrors, with a list and a range for each peer.
  Hop direct;
  /// From owners to relays, and from those to mirrors.
  Hop far, near;
  /// The places that this rank has as a relay.
  size_t numRelayed = 0;

private:
  void planRelays(const Graph &graph);

  std::vector<std::vector<uint32_t>> storage;
};

/// Those of all graphs with these slots.
const Hops &hopsOf(const Graph &graph);

/// Joins a superstep, for a part that goes straight to the graph's peers.
inline Superstep &amongPeers(const Graph &graph, Superstep &step) {
  if (graph.ownership->hasManyPeers)
    step.reachAll();
  return step;
}

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_HOPS_H
