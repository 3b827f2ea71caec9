//===- PendingSet.cpp - The nodes that wait for a visit -------------------===//

#include "PendingSet.h"
#include "../Storage/Flags.h"

using namespace gm::rt;

uint8_t PendingSet::waitAndLock(uint32_t slot) {
  uint8_t state = Locked;
  spinUntil([&] {
    if (!(stateOf(slot).load(std::memory_order_relaxed) & Locked))
      state = stateOf(slot).exchange(Locked | Pending);
    return !(state & Locked);
  });
  return state;
}

// A word's worth of slots at a time, so that the tests are vectorised.
GM_CLONED
static uint32_t *scanStates(const uint8_t *states, size_t first, size_t end,
                            const Priorities &priorities, Key least,
                            Key greatest, uint32_t *next) {
  priorities.visit([&]<typename Bits>(Keys<Bits> keys) GM_INLINED {
    auto from = static_cast<Bits>(least),
         span = static_cast<Bits>(greatest - least);
    auto isInRange = [&](size_t slot) GM_INLINED {
      return static_cast<Bits>(keys.keyOf(keys.bits[slot]) - from) <= span;
    };
    std::array<uint8_t, kFlagsInWord> flags;
    for (; first + kFlagsInWord <= end; first += kFlagsInWord) {
      for (size_t i = 0; i < kFlagsInWord; ++i)
        flags[i] = states[first + i] & PendingSet::Pending;
      uint64_t word = packWord(flags.data());
      if (word == 0)
        continue;
#pragma clang loop vectorize_width(32)
      for (size_t i = 0; i < kFlagsInWord; ++i)
        flags[i] = isInRange(first + i);
      if ((word &= packWord(flags.data())) != 0)
        next = listBits(word, first, next);
    }
    for (; first < end; ++first)
      if (states[first] & PendingSet::Pending && isInRange(first))
        *next++ = first;
  });
  return next;
}

std::span<uint32_t> PendingSet::scan(size_t first, size_t end,
                                     const Priorities &priorities, Key least,
                                     Key greatest, Block &room) const {
  return {room.data(), scanStates(states.data(), first, end, priorities, least,
                                  greatest, room.data())};
}
