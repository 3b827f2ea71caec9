//===- State.h - What execution keeps beside a graph ------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_STATE_H
#define GM_RUNTIME_EXECUTION_STATE_H

#include "Locality.h"
#include "NodeRows.h"
#include "Outbox.h"
#include "Property.h"
#include "Route.h"
#include "Runs.h"
#include "Sweep.h"

namespace gm::rt {

/// A copy of some rows that any rank can read: nodes for the out-rows, and
/// edges for the in-rows.
struct ExposedRows {
  std::unique_ptr<Window> offsets;
  std::unique_ptr<Window> items;
};

/// How the values of edge properties reach their mirrors at the in-rows. Both
/// lists are grouped by rank.
struct EdgeMirrorPlan {
  std::vector<int64_t> sent, sentCounts;
  std::vector<int64_t> received, receivedCounts;
};

/// Members are destroyed in one order on all ranks, as windows require.
struct ExecutionState {
  std::unique_ptr<Window> directory;
  ExposedRows rows[2];
  /// The characters of the ids, at their homes.
  ExposedRows ids;
  std::unique_ptr<Window> locks;

  EdgeMirrorPlan edgeMirrors;
  /// The `mirrored` lists of all peers in a row.
  std::vector<int64_t> allMirrored;

  std::unique_ptr<Property> degrees[2];
  /// Freed, and waiting to be used again.
  std::vector<std::unique_ptr<Property>> spareProperties;
  std::vector<std::unique_ptr<Outbox>> spareOutboxes;
  std::vector<std::unique_ptr<Route>> spareRoutes;

  std::unique_ptr<RowState> nodeRows;
  TileStorage tiles[2];
  RunPlan runPlan;

  /// By schedule, and the sweep that began last.
  SweepPlan sweepPlans[3];
  std::optional<Sweep> sweep;
};

inline Graph &unwrap(gm_graph *graph) { return *static_cast<Graph *>(graph); }

/// Takes the most recently freed object that `fits` from a pool, or null.
template <typename T, typename Fits>
T *takeSpare(std::vector<std::unique_ptr<T>> &pool, Fits fits) {
  for (auto spare = pool.end(); spare != pool.begin();) {
    if (!fits(**--spare))
      continue;
    T *taken = spare->release();
    pool.erase(spare);
    return taken;
  }
  return nullptr;
}

/// The index of an owned node or edge, or -1.
inline int64_t findOwned(const Graph &graph, gm_type key, gm_word element) {
  if (key == GM_NODE)
    return graph.ownedSlot(element);
  int64_t slot = graph.ownedSlot(graph.sourceOf(element));
  return slot < 0 ? -1 : graph.out.offsets[slot] + graph.indexInRow(element);
}

inline void requireElement(gm_word element, const char *where) {
  if (element < 0) [[unlikely]]
    abortRun(where, "property of NIL");
}

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_STATE_H
