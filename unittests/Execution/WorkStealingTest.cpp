//===- WorkStealingTest.cpp - Each task goes to exactly one thread --------===//

#include "Runtime/Threads/WorkStealing.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <thread>

using namespace gm::rt;

using Numbers = std::vector<int64_t>;

static Numbers takeAll(WorkStealing &tasks, size_t thread) {
  Numbers taken;
  while (std::optional<int64_t> number = tasks.take(thread))
    taken.push_back(*number);
  return taken;
}

TEST(WorkStealing, GivesAThreadItsOwnShareFirst) {
  WorkStealing tasks;
  tasks.reset(9, 3);
  EXPECT_EQ(tasks.take(0), 0);
  EXPECT_EQ(tasks.take(2), 6);
  EXPECT_EQ(takeAll(tasks, 1), (Numbers{3, 4, 5, 7, 8, 1, 2}));
  EXPECT_EQ(tasks.take(0), std::nullopt);
  EXPECT_EQ(tasks.take(1), std::nullopt);
}

TEST(WorkStealing, GivesEachNumberOnceHoweverManyThreadsCome) {
  WorkStealing tasks;
  for (int64_t count : {0, 1, 4, 5, 100000})
    for (auto [expected, actual] : {std::pair(1, 1), {5, 5}, {5, 2}}) {
      tasks.reset(count, expected);
      std::vector<Numbers> taken(actual);
      std::vector<std::jthread> threads;
      threads.reserve(actual);
      for (int i = 0; i < actual; ++i)
        threads.emplace_back([&, i] { taken[i] = takeAll(tasks, i); });
      threads.clear();

      Numbers all, wanted(count);
      for (const Numbers &part : taken)
        all.insert(all.end(), part.begin(), part.end());
      std::ranges::sort(all);
      std::iota(wanted.begin(), wanted.end(), 0);
      EXPECT_EQ(all, wanted) << actual << " of " << expected << " threads";
    }
}
