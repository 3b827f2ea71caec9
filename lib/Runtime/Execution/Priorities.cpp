//===- Priorities.cpp - Scans of a queue's priorities ---------------------===//

#include "Priorities.h"
#include "Flags.h"

#include <array>

using namespace gm::rt;

/// Asks for the values of a word's worth of slots, which need not exist.
template <typename T>
GM_INLINED static inline void prefetchWord(const T *values, size_t first) {
  constexpr size_t kCacheLine = 64;
  auto start = std::bit_cast<uintptr_t>(values) + first * sizeof(T);
  for (size_t byte = 0; byte < kFlagsInWord * sizeof(T); byte += kCacheLine)
    __builtin_prefetch(std::bit_cast<const char *>(start + byte));
}

/// Lists the slots that pass `test`, and meanwhile asks for as many from `next`
/// on, in each of the arrays that it reads. It takes a word's worth at a time,
/// so that the test is vectorised.
template <typename Test, typename... Ts>
GM_INLINED static inline uint32_t *listWhere(size_t first, size_t end,
                                             size_t next, uint32_t *slots,
                                             Test test, const Ts *...arrays) {
  for (; first + kFlagsInWord <= end;
       first += kFlagsInWord, next += kFlagsInWord) {
    (prefetchWord(arrays, next), ...);
    std::array<uint8_t, kFlagsInWord> flags;
#pragma clang loop vectorize_width(32)
    for (size_t i = 0; i < kFlagsInWord; ++i)
      flags[i] = test(first + i);
    if (uint64_t word = packWord(flags.data()))
      slots = listBits(word, first, slots);
  }
  for (; first < end; ++first)
    if (test(first))
      *slots++ = first;
  return slots;
}

void Parcels::reset(std::span<const size_t> capacities) {
  parts.clear();
  size_t total = 0;
  for (size_t capacity : capacities) {
    parts.push_back({total, 0});
    total += capacity;
  }
  if (total <= slots.size())
    return;
  slots = Array<uint32_t>(total);
  values = Array<gm_word>(total);
}

void Parcels::add(size_t parcel, Priorities from,
                  std::span<const uint32_t> more) {
  size_t end = parts[parcel].first + parts[parcel].count;
  parts[parcel].count += more.size();
  std::ranges::copy(more, slots.data() + end);
  from.visit([&]<typename T>(T *array, auto) {
    std::ranges::transform(more, reinterpret_cast<T *>(values.data()) + end,
                           [&](uint32_t slot) { return array[slot]; });
  });
}

// Whether a value improves is a coin toss, so no branch asks.
std::span<uint32_t> Parcels::mergeInto(size_t parcel, Priorities into,
                                       size_t piece, size_t numPieces,
                                       std::vector<uint32_t> &scratch) const {
  constexpr size_t kPrefetchDistance = 32;
  Part part = parts[parcel];
  size_t first = part.first + part.count * piece / numPieces;
  size_t end = part.first + part.count * (piece + 1) / numPieces;
  size_t last = part.first + part.count - 1;
  scratch.resize(std::max(scratch.size(), end - first));
  uint32_t *improved = scratch.data();
  into.visit([&]<typename T>(T *array, auto better) {
    const auto *offers = reinterpret_cast<const T *>(values.data());
    for (size_t i = first; i < end; ++i) {
      __builtin_prefetch(array + slots[std::min(i + kPrefetchDistance, last)]);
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
  std::array<uint8_t, kGroupSize> changed{};
  priorities.visit([&]<typename T>(T *array, auto better) GM_INLINED {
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
        changed[i] |= improves;
      }
    }
    T from = valueIn<T>(near), to = valueIn<T>(far);
    auto isNew = [&](size_t slot) GM_INLINED {
      return (changed[slot - first] | !better(array[slot], from)) &
             better(array[slot], to);
    };
    slots = listWhere(first, end, end, slots, isNew, array);
  });
  return slots;
}

GM_CLONED
uint32_t *gm::rt::listFlagged(Priorities priorities, gm_word far,
                              const uint8_t *states, size_t first, size_t end,
                              size_t next, uint32_t *slots) {
  priorities.visit([&]<typename T>(T *values, auto better) GM_INLINED {
    T to = valueIn<T>(far);
    auto isDue = [&](size_t slot) GM_INLINED {
      return states[slot] & better(values[slot], to);
    };
    slots = listWhere(first, end, next, slots, isDue, values, states);
  });
  return slots;
}
