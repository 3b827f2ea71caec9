//===- DispenserTest.cpp - Each number goes to exactly one thread ---------===//

#include "Runtime/Execution/Dispenser.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <thread>

using namespace gm::rt;

using Numbers = std::vector<int64_t>;

static Numbers takeAll(Dispenser &dispenser, size_t thread) {
  Numbers taken;
  while (std::optional<int64_t> number = dispenser.take(thread))
    taken.push_back(*number);
  return taken;
}

TEST(Dispenser, GivesAThreadItsOwnShareFirst) {
  Dispenser dispenser;
  dispenser.reset(9, 3);
  EXPECT_EQ(dispenser.take(0), 0);
  EXPECT_EQ(dispenser.take(2), 6);
  EXPECT_EQ(takeAll(dispenser, 1), (Numbers{3, 4, 5, 7, 8, 1, 2}));
  EXPECT_EQ(dispenser.take(0), std::nullopt);
  EXPECT_EQ(dispenser.take(1), std::nullopt);
}

TEST(Dispenser, GivesEachNumberOnceHoweverManyThreadsCome) {
  Dispenser dispenser;
  for (int64_t count : {0, 1, 4, 5, 100000})
    for (auto [expected, actual] : {std::pair(1, 1), {5, 5}, {5, 2}}) {
      dispenser.reset(count, expected);
      std::vector<Numbers> taken(actual);
      std::vector<std::jthread> threads;
      threads.reserve(actual);
      for (int i = 0; i < actual; ++i)
        threads.emplace_back([&, i] { taken[i] = takeAll(dispenser, i); });
      threads.clear();

      Numbers all, wanted(count);
      for (const Numbers &part : taken)
        all.insert(all.end(), part.begin(), part.end());
      std::ranges::sort(all);
      std::iota(wanted.begin(), wanted.end(), 0);
      EXPECT_EQ(all, wanted) << actual << " of " << expected << " threads";
    }
}
