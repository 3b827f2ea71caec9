//===- Worklist.h - Visiting the most urgent nodes first --------*- C++ -*-===//
//
// This is rho-stepping (Dong, Gu, Sun and Zhang, 2021): a step takes a *budget*
// of the most urgent work, where delta-stepping takes a range of keys. Each
// rank takes its own best nodes, and none waits for a global bucket. The
// compiler uses a worklist only where any order gives the same result, so the
// order is only a matter of speed. A step has one of three forms:
//
//   dense   If so much is pending that a scan pays, a sample gives the key up
//           to which the budget reaches. Threads scan for the nodes up to that
//           key, and so read their rows in order. Nothing is queued.
//   sparse  Otherwise threads pop from a `MultiQueue`, and push what they
//           improve, until one has spent its budget or all have run out.
//   wide    If the best key has a large share of the edges, its nodes move to a
//           plain frontier, so that generated code can pull.
//
// Invariant: if there is a *horizon*, each pending owned node whose key is at
// most that has an entry in the queue. A later scan finds those beyond it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_WORKLIST_H
#define GM_RUNTIME_WORKLIST_WORKLIST_H

#include "../Exchange/SparseOutbox.h"
#include "../Threads/Chunks.h"
#include "Budget.h"
#include "MultiQueue.h"
#include "Requests.h"
#include "WorkSample.h"

namespace gm::rt {

class Worklist {
public:
  /// Nodes join by joining `frontier`, or through `relax`.
  explicit Worklist(Property &frontier);

  // Between steps.

  /// Starts a loop, unless one is running. A `fixedBudget` of 0 adapts.
  void prepare(Priorities order, int64_t fixedBudget);
  /// Collective: plans the next step.
  gm_step advance(Property *wide);
  /// The same without waiting for other ranks, and never wide.
  gm_step advanceAlone(SparseOutbox &outbox);
  /// A guess at the work of the planned step.
  int64_t expectedWork() const;
  bool isPending(uint32_t slot) const { return pending.contains(slot); }

  // In a step, on each of its threads.

  /// The next slots to visit. There are none at the end of the step.
  std::span<const uint32_t> take();
  /// As `gm_queue_relax`.
  Requests &relax(SparseOutbox &outbox);

private:
  struct alignas(kCacheLine) Worker {
    Requests requests;
    /// Where its requests go in this step, if it makes any.
    SparseOutbox *outbox = nullptr;
    std::vector<uint32_t> batch, improvedMirrors;
    Effort effort;
    /// In a dense step: what it has yet to scan of its chunk.
    Chunk unscanned;
    /// In a sparse step: whether it counts in `numBusy`.
    bool isBusy = false;
  };

  /// What ranks tell each other after a step. Keys are reduced as signed words.
  struct Status {
    Effort effort;
    gm_word isActive, leastKey, wideKey;
  };

  // Steps.cpp
  void plan();
  bool isActive() const;
  /// Whether so much work may be pending. If so, `sample` is up to date.
  bool mayHold(int64_t work);
  /// Makes the frontier's members pending.
  void admitMembers();
  /// Empties the queue, and with `limit` as the horizon fills it by a scan.
  void requeue(std::optional<Key> limit);
  void takeWide(Key key, Property &wide);
  /// Calls `action` with the pending slots of these keys, in blocks, on
  /// threads.
  void forEachPending(Key least, Key greatest,
                      const std::function<void(std::span<uint32_t>)> &action);
  void describe();
  void endStep();

  // Batches.cpp
  /// Makes members of the frontier pending, and queues them.
  void admit(std::span<const uint32_t> members, bool isShared);
  /// Queues those of the pending owned `slots` that are within the horizon.
  void enqueue(std::span<const uint32_t> slots);
  /// Adds the slot to the batch, if it is pending.
  void claim(Worker &worker, uint32_t slot);
  void fillDense(Worker &worker);
  void fillSparse(Worker &worker);
  /// Returns false if the queue is empty.
  bool popBatch(Worker &worker);

  Property &frontier;
  const Graph &graph;
  Priorities priorities;
  PendingSet pending;
  WorkSample sample;
  MultiQueue queue;
  std::vector<Worker> workers;
  /// The least work that pays for a scan.
  const int64_t scanWork;

  // The running loop.
  bool isRunning = false, isAsynchronous = false, allowsWide = false;
  Budget budget;
  int64_t fixedBudget = 0;
  std::optional<Key> horizon;
  /// A queue with more entries, most of which are then stale, is rebuilt.
  size_t queueLimit = 0;
  /// This rank's part of the last step, and its work since the last wave.
  Effort lastStep;
  int64_t workSinceWave = 0;
  /// It travels with the exchange that follows a step.
  Status status{};
  enum class Report : uint8_t { None, Sent, Arrived } report = Report::None;

  // The running step.
  /// Set if it is dense.
  std::optional<Key> threshold;
  Chunks chunks;
  /// Set if it is sparse: the work of each thread.
  int64_t stepBudget = 0;
  alignas(kCacheLine) std::atomic<bool> isOver = false;
  alignas(kCacheLine) std::atomic<int> numBusy = 0;
};

/// That of a frontier that has been advanced.
Worklist &worklistOf(gm_property *frontier);

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_WORKLIST_H
