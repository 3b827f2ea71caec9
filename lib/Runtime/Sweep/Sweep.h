//===- Sweep.h - A serial order of the nodes, run in parallel ---*- C++ -*-===//
//
// A node must run after each neighbour that comes earlier in the order, and
// before each that comes later. That depends on the structure alone, so an
// *inspector* works it out once, with the graph, and each sweep is an
// *executor* of its plan. In each phase every worker runs a list of its slots,
// and then the ranks send each other the values that they have just made. The
// plan has a worker for each thread; if OpenMP starts fewer, a thread runs
// several.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_SWEEP_SWEEP_H
#define GM_RUNTIME_SWEEP_SWEEP_H

#include "../Storage/Property.h"

#include <span>

namespace gm::rt {

struct SweepPlan {
  /// Lists of slots in a row.
  struct Lists {
    std::span<const uint32_t> operator[](size_t list) const {
      return {slots.data() + starts[list], slots.data() + starts[list + 1]};
    }
    void endList() { starts.push_back(slots.size()); }

    std::vector<uint32_t> slots;
    std::vector<size_t> starts{0};
  };

  /// The same on all ranks.
  size_t phases = 0;
  size_t workers = 1;
  /// Whether a phase's values travel during the next one, which does not need
  /// them.
  bool lags = false;
  /// A list for each worker of each phase, as `gm_sweep_next` gives it.
  Lists runs;
  /// A list for each peer of each phase: owned slots, and mirrors.
  Lists sent, received;
};

/// Collective.
SweepPlan planSweep(Graph &graph, gm_schedule schedule);

/// One run through a plan.
class Sweep {
public:
  Sweep(const Graph &graph, const SweepPlan &plan,
        std::span<gm_property *const> written);

  /// The calling thread's next slots; empty at the end.
  std::span<const uint32_t> next();

private:
  void exchange();
  /// Copies between the columns and records, each with one node's values.
  void copyRecords(std::span<const uint32_t> slots, char *records,
                   bool isSending);
  void send(size_t sentPhase);
  void receive(size_t sentPhase);

  const Graph &graph;
  const SweepPlan &plan;
  std::vector<Property *> columns;
  size_t recordBytes = 0, phase = 0;
  /// For each thread, how many workers it has run in this phase.
  std::vector<size_t> turns;
  std::vector<char> outgoing, incoming;
};

struct SweepState {
  /// By schedule.
  SweepPlan plans[3];
  /// The one that began last.
  std::optional<Sweep> running;
};

} // namespace gm::rt

#endif // GM_RUNTIME_SWEEP_SWEEP_H
