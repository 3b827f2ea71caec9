//===- Fetch.cpp - Fetching the rows of mirrors ---------------------------===//
//
// Requests go up the hops in one superstep, and rows come down in the next. A
// relay asks for a row once, however many of its group want it.
//
//===----------------------------------------------------------------------===//

#include "Fetch.h"
#include "../Exchange/Hops.h"
#include "SortedRows.h"

using namespace gm::rt;

namespace {
/// What one fetch moves over one hop.
class Requests {
public:
  explicit Requests(const Hop &hop) : hop(hop) {}

  /// `indices` ascend, and must outlive the answer.
  void ask(Round &round, std::span<const uint32_t> indices);
  /// `rowAt` reads an index of the upper end, and `keep` writes one of the
  /// lower end.
  template <typename Id, typename RowAt, typename Keep>
  void answer(Round &round, RowAt rowAt, Keep keep) const;

  /// The indices that each of the hop's lists was asked for.
  std::vector<std::vector<uint32_t>> askedBy;

private:
  std::span<const uint32_t> wantedIn(const Hop::Range &range) const {
    return {std::ranges::lower_bound(wanted, range.first),
            std::ranges::lower_bound(wanted, range.end)};
  }

  const Hop &hop;
  std::span<const uint32_t> wanted;
};
} // namespace

void Requests::ask(Round &round, std::span<const uint32_t> indices) {
  wanted = indices;
  for (const Hop::Range &range : hop.ranges) {
    if (range.size() == 0)
      continue;
    std::span<const uint32_t> asked = wantedIn(range);
    std::ranges::transform(asked,
                           round.addItems<uint32_t>(range.rank, asked.size()),
                           [&](uint32_t index) { return index - range.first; });
  }
  for (const Hop::List &list : hop.lists)
    if (!list.indices.empty())
      round.expect(list.rank);
  round.onArrival([this, &round] {
    for (const Hop::List &list : hop.lists) {
      std::vector<uint32_t> &asked = askedBy.emplace_back();
      if (!list.indices.empty())
        for (uint32_t place : round.takeItems<uint32_t>(list.rank))
          asked.push_back(list.indices[place]);
    }
  });
}

// A section of lengths, and one of entries, with room to read a whole block.
template <typename Id, typename RowAt, typename Keep>
void Requests::answer(Round &round, RowAt rowAt, Keep keep) const {
  for (size_t i = 0; i < askedBy.size(); ++i) {
    if (askedBy[i].empty())
      continue;
    int rank = hop.lists[i].rank;
    size_t total = kRowBlock;
    auto *length = round.addItems<uint32_t>(rank, askedBy[i].size());
    for (uint32_t index : askedBy[i])
      total += *length++ = rowAt(index).size();
    Id *next = round.addItems<Id>(rank, total);
    for (uint32_t index : askedBy[i])
      next = std::ranges::copy(rowAt(index), next).out;
  }
  for (const Hop::Range &range : hop.ranges) {
    std::span<const uint32_t> asked = wantedIn(range);
    if (asked.empty())
      continue;
    round.expect(range.rank);
    round.onArrival([=, &round] {
      const uint32_t *length = round.takeItems<uint32_t>(range.rank).data();
      const Id *next = round.takeItems<Id>(range.rank).data();
      for (uint32_t index : asked) {
        keep(index, std::span(next, *length));
        next += *length++;
      }
    });
  }
}

/// The indices below `end` that are in any of `lists`, in ascending order.
static std::vector<uint32_t>
uniteBelow(size_t end, std::span<const std::vector<uint32_t>> lists) {
  std::vector<uint8_t> isListed(end);
  for (const std::vector<uint32_t> &list : lists)
    for (uint32_t index : list)
      isListed[index] = 1;
  std::vector<uint32_t> united;
  for (uint32_t index = 0; index < end; ++index)
    if (isListed[index])
      united.push_back(index);
  return united;
}

template <typename Id>
bool gm::rt::fetchRows(const Graph &graph, NodeRows<Id> &rows,
                       std::span<const uint32_t> wanted, bool hasWork) {
  using Row = std::span<const Id>;
  const Hops &hops = hopsOf(graph);
  Superstep &step = rows.fetching;
  Requests near(hops.isRelayed ? hops.near : hops.direct), far(hops.far);
  std::vector<uint32_t> wantedByGroup;
  if (hops.isRelayed) {
    Round &first = step.toRelays(Side::Senders);
    near.ask(first, wanted);
    first.onArrival([&] {
      wantedByGroup = uniteBelow(hops.numRelayed, near.askedBy);
      far.ask(step.fromRelays(), wantedByGroup);
    });
  } else {
    near.ask(amongPeers(graph, step), wanted);
  }
  gm_word anyHasWork = hasWork;
  static constexpr uint8_t kPlan[] = {GM_OR, GM_BOOL};
  step.reduce(&anyHasWork, kPlan);
  step.markBulk();
  step.run();
  if (!anyHasWork)
    return false;

  auto ownRow = [&](uint32_t slot) { return rows[slot]; };
  auto keepAtMirror = [&](uint32_t slot, Row row) {
    rows.mirrors[slot - rows.numOwned] = row;
  };
  std::vector<Row> relayed(hops.numRelayed);
  if (hops.isRelayed) {
    Round &first = step.toRelays(Side::Receivers);
    far.answer<Id>(first, ownRow,
                   [&](uint32_t place, Row row) { relayed[place] = row; });
    first.onArrival([&] {
      near.answer<Id>(
          step.fromRelays(), [&](uint32_t place) { return relayed[place]; },
          keepAtMirror);
    });
  } else {
    near.answer<Id>(amongPeers(graph, step), ownRow, keepAtMirror);
  }
  step.markBulk();
  step.run();
  return true;
}

template bool gm::rt::fetchRows(const Graph &, NodeRows<uint32_t> &,
                                std::span<const uint32_t>, bool);
template bool gm::rt::fetchRows(const Graph &, NodeRows<int64_t> &,
                                std::span<const uint32_t>, bool);
