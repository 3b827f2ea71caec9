//===- PrioritiesTest.cpp - Scans of priorities beside plain loops --------===//

#include "Runtime/Execution/Priorities.h"
#include "Runtime/Execution/Parcels.h"

#include <gtest/gtest.h>

#include <random>
#include <thread>

using namespace gm::rt;

namespace {
using Slots = std::vector<uint32_t>;

template <typename T>
class Scan : public testing::Test {
protected:
  /// Few distinct values make ties with the bounds.
  std::vector<T> draw(size_t numGroups = 2) {
    std::vector<T> values(numGroups * kGroupSize);
    std::ranges::generate(values, [&] { return T(random() % 20) - 10; });
    return values;
  }

  Priorities view(std::vector<T> &values) const {
    gm_type narrow = std::is_integral_v<T> ? GM_INT : GM_FLOAT;
    gm_type wide = std::is_integral_v<T> ? GM_LONG : GM_DOUBLE;
    return {values.data(), sizeof(T) == 4 ? narrow : wide, seeksMost};
  }

  bool better(T a, T b) const { return seeksMost ? a > b : a < b; }

  /// For both orders, and ranges that end on either side of a word.
  void forEachRange(const std::function<void(size_t, size_t)> &check) {
    for (bool most : {false, true})
      for (size_t first : {size_t{0}, size_t{5}, kGroupSize})
        for (size_t count : {0, 1, 63, 64, 65, 200, int{kGroupSize}}) {
          seeksMost = most;
          check(first, first + count);
        }
  }

  bool seeksMost = false;
  std::mt19937 random{1};
};
} // namespace

using Numbers = testing::Types<int32_t, int64_t, float, double>;
TYPED_TEST_SUITE(Scan, Numbers, );

TYPED_TEST(Scan, ListsFlaggedSlotsInsideTheBound) {
  this->forEachRange([&](size_t first, size_t end) {
    std::vector values = this->draw();
    std::vector<uint8_t> states(values.size());
    std::ranges::generate(states, std::ref(this->random));
    Slots expected, actual(end - first);
    for (size_t slot = first; slot < end; ++slot)
      if (states[slot] % 2 == 1 && this->better(values[slot], 2))
        expected.push_back(slot);
    uint32_t *last = listFlagged(this->view(values), wordOf(TypeParam{2}),
                                 states.data(), first, end, end, actual.data());
    EXPECT_EQ(Slots(actual.data(), last), expected) << first << " to " << end;
  });
}

TYPED_TEST(Scan, ListsWhatHasChangedOrComeInside) {
  this->forEachRange([&](size_t first, size_t end) {
    std::vector values = this->draw(), copy = this->draw(), best = values;
    std::vector learnt = copy;
    TypeParam near = this->seeksMost ? 4 : -4, far = -near;
    Slots expected, actual(end - first);
    for (size_t slot = first; slot < end; ++slot) {
      bool changes = this->better(copy[slot], values[slot]);
      best[slot] = learnt[slot] = changes ? copy[slot] : values[slot];
      if (this->better(best[slot], far) &&
          (changes || !this->better(best[slot], near)))
        expected.push_back(slot);
    }
    void *copies[] = {copy.data()};
    uint32_t *last = listNew(this->view(values), copies, wordOf(near),
                             wordOf(far), first, end, end, actual.data());
    EXPECT_EQ(Slots(actual.data(), last), expected) << first << " to " << end;
    EXPECT_EQ(values, best);
    EXPECT_EQ(copy, learnt);
  });
}

// The receiver starts first, so it has to wait for each parcel. Every third
// group has none, and the first has an empty one.
TYPED_TEST(Scan, MergesParcelsWhileLaterOnesArePacked) {
  constexpr size_t kNumGroups = 12;
  auto merge = [&](TypeParam old, TypeParam offer) {
    return this->better(offer, old) ? offer : old;
  };
  Parcels parcels;
  for (size_t numGroups : {kNumGroups / 2, kNumGroups, kNumGroups / 4}) {
    std::vector values = this->draw(numGroups), copy = this->draw(numGroups);
    std::vector best = values;
    this->seeksMost = numGroups == kNumGroups;
    parcels.reset(numGroups);
    std::jthread receiver([&] {
      for (size_t group = 0; group < numGroups; ++group)
        if (group % 3 != 1)
          parcels.open(group, group + 1 + (group % 3 == 0), values.data(),
                       merge);
    });
    for (size_t group = 0; group < numGroups; ++group) {
      if (group % 3 == 1)
        continue;
      Slots slots;
      for (size_t slot = group * kGroupSize; slot < (group + 1) * kGroupSize;
           ++slot)
        if (group != 0 && this->random() % (group / 2) == 0) {
          slots.push_back(slot);
          best[slot] = merge(best[slot], copy[slot]);
        }
      parcels.pack(group, copy.data(), slots);
    }
    receiver.join();
    EXPECT_EQ(values, best) << numGroups << " groups";
  }
}
