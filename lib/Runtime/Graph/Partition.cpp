//===- Partition.cpp - Ways to share nodes among ranks --------------------===//

#include "gm/Runtime/Graph/Partition.h"

#include "gm/Runtime/Graph/Errors.h"

#include <array>
#include <cmath>

namespace gm::rt {

template <typename PartOf>
static Integers forEachHomeNode(const Ranges &homes, PartOf partOf) {
  Integers owners(homes.count());
  for (int64_t node = homes.first(); node < homes.end(); ++node)
    owners.put(node - homes.first(), partOf(node));
  return owners;
}

Integers partitionByRanges(const Ranges &homes, const Ranges &parts) {
  return forEachHomeNode(homes,
                         [&](int64_t node) { return parts.partOf(node); });
}

Integers partitionCyclically(const Ranges &homes, int parts) {
  return forEachHomeNode(homes, [&](int64_t node) { return node % parts; });
}

Integers partitionRandomly(const Ranges &homes, int parts) {
  return forEachHomeNode(
      homes, [&](int64_t node) { return mixBits(node + 1) % parts; });
}

Rows gatherSimpleGraph(const SortedGraph &graph, const Ranges &holders) {
  const Rows &out = graph.out;
  RowBuffer edges(2);
  for (size_t row = 0; row < out.size(); ++row) {
    int64_t node = graph.homes().first() + static_cast<int64_t>(row);
    for (int64_t at = out.offsets[row]; at < out.offsets[row + 1]; ++at) {
      std::array<int64_t, 3> ends{node, out.targets[at], node};
      if (ends[0] == ends[1])
        continue;
      edges.append(&ends[0]);
      if (!graph.symmetric)
        edges.append(&ends[1]);
    }
  }
  Rows simple = gatherRows(std::move(edges), {}, holders);
  dropParallelEdges(simple);
  return simple;
}

constexpr int kBitsPerAxis = 20;

/// The index of a cell along the Hilbert curve, by Skilling's method: undo the
/// reflections and exchanges level by level, which leaves a Gray code.
static int64_t hilbertIndex(std::span<uint32_t> cell) {
  for (uint32_t level = 1U << (kBitsPerAxis - 1); level > 1; level >>= 1) {
    uint32_t below = level - 1;
    for (uint32_t &axis : cell) {
      if (axis & level) {
        cell[0] ^= below;
      } else {
        uint32_t differing = (cell[0] ^ axis) & below;
        cell[0] ^= differing;
        axis ^= differing;
      }
    }
  }
  int64_t index = 0;
  for (int bit = kBitsPerAxis - 1; bit >= 0; --bit)
    for (uint32_t axis : cell)
      index = index << 1 | ((index ^ axis >> bit) & 1);
  return index;
}

Integers hilbertKeys(const std::vector<const Column *> &axes) {
  size_t count = axes[0]->values.size();
  std::array<double, 3> low{};
  double side = 0;
  for (size_t axis = 0; axis < axes.size(); ++axis) {
    std::array<double, 2> least{INFINITY, INFINITY};
    together([&] {
      for (size_t i = 0; i < count; ++i) {
        double x = axes[axis]->realOf(axes[axis]->values[i]);
        if (!std::isfinite(x))
          throw InputError(concat(axes[axis]->describe(),
                                  " has a coordinate that is not finite"),
                           axes[axis]->file);
        least = {std::min(least[0], x), std::min(least[1], -x)};
      }
    });
    allReduceInPlace(least.data(), 2, MPI_DOUBLE, MPI_MIN);
    // Halves, so that no difference overflows.
    low[axis] = least[0] / 2;
    side = std::max(side, -least[1] / 2 - low[axis]);
  }

  Integers keys(count, /*wide=*/true);
  for (size_t i = 0; i < count && side > 0; ++i) {
    std::array<uint32_t, 3> cell{};
    for (size_t axis = 0; axis < axes.size(); ++axis)
      cell[axis] = static_cast<uint32_t>(
          (axes[axis]->realOf(axes[axis]->values[i]) / 2 - low[axis]) / side *
          ((1 << kBitsPerAxis) - 1));
    keys.put(i, hilbertIndex({cell.data(), axes.size()}));
  }
  return keys;
}

Integers partitionByKeys(const Integers &keys, const Rows &out, int parts) {
  std::vector<Keyed> items(keys.size()), scratch;
  for (size_t i = 0; i < items.size(); ++i)
    items[i] = {static_cast<uint64_t>(keys[i]), static_cast<int64_t>(i)};
  sortByKey(items, scratch);
  std::vector<int64_t> below{0};
  for (const Keyed &item : items)
    below.push_back(below.back() + workOfNode(out.degree(item.index)));

  Ranges cuts = Ranges::balanced(INT64_MAX, parts, [&](uint64_t key) {
    auto isBelow = [&](const Keyed &item) { return item.key < key; };
    return below[std::partition_point(items.begin(), items.end(), isBelow) -
                 items.begin()];
  });
  Integers owners(keys.size());
  for (size_t i = 0; i < keys.size(); ++i)
    owners.put(i, cuts.partOf(keys[i]));
  return owners;
}

Integers placesByKeys(const Integers &keys, const Rows &out) {
  Integers sorters = partitionByKeys(keys, out, world.size);
  Routing routing(keys.size(),
                  [&](size_t i) { return static_cast<int>(sorters[i]); });
  // They arrive in order of their ids.
  Integers arrived = routing.send(keys);
  std::vector<Keyed> items(arrived.size()), scratch;
  for (size_t i = 0; i < items.size(); ++i)
    items[i] = {static_cast<uint64_t>(arrived[i]), static_cast<int64_t>(i)};
  sortByKey(items, scratch);
  int64_t next = Ranges::ofCounts(std::ssize(items)).first();
  Integers places(items.size(), /*wide=*/true);
  for (const Keyed &item : items)
    places.put(item.index, next++);
  return routing.reply(places);
}

} // namespace gm::rt
