//===- WorklistTest.cpp - The parts of a worklist, beside plain models ----===//

#include "Runtime/Worklist/Budget.h"
#include "Runtime/Worklist/MultiQueue.h"
#include "Runtime/Worklist/PendingSet.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

using namespace gm::rt;

using Entry = QuickHeap::Entry;

template <typename T>
static void expectOrdered(gm_type type, std::vector<T> ascending) {
  for (gm_reduction kind : {GM_MIN, GM_MAX})
    Priorities{ascending.data(), type, kind}.visit([&](auto keyOf) {
      for (uint32_t slot = 1; slot < ascending.size(); ++slot)
        if (kind == GM_MIN)
          EXPECT_LT(keyOf[slot - 1], keyOf[slot]);
        else
          EXPECT_GT(keyOf[slot - 1], keyOf[slot]);
    });
}

TEST(Priorities, KeysFollowTheValues) {
  expectOrdered<uint8_t>(GM_BOOL, {0, 1});
  expectOrdered<int32_t>(GM_INT, {INT32_MIN, -1, 0, 1, INT32_MAX});
  expectOrdered<int64_t>(GM_LONG, {INT64_MIN, -1, 0, 1LL << 40, INT64_MAX});
  expectOrdered<float>(GM_FLOAT, {-INFINITY, -2, -1e-40F, 0, 0.5, INFINITY});
  expectOrdered<double>(GM_DOUBLE, {-INFINITY, -2, -1, 0, 1e-310, INFINITY});
}

/// Pushes keys from `nextKey` and pops, in turn, until the heap is empty.
static void compareWithSet(const std::function<Key()> &nextKey) {
  constexpr size_t kLongest = 4;
  std::mt19937 random(1);
  QuickHeap heap;
  std::set<std::pair<Key, uint32_t>> model;
  for (uint32_t slot = 0; slot < 5000 || !model.empty();) {
    std::vector<Entry> entries(slot < 5000 ? random() % 12 : 0);
    for (Entry &entry : entries) {
      entry = {nextKey(), slot++};
      model.emplace(entry.key, entry.slot);
    }
    heap.push(entries);
    ASSERT_EQ(heap.size(), model.size());
    if (model.empty())
      continue;
    ASSERT_LE(heap.leastKey(), model.begin()->first);

    std::span<const Entry> top = heap.top(kLongest);
    auto [least, greatest] = std::ranges::minmax(top, {}, &Entry::key);
    ASSERT_TRUE(top.size() <= kLongest || least.key == greatest.key);
    // They are the model's first, with all that tie.
    auto end = model.upper_bound({greatest.key, UINT32_MAX});
    ASSERT_EQ(std::distance(model.begin(), end), std::ssize(top));
    size_t taken = std::min<size_t>(top.size(), 1 + random() % kLongest);
    for (Entry entry : top.last(taken))
      ASSERT_EQ(model.erase({entry.key, entry.slot}), 1U);
    heap.pop(taken);
  }
  EXPECT_EQ(heap.leastKey(), kLastKey);
}

TEST(QuickHeap, GivesTheLeastKeysFirst) {
  std::mt19937_64 random(1);
  Key rising = 0, falling = kLastKey;
  compareWithSet([&] { return random(); });
  compareWithSet([&] { return random() >> random() % 64; });
  compareWithSet([&] { return ++rising + random() % 100; });
  compareWithSet([&] { return --falling / 20; });
  compareWithSet([&] { return random() % 3; });
  compareWithSet([&] { return random() % 2 ? 0 : kLastKey - random() % 2; });
}

// Slot s leads to 2s and 2s + 1. The first slot is with a thread that is
// absent.
TEST(MultiQueue, GivesEachEntryOnce) {
  constexpr uint32_t kSize = 50000;
  constexpr int kThreads = 3;
  MultiQueue queue(kThreads + 1);
  thisThread = {kThreads, kThreads + 1, true};
  queue.push({{Entry{0, 1}}});
  thisThread = {};
  std::vector<std::atomic<int>> visits(kSize);
  std::atomic<uint32_t> left = kSize - 1;
  auto work = [&](int index) {
    thisThread = {index, kThreads, true};
    spinUntil([&] {
      std::vector<Entry> found;
      queue.pop(8, [&](std::span<const Entry> top) {
        for (Entry entry : top) {
          ++visits[entry.slot];
          --left;
          for (uint32_t next : {2 * entry.slot, 2 * entry.slot + 1})
            if (next < kSize)
              found.push_back({entry.key + next % 7, next});
        }
        return top.size();
      });
      queue.push(found);
      return left == 0;
    });
  };
  std::vector<std::jthread> threads(kThreads);
  for (int index = 0; index < kThreads; ++index)
    threads[index] = std::jthread(work, index);
  threads.clear();
  EXPECT_EQ(queue.size(), 0U);
  EXPECT_EQ(std::count(visits.begin() + 1, visits.end(), 1), kSize - 1);
}

TEST(PendingSet, ScansAnyRangeOfSlotsAndKeys) {
  Graph graph;
  graph.num_slots = 700;
  PendingSet pending(graph);
  std::mt19937 random(1);
  std::vector<double> values(graph.num_slots);
  std::vector<uint8_t> states(graph.num_slots);
  for (uint32_t slot = 0; slot < values.size(); ++slot) {
    values[slot] = slot < 2 ? 4.0 * slot - 1 : random() % 16 / 2.0 - 3;
    pending.unlock(slot, states[slot] = random() % 4);
  }
  Priorities priorities{values.data(), GM_DOUBLE, GM_MIN};
  PendingSet::Block room;
  for (auto [first, end] : {std::pair(0, 700), {5, 69}, {64, 127}, {9, 9}}) {
    std::vector<uint32_t> expected;
    for (int slot = first; slot < end; ++slot)
      if (states[slot] % 2 == 1 && -1 <= values[slot] && values[slot] <= 3)
        expected.push_back(slot);
    priorities.visit([&](auto keyOf) {
      auto found =
          pending.scan(first, end, priorities, keyOf[0], keyOf[1], room);
      EXPECT_EQ(std::vector(found.begin(), found.end()), expected);
    });
  }
}

TEST(Budget, FollowsTheRework) {
  constexpr int64_t kLeast = Budget::kLeast;
  Budget budget(4 * kLeast, 1000);
  budget.adapt({.work = 100});
  EXPECT_EQ(budget.perThread(), kLeast);
  for (int64_t expected : {2, 4, 4}) {
    budget.adapt({.work = 100, .numCutShort = 1});
    EXPECT_EQ(budget.perThread(), expected * kLeast);
  }
  for (int64_t expected : {2, 1, 1}) {
    budget.adapt({.work = 1000, .rework = 900, .numCutShort = 1});
    EXPECT_EQ(budget.perThread(), expected * kLeast);
  }
  EXPECT_FALSE(budget.hasGivenUpOrder());
  budget.adapt({.work = 100000});
  EXPECT_TRUE(budget.hasGivenUpOrder());
}
