//===- DraftsTest.cpp - Updates in 16 bits beside plain ones --------------===//

#include "Runtime/Execution/Drafts.h"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <numeric>
#include <random>

using namespace gm::rt;

using Slots = std::vector<uint32_t>;

/// What compiled code does with an update that is not urgent.
static void store(Drafts &drafts, size_t slot, uint16_t offset) {
  uint16_t &draft = drafts.data()[slot];
  draft = std::min<uint16_t>(draft, 2 * offset + 1);
}

static Slots takeNew(Drafts &drafts, size_t group, uint16_t limit) {
  Slots room(kGroupSize);
  std::span found = drafts.takeNew(group, group + 1, limit, room.data());
  return {found.begin(), found.end()};
}

TEST(DraftScale, NeverWrapsAround) {
  for (bool most : {false, true})
    for (int32_t best : {INT32_MIN, INT32_MIN + 9, -1, 0, 70000,
                         INT32_MAX - kDraftRange, INT32_MAX - 9, INT32_MAX}) {
      DraftScale scale = DraftScale::around(best, most);
      int32_t worst = most ? INT32_MIN : INT32_MAX;
      EXPECT_EQ(scale.countBetter(worst), kDraftRange) << best;
      EXPECT_EQ(scale.countBetter(~worst), 0) << best;
      EXPECT_EQ(scale.codeAt(scale.offsetOf(best)), best);
      EXPECT_EQ(scale.offsetOf(best) < kDraftRange, best != worst);
      for (uint32_t offset : {0, 1, kDraftRange})
        EXPECT_EQ(scale.offsetOf(scale.codeAt(offset)), offset) << best;
    }
}

TEST(DraftScale, CountsTheRealsThatBeatABound) {
  using Limits = std::numeric_limits<float>;
  constexpr float kInfinity = Limits::infinity();
  for (bool most : {false, true})
    for (float best : {Limits::denorm_min(), 0.3F, 77.0F, kInfinity}) {
      DraftScale scale = DraftScale::around(best, most);
      std::vector<float> values(kDraftRange);
      for (uint32_t offset = 0; offset < values.size(); ++offset) {
        values[offset] = scale.valueAt<float>(offset);
        ASSERT_TRUE(values[offset] > 0 && values[offset] < kInfinity) << best;
        ASSERT_EQ(scale.offsetOf(codeOf(values[offset])), offset);
      }
      for (float bound : {-kInfinity, -1.0F, -0.0F, 0.0F, best, values[9],
                          kInfinity, std::nextafter(values[9], 0.0F),
                          std::nextafter(values[9], kInfinity)})
        EXPECT_EQ(scale.countBetter(codeOf(bound)),
                  std::ranges::count_if(values,
                                        [&](float value) {
                                          return most ? value > bound
                                                      : value < bound;
                                        }))
            << best << ' ' << bound;
    }
}

TEST(DraftScale, FitsOnlyRealsThatLoseNoBit) {
  DraftScale scale = DraftScale::around(3.0F, /*seeksMost=*/false);
  auto fits = [&](float value) {
    return scale.offsetOf(codeOf(value)) < kDraftRange;
  };
  for (float value : {1.0F, 1.25F, 4095.0F, 4096.0F, 4098.0F})
    EXPECT_TRUE(fits(value)) << value;
  for (float value : {-3.0F, 0.0F, 0.5F, 3.1F, 4097.0F, 65536.0F, NAN})
    EXPECT_FALSE(fits(value)) << value;
}

TEST(DraftScale, NeedsMostWaitingValuesToFit) {
  std::vector<float> waiting(255);
  std::iota(waiting.begin(), waiting.end(), 0.0F);
  EXPECT_TRUE(DraftScale::after<float>(waiting, /*seeksMost=*/false));
  for (float &value : std::span(waiting).last(10))
    value += 0.1F;
  EXPECT_FALSE(DraftScale::after<float>(waiting, /*seeksMost=*/false));
  EXPECT_FALSE(DraftScale::after<float>({}, /*seeksMost=*/false));
}

TEST(Drafts, ListsEachImprovementOnceItIsInside) {
  std::mt19937 random(1);
  Drafts drafts;
  drafts.reset(2);
  std::vector<int> least(2 * kGroupSize, kDraftRange), listed = least;
  for (int limit : {0, 3, 2, 9, 9, 4, kDraftRange - 1, kDraftRange}) {
    for (size_t update = 0; update < kGroupSize; ++update) {
      size_t slot = random() % least.size();
      int offset = random() % 8 ? random() % 12 : kDraftRange - 1;
      if (random() % 4) {
        store(drafts, slot, offset);
      } else {
        bool isNews = offset <= least[slot] && offset < listed[slot];
        ASSERT_EQ(drafts.admit(slot, offset), isNews);
        listed[slot] = isNews ? offset : listed[slot];
      }
      least[slot] = std::min(least[slot], offset);
    }
    for (size_t group : {0, 1}) {
      Slots expected;
      for (size_t slot = group * kGroupSize; slot < (group + 1) * kGroupSize;
           ++slot)
        if (least[slot] < std::min(limit, listed[slot])) {
          expected.push_back(slot);
          listed[slot] = least[slot];
        }
      EXPECT_EQ(takeNew(drafts, group, limit), expected) << limit;
    }
  }
  drafts.reset(2);
  EXPECT_TRUE(drafts.admit(0, kDraftRange - 1));
}

TEST(Drafts, TakesOnlyABetterOfferAsNew) {
  for (uint16_t offset : {4, 5, 6}) {
    Drafts own, other;
    own.reset(1);
    other.reset(1);
    own.admit(7, 5);
    other.admit(7, offset);
    own.data()[7] = Drafts::merge(own.data()[7], other.data()[7]);
    EXPECT_EQ(takeNew(own, 0, 10), offset < 5 ? Slots{7} : Slots{});
  }
}

TEST(Drafts, ChangesOnlyTheValuesThatItBeats) {
  for (bool most : {false, true}) {
    Drafts drafts;
    drafts.reset(1);
    for (size_t slot = 0; slot < 6; ++slot)
      store(drafts, slot, 10 * slot);
    // The drafts stand for 100, 110, ... or for their negatives.
    int sign = most ? -1 : 1;
    std::vector<int32_t> values{101, 110, -7, INT32_MAX, 139, 151};
    std::vector<int32_t> expected{100, 110, -7, 130, 139, 150};
    for (size_t slot = 0; slot < 6; ++slot) {
      values[slot] *= sign;
      expected[slot] *= sign;
    }
    Slots slots(6);
    std::iota(slots.begin(), slots.end(), 0);
    std::span changed =
        drafts.apply(slots, {100 * sign, most}, {values.data(), GM_INT, most});
    EXPECT_EQ(Slots(changed.begin(), changed.end()), (Slots{0, 3, 5}));
    EXPECT_EQ(values, expected);
  }
}
