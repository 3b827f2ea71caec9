//===- Refresh.cpp - Copying owned values to their mirrors ----------------===//
//
// Both sides know which values travel, so a message is the bare values. Those
// of nodes land straight in the mirrors, which are contiguous for each peer.
//
//===----------------------------------------------------------------------===//

#include "State.h"

using namespace gm::rt;

/// The `number`-th send or receive buffer, with room for `bytes`.
static char *buffer(size_t number, size_t bytes) {
  static std::vector<Array<char>> buffers;
  if (number >= buffers.size())
    buffers.resize(number + 1);
  if (buffers[number].size() < bytes)
    buffers[number] = Array<char>(bytes);
  return buffers[number].data();
}

static void refreshNodes(std::span<gm_property *const> properties) {
  std::vector<Transfer> sends, receives;
  for (size_t i = 0; i < properties.size(); ++i) {
    Property &property = unwrap(properties[i]);
    property.storage.mirrorValue.reset();
    size_t width = sizeOf(property.type), total = 0;
    for (const Peer &peer : property.graph.peers)
      total += peer.mirrored.size();
    char *next = buffer(i, total * width);
    for (const Peer &peer : property.graph.peers) {
      gatherValues(property.type, property.values, peer.mirrored, next);
      sends.push_back({peer.rank, next, peer.mirrored.size() * width});
      next += sends.back().bytes;
      receives.push_back({peer.rank, property.at(peer.firstMirror),
                          (peer.endMirror - peer.firstMirror) * width});
    }
  }
  gm::rt::exchange(sends, receives);
}

/// Cuts `data` into one transfer per rank.
static std::vector<Transfer>
slice(char *data, const std::vector<int64_t> &counts, size_t width) {
  std::vector<Transfer> transfers;
  for (int rank = 0; rank < world.size; data += counts[rank++] * width)
    transfers.push_back({rank, data, counts[rank] * width});
  return transfers;
}

static void refreshEdges(Property &property) {
  const EdgeMirrorPlan &plan = property.graph.execution->edgeMirrors;
  size_t width = sizeOf(property.type);
  Array<char> sent(plan.sent.size() * width);
  Array<char> received(plan.received.size() * width);
  gatherValues(property.type, property.values, plan.sent, sent.data());
  gm::rt::exchange(slice(sent.data(), plan.sentCounts, width),
           slice(received.data(), plan.receivedCounts, width));
  withWidthOf(property.type, [&]<typename T>(T *) {
    const auto *next = reinterpret_cast<const T *>(received.data());
    for (int64_t mirror : plan.received)
      static_cast<T *>(property.values)[mirror] = *next++;
  });
}

void gm_refresh(gm_property *const *properties, int32_t count) {
  std::span all(properties, count);
  if (unwrap(all.front()).key == GM_NODE)
    return refreshNodes(all);
  for (gm_property *property : all)
    refreshEdges(unwrap(property));
}
