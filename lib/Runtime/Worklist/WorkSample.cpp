//===- WorkSample.cpp - Estimates of the pending work, by key -------------===//

#include "WorkSample.h"

#include <ranges>

using namespace gm::rt;

constexpr int64_t kSampleSize = 1024;

WorkSample::WorkSample(const Graph &graph)
    : fullWork(graph.num_owned + graph.num_owned_edges),
      workPerSlot(fullWork / kSampleSize + 1) {
  int64_t sum = 0;
  for (int64_t start = 0; start + workPerSlot <= fullWork;
       start += workPerSlot) {
    // At even distances, the slots of a grid could all lie in one column.
    auto work = static_cast<int64_t>(start + mixBits(start) % workPerSlot);
    slots.push_back(*std::ranges::partition_point(
        std::views::iota(int64_t{0}, graph.num_owned), [&](int64_t slot) {
          return slot + graph.out.offsets[slot + 1] < work;
        }));
    sum += workOf(graph, slots.back());
    greatestWork = std::max(greatestWork, workOf(graph, slots.back()));
    typicalWork = sum / std::ssize(slots);
  }
}

void WorkSample::look(const PendingSet &pending, const Priorities &priorities) {
  keys.clear();
  priorities.visit([&](auto keyOf) {
    for (uint32_t slot : slots)
      if (pending.contains(slot))
        keys.push_back(keyOf[slot]);
  });
}

Key WorkSample::leastKey() const {
  return keys.empty() ? kLastKey : std::ranges::min(keys);
}

int64_t WorkSample::workUpTo(Key key) const {
  return workPerSlot *
         std::ranges::count_if(keys, [&](Key each) { return each <= key; });
}

Key WorkSample::keyFor(int64_t work) {
  int64_t rank = work / workPerSlot;
  if (rank >= std::ssize(keys))
    return kLastKey;
  std::ranges::nth_element(keys, keys.begin() + rank);
  return keys[rank];
}
