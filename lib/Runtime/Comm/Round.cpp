//===- Round.cpp - One message to each of some ranks ----------------------===//
//
// A section is its length in a word, and then its bytes, padded to a word. A
// message whose sections are all empty may be left out.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Round.h"

#include <cstring>

namespace gm::rt {

static size_t padded(size_t bytes) { return (bytes + 7) & ~size_t{7}; }

Round::Link &Round::linkTo(int rank) {
  links.resize(world.size);
  Link &link = links[rank];
  if (!link.sends && !link.receives) {
    partners.push_back(rank);
    link.outgoing.size = link.incoming.size = link.taken = 0;
    link.outgoing.peer = link.incoming.peer = rank;
  }
  return link;
}

char *Round::add(int rank, size_t bytes) {
  Link &link = linkTo(rank);
  if (!std::exchange(link.sends, true))
    outgoing.push_back(&link.outgoing);
  link.hasContent |= bytes != 0;
  size_t start = link.outgoing.size;
  char *section =
      link.outgoing.resize(start + sizeof(bytes) + padded(bytes), start) +
      start;
  std::memcpy(section, &bytes, sizeof(bytes));
  return section + sizeof(bytes);
}

void Round::expect(int rank) {
  if (Link &link = linkTo(rank); !std::exchange(link.receives, true))
    incoming.push_back(&link.incoming);
}

std::span<const char> Round::take(int rank) {
  Link &link = links[rank];
  if (link.incoming.size == 0)
    return {};
  const char *section = link.incoming.data() + link.taken;
  size_t bytes = 0;
  std::memcpy(&bytes, section, sizeof(bytes));
  link.taken += sizeof(bytes) + padded(bytes);
  return {section + sizeof(bytes), bytes};
}

char *Round::reserve(Transfer block) {
  if (block.bytes > longestCopy)
    sends.push_back(block);
  else if (block.bytes != 0)
    return add(block.peer, block.bytes);
  return static_cast<char *>(block.data);
}

void Round::send(Transfer block) {
  if (char *into = reserve(block); into != block.data)
    std::memcpy(into, block.data, block.bytes);
}

void Round::receive(Transfer block) {
  if (block.bytes > longestCopy)
    return receives.push_back(block);
  if (block.bytes == 0)
    return;
  expect(block.peer);
  onArrival([this, block] {
    std::memcpy(block.data, take(block.peer).data(), block.bytes);
  });
}

void Round::finish() {
  for (int rank : partners)
    links[rank].sends = links[rank].hasContent = links[rank].receives = false;
  partners.clear();
  outgoing.clear();
  incoming.clear();
  sends.clear();
  receives.clear();
  for (const auto &callback : callbacks)
    callback();
  callbacks.clear();
}

} // namespace gm::rt
