//===- StripesTest.cpp - How many stripes a graph allows ------------------===//

#include "Runtime/Execution/Stripes.h"
#include "Runtime/Execution/Priorities.h"

#include "gm/Runtime/Graph/Graph.h"

#include <gtest/gtest.h>

#include <numeric>

using namespace gm::rt;

/// Each node has one edge, which leads `length` slots back if it can.
static int64_t stripesFor(int64_t size, int64_t length, int64_t numLanes) {
  std::vector<int64_t> offsets(size + 1);
  std::iota(offsets.begin(), offsets.end(), 0);
  std::vector<uint32_t> slots(size);
  for (int64_t slot = 0; slot < size; ++slot)
    slots[slot] = slot < length ? slot + length : slot - length;
  Graph graph;
  graph.num_owned = size;
  graph.needs.outRows = true;
  graph.out.offsets = offsets.data();
  graph.out.slots = slots.data();
  return countStripes(graph, numLanes);
}

TEST(Stripes, AreMuchWiderThanEdgesAreLong) {
  constexpr int64_t kSize = 1 << 16;
  EXPECT_EQ(stripesFor(kSize, 1, 2), 16);
  EXPECT_EQ(stripesFor(kSize, 128, 2), 8);
  EXPECT_EQ(stripesFor(kSize, 129, 2), 4);
  EXPECT_EQ(stripesFor(kSize, 128, 4), 4);
  EXPECT_EQ(stripesFor(kSize, 257, 2), 1);
}

TEST(Stripes, NeedTwoLanesAndWholeGroups) {
  EXPECT_EQ(stripesFor(1 << 16, 1, 1), 1);
  EXPECT_EQ(stripesFor(8 * kGroupSize, 1, 2), 4);
  EXPECT_EQ(stripesFor(8 * kGroupSize - 1, 1, 2), 1);
  EXPECT_EQ(stripesFor(0, 1, 2), 1);
}
