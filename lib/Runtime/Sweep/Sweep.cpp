//===- Sweep.cpp - Running a sweep by its plan ----------------------------===//

#include "Sweep.h"
#include "../Threads/Team.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <cstring>

using namespace gm::rt;

Sweep::Sweep(const Graph &graph, const SweepPlan &plan,
             std::span<gm_property *const> written)
    : graph(graph), plan(plan), turns(world.threads) {
  for (gm_property *handle : written) {
    columns.push_back(&unwrap(handle));
    recordBytes += sizeOf(columns.back()->type);
  }
}

std::span<const uint32_t> Sweep::next() {
  size_t &turn = turns[thisThread.index];
  while (phase < plan.phases) {
    size_t worker = thisThread.index + turn++ * thisThread.teamSize;
    if (worker >= plan.workers) {
      turn = 0;
      atTeamBarrier([this] { exchange(); });
    } else if (auto run = plan.runs[phase * plan.workers + worker];
               !run.empty()) {
      return run;
    }
  }
  return {};
}

void Sweep::copyRecords(std::span<const uint32_t> slots, char *records,
                        bool isSending) {
  for (const Property *column : columns) {
    withWidthOf(column->type, [&, width = recordBytes]<typename T>(T *) {
      auto *values = static_cast<T *>(column->values);
      for (size_t i = 0; i < slots.size(); ++i)
        if (isSending)
          std::memcpy(records + i * width, values + slots[i], sizeof(T));
        else
          std::memcpy(values + slots[i], records + i * width, sizeof(T));
    });
    records += sizeOf(column->type);
  }
}

void Sweep::send(size_t sentPhase) {
  const std::vector<Peer> &peers = graph.peers;
  size_t first = sentPhase * peers.size(), end = first + peers.size();
  outgoing.resize(recordBytes *
                  (plan.sent.starts[end] - plan.sent.starts[first]));
  incoming.resize(recordBytes *
                  (plan.received.starts[end] - plan.received.starts[first]));
  char *from = outgoing.data(), *into = incoming.data();
  for (size_t i = 0; i < peers.size(); ++i) {
    auto sent = plan.sent[first + i], received = plan.received[first + i];
    if (!sent.empty())
      copyRecords(sent, from, true);
    extraSuperstep.overlap(
        {peers[i].rank, from, sent.size() * recordBytes},
        {peers[i].rank, into, received.size() * recordBytes});
    from += sent.size() * recordBytes;
    into += received.size() * recordBytes;
  }
  extraSuperstep.markBulk();
  extraSuperstep.run();
}

void Sweep::receive(size_t sentPhase) {
  awaitOverlapped();
  size_t first = sentPhase * graph.peers.size();
  char *next = incoming.data();
  for (size_t i = first; i < first + graph.peers.size(); ++i) {
    if (!plan.received[i].empty())
      copyRecords(plan.received[i], next, false);
    next += plan.received[i].size() * recordBytes;
  }
}

void Sweep::exchange() {
  if (plan.lags && phase != 0)
    receive(phase - 1);
  send(phase);
  if (!plan.lags || phase + 1 == plan.phases)
    receive(phase);
  ++phase;
}

void gm_sweep_begin(gm_graph *handle, gm_schedule schedule,
                    gm_property *const *written, int32_t count) {
  Graph &graph = unwrap(handle);
  SweepState &state = *graph.attached.sweeps;
  state.running.emplace(graph, state.plans[schedule],
                        std::span(written, count));
}

int32_t gm_sweep_next(gm_graph *graph, gm_list *slots) {
  std::optional<Sweep> &sweep = unwrap(graph).attached.sweeps->running;
  if (!sweep)
    abortRun("error: a sweep runs before it has begun");
  std::span<const uint32_t> run = sweep->next();
  *slots = {run.data(), std::ssize(run)};
  return !run.empty();
}
