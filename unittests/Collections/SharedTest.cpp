//===- SharedTest.cpp - Collections that a parallel loop changes ----------===//
//
// A loop's iterations are dealt to the ranks and run backwards. The outcome
// must be that of one rank running them forwards.
//
//===----------------------------------------------------------------------===//

#include "Model.h"

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Comm/Context.h"
#include "gm/Runtime/Execution/Execution.h"

#include <gtest/gtest.h>
#include <map>

using namespace gm::rt;
using namespace gm::test;

constexpr gm_word kIterations = 200;

template <typename Body>
static void parallelLoop(gm_collection *collection, Body body,
                         bool maySpread = false) {
  gm_collection_share(collection);
  for (currentIteration = kIterations - 1; currentIteration >= 0;
       --currentIteration)
    if (currentIteration / 3 % world.size == world.rank)
      body(currentIteration);
  gm_collection_merge(collection, maySpread);
}

TEST(Shared, InsertsLandInOrderOfIteration) {
  for (gm_collection_kind kind : {GM_SET, GM_ORDER, GM_SEQ}) {
    auto body = [](gm_word i, auto insert) {
      insert(i * 37 % 71, i % 5 == 0);
      insert(i * 11 % 97, false);
    };
    Owned collection(kind);
    Model model{kind};
    for (gm_word item : {37, 500}) {
      gm_collection_insert(collection, item, 0);
      model.insert(item, false);
    }
    parallelLoop(collection, [&](gm_word i) {
      body(i, [&](gm_word item, bool front) {
        gm_collection_insert(collection, item, front);
        EXPECT_TRUE(gm_collection_contains(collection, item));
      });
      EXPECT_TRUE(gm_collection_contains(collection, 500));
      EXPECT_FALSE(gm_collection_contains(collection, 501));
    });
    for (gm_word i = 0; i < kIterations; ++i)
      body(i, [&](gm_word item, bool front) { model.insert(item, front); });
    EXPECT_EQ(itemsOf(collection), model.items);
  }
}

TEST(Shared, ASpreadCollectionKeepsItsOrder) {
  world.actsLarge = true;
  for (gm_collection_kind kind : {GM_SET, GM_ORDER, GM_SEQ}) {
    Owned collection(kind), copy(kind);
    Model model{kind};
    gm_collection_insert(collection, 500, 0);
    model.insert(500, false);
    for (gm_word factor : {37, 11}) {
      auto itemOf = [&](gm_word i) { return i * factor % (2 * factor + 9); };
      parallelLoop(
          collection,
          [&](gm_word i) {
            gm_collection_insert(collection, itemOf(i), i % 3 == 0);
          },
          /*maySpread=*/true);
      for (gm_word i = 0; i < kIterations; ++i)
        model.insert(itemOf(i), i % 3 == 0);
    }
    EXPECT_EQ(gm_collection_is_spread(collection), world.size > 1);
    EXPECT_EQ(gm_collection_size(collection), std::ssize(model.items));
    for (gm_word item : {500, 501})
      gm_collection_want(collection, item);
    gm_collection_fetch(collection);
    EXPECT_TRUE(gm_collection_contains(collection, 500));
    EXPECT_FALSE(gm_collection_contains(collection, 501));
    gm_collection_combine(copy, GM_ASSIGN, collection);
    gm_collection_replicate(copy);
    EXPECT_EQ(itemsOf(copy), model.items);
  }
  world.actsLarge = false;
}

TEST(Shared, AnIterationMayChangeItsMind) {
  for (gm_collection_kind kind : {GM_SET, GM_ORDER, GM_SEQ}) {
    Owned collection(kind);
    Model model{kind};
    for (gm_word item = 0; item < kIterations; item += 2) {
      gm_collection_insert(collection, item, 0);
      model.insert(item, false);
    }
    // The low bits of i spell four inserts or erasures of i.
    auto inserts = [](gm_word i, int step) { return (i >> step & 1) != 0; };
    parallelLoop(collection, [&](gm_word i) {
      for (int step = 1; step <= 4; ++step) {
        if (inserts(i, step))
          gm_collection_insert(collection, i, 0);
        else
          gm_collection_erase(collection, i);
        EXPECT_EQ(gm_collection_contains(collection, i), inserts(i, step));
      }
    });
    for (gm_word i = 0; i < kIterations; ++i)
      for (int step = 1; step <= 4; ++step) {
        if (inserts(i, step))
          model.insert(i, false);
        else
          std::erase(model.items, i);
      }
    EXPECT_EQ(itemsOf(collection), model.items);
  }
}

