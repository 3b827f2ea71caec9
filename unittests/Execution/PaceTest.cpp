//===- PaceTest.cpp - Stripes, and the keys at which steps end ------------===//

#include "Runtime/Execution/Pace.h"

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

/// The span that a front settles at, if each key has `density` edges, and what
/// lies more than `depth` keys into a step is done twice.
static int64_t settle(double density, int64_t depth) {
  Pace pace(2);
  int64_t first = 0, span = 0;
  for (int step = 0; step < 300; ++step) {
    auto work = [&](int64_t keys) { return gm_word(double(keys) * density); };
    StepStatus status{.work = work(span),
                      .rework = work(std::max<int64_t>(span - depth, 0)),
                      .lowestKey = first};
    auto last = static_cast<int64_t>(pace.next(status, false) ^ kSign);
    EXPECT_GE(last, first);
    span = last + 1 - std::exchange(first, last + 1);
  }
  return span;
}

TEST(Pace, FindsTheLongestStepWithLittleRework) {
  for (int64_t depth : {100L, 10'000L, 1L << 45}) {
    int64_t span = settle(1e5 / double(depth), depth);
    EXPECT_GT(span, depth / 2);
    EXPECT_LT(span, depth + depth / 4);
  }
}

TEST(Pace, PrefersReworkToTinySteps) { EXPECT_GT(settle(1, 10), 4096); }

TEST(Pace, StopsAtTheGreatestKey) {
  Pace pace(2);
  for (int step = 0; step < 100; ++step)
    EXPECT_GE(pace.next({.lowestKey = INT64_MAX - 3}, false), UINT64_MAX - 3);
}
