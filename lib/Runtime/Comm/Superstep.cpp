//===- Superstep.cpp - One round of exchange, shared by several parts -----===//
//
// A section is its length in a word, and then its bytes, padded to a word.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Superstep.h"

#include "gm/Runtime/ABI.h"

#include <cstring>

namespace gm::rt {

Superstep nextSuperstep, extraSuperstep;

static size_t padded(size_t bytes) { return (bytes + 7) & ~size_t{7}; }

char *Superstep::add(int rank, size_t bytes) {
  links.resize(world.size);
  Link &link = links[rank];
  if (!std::exchange(link.used, true)) {
    partners.push_back(rank);
    link.outgoing.size = link.taken = 0;
    link.outgoing.peer = link.incoming.peer = rank;
  }
  size_t start = link.outgoing.size;
  char *section =
      link.outgoing.resize(start + sizeof(bytes) + padded(bytes), start) +
      start;
  std::memcpy(section, &bytes, sizeof(bytes));
  return section + sizeof(bytes);
}

std::span<const char> Superstep::take(int rank) {
  Link &link = links[rank];
  const char *section = link.incoming.data() + link.taken;
  size_t bytes = 0;
  std::memcpy(&bytes, section, sizeof(bytes));
  link.taken += sizeof(bytes) + padded(bytes);
  return {section + sizeof(bytes), bytes};
}

void Superstep::overlap(Transfer sent, Transfer received) {
  (canOverlap() ? lateSends : sends).push_back(sent);
  (canOverlap() ? lateReceives : receives).push_back(received);
}

void Superstep::run() {
  ++(std::exchange(isBulk, false) ? world.counters.supersteps
                                  : world.counters.barriers);
  outgoing.resize(partners.size());
  incoming.resize(partners.size());
  // `transfer` takes the messages side by side, so they move there and back.
  auto lendBuffers = [&] {
    for (size_t i = 0; i < partners.size(); ++i) {
      std::swap(outgoing[i], links[partners[i]].outgoing);
      std::swap(incoming[i], links[partners[i]].incoming);
    }
  };
  if (!lateSends.empty())
    startOverlapped(std::exchange(lateSends, {}),
                    std::exchange(lateReceives, {}));
  lendBuffers();
  transfer(sends, receives, outgoing, incoming);
  lendBuffers();
  for (int rank : partners)
    links[rank].used = false;
  partners.clear();
  sends.clear();
  receives.clear();
  for (const auto &callback : callbacks)
    callback();
  callbacks.clear();
}

} // namespace gm::rt

void gm_exchange() { gm::rt::nextSuperstep.run(); }
