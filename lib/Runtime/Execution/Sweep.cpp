//===- Sweep.cpp - Running a sweep by its plan ----------------------------===//

#include "State.h"
#include "Team.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>

using namespace gm::rt;

Sweep::Sweep(const Graph &graph, const SweepPlan &plan,
             std::span<gm_property *const> written)
    : graph(graph), plan(plan), turns(world.threads) {
  for (gm_property *handle : written)
    columns.push_back(&unwrap(handle));
}

std::span<const uint32_t> Sweep::next() {
  size_t &turn = turns[seat.index];
  while (phase < plan.phases) {
    size_t lane = seat.index + turn++ * seat.size;
    if (lane >= plan.lanes) {
      turn = 0;
      whileTeamWaits([this] { exchange(); });
    } else if (auto run = plan.runs[phase * plan.lanes + lane]; !run.empty()) {
      return run;
    }
  }
  return {};
}

void Sweep::exchange() {
  const std::vector<Peer> &peers = graph.peers;
  size_t first = phase++ * peers.size(), end = first + peers.size(), width = 0;
  for (const Property *column : columns)
    width += sizeOf(column->type);
  outgoing.resize(width * (plan.sent.starts[end] - plan.sent.starts[first]));
  incoming.resize(width *
                  (plan.received.starts[end] - plan.received.starts[first]));
  // A record holds one node's values side by side.
  auto copyRecords = [&](std::span<const uint32_t> slots, char *records,
                         bool isSending) {
    for (const Property *column : columns) {
      withWidthOf(column->type, [&]<typename T>(T *) {
        auto *values = static_cast<T *>(column->values);
        for (size_t i = 0; i < slots.size(); ++i)
          if (isSending)
            std::memcpy(records + i * width, values + slots[i], sizeof(T));
          else
            std::memcpy(values + slots[i], records + i * width, sizeof(T));
      });
      records += sizeOf(column->type);
    }
  };

  Superstep &step = extraSuperstep;
  char *from = outgoing.data(), *into = incoming.data();
  for (size_t i = 0; i < peers.size(); ++i) {
    auto sent = plan.sent[first + i], received = plan.received[first + i];
    if (!sent.empty()) {
      copyRecords(sent, from, true);
      step.send({peers[i].rank, from, sent.size() * width});
    }
    step.receive({peers[i].rank, into, received.size() * width});
    from += sent.size() * width;
    into += received.size() * width;
  }
  step.markBulk();
  step.run();
  into = incoming.data();
  for (size_t i = first; i < end; into += plan.received[i++].size() * width)
    if (!plan.received[i].empty())
      copyRecords(plan.received[i], into, false);
}

void gm_sweep_begin(gm_graph *handle, gm_schedule schedule,
                    gm_property *const *written, int32_t count) {
  Graph &graph = unwrap(handle);
  ExecutionState &state = *graph.execution;
  state.sweep.emplace(graph, state.sweepPlans[schedule],
                      std::span(written, count));
}

int32_t gm_sweep_next(gm_graph *graph, gm_list *slots) {
  std::optional<Sweep> &sweep = unwrap(graph).execution->sweep;
  if (!sweep)
    abortRun("error: a sweep runs before it has begun");
  std::span<const uint32_t> run = sweep->next();
  *slots = {run.data(), std::ssize(run)};
  return !run.empty();
}
