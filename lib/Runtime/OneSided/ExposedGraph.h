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
