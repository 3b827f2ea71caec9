//===- Stripes.cpp - Lanes that advance on one front ----------------------===//

#include "Stripes.h"
#include "Locality.h"
#include "Priorities.h"

#include <random>

using namespace gm::rt;

/// With fewer stripes, the lanes' shares of a front are too uneven.
constexpr int64_t kLeastStripes = 4, kMostStripes = 16;
/// At most one edge in so many leaves its stripe.
constexpr int64_t kCrossingShare = 32;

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
