//===- Graph.cpp - One rank's share of a distributed graph ----------------===//

#include "gm/Runtime/Graph/Graph.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/NodeIds.h"
#include "gm/Runtime/Graph/Rows.h"

namespace gm::rt {

GraphNeeds GraphNeeds::withImplied() const {
  GraphNeeds all = *this;
  all.outRows |= remoteOutRows || outTiles;
  all.inIndex |= remoteInRows || edgeMirrors;
  all.inRows |= all.inIndex || inTiles;
  return all;
}

GraphNeeds &GraphNeeds::operator|=(const GraphNeeds &other) {
  for (auto [name, need] : kNamedNeeds)
    this->*need |= other.*need;
  return *this;
}

Graph::Graph() : gm_graph{}, ids(std::make_shared<NodeIds>()) {
  directory.starts = ids->homes.starts;
  storage.outOffsets = Array<int64_t>(1);
  out.offsets = in.offsets = storage.outOffsets.data();
}

Graph::Graph(const Graph &other, bool isPart)
    : gm_graph(other), whole(isPart ? other : *this),
      ownership(other.ownership), ids(other.ids) {
  out = in = {};
  in_index = nullptr;
  tiles[GM_OUT] = tiles[GM_IN] = {};
}

Graph::~Graph() = default;

void Graph::countEdges() {
  num_owned_edges = out.offsets[num_owned];
  num_edges = allReduce(num_owned_edges, MPI_SUM);
  int64_t degree =
      largestDegree({out.offsets, static_cast<size_t>(num_owned) + 1});
  largestDegrees[GM_OUT] = degree;
  if (symmetric)
    largestDegrees[GM_IN] = degree;
  auto bitsOf = [](uint64_t x) { return static_cast<int>(std::bit_width(x)); };
  edge_shift = bitsOf(degree);
  if (bitsOf(num_nodes) + edge_shift > 63)
    throw SharedError(concat("with ", num_nodes, " nodes and a degree of ",
                             degree, ", an edge does not fit 63 bits"));
}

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
