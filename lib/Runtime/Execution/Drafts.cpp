//===- Drafts.cpp - A thread's updates, in 16 bits for each slot ----------===//

#include "Drafts.h"
#include "Flags.h"

using namespace gm::rt;

// No value in range is infinite, since a horizon could not pass that.
DraftScale DraftScale::around(int32_t best, bool seeksMost) {
  constexpr int64_t kSlack = kDraftRange / 8;
  int64_t origin = seeksMost
                       ? std::clamp<int64_t>(best + kSlack,
                                             INT32_MIN + kDraftRange, INT32_MAX)
                       : std::clamp<int64_t>(best - kSlack, INT32_MIN,
                                             INT32_MAX - kDraftRange);
  return {static_cast<int32_t>(origin), seeksMost};
}

void Drafts::reset(size_t numGroups) {
  if (drafts.size() != numGroups * kGroupSize)
    drafts = Array<uint16_t>(numGroups * kGroupSize);
  std::ranges::fill(drafts, kNone);
}

GM_CLONED
static uint32_t *listAndAge(uint16_t *drafts, size_t first, size_t next,
                            uint16_t bound, uint32_t *slots) {
  std::array<uint64_t, kGroupSize / kFlagsInWord> words;
  uint16_t *draft = drafts + first;
  for (uint64_t &word : words) {
    prefetchWord(drafts, std::exchange(next, next + kFlagsInWord));
    std::array<uint8_t, kFlagsInWord> flags;
#pragma clang loop vectorize_width(32)
    for (size_t i = 0; i < kFlagsInWord; ++i) {
      uint16_t isDue = draft[i] & (draft[i] < bound);
      draft[i] ^= isDue;
      flags[i] = isDue;
    }
    word = packWord(flags.data());
    draft += kFlagsInWord;
  }
  for (uint64_t word : words) {
    if (word)
      slots = listBits(word, first, slots);
    first += kFlagsInWord;
  }
  return slots;
}

std::span<uint32_t> Drafts::takeNew(size_t group, size_t nextGroup,
                                    uint16_t limit, uint32_t *slots) {
  return {slots, listAndAge(drafts.data(), group * kGroupSize,
                            nextGroup * kGroupSize, 2 * limit, slots)};
}

std::span<uint32_t> Drafts::apply(std::span<uint32_t> slots, DraftScale scale,
                                  int32_t *values) const {
  auto applyBy = [&, drafts = drafts.data()](auto better) {
    return keepWhere(slots, [&](uint32_t slot) {
      int32_t old = values[slot], offer = scale.valueAt(drafts[slot] / 2);
      values[slot] = std::min(old, offer, better);
      return better(offer, old);
    });
  };
  return scale.seeksMost ? applyBy(std::greater<>()) : applyBy(std::less<>());
}
