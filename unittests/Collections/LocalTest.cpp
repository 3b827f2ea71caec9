//===- LocalTest.cpp - Collections in one rank's memory -------------------===//
//
// Most tests make random calls and compare every answer with a model.
//
//===----------------------------------------------------------------------===//

#include "Model.h"

#include <gtest/gtest.h>
#include <limits>
#include <map>
#include <random>
#include <set>

using namespace gm::rt;
using namespace gm::test;

constexpr gm_collection_kind kKinds[] = {GM_SET, GM_ORDER, GM_SEQ};

TEST(Collection, FollowsTheModel) {
  std::mt19937 random(1);
  for (gm_collection_kind kind : kKinds) {
    Owned collection(kind);
    Model model{kind};
    for (int step = 0; step < 20000; ++step) {
      gm_word item = static_cast<gm_word>(random() % 60) << (step / 5000 * 12);
      bool front = random() % 2 != 0;
      unsigned choice = random() % 400;
      if (choice < 200) {
        ASSERT_EQ(gm_collection_insert(collection, item, front),
                  model.insert(item, front));
      } else if (choice < 280) {
        gm_collection_erase(collection, item);
        std::erase(model.items, item);
      } else if (choice < 340) {
        ASSERT_EQ(gm_collection_pop(collection, front), model.pop(front));
      } else if (choice == 340) {
        gm_collection_clear(collection);
        model.items.clear();
      } else {
        ASSERT_EQ(itemsOf(collection), model.items);
      }
      ASSERT_EQ(gm_collection_contains(collection, item), model.contains(item));
      ASSERT_EQ(gm_collection_size(collection), std::ssize(model.items));
    }
  }
}

TEST(Collection, CombinesEveryPairOfKinds) {
  std::mt19937 random(2);
  auto fill = [&](gm_collection *collection, Model &model) {
    for (unsigned left = random() % 12; left > 0; --left) {
      auto item = static_cast<gm_word>(random() % 10);
      gm_collection_insert(collection, item, 0);
      model.insert(item, false);
    }
  };
  for (int round = 0; round < 3000; ++round) {
    Model left{kKinds[random() % 3]}, right{kKinds[random() % 3]};
    Owned a(left.kind), b(right.kind);
    fill(a, left);
    fill(b, right);
    ASSERT_EQ(gm_collection_is_subset(a, b),
              std::ranges::all_of(left.items, [&](gm_word item) {
                return right.contains(item);
              }));
    auto how = static_cast<gm_combination>(random() % (GM_TOGGLE + 1));
    bool withItself = round % 8 == 0;
    gm_collection_combine(a, how, withItself ? a : b);
    left.combine(how, withItself ? left : right);
    ASSERT_EQ(itemsOf(a), left.items) << "combination " << how;
    ASSERT_EQ(itemsOf(b), right.items);
    for (gm_word item = 0; item < 10; ++item)
      ASSERT_EQ(gm_collection_contains(a, item), left.contains(item));
  }
}

TEST(Collection, HasNilOutsideItsRange) {
  for (gm_collection_kind kind : kKinds) {
    Owned collection(kind);
    gm_collection_insert(collection, 7, 0);
    EXPECT_EQ(gm_collection_item(collection, -1), GM_NIL);
    EXPECT_EQ(gm_collection_item(collection, 1), GM_NIL);
  }
}

TEST(Collection, IsReusedEmptyAsAnotherKind) {
  gm_collection *map = gm_collection_new(GM_MAP, GM_LONG, GM_LONG);
  for (gm_word key = 0; key < 1000; ++key)
    gm_map_update(map, GM_ANY, key, key);
  gm_collection_item(map, 0);
  gm_collection_free(map);
  Owned order(GM_ORDER);
  EXPECT_EQ(static_cast<gm_collection *>(order), map);
  EXPECT_FALSE(gm_collection_contains(order, 5));
  for (gm_word item : {9, 5, 9})
    gm_collection_insert(order, item, 0);
  EXPECT_EQ(itemsOf(order), (Items{9, 5}));
}

TEST(Collection, CopiesNestedItemsAndLendsThem) {
  Owned outer(GM_SEQ, GM_COLLECTION), set(GM_SET), copy(GM_SEQ, GM_COLLECTION);
  for (gm_word item : {4, 2}) {
    gm_collection_insert(set, item, 0);
    gm_collection_insert(outer, set.word(), 0);
  }
  gm_collection_clear(set);
  gm_collection_combine(copy, GM_ASSIGN, outer);
  gm_collection_insert(nested(gm_collection_item(outer, 0)), 9, 0);
  EXPECT_EQ(itemsOf(nested(gm_collection_item(copy, 0))), (Items{4}));
  EXPECT_EQ(itemsOf(nested(gm_collection_pop(outer, 1))), (Items{4, 9}));

  gm_collection *popped = nested(gm_collection_pop(outer, 1));
  gm_collection_clear(outer);
  Owned another(GM_SET);
  EXPECT_EQ(itemsOf(popped), (Items{2, 4}));

  gm_collection_insert(nested(gm_collection_pop(outer, 1)), 1, 0);
  EXPECT_EQ(gm_collection_size(nested(gm_collection_item(outer, 3))), 0);
}

