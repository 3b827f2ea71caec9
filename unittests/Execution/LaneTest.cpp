//===- LaneTest.cpp - What lanes hand out, and what they report -----------===//

#include "Runtime/Execution/Property.h"

#include <gtest/gtest.h>

#include <numeric>

using namespace gm::rt;

namespace {
using Slots = std::vector<uint32_t>;

/// Two lanes. The first has all the slots, each with the same number of edges.
class Lanes : public testing::Test {
protected:
  static constexpr int64_t kSize = 4 * kGroupSize, kDegree = 63;

  Lanes() {
    ordering.priority = &priority;
    ordering.budget = ordering.lead = INT32_MAX;
    for (uint32_t group = 0; group < kSize / kGroupSize; ++group)
      lane.adopt(group);
  }

  Graph &makeGraph() {
    for (int64_t slot = 0; slot <= kSize; ++slot)
      offsets.push_back(slot * kDegree);
    graph.num_nodes = graph.num_owned = graph.num_slots = kSize;
    graph.out.offsets = offsets.data();
    return graph;
  }

  void improve(uint32_t first, uint32_t end, int32_t value) {
    for (uint32_t slot = first; slot < end; ++slot) {
      static_cast<int32_t *>(priority.values)[slot] = value;
      lane.enlist({&slot, 1});
    }
  }

  size_t take() { return lane.take(/*together=*/false).size(); }

  std::vector<int64_t> offsets;
  Graph graph;
  Property frontier{makeGraph(), GM_NODE, GM_BOOL, true};
  Property priority{graph, GM_NODE, GM_INT, false};
  Ordering ordering{frontier};
  Lane lane{ordering}, helper{ordering};
};
} // namespace

TEST_F(Lanes, GoBackwardsIfABatchLeadsToALesserKey) {
  improve(0, 100, 5);
  EXPECT_EQ(take(), 100U);
  improve(100, 200, 5);
  EXPECT_FALSE(lane.describe().goesBackwards);
  EXPECT_EQ(take(), 100U);
  improve(200, 201, 4);
  EXPECT_TRUE(lane.describe().goesBackwards);
}

TEST_F(Lanes, DoNotGoBackwardsFromABucketOfSlotsThatWereTaken) {
  improve(0, 100, 5);
  EXPECT_EQ(take(), 100U);
  improve(100, 200, 9);
  improve(100, 200, 6);
  EXPECT_EQ(take(), 100U);
  EXPECT_EQ(take(), 0U);
  // As another thread's update would.
  improve(200, 201, 7);
  EXPECT_FALSE(lane.describe().goesBackwards);
}

TEST_F(Lanes, HandOutEachSlotOnceWithAHelper) {
  for (bool inWindow : {false, true}) {
    ordering.window = inWindow ? std::optional<gm_word>(10) : std::nullopt;
    lane.followOrdering();
    Slots all(kSize), byLane, byHelper;
    std::iota(all.begin(), all.end(), 0);
    improve(0, kSize, 7);
    for (size_t count = 1; count != 0;) {
      std::span own = lane.takeOrHelp(helper), other = helper.takeOrHelp(lane);
      byLane.insert(byLane.end(), own.begin(), own.end());
      byHelper.insert(byHelper.end(), other.begin(), other.end());
      count = own.size() + other.size();
    }
    EXPECT_GT(byHelper.size(), all.size() / 4);
    byLane.insert(byLane.end(), byHelper.begin(), byHelper.end());
    std::ranges::sort(byLane);
    EXPECT_EQ(byLane, all);
    EXPECT_EQ(lane.describe().work, kSize * (1 + kDegree));
  }
}

TEST_F(Lanes, JoinKeysOnlyWhileTheFrontIsThinAndNoStepIsWide) {
  // At first a key has one slot, and later many.
  constexpr int32_t kNumThin = 1300;
  std::vector<int32_t> keys;
  for (int32_t slot = 0, key = -5000; slot < kSize; ++slot)
    keys.push_back(key += slot < kNumThin ? 7 : slot % 50 == 0);
  for (bool allowsWide : {false, true}) {
    ordering.wideWork = allowsWide ? INT64_MAX : 0;
    lane.restart();
    for (uint32_t slot = 0; slot < kSize; ++slot)
      improve(slot, slot + 1, keys[slot]);
    std::vector<int32_t> taken;
    for (std::span<const uint32_t> batch;
         !(batch = lane.take(false)).empty();) {
      for (uint32_t slot : batch)
        taken.push_back(keys[slot]);
      std::ranges::sort(std::span(taken).last(batch.size()));
    }
    EXPECT_EQ(std::ranges::is_sorted(taken), allowsWide);
    EXPECT_TRUE(std::ranges::is_sorted(std::span(taken).last(kSize / 4)));
    std::ranges::sort(taken);
    EXPECT_EQ(taken, keys);
  }
}

TEST_F(Lanes, HandOverEachWaitingSlotOfAWideKeyOnce) {
  ordering.wideWork = 50 * kDegree;
  improve(0, 100, 5);
  improve(50, 100, 5);
  improve(100, 110, 7);
  StepStatus status = lane.describe();
  Property wide{graph, GM_NODE, GM_BOOL, true};
  lane.takeWide(status.wideKey, wide);
  Slots members(wide.members.slots, wide.members.slots + wide.members.count);
  Slots expected(100);
  std::iota(expected.begin(), expected.end(), 0);
  std::ranges::sort(members);
  EXPECT_EQ(members, expected);
  EXPECT_EQ(take(), 10U);
}

TEST_F(Lanes, CedeAGroupWithWhatIsWaitingThere) {
  improve(kGroupSize, kGroupSize + 40, 1);
  EXPECT_EQ(take(), 40U);
  improve(kGroupSize - 10, kGroupSize + 5, 2);
  lane.cede(1, helper);
  EXPECT_EQ(take(), 10U);
  EXPECT_EQ(take(), 0U);
  EXPECT_EQ(helper.take(/*together=*/false).size(), 5U);
  StepStatus status = helper.describe();
  EXPECT_EQ(status.work, 5 * (1 + kDegree));
  EXPECT_EQ(status.rework, status.work);
}
