//===- FlagsTest.cpp - Listing the flags that are set ---------------------===//

#include "Runtime/Storage/Flags.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <span>
#include <vector>

using namespace gm::rt;

TEST(Flags, AreListedInOrderWithinTheirRoom) {
  constexpr uint32_t kUntouched = UINT32_MAX;
  std::mt19937 random(1);
  for (double density : {0.0, 0.01, 0.5, 0.99, 1.0})
    for (size_t first : {0, 5, 64})
      for (size_t count : {0, 1, 63, 64, 65, 128, 20000}) {
        std::vector<uint8_t> flags(first + count, 1);
        std::vector<uint32_t> expected;
        for (size_t i = first; i < flags.size(); ++i) {
          flags[i] = std::bernoulli_distribution(density)(random);
          if (flags[i])
            expected.push_back(i);
        }
        std::vector<uint32_t> room(count + 8, kUntouched);
        uint32_t *end =
            listFlags(flags.data(), first, flags.size(), room.data());
        EXPECT_EQ(std::vector(room.data(), end), expected);
        for (uint32_t beyond : std::span(room).subspan(count))
          EXPECT_EQ(beyond, kUntouched);
      }
}

TEST(Flags, KeepWhereAsksOnceAndKeepsTheOrder) {
  for (size_t count = 0; count < 10; ++count)
    for (uint32_t passing = 0; passing < 1U << count; ++passing) {
      std::vector<uint32_t> slots(count), expected, asked;
      std::iota(slots.begin(), slots.end(), 0);
      const std::vector all = slots;
      auto passes = [&](uint32_t slot) { return passing >> slot & 1; };
      std::ranges::copy_if(slots, std::back_inserter(expected), passes);
      std::span kept = keepWhere(slots, [&](uint32_t slot) {
        asked.push_back(slot);
        return passes(slot);
      });
      ASSERT_EQ(std::vector(kept.begin(), kept.end()), expected);
      ASSERT_EQ(asked, all);
    }
}
