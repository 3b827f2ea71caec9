//===- Priorities.h - Values of any type as ordered keys --------*- C++ -*-===//

#ifndef GM_RUNTIME_WORKLIST_PRIORITIES_H
#define GM_RUNTIME_WORKLIST_PRIORITIES_H

#include "gm/Runtime/Support/Clones.h"
#include "gm/Runtime/Support/Value.h"

#include <atomic>
#include <limits>

namespace gm::rt {

/// The smaller its key, the more urgent a node is. Distinct values have
/// distinct keys.
using Key = uint64_t;
constexpr Key kLastKey = std::numeric_limits<Key>::max();

inline bool seeksGreatest(gm_reduction kind) {
  return kind == GM_MAX || kind == GM_OR;
}

/// An array of numbers, read as the unsigned `Bits` of the same width.
template <typename Bits>
struct Keys {
  static constexpr Bits kSign = Bits{1} << (8 * sizeof(Bits) - 1);

  Keys(void *values, bool areReal, bool isReversed)
      : bits(static_cast<Bits *>(values)), ifNegative(areReal ? kSign - 1 : 0),
        always(isReversed ? kSign - 1 : kSign) {}

  /// Flipping the sign bit orders integers. A negative real also needs its
  /// other bits flipped, since those hold its magnitude.
  Bits keyOf(Bits value) const {
    return value ^ always ^ (value & kSign ? ifNegative : 0);
  }
  /// Another thread may be writing the value.
  Key operator[](uint32_t slot) const {
    return keyOf(std::atomic_ref(bits[slot]).load(std::memory_order_relaxed));
  }

  Bits *bits;
  Bits ifNegative, always;
};

/// The values that order a worklist.
struct Priorities {
  /// Calls `action` with their `Keys`.
  template <typename Action>
  GM_INLINED void visit(Action action) const {
    if (sizeOf(type) == 1)
      action(Keys<uint8_t>(values, false, seeksGreatest(kind)));
    else if (sizeOf(type) == 4)
      action(Keys<uint32_t>(values, isReal(type), seeksGreatest(kind)));
    else
      action(Keys<uint64_t>(values, isReal(type), seeksGreatest(kind)));
  }

  void *values = nullptr;
  gm_type type = GM_INT;
  gm_reduction kind = GM_MIN;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_PRIORITIES_H
