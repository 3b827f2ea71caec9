//===- ExchangeState.h - What exchanges keep for a graph --------*- C++ -*-===//

#ifndef GM_RUNTIME_EXCHANGE_EXCHANGESTATE_H
#define GM_RUNTIME_EXCHANGE_EXCHANGESTATE_H

#include "../Threads/Chunks.h"
#include "Hops.h"
#include "Outbox.h"
#include "Route.h"

namespace gm::rt {

/// How the values of edge properties reach their mirrors at the in-rows. Both
/// lists are grouped by rank.
struct EdgeMirrorPlan {
  std::vector<int64_t> sent, sentCounts;
  std::vector<int64_t> received, receivedCounts;
};

/// Collective.
EdgeMirrorPlan planEdgeMirrors(const Graph &graph);
/// Joins the next superstep.
void refreshEdges(Property &property);

/// The owned slots in chunks. No row of an inner chunk holds a mirror.
struct OverlapPlan {
  std::vector<Chunk> inner, boundary;
  /// The number of threads that they were cut for; 0 until they are.
  int threads = 0;
};

struct ExchangeState {
  EdgeMirrorPlan edgeMirrors;
  OverlapPlan overlap;
  /// Freed, and waiting to be used again.
  std::vector<std::unique_ptr<Outbox>> spareOutboxes;
  std::vector<std::unique_ptr<Route>> spareRoutes;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_EXCHANGESTATE_H
