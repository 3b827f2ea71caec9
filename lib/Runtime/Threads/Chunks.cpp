//===- Chunks.cpp - A loop in chunks of equal work ------------------------===//

#include "Chunks.h"
#include "Team.h"

#include "gm/Runtime/Comm/Comm.h"

#include <ranges>

using namespace gm::rt;

Chunks gm::rt::loopChunks;

void Chunks::cut(int64_t items, int64_t count, const int64_t *offsets) {
  numItems = items;
  numChunks = count;
  rowOffsets = offsets;
  tasks.reset(count, world.threads);
}

void Chunks::cutList(int64_t items) {
  constexpr int64_t kLongestChunk = 256;
  cut(items, std::min(items, std::max(kChunksPerThread * world.threads,
                                      items / kLongestChunk)));
}

int64_t Chunks::startOf(int64_t chunk) const {
  if (!rowOffsets)
    return numItems * chunk / numChunks;
  auto workBefore = [&](int64_t item) {
    return kNodeWork * item + rowOffsets[item];
  };
  auto work = static_cast<int64_t>(
      static_cast<__int128_t>(workBefore(numItems)) * chunk / numChunks);
  return *std::ranges::partition_point(
      std::views::iota(int64_t{0}, numItems + 1),
      [&](int64_t item) { return workBefore(item) < work; });
}

std::optional<Chunk> Chunks::take() {
  while (std::optional<int64_t> task = tasks.take(thisThread.index))
    if (Chunk chunk{startOf(*task), startOf(*task + 1)};
        chunk.first != chunk.end)
      return chunk;
  return std::nullopt;
}
