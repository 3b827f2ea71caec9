//===- GrainTest.cpp - The keys that share a bucket, on made-up fronts ----===//

#include "Runtime/Execution/Grain.h"

#include <gtest/gtest.h>

using namespace gm::rt;

namespace {
struct Front {
  /// Goes through one period in batches, each of which rises so far.
  unsigned advance(uint64_t rise) {
    constexpr int64_t kBatch = Grain::kBucketWork;
    for (int64_t work = kBatch; work < Grain::kPeriod; work += kBatch)
      EXPECT_FALSE(grain.note(key += rise, kBatch));
    return grain.note(key += rise, kBatch).value_or(UINT_MAX);
  }

  Grain grain;
  uint64_t key = uint64_t{1} << 63;
};
} // namespace

TEST(Grain, LeavesAboutABatchInABucket) {
  for (unsigned bits : {1, 4, 9, 40}) {
    Front front;
    front.advance(uint64_t{3} << bits >> 1);
    EXPECT_EQ(front.advance(uint64_t{3} << bits >> 1), bits);
  }
}

TEST(Grain, IgnoresOneGap) {
  Front front;
  for (uint64_t rise : {1, 1, 1 << 20, 1, 1 << 20})
    EXPECT_EQ(front.advance(rise), 0U);
}

TEST(Grain, GetsFineAtOnceIfTheKeysStayOrFall) {
  for (int64_t rise : {0, -1000}) {
    Front front;
    front.advance(100);
    EXPECT_EQ(front.advance(100), 6U);
    EXPECT_EQ(front.advance(rise), 0U);
  }
}
