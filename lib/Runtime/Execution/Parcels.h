//===- Parcels.h - Values that one thread has for others --------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_PARCELS_H
#define GM_RUNTIME_EXECUTION_PARCELS_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Support/Array.h"

#include <algorithm>
#include <span>
#include <vector>

namespace gm::rt {

/// Slots and their values, on the way from one array to others. The parcels
/// share memory that never moves: lists that grew would keep a thread in page
/// faults while the others wait.
class Parcels {
public:
  /// Makes an empty parcel with room for each of these numbers of slots.
  void reset(std::span<const size_t> capacities) {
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

  template <typename T>
  void add(size_t parcel, const T *from, std::span<const uint32_t> more) {
    size_t end = parts[parcel].first + parts[parcel].count;
    parts[parcel].count += more.size();
    std::ranges::copy(more, slots.data() + end);
    std::ranges::transform(more, reinterpret_cast<T *>(values.data()) + end,
                           [&](uint32_t slot) { return from[slot]; });
  }

  /// Each slot below `end`, of a parcel in slot order, gets `merge` of its own
  /// value and the parcel's. It skips the `done` that the last call returned.
  template <typename T, typename Merge>
  size_t mergeInto(size_t parcel, T *into, Merge merge, size_t end,
                   size_t done) const {
    constexpr size_t kPrefetchDistance = 256;
    Part part = parts[parcel];
    const uint32_t *slot = slots.data() + part.first;
    const T *offer = reinterpret_cast<const T *>(values.data()) + part.first;
    for (; done < part.count && slot[done] < end; ++done) {
      size_t later = std::min(done + kPrefetchDistance, part.count);
      __builtin_prefetch(slot + later);
      __builtin_prefetch(offer + later);
      into[slot[done]] = merge(into[slot[done]], offer[done]);
    }
    return done;
  }

private:
  struct Part {
    size_t first, count;
  };
  std::vector<Part> parts;
  Array<uint32_t> slots;
  /// Words, so that any number fits.
  Array<gm_word> values;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PARCELS_H
