//===- Batches.cpp - What a worklist's threads do in a step ---------------===//

#include "../Storage/Flags.h"
#include "../Threads/EdgeCount.h"
#include "Worklist.h"

using namespace gm::rt;

/// A batch ends at this much work. In a sparse step it is also from one bucket,
/// which is split until it has about the second amount.
constexpr int64_t kBatchWork = 8192, kBucketWork = 1024;
/// However great its nodes' degrees, a bucket of so few is not split.
constexpr int64_t kShortBucket = 16;

//===----------------------------------------------------------------------===//
// Nodes that become pending
//===----------------------------------------------------------------------===//

void Worklist::enqueue(std::span<const uint32_t> slots) {
  if (!horizon)
    return;
  std::array<MultiQueue::Entry, GM_MOST_REQUESTS> entries;
  for (size_t done = 0; done < slots.size(); done += entries.size()) {
    auto block =
        slots.subspan(done, std::min(entries.size(), slots.size() - done));
    priorities.visit([&](auto keyOf) {
      for (size_t i = 0; i < block.size(); ++i)
        entries[i] = {keyOf[block[i]], block[i]};
    });
    size_t count = block.size();
    if (horizon != kLastKey) {
      count = 0;
      for (MultiQueue::Entry entry : std::span(entries).first(block.size())) {
        entries[count] = entry;
        count += entry.key <= *horizon;
      }
    }
    queue.push({entries.data(), count});
  }
}

void Worklist::admit(std::span<const uint32_t> members, bool isShared) {
  if (members.empty())
    return;
  auto *flags = static_cast<uint8_t *>(frontier.values);
  for (uint32_t slot : members) {
    std::atomic_ref(flags[slot]).store(0, std::memory_order_relaxed);
    pending.unlock(slot, pending.lock(slot, isShared) | PendingSet::Pending);
  }
  // A thread that improves a node and finds its flag still set does not list it
  // again. It counts on this one to read the new value.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  enqueue(members);
}

Requests &Worklist::relax(SparseOutbox &outbox) {
  Worker &worker = workers[thisThread.index];
  if (std::exchange(worker.outbox, &outbox) != &outbox)
    worker.requests.prepare(outbox);
  std::span<uint32_t> improved = worker.requests.relax(outbox, pending);
  if (graph.num_slots != graph.num_owned) {
    // Whether a slot is a mirror cannot be predicted, so no branch asks.
    std::vector<uint32_t> &mirrors = worker.improvedMirrors;
    mirrors.resize(mirrors.size() + improved.size());
    uint32_t *nextOwned = improved.data();
    uint32_t *nextMirror = mirrors.data() + mirrors.size() - improved.size();
    for (int64_t numOwned = graph.num_owned; uint32_t slot : improved) {
      *nextOwned = *nextMirror = slot;
      nextOwned += slot < numOwned;
      nextMirror += slot >= numOwned;
    }
    mirrors.resize(nextMirror - mirrors.data());
    improved = {improved.data(), nextOwned};
  }
  enqueue(improved);
  return worker.requests;
}

//===----------------------------------------------------------------------===//
// Nodes that are visited
//===----------------------------------------------------------------------===//

GM_INLINED inline void Worklist::claim(Worker &worker, uint32_t slot) {
  if (!pending.contains(slot))
    return;
  uint8_t state = pending.lock(slot, thisThread.teamSize > 1);
  pending.unlock(
      slot, state & PendingSet::Pending ? uint8_t{PendingSet::Visited} : state);
  if (!(state & PendingSet::Pending))
    return;
  int64_t work = workOf(graph, slot);
  worker.batch.push_back(slot);
  worker.effort.work += work;
  worker.effort.rework += state & PendingSet::Visited ? work : 0;
}

void Worklist::fillDense(Worker &worker) {
  PendingSet::Block room;
  auto &[first, end] = worker.unscanned;
  for (int64_t enough = worker.effort.work + kBatchWork;
       worker.effort.work < enough;) {
    if (first == end) {
      std::optional<Chunk> chunk = chunks.take();
      if (!chunk)
        return;
      worker.unscanned = *chunk;
    }
    int64_t stop = std::min(first + std::ssize(room), end);
    for (uint32_t slot : pending.scan(std::exchange(first, stop), stop,
                                      priorities, 0, *threshold, room))
      claim(worker, slot);
  }
}

bool Worklist::popBatch(Worker &worker) {
  size_t longest = std::max(kBucketWork / sample.typicalWork, kShortBucket);
  int64_t enough = std::min(worker.effort.work + kBatchWork, stepBudget);
  return queue.pop(longest, [&](std::span<const MultiQueue::Entry> top) {
    // Others may want some of a long bucket.
    top = top.last(std::min(top.size(), longest));
    for (MultiQueue::Entry entry : top)
      __builtin_prefetch(graph.out.offsets + entry.slot);
    size_t left = top.size();
    while (left != 0 && worker.effort.work < enough)
      claim(worker, top[--left].slot);
    return top.size() - left;
  });
}

// A thread that has run out waits while others are busy, since they may push
// more. If it leaves too early, that costs only time: the next step finds what
// is left.
void Worklist::fillSparse(Worker &worker) {
  if (worker.effort.work >= stepBudget)
    isOver = true;
  while (!isOver) {
    if (!std::exchange(worker.isBusy, true))
      ++numBusy;
    while (popBatch(worker))
      if (!worker.batch.empty())
        return;
    worker.isBusy = false;
    --numBusy;
    spinUntil([&] { return isOver || numBusy == 0 || queue.size() != 0; });
    if (numBusy == 0)
      return;
  }
  numBusy -= std::exchange(worker.isBusy, false);
}

std::span<const uint32_t> Worklist::take() {
  Worker &worker = workers[thisThread.index];
  if (worker.requests.count != 0)
    relax(*worker.outbox);
  gm_slot_list &members = frontier.members;
  if (thisThread.isInTeam)
    admit(bufferFor(members).drain(), /*isShared=*/true);
  else
    admit({members.slots, static_cast<size_t>(std::exchange(members.count, 0))},
          /*isShared=*/false);
  worker.batch.clear();
  if (threshold)
    fillDense(worker);
  else if (stepBudget != 0)
    fillSparse(worker);
  if (worker.batch.empty() && !thisThread.isInTeam)
    endStep();
  else if (worker.batch.empty() && thisThread.index == 0)
    afterTeam([this] { endStep(); });
  return worker.batch;
}

int32_t gm_queue_take(gm_property *queue, gm_list *slots) {
  std::span<const uint32_t> batch = worklistOf(queue).take();
  *slots = {batch.data(), std::ssize(batch)};
  edgeCount.add(batch);
  return !batch.empty();
}

gm_requests *gm_queue_relax(gm_property *queue, gm_outbox *outbox) {
  return &worklistOf(queue).relax(*static_cast<SparseOutbox *>(outbox));
}
