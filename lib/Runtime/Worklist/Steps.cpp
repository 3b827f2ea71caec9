//===- Steps.cpp - What a worklist does between steps ---------------------===//

#include "../Exchange/AsyncExchange.h"
#include "Worklist.h"

#include "gm/Runtime/Comm/Superstep.h"

using namespace gm::rt;

/// A scan of so many slots costs about as much as one edge.
constexpr int64_t kSlotsPerEdge = 4;
/// A step takes at most the first of these shares of a rank's work. The sample
/// says too little about one that is below the second.
constexpr int64_t kLargestShare = 8, kSmallestShare = 128;
/// The nodes of one key are wide if they have this share of a rank's work.
constexpr int64_t kWideShare = 20;
/// Without rounds, a rank may spend so many budgets before it hears from all.
constexpr int64_t kBudgetsPerWave = 2;

/// For the words of a `Status`.
static constexpr uint8_t kStatusPlan[] = {GM_ADD, GM_LONG, GM_ADD, GM_LONG,
                                          GM_ADD, GM_LONG, GM_OR,  GM_BOOL,
                                          GM_MIN, GM_LONG, GM_MIN, GM_LONG};
constexpr int32_t kStatusWords = std::size(kStatusPlan) / 2;

static gm_word toSigned(Key key) {
  return static_cast<gm_word>(key) ^ INT64_MIN;
}
static Key toKey(gm_word word) { return static_cast<Key>(word ^ INT64_MIN); }

Worklist::Worklist(Property &frontier)
    : frontier(frontier), graph(frontier.graph), pending(graph), sample(graph),
      queue(world.threads), workers(world.threads),
      scanWork(
          std::max({graph.num_owned / kSlotsPerEdge,
                    sample.fullWork / kSmallestShare, 2 * Budget::kLeast})) {}

void Worklist::prepare(Priorities order, int64_t fixed) {
  priorities = order;
  fixedBudget = fixed;
  if (std::exchange(isRunning, true))
    return;
  pending.clear();
  budget = Budget(sample.fullWork / kLargestShare / world.threads,
                  graph.num_nodes + graph.num_edges);
  horizon = kLastKey;
  queueLimit = graph.num_owned / 8;
  lastStep = {};
  workSinceWave = 0;
}

//===----------------------------------------------------------------------===//
// The pending nodes
//===----------------------------------------------------------------------===//

bool Worklist::isActive() const {
  // Any work may have sent an update.
  return lastStep.work != 0 || queue.size() != 0 || horizon != kLastKey;
}

bool Worklist::mayHold(int64_t work) {
  if (horizon == kLastKey &&
      std::cmp_less(queue.size(), work / sample.greatestWork))
    return false;
  sample.look(pending, priorities);
  return true;
}

void Worklist::admitMembers() {
  std::span members(frontier.members.slots,
                    std::exchange(frontier.members.count, 0));
  // A scan finds so many sooner than they are queued.
  if (members.size() > frontier.numOwned / 32)
    requeue(std::nullopt);
  parallelFor(0, members.size(), [&](size_t first, size_t end) {
    admit(members.subspan(first, end - first), /*isShared=*/false);
  });
}

void Worklist::forEachPending(
    Key least, Key greatest,
    const std::function<void(std::span<uint32_t>)> &action) {
  parallelFor(0, frontier.numOwned, [&](size_t first, size_t end) {
    PendingSet::Block room;
    for (; first < end; first += room.size())
      action(pending.scan(first, std::min(first + room.size(), end), priorities,
                          least, greatest, room));
  });
}

void Worklist::requeue(std::optional<Key> limit) {
  queue.clear();
  if ((horizon = limit))
    forEachPending(0, *limit,
                   [&](std::span<uint32_t> slots) { enqueue(slots); });
  queueLimit = 2 * queue.size() + graph.num_owned / 8;
}

void Worklist::takeWide(Key key, Property &wide) {
  auto *flags = static_cast<uint8_t *>(wide.values);
  forEachPending(key, key, [&](std::span<uint32_t> slots) {
    size_t count = 0;
    for (uint32_t slot : slots) {
      pending.unlock(slot, PendingSet::Visited);
      if (!std::exchange(flags[slot], 1))
        slots[count++] = slot;
    }
    appendAtomically(wide.members, slots.first(count));
  });
  requeue(std::nullopt);
}

//===----------------------------------------------------------------------===//
// Steps
//===----------------------------------------------------------------------===//

