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
