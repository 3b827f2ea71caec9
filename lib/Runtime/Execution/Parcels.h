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

  /// What is left of a parcel in slot order. It is a copy, since the sender
  /// may write next to the list of its parcels.
  template <typename T>
  struct Reader {
    /// Each slot below `end` gets `merge` of its own value and the parcel's.
    template <typename Merge>
    void mergeInto(T *into, Merge merge, size_t end) {
      constexpr size_t kPrefetchDistance = 256;
      size_t done = 0;
      for (; done < left.size() && left[done] < end; ++done) {
        size_t later = std::min(done + kPrefetchDistance, left.size());
        __builtin_prefetch(left.data() + later);
        __builtin_prefetch(offers + later);
        into[left[done]] = merge(into[left[done]], offers[done]);
      }
      left = left.subspan(done);
      offers += done;
    }

    std::span<const uint32_t> left;
    const T *offers;
  };
  template <typename T>
  Reader<T> read(size_t parcel) const {
    auto [first, count] = parts[parcel];
    return {{slots.data() + first, count},
            reinterpret_cast<const T *>(values.data()) + first};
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
