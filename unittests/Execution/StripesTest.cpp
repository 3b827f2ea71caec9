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

/// The thousandths of a round that each lane has after many equal steps.
static std::vector<int> settle(const std::vector<int64_t> &work) {
  StripeWidths widths(work.size());
  for (int step = 0; step < 100; ++step)
    widths.adapt(work);
  EXPECT_FALSE(widths.adapt(work));
  std::vector<int> shares(work.size());
  for (int place = 0; place < 1000; ++place)
    ++shares.at(widths.laneAt((place + 0.5) / 1000));
  return shares;
}

TEST(Stripes, GetAsWideAsTheirLanesAreFast) {
  EXPECT_NEAR(settle({60000, 40000})[0], 600, 20);
  std::vector shares = settle({30000, 50000, 40000});
  EXPECT_NEAR(shares[0], 250, 14);
  EXPECT_NEAR(shares[2], 333, 14);
}

TEST(Stripes, NeverVanish) { EXPECT_NEAR(settle({0, 60000})[0], 333, 20); }

TEST(Stripes, StayAfterShortStepsAndSmallDifferences) {
  EXPECT_EQ(settle({4000, 1000})[0], 500);
  EXPECT_EQ(settle({60000, 59000})[0], 500);
}
