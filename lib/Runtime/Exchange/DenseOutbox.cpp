//===- DenseOutbox.cpp - Sending every mirror to its owner ----------------===//
//
// For a loop that updates most mirrors. Both ends of a hop know its lists, so
// the values travel without keys, straight from the mirrors.
//
//===----------------------------------------------------------------------===//

#include "Hops.h"
#include "Outbox.h"

using namespace gm::rt;

static void sendRanges(Round &round, const Hop &hop, Elements from) {
  for (const Hop::Range &range : hop.ranges)
    round.send({range.rank, from.at(range.first), range.size() * from.width});
}

namespace {
class DenseOutbox final : public Outbox {
public:
  explicit DenseOutbox(Graph &graph)
      : Outbox(graph, GM_DENSE), hops(hopsOf(graph)),
        last(hops.isRelayed ? hops.far : hops.direct) {
    for (const Hop::List &list : last.lists)
      arrivals.insert(arrivals.end(), list.indices.begin(), list.indices.end());
    targets = arrivals.data();
    num_arrivals = std::ssize(arrivals);
  }

  void deliver() override;
  void close() override { reduced().storage.mirrorValue.reset(); }

private:
  /// Takes the last hop.
  void sendToOwners(Round &round, Elements from);
  template <typename T>
  void relay(Round &first);

  const Hops &hops;
  const Hop &last;
};
} // namespace

void DenseOutbox::sendToOwners(Round &round, Elements from) {
  sendRanges(round, last, from);
  reserveColumns(arrivals.size());
  auto *next = static_cast<char *>(columns[0]);
  for (const Hop::List &list : last.lists) {
    size_t bytes = list.indices.size() * from.width;
    round.receive({list.rank, std::exchange(next, next + bytes), bytes});
  }
}

template <typename T>
void DenseOutbox::relay(Round &first) {
  T neutral{};
  storeWord(reduced().type, &neutral, 0, identity);
  std::vector<T> totals(hops.numRelayed, neutral);
  for (const Hop::List &list : hops.near.lists) {
    if (list.indices.empty())
      continue;
    const T *next = first.takeItems<T>(list.rank).data();
    for (uint32_t index : list.indices)
      totals[index] = reduceValue(kind, totals[index], *next++);
  }
  sendToOwners(nextSuperstep.fromRelays(),
               {reinterpret_cast<char *>(totals.data()), sizeof(T)});
}

void DenseOutbox::deliver() {
  Property &property = reduced();
  if (hops.isRelayed) {
    Round &first = nextSuperstep.toRelays(Side::Senders);
    sendRanges(first, hops.near, property.elements());
    for (const Hop::List &list : hops.near.lists)
      if (!list.indices.empty())
        first.expect(list.rank);
    first.onArrival([&] {
      withArrayType(property.type, [&]<typename T>(T) { relay<T>(first); });
    });
  } else {
    sendToOwners(amongPeers(graph, nextSuperstep), property.elements());
  }
  nextSuperstep.onArrival([this, &property] {
    property.fill(property.numOwned, property.numValues, identity);
  });
}

Outbox *gm::rt::makeDenseOutbox(Graph &graph) { return new DenseOutbox(graph); }
