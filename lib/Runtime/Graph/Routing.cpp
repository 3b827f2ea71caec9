//===- Routing.cpp - Moving lists of items between ranks ------------------===//

#include "gm/Runtime/Graph/Routing.h"

#include <algorithm>
#include <numeric>

namespace gm::rt {

/// `total * part / parts`, without overflow.
static int64_t shareOf(int64_t total, int64_t part, int64_t parts) {
  return total / parts * part + total % parts * part / parts;
}

Ranges Ranges::even(int64_t total, int parts) {
  Ranges ranges{std::vector<int64_t>(parts + 1)};
  for (int part = 1; part <= parts; ++part)
    ranges.starts[part] = shareOf(total, part, parts);
  return ranges;
}

Ranges Ranges::ofCounts(int64_t mine) {
  Counts counts = allGather(mine);
  Ranges ranges;
  std::partial_sum(counts.begin(), counts.end(), ranges.starts.begin() + 1);
  return ranges;
}

Ranges Ranges::balanced(int64_t end, int parts,
                        const std::function<int64_t(int64_t)> &costBelow) {
  int64_t total = allReduce(costBelow(end), MPI_SUM);
  // Bisect for all cuts at once: the least key with enough cost below it.
  std::vector<int64_t> low(parts, 0), high(parts, end), costs(parts);
  auto middle = [&](int cut) { return std::midpoint(low[cut], high[cut]); };
  while (low != high) {
    for (int cut = 0; cut < parts; ++cut)
      costs[cut] = costBelow(middle(cut));
    allReduceInPlace(costs.data(), parts, MPI_INT64_T, MPI_SUM);
    for (int cut = 0; cut < parts; ++cut) {
      if (costs[cut] >= shareOf(total, cut, parts))
        high[cut] = middle(cut);
      else
        low[cut] = middle(cut) + 1;
    }
  }
  low.push_back(end);
  return {std::move(low)};
}

Counts Ranges::overlaps(int64_t from, int64_t to) const {
  Counts counts(starts.size() - 1);
  for (size_t part = 0; part < counts.size(); ++part)
    counts[part] = std::clamp(starts[part + 1], from, to) -
                   std::clamp(starts[part], from, to);
  return counts;
}

int64_t sumOf(const Counts &counts) {
  return std::accumulate(counts.begin(), counts.end(), int64_t{0});
}

static std::vector<Transfer> slicesOf(const void *items, const Counts &counts,
                                      size_t itemBytes) {
  std::vector<Transfer> slices;
  char *next = static_cast<char *>(const_cast<void *>(items));
  for (int peer = 0; peer < world.size; ++peer) {
    slices.push_back({peer, next, counts[peer] * itemBytes});
    next += slices.back().bytes;
  }
  return slices;
}

void exchangeSlices(const void *items, const Counts &sent, void *arrivals,
                    const Counts &received, size_t itemBytes) {
  exchange(slicesOf(items, sent, itemBytes),
           slicesOf(arrivals, received, itemBytes));
}

Integers exchangeSlices(const Integers &items, const Counts &sent,
                        const Counts &received) {
  Integers arrivals(sumOf(received), onAnyRank(items.isWide()));
  Integers widened;
  if (arrivals.isWide() && !items.isWide()) {
    widened = Integers(items.size());
    widened.copy(0, items, 0, items.size());
    widened.widen();
  }
  exchangeSlices((widened.isWide() ? widened : items).address(0), sent,
                 arrivals.address(0), received, arrivals.itemBytes());
  return arrivals;
}

static std::vector<int64_t> lengthsOf(const Strings &items) {
  std::vector<int64_t> lengths(items.size());
  std::adjacent_difference(items.ends.begin(), items.ends.end(),
                           lengths.begin());
  return lengths;
}

static Strings withLengths(std::vector<int64_t> lengths) {
  std::partial_sum(lengths.begin(), lengths.end(), lengths.begin());
  Strings items{{}, std::move(lengths)};
  items.bytes.resize(items.start(items.size()));
  return items;
}

static Counts bytesInSlices(const Strings &items, const Counts &counts) {
  Counts bytes;
  size_t next = 0;
  for (int64_t count : counts) {
    bytes.push_back(items.start(next + count) - items.start(next));
    next += count;
  }
  return bytes;
}

Strings exchangeSlices(const Strings &items, const Counts &sent,
                       const Counts &received) {
  Strings arrivals =
      withLengths(exchangeSlices(lengthsOf(items), sent, received));
  exchangeSlices(items.bytes.data(), bytesInSlices(items, sent),
                 arrivals.bytes.data(), bytesInSlices(arrivals, received), 1);
  return arrivals;
}

Strings allGatherList(const Strings &mine) {
  Strings all = withLengths(allGatherList(lengthsOf(mine)));
  std::vector<char> bytes = allGatherItems<char>(mine.bytes);
  all.bytes.assign(bytes.begin(), bytes.end());
  return all;
}

void Routing::plan(const Array<int32_t> &ranks) {
  if (std::is_sorted(ranks.begin(), ranks.end())) {
    for (int rank = 0; rank < world.size; ++rank) {
      auto [first, end] = std::equal_range(ranks.begin(), ranks.end(), rank);
      sent[rank] = end - first;
    }
  } else {
    for (int32_t rank : ranks)
      ++sent[rank];
    Counts next(world.size);
    std::exclusive_scan(sent.begin(), sent.end(), next.begin(), int64_t{0});
    order = Array<int64_t>(ranks.size());
    for (size_t i = 0, end = ranks.size(); i < end; ++i)
      order[next[ranks[i]]++] = static_cast<int64_t>(i);
  }
  received = exchangeCounts(sent);
}

} // namespace gm::rt
