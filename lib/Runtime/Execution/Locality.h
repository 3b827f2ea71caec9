//===- Locality.h - How a graph's rows meet the cache -----------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_LOCALITY_H
#define GM_RUNTIME_EXECUTION_LOCALITY_H

#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

struct TileEdge {
  uint16_t row, neighbor;
};

/// The memory behind a `gm_tiles`.
struct TileStorage {
  std::vector<int64_t> starts, offsets;
  Array<TileEdge> edges;
};

/// The rows of a direction that is loaded, or null.
inline const gm_csr *anyRows(const Graph &graph) {
  if (graph.needs.outRows)
    return &graph.out;
  return graph.needs.inRows ? &graph.in : nullptr;
}

/// Sets `is_scattered`, and the `tiles` that are needed and pay. Each rank
/// decides for itself.
void studyLocality(Graph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_LOCALITY_H
