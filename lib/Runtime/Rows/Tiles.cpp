//===- Tiles.cpp - Cache blocking of a graph without locality -------------===//
//
// A strip has few enough rows for their sums to stay in the cache, and its
// edges are roughly in the order of their neighbours. So a loop over it reads
// the neighbours' values front to back, where the rows would jump about.
//
//===----------------------------------------------------------------------===//

#include "Tiles.h"

#include <cstdlib>
#include <numeric>
#include <span>

using namespace gm::rt;

constexpr int64_t kTileSide = int64_t{1} << GM_TILE_BITS;
/// Strips start at multiples of this, or two threads would fight over the cache
/// line that holds the sums of their hubs.
constexpr int64_t kRowsInLine = 16;

namespace {
struct TileEdge {
  uint16_t row, neighbor;
};
} // namespace

/// The memory behind a `gm_tiles`.
struct gm::rt::TileStorage {
  std::vector<int64_t> starts, offsets;
  Array<TileEdge> edges;
};

/// Tests set this to run the code for large graphs on small ones.
static bool isForced() { return std::getenv("GM_SCATTERED") != nullptr; }

/// Judges by the middle neighbour in a sample of the rows.
static bool isScattered(const Graph &graph) {
  constexpr int64_t kSamples = 1024, kFarShare = 16;
  if (!graph.needs.outRows && !graph.needs.inRows)
    return false;
  const gm_csr *rows = graph.needs.outRows ? &graph.out : &graph.in;
  // The values of so few slots stay in the cache.
  if (isForced() || graph.num_slots <= kTileSide)
    return isForced();
  int64_t seen = 0, far = 0;
  for (int64_t slot = 0; slot < graph.num_owned;
       slot += 1 + graph.num_owned / kSamples) {
    int64_t first = rows->offsets[slot], end = rows->offsets[slot + 1];
    if (first == end)
      continue;
    ++seen;
    far += std::abs(rows->slots[(first + end) / 2] - slot) * kFarShare >
           graph.num_slots;
  }
  return 4 * far > seen;
}

/// A strip ends once it has several edges for each cache line of values.
static std::vector<int64_t> cutStrips(const Graph &graph, const gm_csr &rows) {
  std::vector<int64_t> starts{0};
  for (int64_t first = 0; first < graph.num_owned; starts.push_back(first)) {
    const int64_t *last =
        rows.offsets + std::min(first + kTileSide, graph.num_owned);
    int64_t end = std::lower_bound(rows.offsets + first + 1, last,
                                   rows.offsets[first] + graph.num_slots / 2) -
                  rows.offsets;
    first = std::min((end + kRowsInLine - 1) / kRowsInLine * kRowsInLine,
                     graph.num_owned);
  }
  return starts;
}

/// The edges of a hub would follow each other, and each would wait for the sum
/// of the one before. So the quarters of a bucket take turns.
static void interleave(std::span<TileEdge> bucket,
                       std::vector<TileEdge> &copy) {
  constexpr size_t kWays = 4;
  size_t length = bucket.size() / kWays;
  copy.assign(bucket.begin(), bucket.begin() + kWays * length);
  for (size_t i = 0; i < length; ++i)
    for (size_t way = 0; way < kWays; ++way)
      bucket[kWays * i + way] = copy[way * length + i];
}

/// Sorts each strip's edges by the leading bits of their neighbours.
static void fillTiles(const Graph &graph, const gm_csr &rows, int64_t across,
                      TileStorage &tiles) {
  constexpr int kBucketBits = 14, kCrowded = 128;
  int slotBits = std::bit_width(static_cast<uint64_t>(graph.num_slots));
  int shift = std::clamp<int>(slotBits - kBucketBits, 0, GM_TILE_BITS);
  tiles.edges = Array<TileEdge>(rows.offsets[graph.num_owned]);
  TileEdge *edges = tiles.edges.data();
  size_t strips = tiles.starts.size() - 1;
  tiles.offsets.assign(strips * across + 1, rows.offsets[graph.num_owned]);
  parallelTasks(strips, [&, shift, edges](size_t strip) {
    std::vector<int64_t> next((graph.num_slots >> shift) + 1);
    std::vector<TileEdge> copy;
    int64_t first = tiles.starts[strip], end = tiles.starts[strip + 1];
    for (int64_t i = rows.offsets[first]; i < rows.offsets[end]; ++i)
      ++next[rows.slots[i] >> shift];
    std::exclusive_scan(next.begin(), next.end(), next.begin(),
                        rows.offsets[first]);
    for (int64_t tile = 0; tile < across; ++tile)
      tiles.offsets[strip * across + tile] = next[tile * kTileSide >> shift];
    for (int64_t row = first; row < end; ++row)
      for (uint32_t slot : std::span(rows.slots + rows.offsets[row],
                                     rows.slots + rows.offsets[row + 1]))
        edges[next[slot >> shift]++] = {static_cast<uint16_t>(row - first),
                                        static_cast<uint16_t>(slot)};
    for (int64_t start = rows.offsets[first]; int64_t stop : next) {
      if (stop - start > kCrowded)
        interleave({edges + start, edges + stop}, copy);
      start = stop;
    }
  });
}

static gm_tiles makeTiles(Graph &graph, gm_direction direction) {
  const gm_csr &rows = direction == GM_OUT ? graph.out : graph.in;
  graph.attached.tiles[direction] = std::make_shared<TileStorage>();
  TileStorage &tiles = *graph.attached.tiles[direction];
  // With fewer edges, a strip would use too little of each line that it reads.
  constexpr int64_t kLeastEdgesInTile = kTileSide / 8;
  tiles.starts = cutStrips(graph, rows);
  int64_t strips = std::ssize(tiles.starts) - 1;
  int64_t across = (graph.num_slots + kTileSide - 1) / kTileSide;
  if (!isForced() &&
      rows.offsets[graph.num_owned] < strips * across * kLeastEdgesInTile)
    return {};
  fillTiles(graph, rows, across, tiles);
  int64_t inner =
      graph.num_owned == graph.num_slots ? across : graph.num_owned / kTileSide;
  return {strips,
          across,
          inner,
          tiles.starts.data(),
          tiles.offsets.data(),
          reinterpret_cast<const uint16_t *>(tiles.edges.data())};
}

void gm::rt::prepareTiles(Graph &graph) {
  graph.is_scattered = isScattered(graph);
  if (!graph.is_scattered)
    return;
  if (graph.needs.outTiles)
    graph.tiles[GM_OUT] = makeTiles(graph, GM_OUT);
  if (graph.needs.inTiles)
    graph.tiles[GM_IN] = graph.symmetric && graph.needs.outTiles
                             ? graph.tiles[GM_OUT]
                             : makeTiles(graph, GM_IN);
}
