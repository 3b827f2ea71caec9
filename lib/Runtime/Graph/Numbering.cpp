//===- Numbering.cpp - From the user's ids to nodes -----------------------===//
//
// A sample sort. Each rank sorts the distinct ids that it has read, and sends
// them to the ranks that sampled splitters pick. Those merge what they get and
// answer with positions. No rank sees all ids.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Build.h"

#include <mutex>
#include <numeric>

namespace gm::rt {

/// Collective: how many of this rank's sorted ids go to each rank.
template <typename List, typename Less>
static Counts splitEvenly(const List &ids, Less less) {
  // One stride for all, so that every sample stands for as many ids.
  constexpr int64_t kSamplesPerRank = 64;
  size_t stride = 1 + allReduce(static_cast<int64_t>(ids.size()), MPI_SUM) /
                          (kSamplesPerRank * world.size);
  List mine;
  for (size_t i = mixBits(world.rank) % stride; i < ids.size(); i += stride)
    mine.push_back(ids[i]);
  List samples = allGatherList(mine);
  std::vector<size_t> order(samples.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](size_t a, size_t b) { return less(samples[a], samples[b]); });

  Counts counts(world.size);
  size_t next = 0;
  for (int rank = 0; rank + 1 < world.size && !order.empty(); ++rank) {
    auto splitter = samples[order[order.size() * (rank + 1) / world.size]];
    for (; next < ids.size() && less(ids[next], splitter); ++next)
      ++counts[rank];
  }
  counts.back() = static_cast<int64_t>(ids.size() - next);
  return counts;
}

/// The indices of `ids`, which is made of sorted runs, in sorted order.
template <typename List, typename Less>
static std::vector<int64_t> mergeRuns(const List &ids, const Counts &runs,
                                      Less less) {
  std::vector<int64_t> order(ids.size()), starts(runs.size() + 1);
  std::iota(order.begin(), order.end(), 0);
  std::partial_sum(runs.begin(), runs.end(), starts.begin() + 1);
  auto start = [&](size_t run) { return starts[std::min(run, runs.size())]; };
  std::vector<int64_t> merged(order.size());
  for (size_t width = 1; width < runs.size(); width *= 2, order.swap(merged)) {
    for (size_t run = 0; run < runs.size(); run += 2 * width) {
      auto middle = order.begin() + start(run + width);
      std::merge(order.begin() + start(run), middle, middle,
                 order.begin() + start(run + 2 * width),
                 merged.begin() + start(run),
                 [&](int64_t a, int64_t b) { return less(ids[a], ids[b]); });
    }
  }
  return order;
}

/// Collective: returns the node of each of `ids`, which are sorted and
/// distinct. Sets `homeIds`, `homes`, and `degrees`, the sums of `edgeCounts`
/// there.
template <typename List, typename Less>
static std::vector<int64_t>
sortIds(const List &ids, const std::vector<int64_t> &edgeCounts, Less less,
        List &homeIds, Ranges &homes, Integers &degrees) {
  Counts sent = splitEvenly(ids, less), received = exchangeCounts(sent);
  List arrivals = exchangeSlices(ids, sent, received);
  std::vector<int64_t> numbers = exchangeSlices(edgeCounts, sent, received);

  degrees = Integers(arrivals.size());
  int64_t last = -1;
  for (int64_t i : mergeRuns(arrivals, received, less)) {
    if (last < 0 || homeIds[last] != arrivals[i]) {
      homeIds.push_back(arrivals[i]);
      ++last;
    }
    degrees.set(last, degrees[last] + std::exchange(numbers[i], last));
  }
  degrees.truncate(homeIds.size());
  homes = Ranges::ofCounts(last + 1);
  for (int64_t &number : numbers)
    number += homes.first();
  return exchangeSlices(numbers, received, sent);
}

void IdTable::switchToText() {
  if (std::exchange(hasTextIds, true))
    return;
  for (size_t field = 0; field < idFields; ++field)
    rows.transform(
        field, [&](int64_t id) { return texts.intern(std::to_string(id)); });
}

/// Makes the ids of all tables indices into the texts of the edges.
static void shareTexts(RawGraph &raw) {
  raw.edges.switchToText();
  for (IdTable &table : raw.nodeTables) {
    table.switchToText();
    table.rows.transform(0, [&](int64_t index) {
      return raw.edges.texts.intern(table.texts[index]);
    });
    table.texts = {};
  }
}

