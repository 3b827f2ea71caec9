//===- Chunks.cpp - A loop in chunks of equal work ------------------------===//

#include "Chunks.h"
#include "Team.h"

#include "gm/Runtime/Comm/Comm.h"

#include <cstdlib>
#include <ranges>

using namespace gm::rt;

Chunks gm::rt::loopChunks;

int64_t gm::rt::leastWorkForThreads() {
  static const int64_t least = [] {
    const char *setting = std::getenv("GM_THREAD_EDGES");
    return setting ? std::strtoll(setting, nullptr, 10) : 4096;
  }();
  return least;
}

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

void gm::rt::parallelFor(size_t first, size_t end,
                         const std::function<void(size_t, size_t)> &action) {
  constexpr int64_t kIndicesPerEdge = 16;
  auto count = static_cast<int64_t>(end - first);
  if (world.threads == 1 || thisThread.isInTeam ||
      count / kIndicesPerEdge < leastWorkForThreads())
    return action(first, end);
  Chunks chunks;
  chunks.cut(count, kChunksPerThread * world.threads);
  runInTeam([&] {
    while (std::optional<Chunk> chunk = chunks.take())
      action(first + chunk->first, first + chunk->end);
  });
}

int32_t gm_next_portion(int64_t *bounds) {
  std::optional<Chunk> chunk = loopChunks.take();
  if (chunk) {
    bounds[0] = chunk->first;
    bounds[1] = chunk->end;
  }
  return chunk.has_value();
}
