//===- Superstep.cpp - One exchange, with many parts ----------------------===//

#include "gm/Runtime/Comm/Superstep.h"

#include "gm/Runtime/Comm/Windows.h"

#include <algorithm>

namespace gm::rt {

Superstep nextSuperstep, extraSuperstep;

/// With no more ranks, a message to each costs less than a collective.
constexpr int kMostRanksWithoutCollective = 3;

void Superstep::expectAll() {
  reachAll();
  for (int rank = 0; rank < world.size; ++rank)
    expect(rank);
}

void Superstep::overlap(Transfer sent, Transfer received) {
  (canOverlap() ? lateSends : sends).push_back(sent);
  (canOverlap() ? lateReceives : receives).push_back(received);
}

void Superstep::reduce(gm_word *own, ReductionPlan plan) {
  words.insert(words.end(), own, own + plan.size() / 2);
  plans.push_back(plan);
  destinations.push_back(own);
}

template <typename Ranks>
void Superstep::combineSections(Round &round, const Ranks &ranks) {
  for (bool isFirst = true; int rank : ranks) {
    std::span<const gm_word> theirs = round.takeItems<gm_word>(rank);
    if (std::exchange(isFirst, false))
      std::ranges::copy(theirs, words.begin());
    else
      combine(plans, theirs.data(), words.data());
  }
}

static void addWords(Round &round, int rank, std::span<const gm_word> words) {
  std::ranges::copy(words, round.addItems<gm_word>(rank, words.size()));
}

void Superstep::reduceInMessages() {
  expectAll();
  for (int rank = 0; rank < world.size; ++rank)
    addWords(*this, rank, words);
  onArrival([this] { combineSections(*this, Grid::Ranks(0, world.size)); });
}

// All relays of a group's senders combine them in the same order.
void Superstep::reduceThroughRelays(const Grid &grid) {
  Round &first = relayRounds[0], &second = relayRounds[1];
  for (int group = 0; group < grid.groups; ++group)
    addWords(first, grid.relayTo(group), words);
  for (int rank : grid.senders())
    first.expect(rank);
  first.onArrival([&] {
    combineSections(first, grid.senders());
    for (int rank : grid.receivers())
      addWords(second, rank, words);
    std::vector<int> relays;
    for (int group = 0; group < grid.groups; ++group)
      second.expect(relays.emplace_back(grid.relayFrom(group)));
    second.onArrival([&, relays] { combineSections(second, relays); });
  });
}

// Each rank has a byte, in which it sets a bit for each message with content.
// Two messages may share a bit; then both are sent.
void Superstep::reduceAndAnnounce() {
  size_t numWords = words.size(), numFlagWords = (world.size + 7) / 8;
  words.resize(numWords + numFlagWords);
  auto *flags = reinterpret_cast<uint8_t *>(words.data() + numWords);
  auto bitOf = [](int receiver) { return 1 << receiver % 8; };
  for (const Message *message : outgoing)
    if (links[message->peer].hasContent)
      flags[world.rank] |= bitOf(message->peer);
  std::vector<uint8_t> sums;
  for (size_t i = 0; i < numFlagWords; ++i)
    sums.insert(sums.end(), {GM_ADD, GM_LONG});
  plans.emplace_back(sums);
  allReduceWords(words, plans);
  plans.pop_back();
  std::erase_if(outgoing, [&](const Message *message) {
    return !(flags[world.rank] & bitOf(message->peer));
  });
  std::erase_if(incoming, [&](const Message *message) {
    return !(flags[message->peer] & bitOf(world.rank));
  });
}

void Superstep::run() {
  int64_t collectives = world.counters.barriers;
  bool movesData = std::exchange(isBulk, false);
  runUncounted();
  if (movesData)
    ++world.counters.supersteps;
  else if (world.counters.barriers == collectives)
    ++world.counters.barriers;
}

void Superstep::runUncounted() {
  bool reduces = !plans.empty();
  if (reduces)
    synchronizeWindows();
  if (!lateSends.empty())
    startOverlapped(std::exchange(lateSends, {}),
                    std::exchange(lateReceives, {}));
  if (relaySide || (reachesAll && world.usesGrid)) {
    Grid grid(std::exchange(relaySide, {}).value_or(Side::Senders));
    if (reduces)
      reduceThroughRelays(grid);
    forwardThroughRelays(grid);
    for (Round &round : relayRounds) {
      round.transfer();
      round.finish();
    }
  } else {
    if (reduces && (reachesAll || world.size <= kMostRanksWithoutCollective))
      reduceInMessages();
    else if (reduces)
      reduceAndAnnounce();
    transfer();
  }
  reachesAll = false;
  finish();
  const gm_word *next = words.data();
  for (size_t i = 0; i < plans.size(); next += plans[i++].size() / 2)
    std::copy_n(next, plans[i].size() / 2, destinations[i]);
  words.clear();
  plans.clear();
  destinations.clear();
  if (reduces)
    synchronizeWindows();
}

//===----------------------------------------------------------------------===//
// Exchanges of one part
//===----------------------------------------------------------------------===//

void exchange(std::span<const Transfer> sends,
              std::span<const Transfer> receives) {
  Superstep step;
  step.reachAll();
  for (const Transfer &block : sends)
    step.send(block);
  for (const Transfer &block : receives)
    step.receive(block);
  step.markBulk();
  step.run();
}

std::vector<int64_t> exchangeCounts(std::span<const int64_t> counts) {
  Superstep step;
  step.expectAll();
  for (int rank = 0; rank < world.size; ++rank)
    addWords(step, rank, counts.subspan(rank, counts[rank] != 0));
  std::vector<int64_t> incoming(world.size);
  step.onArrival([&] {
    for (int rank = 0; rank < world.size; ++rank)
      std::ranges::copy(step.takeItems<int64_t>(rank), &incoming[rank]);
  });
  step.runUncounted();
  return incoming;
}

} // namespace gm::rt

void gm_exchange() { gm::rt::nextSuperstep.run(); }
