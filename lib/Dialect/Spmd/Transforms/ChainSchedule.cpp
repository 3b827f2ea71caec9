//===- ChainSchedule.cpp - The fewest rounds for chains -------------------===//

#include "gm/Dialect/Spmd/Transforms/ChainSchedule.h"

#include <algorithm>
#include <limits>
#include <utility>

using namespace gm::spmd;

using Step = ChainSchedule::Step;

static Chain front(const Chain &chain, unsigned split) {
  return {chain.begin(), chain.begin() + split};
}
static Chain back(const Chain &chain, unsigned split) {
  return {chain.begin() + split, chain.end()};
}

/// A value cannot come from the route to the node itself: it would need itself.
static unsigned firstSplit(Step::Kind kind) {
  return kind == Step::Value ? 1 : 0;
}

/// A node knows itself and its own properties.
bool ChainSchedule::isGiven(Step::Kind kind, const Chain &chain) {
  return chain.size() <= firstSplit(kind);
}

unsigned ChainSchedule::roundsBySplit(const Chain &chain, unsigned split) {
  return 1 + std::max(roundsFor(Step::Route, front(chain, split)),
                      roundsFor(Step::Value, back(chain, split)));
}

unsigned ChainSchedule::roundsFor(Step::Kind kind, const Chain &chain) {
  if (isGiven(kind, chain))
    return 0;
  if (auto found = fewestRounds.find({kind, chain});
      found != fewestRounds.end())
    return found->second;
  unsigned fewest = std::numeric_limits<unsigned>::max();
  for (unsigned split = firstSplit(kind); split < chain.size(); ++split)
    fewest = std::min(fewest, roundsBySplit(chain, split));
  return fewestRounds[{kind, chain}] = fewest;
}

void ChainSchedule::plan(Step::Kind kind, const Chain &chain) {
  if (isGiven(kind, chain) || std::exchange(planned[{kind, chain}], true))
    return;
  auto isNew = [&](Step::Kind part, const Chain &of) {
    return static_cast<unsigned>(!isGiven(part, of) &&
                                 !planned.contains({part, of}));
  };
  unsigned rounds = roundsFor(kind, chain), best = 0, fewestNew = 3;
  for (unsigned split = firstSplit(kind); split < chain.size(); ++split) {
    unsigned numNew = isNew(Step::Route, front(chain, split)) +
                      isNew(Step::Value, back(chain, split));
    if (roundsBySplit(chain, split) == rounds && numNew < fewestNew) {
      best = split;
      fewestNew = numNew;
    }
  }
  plan(Step::Route, front(chain, best));
  plan(Step::Value, back(chain, best));
  steps.push_back({kind, rounds, front(chain, best), back(chain, best)});
}

unsigned ChainSchedule::getNumRounds() const {
  unsigned rounds = 0;
  for (const Step &step : steps)
    rounds = std::max(rounds, step.round);
  return rounds;
}
