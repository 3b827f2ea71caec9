//===- VectorTest.cpp - Vector code beside plain loops --------------------===//

#include "Runtime/Rows/SortedRows.h"
#include "Runtime/Storage/Flags.h"

#include <gtest/gtest.h>

#include <random>

using namespace gm::rt;

/// Few distinct ids make repeats and ties at the ends of blocks. What lies past
/// a row's end would match.
template <typename Id>
static void checkMerges(Id base) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 20000; ++trial) {
    unsigned ids = 1 + random() % 60;
    auto draw = [&] { return static_cast<Id>(base + random() % ids); };
    std::vector<Id> memory[2];
    std::span<const Id> rows[2];
    for (int side : {0, 1}) {
      size_t size = random() % 35;
      std::generate_n(std::back_inserter(memory[side]), size + kRowBlock, draw);
      std::ranges::sort(std::span(memory[side]).first(size));
      rows[side] = {memory[side].data(), size};
    }
    int64_t first = trial % 2 ? 0 : draw();
    int64_t end = trial % 3 ? INT64_MAX : draw();
    std::vector<int64_t> expected, actual(rows[0].size() + 1);
    for (int64_t index = 0; int64_t id : rows[0]) {
      if (first <= id && id < end && std::ranges::binary_search(rows[1], id))
        expected.push_back(index);
      ++index;
    }
    actual.resize(mergeBlocks(rows[0], rows[1], first, end, actual.data()) -
                  actual.data());
    ASSERT_EQ(actual, expected) << "trial " << trial;
  }
}

TEST(MergeBlocks, SmallIds) { checkMerges<uint32_t>(0); }
TEST(MergeBlocks, IdsAroundTheSignBit) {
  checkMerges<uint32_t>(INT32_MAX - 20);
}
TEST(MergeBlocks, WideIds) { checkMerges<int64_t>(UINT32_MAX - 20); }

TEST(ListFlags, AnyRange) {
  std::mt19937 random(1);
  std::vector<uint8_t> flags(200);
  std::ranges::generate(flags, [&] { return random() % 3 == 0; });
  for (size_t first = 0; first <= flags.size(); first += 7)
    for (size_t end = first; end <= flags.size(); ++end) {
      std::vector<uint32_t> expected, actual(flags.size());
      for (size_t index = first; index < end; ++index)
        if (flags[index])
          expected.push_back(index);
      actual.resize(listFlags(flags.data(), first, end, actual.data()) -
                    actual.data());
      ASSERT_EQ(actual, expected) << first << " to " << end;
    }
}

TEST(PackFlags, AnyLength) {
  std::mt19937 random(1);
  for (size_t count = 0; count < 200; ++count) {
    std::vector<uint8_t> flags(count);
    std::vector<uint64_t> expected(count / 64 + 1), actual(expected.size(), 1);
    for (size_t index = 0; index < count; ++index) {
      flags[index] = random() % 2;
      expected[index / 64] |= uint64_t{flags[index]} << index % 64;
    }
    packFlags(flags.data(), count, actual.data());
    ASSERT_EQ(actual, expected) << count << " flags";
  }
}