TEST(Shared, OneIterationAssigns) {
  Owned order(GM_ORDER), other(GM_SEQ);
  for (gm_word item : {1, 2, 3}) {
    gm_collection_insert(order, item, 0);
    gm_collection_insert(other, item + 1, 1);
  }
  parallelLoop(order, [&](gm_word i) {
    if (i != 4)
      return;
    gm_collection_combine(order, GM_ASSIGN, other);
    EXPECT_FALSE(gm_collection_contains(order, 1));
  });
  EXPECT_EQ(itemsOf(order), (Items{4, 3, 2}));
}

TEST(Shared, AMapEntryTakesItsOldValueOnce) {
  Owned map(GM_MAP, GM_LONG, GM_LONG);
  std::map<gm_word, gm_word> model{{0, 1000}, {10, 3}, {21, 50}};
  for (auto [key, value] : model)
    gm_map_update(map, GM_ANY, key, value);
  auto body = [](gm_word i, auto update) {
    update(GM_ADD, i % 4, i);
    update(GM_MUL, 10 + i % 2, i % 20 < 2 ? 2 : 1);
    update(GM_MIN, 20 + i % 2, i + 7);
    update(GM_MAX, 30, i);
    update(GM_ANY, 40, i);
    update(GM_ANY, 100 + i, 5);
    update(GM_ADD, 100 + i, i);
  };
  parallelLoop(map, [&](gm_word i) {
    body(i, [&](auto... arguments) { gm_map_update(map, arguments...); });
    EXPECT_EQ(gm_map_get(map, 100 + i), 5 + i);
  });
  for (gm_word i = 0; i < kIterations; ++i)
    body(i, [&](gm_reduction how, gm_word key, gm_word value) {
      model[key] = reduceWord(how, GM_LONG, model[key], value);
    });
  EXPECT_EQ(gm_collection_size(map), std::ssize(model));
  for (auto [key, value] : model)
    EXPECT_EQ(gm_map_get(map, key), value) << "key " << key;
}

TEST(Shared, AMapSendsAKeyOnce) {
  Owned map(GM_MAP, GM_LONG, GM_LONG);
  int64_t before = world.counters.bytes;
  parallelLoop(map, [&](gm_word) { gm_map_update(map, GM_ADD, 7, 1); });
  EXPECT_EQ(gm_map_get(map, 7), kIterations);
  EXPECT_LE(world.counters.bytes - before, 64 * (world.size - 1));
}

TEST(Shared, NestedItemsTravelWhole) {
  Owned outer(GM_SEQ, GM_COLLECTION);
  parallelLoop(outer, [&](gm_word i) {
    Owned order(GM_ORDER);
    for (gm_word item : {i + 1, i})
      gm_collection_insert(order, item, 0);
    gm_collection_insert(outer, order.word(), 0);
  });
  EXPECT_EQ(gm_collection_size(outer), kIterations);
  for (gm_word i = 0; i < kIterations; ++i)
    EXPECT_EQ(itemsOf(nested(gm_collection_item(outer, i))), (Items{i + 1, i}));
}

TEST(Shared, BroadcastGivesEveryRankTheFirstCopy) {
  Owned map(GM_MAP, GM_LONG, GM_LONG), outer(GM_SEQ, GM_COLLECTION),
      set(GM_SET);
  gm_map_update(map, GM_ANY, world.rank, 9);
  gm_collection_insert(set, world.rank, 0);
  gm_collection_insert(outer, set.word(), 0);
  gm_collection_broadcast(map);
  gm_collection_broadcast(outer);
  EXPECT_EQ(itemsOf(map), (Items{0}));
  EXPECT_EQ(gm_map_get(map, 0), 9);
  EXPECT_EQ(gm_collection_size(outer), 1);
  EXPECT_EQ(itemsOf(nested(gm_collection_item(outer, 0))), (Items{0}));
}
