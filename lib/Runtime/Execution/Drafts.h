//===- Drafts.h - A thread's updates, in 16 bits for each slot --*- C++ -*-===//
//
// The priorities that matter at one time often lie close together. As offsets
// from an origin they take half the cache that a copy of the values would. The
// *draft* of a slot is twice the least offset that it was given, plus one while
// that is *new* to its lane. So a scan for those reads nothing else.
//
// Offsets are taken between *codes*, which are a value's 32 bits as an integer.
// Positive reals are in the order of their codes, and their offsets leave out
// the last bits. So those are drafted only if that loses nothing.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_DRAFTS_H
#define GM_RUNTIME_EXECUTION_DRAFTS_H

#include "Priorities.h"

#include "gm/Runtime/Support/Array.h"

#include <bit>
#include <optional>

namespace gm::rt {

/// The offsets are below this.
constexpr int32_t kDraftRange = 32767;

/// Drafting ends when more than one update in so many does not fit.
constexpr int64_t kMisfitShare = 32;

template <typename T>
concept Draftable = std::same_as<T, int32_t> || std::same_as<T, float>;

template <Draftable T>
int32_t codeOf(T value) {
  return std::bit_cast<int32_t>(value);
}

/// Calls `action` with the array and its order, if its values can be drafted.
template <typename Action>
void visitDraftable(Priorities priorities, Action action) {
  priorities.visit([&]<typename T>(T *values, auto better) {
    if constexpr (Draftable<T>)
      action(values, better);
  });
}

/// Which values the drafts stand for.
struct DraftScale {
  /// One that reaches a little beyond `best`, and far in the other direction.
  static DraftScale around(int32_t best, bool seeksMost);
  static DraftScale around(float best, bool seeksMost);
  /// One for the updates that will follow from the values that wait, if any.
  template <Draftable T>
  static std::optional<DraftScale> after(std::span<const T> waiting,
                                         bool seeksMost);

  /// It is out of range unless a draft can stand for the code.
  uint32_t offsetOf(int32_t code) const {
    return std::rotr(static_cast<uint32_t>(distanceTo(code)), dropped);
  }
  /// The number of offsets whose codes are better than `bound`.
  uint16_t countBetter(int32_t bound) const {
    return std::clamp<int64_t>(-(-distanceTo(bound) >> dropped), 0,
                               kDraftRange);
  }
  int32_t codeAt(uint32_t offset) const {
    return worsen(origin, offset << dropped);
  }
  template <Draftable T>
  T valueAt(uint32_t offset) const {
    return std::bit_cast<T>(codeAt(offset));
  }
  /// It wraps around, as an update's distance from the horizon does.
  int32_t worsen(int32_t code, uint32_t by) const {
    return static_cast<int32_t>(seeksMost ? code - by : code + by);
  }
  int64_t distanceTo(int32_t code) const {
    return seeksMost ? int64_t{origin} - code : int64_t{code} - origin;
  }

  int32_t origin = 0;
  bool seeksMost = false;
  /// The last bits of a code that its offset leaves out.
  uint8_t dropped = 0;
};

class Drafts {
public:
  static constexpr uint16_t kNone = 2 * kDraftRange;
  static bool isNew(uint16_t draft) { return draft & 1; }
  /// A slot's draft after it has been offered one that is no longer new.
  static uint16_t merge(uint16_t own, uint16_t offer) {
    return std::min<uint16_t>(own, offer | 1);
  }

  /// Makes room for so many groups, without any draft.
  void reset(size_t numGroups);
  uint16_t *data() { return drafts.data(); }

  /// Notes an offset that goes to the lane at once. Returns false if the slot
  /// has had one as good.
  bool admit(size_t slot, uint16_t offset) {
    bool isBetter = 2 * offset < drafts[slot];
    drafts[slot] = std::min<uint16_t>(drafts[slot], 2 * offset);
    return isBetter;
  }

  /// Lists a group's new drafts whose offsets are below `limit`. They are then
  /// no longer new. It prefetches `nextGroup`.
  std::span<uint32_t> takeNew(size_t group, size_t nextGroup, uint16_t limit,
                              uint32_t *slots);
  /// Gives each slot its draft, if that is better than its value. Returns those
  /// for which it is, at the front of `slots`.
  std::span<uint32_t> apply(std::span<uint32_t> slots, DraftScale scale,
                            Priorities priorities) const;

private:
  Array<uint16_t> drafts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_DRAFTS_H
