//===- Routing.h - Moving lists of items between ranks ----------*- C++ -*-===//
//
// Loading is made of two motions. A list that is spread over the ranks in
// order is cut at other places (`redistribute`), or each item goes to a rank of
// its own, which may answer (`Routing`). A list is a vector, `Integers` or
// `Strings`.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_ROUTING_H
#define GM_RUNTIME_GRAPH_ROUTING_H

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Graph/Integers.h"
#include "gm/Runtime/Graph/Strings.h"

#include <functional>

namespace gm::rt {

/// One number for each rank.
using Counts = std::vector<int64_t>;

/// Collective: whether the condition holds on any rank.
inline bool onAnyRank(bool condition) {
  return allReduce(condition, MPI_MAX) != 0;
}

/// Consecutive ranges of indices: part p runs from `starts[p]` up to
/// `starts[p + 1]`. Usually the parts are the ranks.
struct Ranges {
  std::vector<int64_t> starts = std::vector<int64_t>(world.size + 1);

  static Ranges even(int64_t total, int parts = world.size);
  /// Collective: the ranges if each rank has `mine` items.
  static Ranges ofCounts(int64_t mine);
  /// Collective: cuts the keys from 0 up to `end` into parts of about equal
  /// cost. `costBelow(key)` is the cost of this rank's items with smaller keys.
  static Ranges balanced(int64_t end, int parts,
                         const std::function<int64_t(int64_t)> &costBelow);

  int64_t total() const { return starts.back(); }
  /// This rank's range.
  int64_t first() const { return starts[world.rank]; }
  int64_t end() const { return starts[world.rank + 1]; }
  int64_t count() const { return end() - first(); }

  /// A binary search without branches, as indices come in any order.
  int partOf(int64_t index) const {
    size_t part = 0;
    for (size_t left = starts.size() - 1; left > 1; left -= left / 2)
      part += starts[part + left / 2] <= index ? left / 2 : 0;
    return static_cast<int>(part);
  }

  /// How much of the range from `from` up to `to` lies in each part.
  Counts overlaps(int64_t from, int64_t to) const;
};

/// Collective: sends consecutive slices of `items` to the ranks in turn, and
/// receives slices in the same way.
void exchangeSlices(const void *items, const Counts &sent, void *arrivals,
                    const Counts &received, size_t itemBytes);

int64_t sumOf(const Counts &counts);

template <typename T>
std::vector<T> exchangeSlices(const std::vector<T> &items, const Counts &sent,
                              const Counts &received) {
  std::vector<T> arrivals(sumOf(received));
  exchangeSlices(items.data(), sent, arrivals.data(), received, sizeof(T));
  return arrivals;
}
Integers exchangeSlices(const Integers &items, const Counts &sent,
                        const Counts &received);
Strings exchangeSlices(const Strings &items, const Counts &sent,
                       const Counts &received);

/// Collective: this rank's part under `to` of a list that is spread by `from`.
template <typename List>
List redistribute(const List &items, const Ranges &from, const Ranges &to) {
  return exchangeSlices(items, to.overlaps(from.first(), from.end()),
                        from.overlaps(to.first(), to.end()));
}

/// Collective: the items of all ranks, in rank order.
Strings allGatherList(const Strings &mine);
inline std::vector<int64_t> allGatherList(const std::vector<int64_t> &mine) {
  return allGatherItems<int64_t>(mine);
}

/// The list of `items[i]` for each `i` in `indices`.
template <typename List, typename Indices>
List select(const List &items, const Indices &indices) {
  if constexpr (std::is_same_v<List, Integers>) {
    Integers selected(indices.size(), items.isWide());
    parallelFor(0, indices.size(), [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i)
        selected.put(i, items[indices[i]]);
    });
    return selected;
  } else {
    List selected;
    for (size_t i = 0; i < indices.size(); ++i)
      selected.push_back(items[indices[i]]); // NOLINT: Strings cannot reserve.
    return selected;
  }
}

/// A destination for each item of a list. All members are collective.
class Routing {
public:
  template <typename RankOf>
  Routing(size_t items, RankOf rankOf) : sent(world.size) {
    Array<int32_t> ranks(items);
    parallelFor(0, items, [&](size_t first, size_t end) {
      for (size_t i = first; i < end; ++i)
        ranks[i] = rankOf(i);
    });
    plan(ranks);
  }

  /// Returns what arrives here: by sender, and then in the sender's order.
  template <typename List>
  List send(const List &items) const {
    if (order.empty())
      return exchangeSlices(items, sent, received);
    return exchangeSlices(select(items, order), sent, received);
  }

  /// Takes an answer for each arrival, and returns one for each item sent.
  template <typename List>
  List reply(const List &answers) const {
    List returned = exchangeSlices(answers, received, sent);
    if (order.empty())
      return returned;
    Array<int64_t> places(order.size());
    for (size_t i = 0; i < order.size(); ++i)
      places[order[i]] = static_cast<int64_t>(i);
    return select(returned, places);
  }

  Counts sent;
  Counts received;
  /// The items in order of destination; empty if they came in that order.
  Array<int64_t> order;

private:
  void plan(const Array<int32_t> &ranks);
};

/// Collective: for each of `indices`, its item in a list spread by `ranges`.
/// `List` holds the answers, and `itemAt(offset)` gives this rank's items.
template <typename List, typename ItemAt>
List fetch(const Ranges &ranges, const std::vector<int64_t> &indices,
           ItemAt itemAt) {
  Routing routing(indices.size(),
                  [&](size_t i) { return ranges.partOf(indices[i]); });
  List answers;
  for (int64_t index : routing.send(indices))
    answers.push_back(itemAt(index - ranges.first()));
  return routing.reply(answers);
}

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_ROUTING_H
