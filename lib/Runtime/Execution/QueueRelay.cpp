//===- QueueRelay.cpp - Updates that change lanes during a step -----------===//
//
// See Stripes.h. This is only about speed: whatever is still in a bin or a
// mailbox when the threads meet is applied then.
//
//===----------------------------------------------------------------------===//

#include "State.h"
#include "Team.h"

using namespace gm::rt;

/// A lane's edges from one relay to the next, each of which misses the cache.
constexpr int64_t kRelayWork = 1024;

void Queue::sendLetters() {
  Desk &own = desk();
  for (size_t lane = 0; lane < lanes.size(); ++lane) {
    Offer &mailbox = desks[lane].mailboxes[seat.index];
    if (own.isEmpty(lane) || !mailbox.isFree())
      continue;
    std::span<char> bytes = own.drain(lane);
    std::span words(reinterpret_cast<const uint32_t *>(bytes.data()),
                    bytes.size() / sizeof(uint32_t));
    own.envelope.assign(words.begin(), words.end());
    mailbox.post(own.envelope, 0);
  }
}

bool Queue::receiveLetters() {
  Desk &own = desk();
  own.letters.clear();
  for (Offer &mailbox : own.mailboxes)
    if (mailbox.claim(own.envelope))
      own.letters.insert(own.letters.end(), own.envelope.begin(),
                         own.envelope.end());
  return own.hasLetters = !own.letters.empty();
}

// Letters get an empty batch of their own, or their keys would seem to follow
// from the last one, and to go backwards.
std::optional<std::span<const uint32_t>> Queue::takeAbreast() {
  Desk &own = desk();
  Lane &lane = lanes[seat.index];
  auto relay = [&] {
    own.workAtRelay = lane.work();
    sendLetters();
    return receiveLetters();
  };
  std::span<const uint32_t> batch;
  if (lane.work() - own.workAtRelay >= kRelayWork && relay())
    return batch;
  // A thread that has had to wait for a core would otherwise find each step
  // over, while the others build on values that it has yet to improve.
  batch = lane.take(/*together=*/2 * lane.work() >= ordering.budget);
  if (!batch.empty() || relay())
    return batch;
  if (--ordering.numBusy == 0)
    ordering.isOver.raise();
  spinInTeam([&] { return ordering.isOver || relay(); });
  if (!own.hasLetters)
    return std::nullopt;
  ++ordering.numBusy;
  return batch;
}
