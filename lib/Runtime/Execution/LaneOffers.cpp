//===- LaneOffers.cpp - How lanes help each other -------------------------===//
//
// A lane with plenty to do sets its next batch aside as an offer. Another
// claims that if it has nothing as urgent. Otherwise the lane takes it back.
//
//===----------------------------------------------------------------------===//

#include "Lane.h"

using namespace gm::rt;

/// A batch ends here if another thread may have to wait for it.
constexpr int64_t kSmallBatchWork = Lane::kMostBatchWork / 8;
/// A lane makes an offer only after a batch of so many edges. What a helper
/// finds comes back late, which does no harm if the lane has plenty else to do.
constexpr int64_t kPlenty = 2048;

bool Lane::isAheadOf(Lane &other) {
  if (!other.offer.isOpen())
    return false;
  if (offer.isOpen())
    return other.offer.key() < offer.key();
  Buckets::Place place{};
  return !findNext(place) || other.offer.key() < buckets.firstKey(place) ||
         step.work >= budgetFor(place);
}

void Lane::makeOffer(int64_t most) {
  if (ordering.inRounds || !offer.isFree())
    return;
  spare.clear();
  uint64_t least = fill(spare, most);
  if (!spare.empty())
    offer.post(spare, least);
}

// A lane ends its step only after it has tried to claim its own offer, so none
// is left open.
std::span<const uint32_t> Lane::takeOrHelp(Lane &other) {
  // The values of an offer may have improved since it was made.
  floor = 0;
  if (!ordering.isOver && isAheadOf(other) && other.offer.claim(batch)) {
    ordering.hasHelper.raise();
    return batch;
  }
  if (step.work + 2 * kMostBatchWork >= ordering.budget)
    ordering.isEnding.raise();
  int64_t most = ordering.isEnding ? kSmallBatchWork : kMostBatchWork;
  int64_t before = step.work;
  // For a helper, it keeps its offer open and soon comes back to renew it.
  bool isHelped = scans && ordering.hasHelper;
  bool wasOffered = !isHelped && offer.claim(batch);
  if (!wasOffered &&
      take(/*together=*/true, isHelped ? kSmallBatchWork : most).empty()) {
    if (!offer.claim(batch))
      other.offer.claim(batch);
    return batch;
  }
  if (!ordering.isOver && (wasOffered || step.work - before >= kPlenty))
    makeOffer(most);
  return batch;
}
