//===- Pace.cpp - Lanes that advance on one front -------------------------===//

#include "Pace.h"
#include "Locality.h"

#include <random>

using namespace gm::rt;

/// With fewer stripes, the lanes' shares of a front are too uneven.
constexpr int64_t kLeastStripes = 4, kMostStripes = 8;
/// At most one edge in so many leaves its stripe, and one in so many is rework.
constexpr int64_t kCrossingShare = 32, kReworkShare = 32;
/// A lane's edges in a step that pays for the threads' meetings.
constexpr int64_t kLeastStepWork = 4096;

int64_t gm::rt::countStripes(const Graph &graph, int64_t numLanes) {
  constexpr int64_t kNumSamples = 1024;
  const gm_csr *rows = anyRows(graph);
  if (numLanes == 1 || graph.hasHubsFirst || !rows ||
      rows->offsets[graph.num_owned] == 0)
    return 1;
  std::span offsets(rows->offsets, graph.num_owned + 1);
  // An edge crosses with the chance of its length over the stripes' width.
  std::vector<int64_t> lengths(kNumSamples);
  std::mt19937_64 random;
  for (int64_t &length : lengths) {
    auto edge = static_cast<int64_t>(random() % offsets.back());
    int64_t row = std::ranges::upper_bound(offsets, edge) - offsets.begin() - 1;
    length = std::abs(rows->slots[edge] - row);
  }
  for (int64_t count = kMostStripes; count >= kLeastStripes; count /= 2) {
    int64_t width = graph.num_owned / (count * numLanes), crossing = 0;
    for (int64_t length : lengths)
      crossing += std::min(length, width);
    if (std::cmp_greater_equal(width, kGroupSize) &&
        crossing * kCrossingShare <= kNumSamples * width)
      return count;
  }
  return 1;
}

uint64_t Pace::next(const StepStatus &status, bool cutShort) {
  constexpr uint64_t kMostSpan = uint64_t{1} << 62;
  if (status.lowestKey == StepStatus::kNoKey)
    return UINT64_MAX;
  int64_t least = kLeastStepWork * numLanes;
  if (status.work < least / 4)
    span += span + 1;
  else if (cutShort ||
           (status.work > least && status.rework * kReworkShare > status.work))
    span -= span / 4;
  else
    span += span / 16 + 1;
  span = std::min(span, kMostSpan);
  // What has come late from another lane does not hold the front up.
  uint64_t first = static_cast<uint64_t>(status.lowestKey) ^ kSign;
  if (!cutShort && lastKey != UINT64_MAX)
    first = std::max(first, lastKey + 1);
  return lastKey = first + std::min(span, UINT64_MAX - first);
}
