//===- ChainScheduleTest.cpp - The scheduler against exhaustive search ----===//

#include "gm/Dialect/Spmd/Transforms/ChainSchedule.h"

#include <gtest/gtest.h>
#include <set>

using namespace gm::spmd;

using Step = ChainSchedule::Step;

static Chain join(Chain first, const Chain &second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// All chains over two properties, the empty one included, shorter ones first.
static std::vector<Chain> allChains(size_t depth) {
  std::vector<Chain> chains(1);
  for (size_t i = 0; chains[i].size() < depth; ++i)
    for (unsigned property : {0U, 1U})
      chains.push_back(join(chains[i], {property}));
  return chains;
}

/// The first round after which u knows each chain, if in every round every node
/// sends all that it knows to all nodes that it knows. Unlike the scheduler it
/// derives facts forwards, and facts K(v, e) of any form.
static std::map<Chain, unsigned> search(size_t depth) {
  std::vector<Chain> chains = allChains(depth);
  std::map<Chain, std::set<Chain>> knows;
  // What holds for every u holds for w(u).
  auto learn = [&](const Chain &node, const Chain &value) {
    if (!knows[node].insert(value).second)
      return;
    for (const Chain &w : chains)
      if (w.size() + std::max(node.size(), value.size()) <= depth)
        knows[join(w, node)].insert(join(w, value));
  };
  for (const Chain &given : allChains(1))
    learn({}, given);

  std::map<Chain, unsigned> rounds;
  for (unsigned round = 0; rounds.size() < chains.size(); ++round) {
    for (const Chain &value : knows[{}])
      rounds.emplace(value, round);
    for (const auto &[sender, known] : decltype(knows)(knows))
      for (const Chain &receiver : known)
        for (const Chain &value : known)
          learn(receiver, value);
  }
  return rounds;
}

/// Checks that each step has what it needs from earlier rounds, that none is
/// repeated, and that the steps give all of `wanted`.
static void expectSound(const ChainSchedule &schedule,
                        const std::vector<Chain> &wanted) {
  std::map<Chain, unsigned> routes{{{}, 0}}, values{{{0}, 0}, {{1}, 0}};
  for (const Step &step : schedule.getSteps()) {
    ASSERT_TRUE(routes.contains(step.start) && values.contains(step.rest));
    EXPECT_LT(routes[step.start], step.round);
    EXPECT_LT(values[step.rest], step.round);
    auto &made = step.kind == Step::Route ? routes : values;
    EXPECT_TRUE(made.emplace(join(step.start, step.rest), step.round).second);
  }
  for (const Chain &chain : wanted)
    EXPECT_TRUE(values.contains(chain));
}

static unsigned roundsFor(const Chain &chain) {
  ChainSchedule schedule;
  schedule.add(chain);
  expectSound(schedule, {chain});
  return schedule.getNumRounds();
}

TEST(ChainSchedule, TakesThePapersRounds) {
  EXPECT_EQ(roundsFor({0}), 0U);
  EXPECT_EQ(roundsFor({0, 0}), 2U);
  EXPECT_EQ(roundsFor({0, 0, 0, 0}), 3U);
}

TEST(ChainSchedule, IsAsShortAsExhaustiveSearch) {
  for (const auto &[chain, fewest] : search(5))
    if (!chain.empty())
      EXPECT_EQ(roundsFor(chain), fewest) << testing::PrintToString(chain);
}

TEST(ChainSchedule, ChainsTogetherTakeAsLongAsTheLongest) {
  std::vector<Chain> chains = allChains(4);
  chains.erase(chains.begin());
  for (const Chain &first : chains)
    for (const Chain &second : chains) {
      ChainSchedule schedule;
      schedule.add(first);
      schedule.add(second);
      expectSound(schedule, {first, second});
      EXPECT_EQ(schedule.getNumRounds(),
                std::max(roundsFor(first), roundsFor(second)));
    }
}

TEST(ChainSchedule, EvaluatesASharedPartOnce) {
  ChainSchedule schedule;
  schedule.add({0, 0});
  schedule.add({0, 1});
  // One request, and a reply for each property.
  EXPECT_EQ(schedule.getSteps().size(), 3U);
}
