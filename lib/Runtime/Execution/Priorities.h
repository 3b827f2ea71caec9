//===- Priorities.h - Scans of a queue's priorities -------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_PRIORITIES_H
#define GM_RUNTIME_EXECUTION_PRIORITIES_H

#include "Clones.h"

#include "gm/Runtime/Support/Value.h"

#include <algorithm>
#include <functional>
#include <span>

namespace gm::rt {

constexpr size_t kGroupSize = size_t{1} << GM_GROUP_BITS;

template <typename T>
T valueIn(gm_word word) {
  if constexpr (std::is_floating_point_v<T>)
    return static_cast<T>(toReal(word));
  else
    return static_cast<T>(word);
}

template <typename T>
gm_word wordOf(T value) {
  if constexpr (std::is_floating_point_v<T>)
    return toWord(value);
  else
    return value;
}

/// Calls `action` with a property's array, as the numbers that it stores. It is
/// not for Booleans.
template <typename Action>
GM_INLINED inline void withNumbers(gm_type type, void *values, Action action) {
  if (isStoredAsInt(type))
    action(static_cast<int32_t *>(values));
  else if (type == GM_FLOAT)
    action(static_cast<float *>(values));
  else if (type == GM_DOUBLE)
    action(static_cast<double *>(values));
  else
    action(static_cast<int64_t *>(values));
}

/// An array of numbers, and which of two is the better. A scan takes the slots
/// from `first` up to `end`, which are at most a group, and returns the end of
/// its list. It prefetches from `next`, where the following scan will start:
/// what lies after `end` may be another thread's to write.
struct Priorities {
  /// Calls `action` with the array and its order.
  template <typename Action>
  GM_INLINED void visit(Action action) const {
    withNumbers(type, values, [&]<typename T>(T *array) GM_INLINED {
      seeksMost ? action(array, std::greater<T>())
                : action(array, std::less<T>());
    });
  }

  /// The same order in another array.
  Priorities in(void *other) const { return {other, type, seeksMost}; }

  void *values;
  gm_type type;
  bool seeksMost;
};

/// Gives the array and each of `copies` in turn the better of their values. Of
/// the slots whose values are then better than `far`, it lists those that have
/// changed, or are no better than `near`.
uint32_t *listNew(Priorities priorities, std::span<void *const> copies,
                  gm_word near, gm_word far, size_t first, size_t end,
                  size_t next, uint32_t *slots);

/// The slots whose values are better than `far`, and whose `states` are odd.
uint32_t *listFlagged(Priorities priorities, gm_word far, const uint8_t *states,
                      size_t first, size_t end, size_t next, uint32_t *slots);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PRIORITIES_H