TEST(Map, FollowsTheModel) {
  std::mt19937 random(3);
  Owned map(GM_MAP, GM_LONG, GM_LONG);
  std::map<gm_word, gm_word> model;
  for (int step = 0; step < 30000; ++step) {
    gm_word key = static_cast<gm_word>(random() % 120) - 60;
    gm_word value = static_cast<gm_word>(random() % 21) - 10;
    unsigned choice = random() % 1000;
    if (choice < 300) {
      gm_map_update(map, GM_ANY, key, value);
      model[key] = value;
    } else if (choice < 500) {
      gm_map_update(map, GM_ADD, key, value);
      model[key] += value;
    } else if (choice < 600) {
      gm_map_update(map, GM_MIN, key, value);
      model[key] = std::min(model[key], value);
    } else if (choice < 850) {
      gm_collection_erase(map, key);
      model.erase(key);
    } else if (choice == 850) {
      gm_collection_clear(map);
      model.clear();
    } else if (!model.empty()) {
      // Both searches give the first of equals, which has the smallest key.
      auto second = [](const auto &entry) { return entry.second; };
      ASSERT_EQ(gm_map_best_key(map, GM_MIN),
                std::ranges::min_element(model, {}, second)->first);
      ASSERT_EQ(gm_map_best_key(map, GM_MAX),
                std::ranges::max_element(model, {}, second)->first);
      ASSERT_EQ(gm_collection_item(map, 0), model.begin()->first);
    }
    ASSERT_EQ(gm_map_get(map, key), model.contains(key) ? model[key] : 0);
    ASSERT_EQ(gm_collection_size(map), std::ssize(model));
  }
}

// With a search per key this would take ten billion steps.
TEST(Map, ServesAsAPriorityQueue) {
  std::mt19937 random(4);
  Owned map(GM_MAP, GM_NODE, GM_DOUBLE);
  std::set<std::pair<double, gm_word>> model;
  for (gm_word key = 0; key < 150000; ++key) {
    double value = static_cast<double>(random() % 4096) / 8 - 256;
    gm_map_update(map, GM_ANY, key, toWord(value));
    model.emplace(value, key);
  }
  for (auto [value, key] : model) {
    ASSERT_EQ(gm_map_best_key(map, GM_MIN), key);
    gm_collection_erase(map, key);
  }
  EXPECT_EQ(gm_map_best_key(map, GM_MIN), GM_NIL);
}

TEST(Map, ReadsAMissingKeyAsTheDefault) {
  Owned map(GM_MAP, GM_INT, GM_NODE);
  EXPECT_EQ(gm_map_get(map, 3), GM_NIL);
  EXPECT_EQ(gm_collection_size(map), 0);
  EXPECT_EQ(gm_map_best_key(map, GM_MAX), 0);
}

TEST(Map, OrdersRealKeysAndHasOneZero) {
  constexpr double kInf = std::numeric_limits<double>::infinity();
  Owned map(GM_MAP, GM_DOUBLE, GM_DOUBLE);
  for (double key : {2.5, -0.0, -kInf, -1.0, 0.0, -3.0})
    gm_map_update(map, GM_ANY, toWord(key), toWord(key == -1 ? -0.0 : 0.0));
  EXPECT_EQ(itemsOf(map), (Items{toWord(-kInf), toWord(-3.0), toWord(-1.0),
                                 toWord(0.0), toWord(2.5)}));
  EXPECT_EQ(gm_map_best_key(map, GM_MIN), toWord(-kInf));
}

TEST(Map, OrdersStringsByTheirBytes) {
  gm_word pear = internString("pear"), apple = internString("apple");
  Owned map(GM_MAP, GM_STRING, GM_STRING), copy(GM_MAP, GM_STRING, GM_STRING);
  gm_map_update(map, GM_ANY, pear, apple);
  gm_map_update(map, GM_ANY, apple, pear);
  gm_collection_combine(copy, GM_ASSIGN, map);
  EXPECT_EQ(itemsOf(copy), (Items{apple, pear}));
  EXPECT_EQ(gm_map_best_key(copy, GM_MIN), pear);
}
