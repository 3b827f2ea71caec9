//===- TilesTest.cpp - Where the strips of a graph start ------------------===//

#include "Runtime/Rows/Tiles.h"

#include <gtest/gtest.h>

using namespace gm::rt;

// Each hub alone has edges enough for a strip.
TEST(Strips, ShareNoCacheLineOfSums) {
  constexpr int64_t kSize = (1 << 16) + 101, kHubs = 20;
  std::vector<int64_t> offsets{0};
  std::vector<uint32_t> slots;
  for (int64_t slot = 0; slot < kSize; ++slot) {
    for (int64_t k = 0; k < (slot < kHubs ? kSize : 1); ++k)
      slots.push_back((slot + kSize / 2 + k) % kSize);
    offsets.push_back(std::ssize(slots));
  }
  Graph graph;
  graph.num_owned = graph.num_slots = kSize;
  graph.needs.outRows = graph.needs.outTiles = true;
  graph.out.offsets = offsets.data();
  graph.out.slots = slots.data();
  prepareTiles(graph);

  // The third strip needs kSize / 2 = 32818 rows of one edge.
  const gm_tiles &tiles = graph.tiles[GM_OUT];
  ASSERT_EQ(tiles.num_strips, 4);
  EXPECT_EQ(std::vector(tiles.starts, tiles.starts + 5),
            (std::vector<int64_t>{0, 16, 32, 32 + 32832, kSize}));
}
