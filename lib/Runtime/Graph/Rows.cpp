//===- Rows.cpp - Adjacency rows that name nodes, not slots ---------------===//

#include "gm/Runtime/Graph/Rows.h"

#include "gm/Runtime/Graph/Errors.h"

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

int64_t largestDegree(std::span<const int64_t> offsets) {
  int64_t largest = 0;
  for (size_t row = 1; row < offsets.size(); ++row)
    largest = std::max(largest, offsets[row] - offsets[row - 1]);
  largest = allReduce(largest, MPI_MAX);
  if (largest > INT32_MAX)
    throw SharedError(concat("a node has ", largest,
                             " edges, and the most allowed is ", INT32_MAX));
  return largest;
}

Array<int64_t> offsetsOf(const Integers &degrees) {
  Array<int64_t> offsets(degrees.size() + 1);
  for (size_t row = 0; row < degrees.size(); ++row)
    offsets[row + 1] = offsets[row] + degrees[row];
  return offsets;
}

std::vector<Integers *> Rows::arrays() {
  std::vector<Integers *> all{&targets};
  for (Column &column : columns)
    all.push_back(&column.values);
  return all;
}

void dropParallelEdges(Rows &rows) {
  std::vector<Integers *> arrays = rows.arrays();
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
  size_t fields = withIndex ? 3 : 2;
  // Each thread's share has blocks of its own, which a few edges would not
  // fill.
  constexpr int64_t kLeastShare = 64;
  int64_t edges = out.offsets[out.size()];
  Ranges shares =
      Ranges::even(edges, static_cast<int>(std::clamp<int64_t>(
                              edges / (kLeastShare * leastWorkForThreads() + 1),
                              1, world.threads)));
  std::vector<RowBuffer> parts(shares.starts.size() - 1);
  parallelTasks(parts.size(), [&](size_t part) {
    RowBuffer own(fields);
    int64_t at = shares.starts[part], end = shares.starts[part + 1];
    for (int64_t row = std::ranges::upper_bound(out.offsets, at) -
                       out.offsets.begin() - 1;
         at < end; ++row) {
      std::array edge{int64_t{0}, homes.first() + row, at - out.offsets[row]};
      for (int64_t stop = std::min(end, out.offsets[row + 1]); at < stop;
           ++at, ++edge[2]) {
        edge[0] = out.targets[at];
        own.append(edge.data());
      }
    }
    parts[part] = std::move(own);
  });
  RowBuffer reversed(fields);
  for (RowBuffer &part : parts)
    reversed.splice(std::move(part));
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
  parallelRows(out.offsets, [&, key](size_t firstRow, size_t endRow) {
    uint64_t part = 0;
    for (size_t row = firstRow; row < endRow; ++row) {
      int64_t source = homes.first() + static_cast<int64_t>(row);
      uint64_t ofSource = mixBits(source ^ key);
      for (int64_t at = out.offsets[row], end = out.offsets[row + 1]; at < end;
           ++at) {
        int64_t target = out.targets[at];
        part += mixBits(ofSource + mixBits(target ^ key)) *
                ((source < target) - (source > target));
      }
    }
    std::atomic_ref(sum) += part;
  });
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
  for (Integers *array : rows.arrays()) {
    if (array->size() == 0)
      continue;
    Integers moved(array->size(), array->isWide());
    parallelRows(offsets, [&](size_t first, size_t end) {
      for (size_t row = first; row < end; ++row) {
        constexpr size_t kAhead = 16;
        __builtin_prefetch(
            array->address(starts[std::min(row + kAhead, order.size() - 1)]));
        moved.copy(offsets[row], *array, starts[row],
                   offsets[row + 1] - offsets[row]);
      }
    });
    *array = std::move(moved);
  }
  rows.offsets = std::move(offsets);
}

Counts edgesInSlices(const Rows &rows, const Counts &rowCounts) {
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
  for (Integers *array : rows.arrays())
    *array = exchangeSlices(*array, sent, received);
}

} // namespace gm::rt
