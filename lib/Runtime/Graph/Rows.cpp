//===- Rows.cpp - Adjacency rows that name nodes, not slots ---------------===//
//
// Edges reach their homes one block at a time, so a rank frees about as much as
// it receives. A counting sort by source then makes the rows, and a radix sort
// orders those that the file did not give in order.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Rows.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <random>

namespace gm::rt {

void sortByKey(std::vector<Keyed> &items, std::vector<Keyed> &scratch) {
  constexpr size_t kShort = 40;
  if (items.size() <= kShort) {
    for (size_t i = 1; i < items.size(); ++i) {
      Keyed item = items[i];
      size_t at = i;
      for (; at > 0 && items[at - 1].key > item.key; --at)
        items[at] = items[at - 1];
      items[at] = item;
    }
    return;
  }
  uint64_t varying = 0;
  for (const Keyed &item : items)
    varying |= item.key ^ items[0].key;
  scratch.resize(items.size());
  for (int shift = 0; shift < 64; shift += 8) {
    if ((varying >> shift & 0xFF) == 0)
      continue;
    std::array<size_t, 256> next{};
    for (const Keyed &item : items)
      ++next[item.key >> shift & 0xFF];
    std::exclusive_scan(next.begin(), next.end(), next.begin(), size_t{0});
    for (const Keyed &item : items)
      scratch[next[item.key >> shift & 0xFF]++] = item;
    items.swap(scratch);
  }
}

Integers Rows::degrees() const {
  Integers all(size());
  for (size_t row = 0; row < size(); ++row)
    all.set(row, degree(row));
  return all;
}

Array<int64_t> offsetsOf(const Integers &degrees) {
  Array<int64_t> offsets(degrees.size() + 1);
  for (size_t row = 0; row < degrees.size(); ++row)
    offsets[row + 1] = offsets[row] + degrees[row];
  return offsets;
}

/// The targets, and then the values of each column.
static std::vector<Integers *> arraysOf(Rows &rows) {
  std::vector<Integers *> arrays{&rows.targets};
  for (Column &column : rows.columns)
    arrays.push_back(&column.values);
  return arrays;
}

static void sortRows(Rows &rows) {
  std::vector<Integers *> arrays = arraysOf(rows);
  const Integers &targets = rows.targets;
  std::vector<Keyed> items, scratch;
  std::vector<int64_t> values;
  for (size_t row = 0; row < rows.size(); ++row) {
    int64_t first = rows.offsets[row], end = rows.offsets[row + 1];
    int64_t at = first + 1;
    while (at < end && targets[at - 1] <= targets[at])
      ++at;
    if (at >= end)
      continue;
    items.resize(end - first);
    values.resize(items.size());
    for (at = first; at < end; ++at)
      items[at - first] = {static_cast<uint64_t>(targets[at]), at};
    sortByKey(items, scratch);
    for (Integers *array : arrays) {
      for (size_t i = 0; i < items.size(); ++i)
        values[i] = (*array)[items[i].index];
      for (size_t i = 0; i < items.size(); ++i)
        array->put(first + i, values[i]);
    }
  }
}

namespace {
/// Consecutive edges of one sender, within a block that has arrived.
struct Slice {
  const RowBuffer::Block *block;
  int sender;
  int64_t first;
  int64_t end;
};
} // namespace

/// Replaces each block by the edges that arrive in its round, and returns them
/// in the order of the file.
static std::vector<Slice> sendHome(std::vector<RowBuffer::Block> &blocks,
                                   size_t fields, const Ranges &homes) {
  blocks.resize(allReduce(static_cast<int64_t>(blocks.size()), MPI_MAX));
  std::vector<Slice> slices;
  for (RowBuffer::Block &block : blocks) {
    block.resize(fields);
    const Integers &sources = block[0];
    Counts received(world.size);
    received[world.rank] = static_cast<int64_t>(sources.size());
    Extent extent;
    extent.add(sources);
    bool isHome =
        extent.least >= homes.first() && extent.greatest < homes.end();
    // In a file that is sorted by source, most rounds have nothing to move.
    if (onAnyRank(!isHome)) {
      Routing routing(sources.size(),
                      [&](size_t i) { return homes.partOf(sources[i]); });
      for (Integers &field : block)
        field = routing.send(field);
      received = routing.received;
    }
    int64_t first = 0;
    for (int sender = 0; sender < world.size; first += received[sender++])
      slices.push_back({&block, sender, first, first + received[sender]});
  }
  std::sort(slices.begin(), slices.end(), [](const Slice &a, const Slice &b) {
    return a.sender != b.sender ? a.sender < b.sender : a.block < b.block;
  });
  return slices;
}

Rows gatherRows(RowBuffer edges, std::vector<Column> columns,
                const Ranges &homes) {
  std::vector<RowBuffer::Block> &blocks = edges.blocks();
  std::vector<Slice> slices = sendHome(blocks, edges.fields(), homes);

  Rows rows{Array<int64_t>(homes.count() + 1), {}, std::move(columns)};
  // While edges are placed, `offsets[row + 1]` is the row's next free place.
  int64_t *next = rows.offsets.data() + 1;
  int64_t firstNode = homes.first(), total = 0;
  edges.forEach(0, [=](int64_t source) { ++next[source - firstNode]; });
  for (size_t row = 0; row < rows.size(); ++row)
    total += std::exchange(next[row], total);

  std::vector<Integers *> arrays = arraysOf(rows);
  for (size_t i = 0; i < arrays.size(); ++i)
    *arrays[i] = Integers(total, std::any_of(blocks.begin(), blocks.end(),
                                             [&](const auto &block) {
                                               return block[i + 1].isWide();
                                             }));
  std::vector<int64_t> places;
  for (const Slice &slice : slices) {
    const RowBuffer::Block &block = *slice.block;
    size_t count = slice.end - slice.first, first = slice.first;
    places.resize(count);
    for (size_t i = 0; i < count; ++i)
      places[i] = next[block[0][first + i] - firstNode]++;
    for (size_t field = 0; field < arrays.size(); ++field) {
      Integers &to = *arrays[field];
      const Integers &from = block[field + 1];
      for (size_t i = 0; i < count; ++i)
        to.put(places[i], from[first + i]);
    }
  }
  blocks.clear();
  sortRows(rows);
  return rows;
}

void dropParallelEdges(Rows &rows) {
  std::vector<Integers *> arrays = arraysOf(rows);
  int64_t kept = 0, at = 0;
  for (size_t row = 0; row < rows.size(); ++row) {
    for (int64_t previous = GM_NIL; at < rows.offsets[row + 1]; ++at) {
      if (std::exchange(previous, rows.targets[at]) == rows.targets[at])
        continue;
      for (Integers *array : arrays)
        array->put(kept, (*array)[at]);
      ++kept;
    }
    rows.offsets[row + 1] = kept;
  }
  for (Integers *array : arrays)
    array->truncate(kept);
}

Rows transposeRows(const Rows &out, const Ranges &homes, bool withIndex) {
  RowBuffer reversed(withIndex ? 3 : 2);
  for (size_t row = 0; row < out.size(); ++row) {
    std::array<int64_t, 3> edge{0, homes.first() + static_cast<int64_t>(row)};
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      edge[0] = out.targets[at];
      reversed.append(edge.data());
      ++edge[2];
    }
  }
  return gatherRows(std::move(reversed), std::vector<Column>(withIndex), homes);
}

