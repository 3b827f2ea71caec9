//===- Priorities.cpp - Scans of a queue's priorities ---------------------===//

#include "Priorities.h"
#include "Flags.h"

#include <array>

using namespace gm::rt;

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
