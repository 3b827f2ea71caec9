//===- Stripes.cpp - Lanes that advance on one front ----------------------===//

#include "Stripes.h"
#include "Locality.h"
#include "Priorities.h"

#include <cmath>
#include <numeric>
#include <random>

using namespace gm::rt;

/// With fewer stripes, the lanes' shares of a front are too uneven.
constexpr int64_t kLeastStripes = 4, kMostStripes = 16;
/// At most one edge in so many leaves its stripe.
constexpr int64_t kCrossingShare = 32;
/// How much one step counts, beside all earlier ones.
constexpr double kStepWeight = 0.25;
/// A lane counts as at least this fast beside the fastest. One that seems
/// slower has had no core, or no nodes, for a while.
constexpr double kLeastSpeed = 0.5;
/// A border moves only by more than this part of an even stripe.
constexpr double kLeastShift = 0.04;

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

StripeWidths::StripeWidths(size_t numLanes)
    : wanted(numLanes, 1 / static_cast<double>(numLanes)), ends(numLanes) {
  std::partial_sum(wanted.begin(), wanted.end(), ends.begin());
}

size_t StripeWidths::laneAt(double place) const {
  return std::upper_bound(ends.begin(), ends.end() - 1, place) - ends.begin();
}

bool StripeWidths::adapt(std::span<const int64_t> work) {
  int64_t most = std::ranges::max(work);
  if (most < kStepWork / 2)
    return false;
  auto speedOf = [&](int64_t edges) {
    return std::max(static_cast<double>(edges) / static_cast<double>(most),
                    kLeastSpeed);
  };
  double total = std::transform_reduce(work.begin(), work.end(), 0.0,
                                       std::plus(), speedOf);
  double end = 0, shift = 0;
  for (size_t lane = 0; lane < work.size(); ++lane) {
    wanted[lane] =
        std::lerp(wanted[lane], speedOf(work[lane]) / total, kStepWeight);
    end += wanted[lane];
    shift = std::max(shift, std::abs(end - ends[lane]));
  }
  if (shift * static_cast<double>(work.size()) <= kLeastShift)
    return false;
  std::partial_sum(wanted.begin(), wanted.end(), ends.begin());
  return true;
}
