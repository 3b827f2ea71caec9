//===- Lookup.h - Questions about remote nodes and edges --------*- C++ -*-===//
//
// These serve loading and output, in bulk. Each is collective, and each rank
// asks its own questions.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_LOOKUP_H
#define GM_RUNTIME_GRAPH_LOOKUP_H

#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

std::vector<int64_t> addressesOf(const Graph &graph,
                                 const std::vector<int64_t> &nodes);

/// The node that each edge leads to. Needs the out-rows.
std::vector<int64_t> targetsOf(const Graph &graph,
                               const std::vector<int64_t> &edges);

/// The first edge from each source to its target, or NIL. Needs the out-rows.
std::vector<int64_t> findEdges(const Graph &graph,
                               const std::vector<int64_t> &sources,
                               const std::vector<int64_t> &targets);

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_LOOKUP_H
