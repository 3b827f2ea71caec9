//===- Drafts.cpp - A thread's updates, in 16 bits for each slot ----------===//

#include "Drafts.h"
#include "Flags.h"

#include <limits>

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

// Nor is any zero, whose two codes are equal as values.
DraftScale DraftScale::around(float best, bool seeksMost) {
  constexpr int32_t kSlack = kDraftRange / 8;
  int32_t last = codeOf(std::numeric_limits<float>::max()) >> GM_UNDRAFTED_BITS;
  int32_t near = codeOf(best) >> GM_UNDRAFTED_BITS;
  int32_t origin = seeksMost ? std::clamp(near + kSlack, 1 + kDraftRange, last)
                             : std::clamp(near - kSlack, 1, last - kDraftRange);
  return {origin << GM_UNDRAFTED_BITS, seeksMost, GM_UNDRAFTED_BITS};
}

template <Draftable T>
std::optional<DraftScale> DraftScale::after(std::span<const T> waiting,
                                            bool seeksMost) {
  // The updates to come are worse. An eighth of the range is a factor of four
  // among reals.
  constexpr uint32_t kFar =
      std::integral<T> ? kDraftRange / 2 : kDraftRange - kDraftRange / 8;
  std::optional<T> best;
  for (T value : waiting)
    if (std::integral<T> || value > 0)
      best = seeksMost ? std::max(best.value_or(value), value)
                       : std::min(best.value_or(value), value);
  if (!best)
    return std::nullopt;
  DraftScale scale = around(*best, seeksMost);
  int64_t numFar = std::ranges::count_if(
      waiting, [&](T value) { return scale.offsetOf(codeOf(value)) >= kFar; });
  if (numFar * kMisfitShare > std::ssize(waiting))
    return std::nullopt;
  return scale;
}

template std::optional<DraftScale> DraftScale::after(std::span<const int32_t>,
                                                     bool);
template std::optional<DraftScale> DraftScale::after(std::span<const float>,
                                                     bool);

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
                                  Priorities priorities) const {
  const uint16_t *draft = drafts.data();
  visitDraftable(priorities, [&]<typename T>(T *values, auto better) {
    slots = keepWhere(slots, [&](uint32_t slot) {
      T old = values[slot], offer = scale.valueAt<T>(draft[slot] / 2);
      values[slot] = std::min(old, offer, better);
      return better(offer, old);
    });
  });
  return slots;
}
