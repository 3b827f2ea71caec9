//===- Parcels.h - Values that one thread has for others --------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_PARCELS_H
#define GM_RUNTIME_EXECUTION_PARCELS_H

#include "Priorities.h"
#include "Team.h"

#include "gm/Runtime/Support/Array.h"

#include <atomic>

namespace gm::rt {

/// For each group, slots and their values on the way from one array to another.
/// One thread packs them in ascending order, while others open the earlier
/// ones. So their memory never moves.
class Parcels {
public:
  /// Starts anew, while no other thread has one open.
  void reset(size_t numGroups) {
    numReady = 0;
    used = 0;
    if (numGroups <= extents.size())
      return;
    extents = Array<Extent>(numGroups);
    places = Array<uint16_t>(numGroups * kGroupSize);
    values = Array<gm_word>(numGroups * kGroupSize);
  }

  template <typename T>
  void pack(size_t group, const T *from, std::span<const uint32_t> slots) {
    std::ranges::transform(slots, places.data() + used,
                           [](uint32_t slot) { return slot % kGroupSize; });
    std::ranges::transform(slots, reinterpret_cast<T *>(values.data()) + used,
                           [&](uint32_t slot) { return from[slot]; });
    extents[group] = {used, slots.size()};
    used += slots.size();
    numReady.store(group + 1, std::memory_order_release);
  }

  /// Waits for a group's parcel, and gives each of its slots `merge` of its own
  /// value and the parcel's. It prefetches that of `nextGroup`.
  template <typename T, typename Merge>
  void open(size_t group, size_t nextGroup, T *into, Merge merge) const {
    if (!isReady(group))
      spinInTeam([&] { return isReady(group); });
    if (isReady(nextGroup)) {
      prefetch(partOf(nextGroup, places.data()));
      prefetch(partOf(nextGroup, reinterpret_cast<const T *>(values.data())));
    }
    into += group * kGroupSize;
    const T *offer =
        partOf(group, reinterpret_cast<const T *>(values.data())).data();
    for (uint16_t place : partOf(group, places.data()))
      into[place] = merge(into[place], *offer++);
  }

private:
  bool isReady(size_t group) const {
    return group < numReady.load(std::memory_order_acquire);
  }
  template <typename T>
  std::span<const T> partOf(size_t group, const T *all) const {
    return {all + extents[group].first, extents[group].count};
  }
  template <typename T>
  static void prefetch(std::span<const T> part) {
    for (size_t i = 0; i < part.size(); i += 64 / sizeof(T))
      __builtin_prefetch(&part[i]);
  }

  struct Extent {
    size_t first, count;
  };
  Array<Extent> extents;
  /// Within their groups.
  Array<uint16_t> places;
  /// Words, so that any number fits.
  Array<gm_word> values;
  size_t used = 0;
  std::atomic<size_t> numReady = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PARCELS_H
