//===- PrioritiesTest.cpp - Scans of priorities beside plain loops --------===//

#include "Runtime/Execution/Priorities.h"
#include "Runtime/Execution/Parcels.h"

#include <gtest/gtest.h>

#include <random>

using namespace gm::rt;

namespace {
using Slots = std::vector<uint32_t>;

template <typename T>
class Scan : public testing::Test {
protected:
  static constexpr size_t kSize = 2 * kGroupSize;

  /// Few distinct values make ties with the bounds.
  std::vector<T> draw() {
    std::vector<T> values(kSize);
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

TYPED_TEST(Scan, MergesAParcelUpToASlot) {
  this->forEachRange([&](size_t first, size_t end) {
    for (size_t stride : {1, 7, 100}) {
      std::vector values = this->draw(), copy = this->draw(), best = values;
      Slots slots;
      for (size_t slot = first; slot < end; slot += 1 + this->random() % 3)
        slots.push_back(slot);
      // The parcels on either side are full of other values.
      Parcels parcels;
      parcels.reset(std::vector<size_t>(3, slots.size()));
      parcels.add(1, copy.data(), std::span(slots).first(slots.size() / 2));
      parcels.add(1, copy.data(), std::span(slots).subspan(slots.size() / 2));
      parcels.add(0, values.data(), slots);
      parcels.add(2, values.data(), slots);
      auto merge = [&](TypeParam old, TypeParam offer) {
        return this->better(offer, old) ? offer : old;
      };
      auto reader = parcels.read<TypeParam>(1);
      for (size_t limit = first; limit < end + stride; limit += stride) {
        for (uint32_t slot : slots)
          if (slot < limit && this->better(copy[slot], best[slot]))
            best[slot] = copy[slot];
        reader.mergeInto(values.data(), merge, limit);
        ASSERT_EQ(values, best) << "below " << limit;
      }
      EXPECT_TRUE(reader.left.empty());
    }
  });
}
