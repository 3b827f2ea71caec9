//===- KeyIndexTest.cpp - The three forms of an index, against std::set ---===//

#include "gm/Runtime/Support/KeyIndex.h"

#include <gtest/gtest.h>
#include <random>
#include <set>

using namespace gm::rt;

TEST(KeyIndex, AgreesWithASetAsKeysGetDenseAndSparse) {
  std::mt19937_64 random(1);
  KeyIndex index;
  std::set<gm_word> model;
  auto draw = [&](gm_word first, gm_word end) {
    return std::uniform_int_distribution<gm_word>(first, end - 1)(random);
  };
  const std::pair<gm_word, gm_word> ranges[] = {
      {0, 6}, {0, 4000}, {0, 30000}, {-3, 9}, {0, gm_word{1} << 40}, {0, 9000}};
  for (int turn = 0; turn < 2; ++turn, index.clear(), model.clear())
    for (auto [first, end] : ranges)
      for (int step = 0; step < 6000; ++step) {
        gm_word key = draw(first, end);
        KeyIndex::Entry found = index.find(key);
        ASSERT_EQ(found != KeyIndex::kMissing, model.contains(key));
        if (draw(0, 3) == 0) {
          ASSERT_EQ(index.erase(key), found);
          model.erase(key);
        } else {
          auto [entry, isNew] = index.insert(key);
          ASSERT_EQ(isNew, model.insert(key).second);
          ASSERT_EQ(index.keys()[entry], key);
        }
        ASSERT_EQ(index.size(), model.size());
      }
}

TEST(KeyIndex, ForgetsItsKeysEachTimeItIsReused) {
  std::mt19937_64 random(2);
  KeyIndex index;
  for (int turn = 0; turn < 3000; ++turn, index.clear()) {
    // Now and then a key is too large for the table that earlier turns left.
    std::uniform_int_distribution<gm_word> keys(-1, turn % 50 ? 60 : 5000);
    std::set<gm_word> model;
    for (int step = turn % 30; step > 0; --step) {
      gm_word key = keys(random);
      ASSERT_EQ(index.insert(key).second, model.insert(key).second);
    }
    for (gm_word key = -2; key < 64; ++key)
      ASSERT_EQ(index.find(key) != KeyIndex::kMissing, model.contains(key));
  }
}