void Worklist::plan() {
  stepBudget = fixedBudget != 0 ? std::min(fixedBudget, sample.fullWork + 1)
                                : budget.perThread();
  int64_t work = stepBudget * world.threads;
  // Where a value spreads unchanged, the best one soon overrides all the
  // others. Such a loop has wide steps in place of dense ones.
  if (budget.hasGivenUpOrder())
    threshold = kLastKey;
  else if (!allowsWide && work >= scanWork && mayHold(scanWork) &&
           sample.workUpTo(kLastKey) >= scanWork)
    threshold = sample.keyFor(work);
  if (threshold) {
    requeue(std::nullopt);
    chunks.cut(graph.num_owned, kChunksPerThread * world.threads,
               graph.out.offsets);
    return;
  }
  // The next step may be a dense one.
  if (fixedBudget == 0)
    stepBudget = std::min(stepBudget, scanWork);
  if (queue.size() > queueLimit || (queue.size() == 0 && horizon != kLastKey)) {
    sample.look(pending, priorities);
    requeue(sample.keyFor(scanWork));
  }
  isOver = false;
}

int64_t Worklist::expectedWork() const {
  if (threshold)
    return sample.fullWork;
  return stepBudget == 0 || queue.size() == 0
             ? 0
             : std::max<int64_t>(lastStep.work, queue.size());
}

void Worklist::describe() {
  Key least = queue.leastKey(), wideKey = kLastKey;
  int64_t wideWork = 1 + sample.fullWork / kWideShare;
  if (allowsWide && mayHold(wideWork)) {
    least = std::min(least, sample.leastKey());
    if (sample.workUpTo(least) >= wideWork)
      wideKey = least;
  }
  status = {lastStep, isActive(), toSigned(least), toSigned(wideKey)};
}

void Worklist::endStep() {
  lastStep = {.numCutShort = threshold ? threshold != kLastKey : isOver.load()};
  for (Worker &worker : workers) {
    lastStep += std::exchange(worker.effort, {});
    if (SparseOutbox *outbox = std::exchange(worker.outbox, nullptr))
      outbox->noteChanged(worker.improvedMirrors);
    worker.improvedMirrors.clear();
  }
  threshold.reset();
  stepBudget = 0;
  if (isAsynchronous)
    return;
  admitMembers();
  describe();
  report = Report::Sent;
  gm_ride(&status.effort.work, kStatusPlan, kStatusWords);
  nextSuperstep.onArrival([this] { report = Report::Arrived; });
}

gm_step Worklist::advance(Property *wide) {
  isAsynchronous = false;
  allowsWide = wide != nullptr;
  threshold.reset();
  admitMembers();
  if (report == Report::Sent)
    gm_exchange();
  if (std::exchange(report, Report::None) == Report::None) {
    lastStep = {};
    describe();
    gm_all_reduce(&status.effort.work, kStatusPlan, kStatusWords);
  }
  budget.adapt(status.effort);
  if (!status.isActive) {
    isRunning = false;
    return GM_DONE;
  }
  Key wideKey = toKey(status.wideKey);
  if (wide && wideKey != kLastKey && status.wideKey == status.leastKey &&
      !budget.hasGivenUpOrder()) {
    takeWide(wideKey, *wide);
    return GM_WIDE;
  }
  plan();
  return GM_NARROW;
}

gm_step Worklist::advanceAlone(SparseOutbox &outbox) {
  isAsynchronous = true;
  allowsWide = false;
  admitMembers();
  if (!outbox.async)
    outbox.async = std::make_unique<AsyncExchange>(outbox);
  workSinceWave += lastStep.work;
  if (auto wave = outbox.async->poll(
          isActive(), {lastStep.work, lastStep.rework, lastStep.numCutShort})) {
    if (wave->isQuiet()) {
      outbox.async.reset();
      isRunning = false;
      return GM_DONE;
    }
    auto [work, rework, numCutShort] = wave->tallies;
    budget.adapt({work, rework, numCutShort});
    workSinceWave = 0;
  }
  // A rank that is too far ahead takes a step without a budget.
  isOver = false;
  if (workSinceWave / kBudgetsPerWave / world.threads <
      std::max(fixedBudget, budget.perThread()))
    plan();
  return GM_NARROW;
}

//===----------------------------------------------------------------------===//
// The C interface
//===----------------------------------------------------------------------===//

Worklist &gm::rt::worklistOf(gm_property *frontier) {
  if (!unwrap(frontier).worklist)
    abortRun("error: a queue is read before it is advanced");
  return *unwrap(frontier).worklist;
}

gm_step gm_queue_advance(gm_property *queue, gm_property *priority,
                         gm_reduction kind, int64_t budget, gm_property *wide,
                         gm_outbox *asynchronous) {
  Property &frontier = unwrap(queue);
  if (!frontier.worklist)
    frontier.worklist = std::make_shared<Worklist>(frontier);
  Worklist &worklist = *frontier.worklist;
  worklist.prepare({priority->values, unwrap(priority).type, kind}, budget);
  // A rank that has failed could not find the others between two waves.
  if (asynchronous && !world.sharesFailures)
    return worklist.advanceAlone(*static_cast<SparseOutbox *>(asynchronous));
  return worklist.advance(wide ? &unwrap(wide) : nullptr);
}
