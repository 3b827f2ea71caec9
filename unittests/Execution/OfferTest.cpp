//===- OfferTest.cpp - Each offered slot goes to exactly one thread -------===//

#include "Runtime/Execution/Offer.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <thread>

using namespace gm::rt;

TEST(Offer, IsClaimedOnce) {
  constexpr uint32_t kBatches = 20000, kThreads = 3;
  Offer offer;
  std::atomic<bool> isOver = false;
  std::vector<uint32_t> seen[kThreads];
  auto claim = [&](uint32_t thread) {
    std::vector<uint32_t> batch;
    if (offer.claim(batch))
      seen[thread].insert(seen[thread].end(), batch.begin(), batch.end());
  };

  std::vector<std::jthread> helpers;
  for (uint32_t thread = 1; thread < kThreads; ++thread)
    helpers.emplace_back([&, thread] {
      while (!isOver)
        claim(thread);
    });
  for (uint32_t slot = 0; slot < 2 * kBatches; slot += 2) {
    std::vector<uint32_t> batch{slot, slot + 1};
    offer.post(batch, slot);
    EXPECT_EQ(offer.key(), slot);
    while (!offer.isFree())
      claim(0);
  }
  isOver = true;
  helpers.clear();

  std::vector<uint32_t> all, expected(size_t{2} * kBatches);
  for (const std::vector<uint32_t> &slots : seen)
    all.insert(all.end(), slots.begin(), slots.end());
  std::ranges::sort(all);
  std::iota(expected.begin(), expected.end(), 0);
  EXPECT_EQ(all, expected);
}
