//===- ReduceMirrors.cpp - Vectors from their mirrors to their owners -----===//

#include "../Storage/Property.h"
#include "Hops.h"

using namespace gm::rt;

/// Sends the ranges of `from` up a hop, and reduces what arrives into `into`.
static void reduceUp(Round &round, const Hop &hop, gm_reduction kind,
                     gm_type type, Elements from, Elements into) {
  for (const Hop::Range &range : hop.ranges)
    if (size_t bytes = range.size() * from.width)
      std::copy_n(from.at(range.first), bytes, round.add(range.rank, bytes));
  for (const Hop::List &list : hop.lists) {
    if (list.indices.empty() || into.width == 0)
      continue;
    round.expect(list.rank);
    round.onArrival([=, &round] {
      withArrayType(type, [&]<typename T>(T) {
        const T *next = round.takeItems<T>(list.rank).data();
        for (uint32_t index : list.indices)
          for (T &number : std::span(reinterpret_cast<T *>(into.at(index)),
                                     into.width / sizeof(T)))
            number = reduceValue(kind, number, *next++);
      });
    });
  }
}

void gm_clear_mirrors(gm_property *handle, gm_reduction kind) {
  Property &property = unwrap(handle);
  property.await();
  property.fill(property.numOwned, property.numValues,
                identityOf(kind, property.type));
  property.storage.mirrorValue.reset();
}

void gm_reduce_mirrors(gm_property *handle, gm_reduction kind) {
  Property &property = unwrap(handle);
  const Hops &hops = hopsOf(property.graph);
  gm_type type = property.type;
  Elements values = property.elements();
  Array<char> totals(hops.numRelayed * values.width);
  Elements relayed{totals.data(), values.width};
  if (hops.isRelayed) {
    for (size_t i = 0; i < hops.numRelayed * property.lanes; ++i)
      storeWord(type, totals.data(), i, identityOf(kind, type));
    Round &first = nextSuperstep.toRelays(Side::Senders);
    reduceUp(first, hops.near, kind, type, values, relayed);
    first.onArrival([&] {
      reduceUp(nextSuperstep.fromRelays(), hops.far, kind, type, relayed,
               values);
    });
  } else {
    reduceUp(amongPeers(property.graph, nextSuperstep), hops.direct, kind, type,
             values, values);
  }
  nextSuperstep.markBulk();
  nextSuperstep.run();
}
