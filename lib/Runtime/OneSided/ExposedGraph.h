//===- ExposedGraph.h - The structure of a graph, in windows ----*- C++ -*-===//

#ifndef GM_RUNTIME_ONESIDED_EXPOSEDGRAPH_H
#define GM_RUNTIME_ONESIDED_EXPOSEDGRAPH_H

#include "Window.h"

#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

/// A copy of some rows that any rank can read: nodes for the out-rows, and
/// edges for the in-rows.
struct ExposedRows {
  std::unique_ptr<Window> offsets;
  std::unique_ptr<Window> items;
  /// Where the row that was last asked for is. A loop asks for each edge.
  struct Place {
    gm_word node = GM_NIL;
    int rank = 0;
    int64_t first = 0, size = 0;
  } last;
};

struct ExposedGraph {
  std::unique_ptr<Window> directory;
  ExposedRows rows[2];
  /// The characters of the ids, at their homes.
  ExposedRows ids;
  /// For updates with a payload. The first `gm_expose` makes them.
  std::unique_ptr<Window> locks;
};

/// Collective: exposes what `graph.needs` asks for.
void exposeStructure(Graph &graph);

} // namespace gm::rt

#endif // GM_RUNTIME_ONESIDED_EXPOSEDGRAPH_H
