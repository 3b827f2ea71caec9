//===- Drafts.h - A thread's updates, in 16 bits for each slot --*- C++ -*-===//
//
// The priorities that matter at one time often lie close together. As offsets
// from an origin they take half the cache that a copy of the values would. The
// *draft* of a slot is twice the least offset that it was given, plus one while
// that is *new* to its lane. So a scan for those reads nothing else.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_DRAFTS_H
#define GM_RUNTIME_EXECUTION_DRAFTS_H

#include "Priorities.h"

#include "gm/Runtime/Support/Array.h"

namespace gm::rt {

/// The offsets are below this.
constexpr int32_t kDraftRange = 32767;

/// Which values the drafts stand for.
struct DraftScale {
  /// One that reaches a little beyond `best`, and far in the other direction.
  static DraftScale around(int32_t best, bool seeksMost);

  /// How much worse than the origin a value is. It need not be in range.
  int64_t offsetOf(int32_t value) const {
    return seeksMost ? int64_t{origin} - value : int64_t{value} - origin;
  }
  /// The number of offsets whose values are better than `bound`.
  uint16_t countBetter(int32_t bound) const {
    return std::clamp<int64_t>(offsetOf(bound), 0, kDraftRange);
  }
  /// It wraps around, as an update's distance from the horizon does.
  int32_t valueAt(uint32_t offset) const {
    return static_cast<int32_t>(seeksMost ? origin - offset : origin + offset);
  }

  int32_t origin = 0;
  bool seeksMost = false;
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
                            int32_t *values) const;

private:
  Array<uint16_t> drafts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_DRAFTS_H
