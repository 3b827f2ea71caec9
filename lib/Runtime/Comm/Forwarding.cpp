//===- Forwarding.cpp - Messages that a relay only passes on --------------===//
//
// Each message with content goes in an *envelope*, which names its two ends.
// The envelopes for one rank make one section.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>

namespace gm::rt {

namespace {
struct Envelope {
  struct Label {
    int32_t from, to;
    size_t bytes;
  } label;
  const char *contents;
};
} // namespace

static void post(Round &round, int rank, std::span<const Envelope> envelopes) {
  size_t total = 0;
  for (const Envelope &envelope : envelopes)
    total += sizeof(envelope.label) + envelope.label.bytes;
  char *next = round.add(rank, total);
  for (const Envelope &envelope : envelopes) {
    std::memcpy(next, &envelope.label, sizeof(envelope.label));
    next = std::copy_n(envelope.contents, envelope.label.bytes,
                       next + sizeof(envelope.label));
  }
}

template <typename Visit>
static void collect(Round &round, int rank, Visit visit) {
  std::span<const char> rest = round.take(rank);
  while (!rest.empty()) {
    Envelope envelope{{}, rest.data() + sizeof(Envelope::Label)};
    std::memcpy(&envelope.label, rest.data(), sizeof(envelope.label));
    visit(envelope);
    rest = rest.subspan(sizeof(envelope.label) + envelope.label.bytes);
  }
}

void Superstep::forwardThroughRelays(const Grid &grid) {
  Round &first = relayRounds[0], &second = relayRounds[1];
  first.sends = sends;
  first.receives = receives;
  std::vector<std::vector<Envelope>> byGroup(grid.groups);
  for (Message *message : outgoing) {
    if (message->peer == world.rank)
      message->moveTo(links[world.rank].incoming);
    else if (links[message->peer].hasContent)
      byGroup[grid.groupOf(message->peer)].push_back(
          {{world.rank, message->peer, message->size}, message->data()});
  }
  for (int group = 0; group < grid.groups; ++group)
    post(first, grid.relayTo(group), byGroup[group]);
  for (int rank : grid.senders())
    first.expect(rank);

  auto deliver = [this](const Envelope &envelope) {
    Message &message = links[envelope.label.from].incoming;
    std::copy_n(envelope.contents, envelope.label.bytes,
                message.resize(envelope.label.bytes));
  };
  first.onArrival([&, deliver] {
    Grid::Ranks receivers = grid.receivers();
    std::vector<std::vector<Envelope>> byRank(receivers.size());
    for (int rank : grid.senders())
      collect(first, rank, [&](const Envelope &envelope) {
        byRank[envelope.label.to - receivers.front()].push_back(envelope);
      });
    for (int rank : receivers)
      post(second, rank, byRank[rank - receivers.front()]);
    for (int group = 0; group < grid.groups; ++group)
      second.expect(grid.relayFrom(group));
    second.onArrival([&, deliver] {
      for (int group = 0; group < grid.groups; ++group)
        collect(second, grid.relayFrom(group), deliver);
    });
  });
}

} // namespace gm::rt
