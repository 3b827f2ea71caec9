//===- Graph.cpp - One rank's share of a distributed graph ----------------===//

#include "gm/Runtime/Graph/Graph.h"

#include "gm/Runtime/Graph/NodeIds.h"

namespace gm::rt {

Graph::Graph() : gm_graph{}, ids(std::make_shared<NodeIds>()) {
  directory.starts = ids->homes.starts;
  storage.outOffsets = Array<int64_t>(1);
  out.offsets = in.offsets = storage.outOffsets.data();
}

Graph::Graph(const Graph *whole)
    : gm_graph(*whole), whole(*whole), ownership(whole->ownership),
      ids(whole->ids) {
  out = in = {};
  in_index = nullptr;
  tiles[GM_OUT] = tiles[GM_IN] = {};
}

Graph::~Graph() = default;

int64_t Graph::ownedSlot(int64_t node) const {
  if (!directory.homeOwns)
    return static_cast<int64_t>(ownership->ownedSlots.lookup(node)) - 1;
  int64_t offset = node - directory.starts[world.rank];
  if (offset < 0 || offset >= num_owned)
    return -1;
  return directory.inOrder ? offset
                           : Address::index(directory.addresses[offset]);
}

} // namespace gm::rt
