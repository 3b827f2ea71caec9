//===- DenseOutbox.cpp - Sending every mirror to its owner ----------------===//
//
// For a loop that updates most mirrors. Both sides know which nodes a peer
// mirrors, so the values travel without keys, straight from the mirrors.
//
//===----------------------------------------------------------------------===//

#include "Outbox.h"

#include "gm/Runtime/Comm/Superstep.h"

using namespace gm::rt;

namespace {
struct DenseOutbox final : Outbox {
  explicit DenseOutbox(Graph &graph) : Outbox(graph, GM_DENSE) {
    for (const Peer &peer : graph.peers)
      arrivals.insert(arrivals.end(), peer.mirrored.begin(),
                      peer.mirrored.end());
    targets = arrivals.data();
    num_arrivals = std::ssize(arrivals);
  }

  void deliver() override {
    Property &property = reduced();
    reserveColumns(arrivals.size());
    size_t width = sizeOf(property.type);
    auto *next = static_cast<char *>(columns[0]);
    for (const Peer &peer : graph.peers) {
      nextSuperstep.send({peer.rank, property.at(peer.firstMirror),
                          (peer.endMirror - peer.firstMirror) * width});
      nextSuperstep.receive({peer.rank, next, peer.mirrored.size() * width});
      next += peer.mirrored.size() * width;
    }
    nextSuperstep.onArrival([this, &property] {
      property.fill(property.numOwned, property.numValues, identity);
    });
  }

  void close() override { reduced().storage.mirrorValue.reset(); }
};
} // namespace

Outbox *gm::rt::makeDenseOutbox(Graph &graph) { return new DenseOutbox(graph); }
