//===- Subgraph.cpp - Some of a graph's edges, as rows of their own -------===//
//
// A subgraph has the slots and the mirrors of its graph, so making one takes a
// pass over the rank's own rows, and no node moves.
//
//===----------------------------------------------------------------------===//

#include "../Storage/Property.h"

#include "gm/Runtime/Comm/Windows.h"
#include "gm/Runtime/Execution/Execution.h"

#include <sstream>

using namespace gm::rt;

static void keepRows(Graph &part, const gm_csr &rows, const uint8_t *kept) {
  Graph::Storage &storage = part.storage;
  storage.outOffsets = Array<int64_t>(part.num_owned + 1);
  // Prefetching may look one entry past the last.
  storage.outSlots = Array<uint32_t>(
      std::count(kept, kept + rows.offsets[part.num_owned], 1) + 1);
  uint32_t *slots = storage.outSlots.data();
  int64_t count = 0;
  for (int64_t row = 0; row < part.num_owned; ++row) {
    int64_t last = -1;
    for (int64_t i = rows.offsets[row]; i < rows.offsets[row + 1]; ++i) {
      slots[count] = rows.slots[i];
      count += kept[i] & (rows.slots[i] != last);
      last = kept[i] ? rows.slots[i] : last;
    }
    storage.outOffsets[row + 1] = count;
  }
  part.out = {storage.outOffsets.data(), slots, nullptr};
  part.num_owned_edges = count;
  part.num_edges = allReduce(count, MPI_SUM);
}

gm_graph *gm_subgraph_new(gm_graph *graph, gm_property *kept,
                          const char *needs) {
  auto part = std::make_unique<Graph>(&unwrap(graph));
  keepRows(*part, graph->out, static_cast<const uint8_t *>(kept->values));
  std::istringstream names(needs);
  for (std::string name; names >> name;)
    for (auto [known, need] : kNamedNeeds)
      part->needs.*need |= name == known;
  // It may be reached by the in-rows of the whole graph, but has none itself.
  part->needs.inRows = false;
  part->needs.outRows = true;
  prepareGraph(*part);
  return part.release();
}

void gm_subgraph_free(gm_graph *subgraph) {
  // Another rank may still be reading its rows.
  if (const GraphNeeds &needs = unwrap(subgraph).needs;
      needs.remoteNodes || needs.remoteOutRows)
    fence();
  delete &unwrap(subgraph);
}