/// Collective: drops the list of integer ids if it has no gaps.
static void noteConsecutive(NodeIds &ids) {
  bool empty = ids.integers.empty();
  int64_t least = allReduce(empty ? INT64_MAX : ids.integers.front(), MPI_MIN);
  int64_t most = allReduce(empty ? INT64_MIN : ids.integers.back(), MPI_MAX);
  auto count = static_cast<uint64_t>(ids.homes.total());
  if (count != 0 && static_cast<uint64_t>(most) - least != count - 1)
    return;
  ids.kind = NodeIds::Kind::Consecutive;
  ids.first = count == 0 ? 0 : least;
  ids.integers = {};
}

/// Counts each key. Many files have the edges of a source together.
static void countKeys(const Integers &keys, KeyMap<int64_t> &counts) {
  for (size_t first = 0, end = 0; first < keys.size(); first = end) {
    while (end < keys.size() && keys[end] == keys[first])
      ++end;
    auto length = static_cast<int64_t>(end - first);
    if (world.threads == 1)
      counts[keys[first]] += length;
    else
      std::atomic_ref(counts[keys[first]])
          .fetch_add(length, std::memory_order_relaxed);
  }
}

NodeIds numberNodes(RawGraph &raw, Integers &degrees) {
  std::vector<IdTable *> tables{&raw.edges};
  for (IdTable &table : raw.nodeTables)
    tables.push_back(&table);
  bool asText = onAnyRank(std::any_of(
      tables.begin(), tables.end(), [](IdTable *t) { return t->hasTextIds; }));
  if (asText)
    shareTexts(raw);
  auto forEachIdField = [&](auto visit) {
    for (IdTable *table : tables)
      for (size_t field = 0; field < table->idFields; ++field)
        visit(table->rows, field);
  };

  Extent extent;
  size_t uses = 0;
  forEachIdField([&](RowBuffer &rows, size_t field) {
    uses += rows.size();
    std::mutex mutex;
    rows.forEachBlock(field, /*inThreads=*/true, [&](const Integers &keys) {
      Extent own;
      own.add(keys);
      std::scoped_lock lock(mutex);
      extent = {std::min(extent.least, own.least),
                std::max(extent.greatest, own.greatest)};
    });
  });
  // Targets come in any order, so their tables are as narrow as they can be.
  KeyMap<bool> isUsed(extent, uses / 2);
  forEachIdField([&](RowBuffer &rows, size_t field) {
    rows.forEachBlock(field, isUsed.isDense(), [&](const Integers &some) {
      isUsed.mark(some, 0, some.size());
    });
  });
  std::vector<int64_t> keys = std::exchange(isUsed, {}).sortedKeys();
  KeyMap<int64_t> edgesFrom(extent, uses / 2);
  raw.edges.rows.forEachBlock(
      0, edgesFrom.isDense(),
      [&](const Integers &sources) { countKeys(sources, edgesFrom); });

  NodeIds ids;
  ids.kind = NodeIds::Kind::Integer;
  const StringSet &texts = raw.edges.texts;
  auto less = [&](auto a, auto b) { return ids.less(a, b); };
  if (asText) {
    bool allIntegers = std::all_of(keys.begin(), keys.end(), [&](int64_t key) {
      return isPlainInteger(texts[key]);
    });
    ids.kind = onAnyRank(!allIntegers) ? NodeIds::Kind::Text
                                       : NodeIds::Kind::LongInteger;
    std::sort(keys.begin(), keys.end(),
              [&](int64_t a, int64_t b) { return less(texts[a], texts[b]); });
  }
  std::vector<int64_t> edgeCounts, nodes;
  edgeCounts.reserve(keys.size());
  for (int64_t key : keys)
    edgeCounts.push_back(edgesFrom.lookup(key));
  edgesFrom = {};
  if (asText) {
    Strings sorted;
    for (int64_t key : keys)
      sorted.push_back(texts[key]);
    raw.edges.texts = {};
    nodes = sortIds(sorted, edgeCounts, less, ids.texts, ids.homes, degrees);
  } else {
    nodes = sortIds(keys, edgeCounts, std::less<>(), ids.integers, ids.homes,
                    degrees);
    noteConsecutive(ids);
  }

  auto renumber = [&]<typename Node>(KeyMap<Node> map) {
    for (size_t i = 0; i < keys.size(); ++i)
      map[keys[i]] = static_cast<Node>(nodes[i] + 1);
    forEachIdField([&](RowBuffer &rows, size_t field) {
      rows.transform(
          field, [&](int64_t key) { return map.lookup(key) - 1; },
          /*inThreads=*/true);
    });
  };
  if (nodes == keys)
    return ids;
  if (ids.homes.total() <= UINT32_MAX)
    renumber(KeyMap<uint32_t>(extent, uses / 2));
  else
    renumber(KeyMap<int64_t>(extent, uses / 2));
  return ids;
}

} // namespace gm::rt
