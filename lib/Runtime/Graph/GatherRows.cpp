//===- GatherRows.cpp - From edges in any order to sorted rows ------------===//
//
// Edges reach their homes one block at a time, so a rank frees about as much as
// it receives. A counting sort by source then makes the rows, and a radix sort
// orders those that the file did not give in order. For threads, the rows are
// cut into *bands*, and each block is first sorted by band.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Graph/Rows.h"

#include <algorithm>
#include <numeric>

namespace gm::rt {

static void sortRows(Rows &rows, size_t firstRow, size_t endRow) {
  std::vector<Integers *> arrays = rows.arrays();
  const Integers &targets = rows.targets;
  std::vector<Keyed> items, scratch;
  std::vector<int64_t> values;
  for (size_t row = firstRow; row < endRow; ++row) {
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
  RowBuffer::Block *block;
  int sender;
  /// The first edge of each band, and the end.
  std::vector<int64_t> starts;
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
      if (received[sender] != 0)
        slices.push_back({&block, sender, {first, first + received[sender]}});
  }
  std::sort(slices.begin(), slices.end(), [](const Slice &a, const Slice &b) {
    return a.sender != b.sender ? a.sender < b.sender : a.block < b.block;
  });
  return slices;
}

/// A band has the sources that are equal from bit `shift` up, when counted from
/// `firstNode`. The sort is stable.
static void sortByBand(Slice &slice, size_t bands, int64_t firstNode,
                       int shift) {
  RowBuffer::Block &block = *slice.block;
  int64_t first = slice.starts.front(), count = slice.starts.back() - first;
  std::vector<uint32_t> places(count);
  for (int64_t i = 0; i < count; ++i)
    places[i] = (block[0][first + i] - firstNode) >> shift;
  slice.starts.resize(bands + 1);
  if (std::ranges::is_sorted(places)) {
    for (size_t band = 0; band <= bands; ++band)
      slice.starts[band] =
          first + (std::ranges::lower_bound(places, band) - places.begin());
    return;
  }
  std::vector<int64_t> next(bands + 1);
  for (uint32_t band : places)
    ++next[band];
  std::exclusive_scan(next.begin(), next.end(), slice.starts.begin(), first);
  next = slice.starts;
  for (uint32_t &place : places)
    place = next[place]++ - first;
  for (Integers &field : block) {
    Integers moved(count, field.isWide());
    for (int64_t i = 0; i < count; ++i)
      moved.put(places[i], field[first + i]);
    field.copy(first, moved, 0, count);
  }
}

/// `next` has the next free place in the row of each source.
static void placeBand(std::span<const Slice> slices, size_t band,
                      int64_t firstNode, int64_t *next,
                      std::span<Integers *const> arrays) {
  std::vector<int64_t> places;
  for (const Slice &slice : slices) {
    const RowBuffer::Block &block = *slice.block;
    size_t first = slice.starts[band], count = slice.starts[band + 1] - first;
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
}

Rows gatherRows(RowBuffer edges, std::vector<Column> columns,
                const Ranges &homes) {
  std::vector<RowBuffer::Block> &blocks = edges.blocks();
  std::vector<Slice> slices = sendHome(blocks, edges.fields(), homes);
  Rows rows{Array<int64_t>(homes.count() + 1), {}, std::move(columns)};
  int64_t firstNode = homes.first(), total = 0;
  size_t bands = 1;
  if (world.threads > 1) {
    constexpr size_t kBandsPerThread = 16;
    auto shift = static_cast<int>(
        std::bit_width(rows.size() / kBandsPerThread / world.threads));
    bands = (rows.size() >> shift) + 1;
    parallelTasks(slices.size(), [&](size_t i) {
      sortByBand(slices[i], bands, firstNode, shift);
    });
  }

  // While edges are placed, `offsets[row + 1]` is the row's next free place.
  int64_t *next = rows.offsets.data() + 1;
  parallelTasks(bands, [=, &slices](size_t band) {
    for (const Slice &slice : slices) {
      const Integers &sources = slice.block->front();
      for (int64_t i = slice.starts[band], end = slice.starts[band + 1];
           i < end; ++i)
        ++next[sources[i] - firstNode];
    }
  });
  for (size_t row = 0; row < rows.size(); ++row)
    total += std::exchange(next[row], total);

  std::vector<Integers *> arrays = rows.arrays();
  for (size_t i = 0; i < arrays.size(); ++i)
    *arrays[i] = Integers(total, std::ranges::any_of(blocks, [&](auto &block) {
                            return block[i + 1].isWide();
                          }));
  parallelTasks(bands, [&](size_t band) {
    placeBand(slices, band, firstNode, next, arrays);
  });
  blocks.clear();
  parallelRows(rows.offsets,
               [&](size_t first, size_t end) { sortRows(rows, first, end); });
  return rows;
}

} // namespace gm::rt
