//===- Priorities.cpp - Scans of a queue's priorities ---------------------===//

#include "Priorities.h"
#include "Flags.h"

#include <array>

using namespace gm::rt;

/// A scan first tests all its slots, so that the test is vectorised.
using GroupFlags = std::array<uint8_t, kGroupSize>;

GM_INLINED static inline uint32_t *
listSlots(const GroupFlags &flags, size_t first, size_t end, uint32_t *slots) {
  uint32_t *last = listFlags(flags.data(), 0, end - first, slots);
  for (uint32_t &slot : std::span(slots, last))
    slot += first;
  return last;
}

void Parcel::add(Priorities from, std::span<const uint32_t> more) {
  values.resize(std::max(values.size(), slots.size() + more.size()));
  from.visit([&]<typename T>(T *array, auto) {
    std::ranges::transform(more,
                           reinterpret_cast<T *>(values.data()) + slots.size(),
                           [&](uint32_t slot) { return array[slot]; });
  });
  slots.insert(slots.end(), more.begin(), more.end());
}

// Whether a value improves is a coin toss, so no branch asks.
std::span<uint32_t> Parcel::mergeInto(Priorities into,
                                      std::vector<uint32_t> &scratch) const {
  constexpr size_t kPrefetchDistance = 32;
  scratch.resize(std::max(scratch.size(), slots.size()));
  uint32_t *improved = scratch.data();
  into.visit([&]<typename T>(T *array, auto better) {
    const auto *offers = reinterpret_cast<const T *>(values.data());
    for (size_t i = 0, count = slots.size(); i < count; ++i) {
      __builtin_prefetch(array +
                         slots[std::min(i + kPrefetchDistance, count - 1)]);
      uint32_t slot = *improved = slots[i];
      improved += better(offers[i], array[slot]);
      array[slot] = std::min(array[slot], offers[i], better);
    }
  });
  return {scratch.data(), improved};
}

GM_CLONED
uint32_t *gm::rt::listNew(Priorities priorities,
                          std::span<const void *const> copies, gm_word near,
                          gm_word far, size_t first, size_t end,
                          uint32_t *slots) {
  GroupFlags flags{};
  priorities.visit([=, &flags]<typename T>(T *array, auto better) GM_INLINED {
    T *values = array + first;
    for (const void *copy : copies) {
      const T *offers = static_cast<const T *>(copy) + first;
      // Often nothing is new, and a write would cost more than this test.
      bool hasNews = false;
      for (size_t i = 0; i < end - first; ++i)
        hasNews |= better(offers[i], values[i]);
      for (size_t i = 0; hasNews && i < end - first; ++i) {
        bool improves = better(offers[i], values[i]);
        values[i] = improves ? offers[i] : values[i];
        flags[i] |= improves;
      }
    }
    T from = valueIn<T>(near), to = valueIn<T>(far);
#pragma clang loop vectorize_width(32)
    for (size_t i = 0; i < end - first; ++i)
      flags[i] = (flags[i] | !better(values[i], from)) & better(values[i], to);
  });
  return listSlots(flags, first, end, slots);
}

GM_CLONED
uint32_t *gm::rt::listFlagged(Priorities priorities, gm_word far,
                              const uint8_t *states, size_t first, size_t end,
                              uint32_t *slots) {
  GroupFlags flags;
  priorities.visit([=, &flags]<typename T>(T *values, auto better) GM_INLINED {
    T to = valueIn<T>(far);
#pragma clang loop vectorize_width(32)
    for (size_t slot = first; slot < end; ++slot)
      flags[slot - first] = states[slot] & better(values[slot], to);
  });
  return listSlots(flags, first, end, slots);
}