// Comparing with the transpose would take as long as building the rows again.
// Instead each edge adds a hash of its two ends, or subtracts it if they are in
// descending order. The hash is keyed afresh in each run, so whatever the
// graph, the chance that unpaired edges cancel is about 2^-64.
bool isSymmetric(const Rows &out, const Ranges &homes) {
  std::random_device entropy;
  uint64_t key = uint64_t{entropy()} << 32 | entropy(), sum = 0;
  broadcastBytes(&key, sizeof(key), 0);
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t source = homes.first() + static_cast<int64_t>(row);
    uint64_t ofSource = mixBits(source ^ key);
    for (int64_t at = out.offsets[row], end = out.offsets[row + 1]; at < end;
         ++at) {
      int64_t target = out.targets[at];
      sum += mixBits(ofSource + mixBits(target ^ key)) *
             ((source < target) - (source > target));
    }
  }
  allReduceInPlace(&sum, 1, MPI_UINT64_T, MPI_SUM);
  return sum == 0;
}

template <typename T>
static int64_t countDescents(const Integers &values) {
  const auto *items = static_cast<const T *>(values.address(0));
  int64_t count = 0;
  for (size_t i = 1; i < values.size(); ++i)
    count += items[i - 1] > items[i];
  return count;
}

// One pass over all targets is vectorised. Only a row's start may descend.
bool areRowsSorted(const Rows &rows) {
  const Integers &targets = rows.targets;
  int64_t descents = targets.isWide() ? countDescents<int64_t>(targets)
                                      : countDescents<int32_t>(targets);
  for (size_t row = 0; row < rows.size(); ++row)
    if (int64_t at = rows.offsets[row]; at != 0 && rows.degree(row) != 0)
      descents -= targets[at - 1] > targets[at];
  return descents == 0;
}

size_t firstDifference(const Rows &a, const Rows &b) {
  for (size_t row = 0; row < a.size(); ++row) {
    if (a.offsets[row + 1] != b.offsets[row + 1])
      return row;
    for (int64_t at = a.offsets[row]; at < a.offsets[row + 1]; ++at)
      if (a.targets[at] != b.targets[at])
        return row;
  }
  return a.size();
}

void reorderRows(Rows &rows, const Array<int64_t> &order) {
  Array<int64_t> offsets(order.size() + 1), starts(order.size());
  for (size_t row = 0; row < order.size(); ++row) {
    starts[row] = rows.offsets[order[row]];
    offsets[row + 1] = offsets[row] + rows.degree(order[row]);
  }
  rows.offsets = {};
  for (Integers *array : arraysOf(rows)) {
    if (array->size() == 0)
      continue;
    Integers moved(array->size(), array->isWide());
    for (size_t row = 0; row < order.size(); ++row) {
      constexpr size_t kAhead = 16;
      __builtin_prefetch(
          array->address(starts[std::min(row + kAhead, order.size() - 1)]));
      moved.copy(offsets[row], *array, starts[row],
                 offsets[row + 1] - offsets[row]);
    }
    *array = std::move(moved);
  }
  rows.offsets = std::move(offsets);
}

static Counts edgesInSlices(const Rows &rows, const Counts &rowCounts) {
  Counts edges;
  size_t next = 0;
  for (int64_t count : rowCounts) {
    edges.push_back(rows.offsets[next + count] - rows.offsets[next]);
    next += count;
  }
  return edges;
}

void sendRows(Rows &rows, const Routing &routing) {
  Integers degrees = routing.send(rows.degrees());
  if (!routing.order.empty())
    reorderRows(rows, routing.order);
  Counts sent = edgesInSlices(rows, routing.sent);
  rows.offsets = offsetsOf(degrees);
  Counts received = edgesInSlices(rows, routing.received);
  for (Integers *array : arraysOf(rows))
    *array = exchangeSlices(*array, sent, received);
}

} // namespace gm::rt
