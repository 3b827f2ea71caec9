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

size_t Parcels::mergeInto(size_t parcel, Priorities into, size_t end,
                          size_t done) const {
  constexpr size_t kPrefetchDistance = 256;
  Part part = parts[parcel];
  const uint32_t *slot = slots.data() + part.first;
  into.visit([&]<typename T>(T *array, auto better) {
    const T *offer = reinterpret_cast<const T *>(values.data()) + part.first;
    size_t i = done;
    for (; i < part.count && slot[i] < end; ++i) {
      size_t later = std::min(i + kPrefetchDistance, part.count);
      __builtin_prefetch(slot + later);
      __builtin_prefetch(offer + later);
      array[slot[i]] = std::min(array[slot[i]], offer[i], better);
    }
    done = i;
  });
  return done;
}

GM_CLONED
uint32_t *gm::rt::listNew(Priorities priorities, std::span<void *const> copies,
                          gm_word near, gm_word far, size_t first, size_t end,
                          size_t next, uint32_t *slots) {
  std::array<uint8_t, kGroupSize> changed{};
  priorities.visit([&]<typename T>(T *array, auto better) GM_INLINED {
    T *values = array + first;
    for (void *copy : copies) {
      T *offers = static_cast<T *>(copy) + first;
#pragma clang loop vectorize(assume_safety) vectorize_width(32)
      for (size_t i = 0; i < end - first; ++i) {
        bool improves = better(offers[i], values[i]);
        values[i] = offers[i] = improves ? offers[i] : values[i];
        changed[i] |= improves;
      }
    }
    T from = valueIn<T>(near), to = valueIn<T>(far);
    auto isNew = [&](size_t slot) GM_INLINED {
      return (changed[slot - first] | !better(array[slot], from)) &
             better(array[slot], to);
    };
    slots = copies.empty() ? listWhere(first, end, next, slots, isNew, array)
                           : listWhere(first, end, next, slots, isNew, array,
                                       static_cast<T *>(copies.back()));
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
