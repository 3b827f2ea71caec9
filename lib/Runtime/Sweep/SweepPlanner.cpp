//===- SweepPlanner.cpp - Planning the phases of a sweep ------------------===//
//
// A schedule is a priority for each node, and *chunks* of nodes that run one
// after another. The planner acts the sweep out: a chunk runs until its next
// node lacks an earlier neighbour, and then waits for that one. What another
// worker or rank does shows only in the next phase.
//
//   dag        a hash of the node, and every node is its own chunk (Jones and
//              Plassmann)
//   chromatic  the colour that the node gets greedily in that order; a worker
//   is
//              one chunk
//   laika      the place in its chunk of the curve, and then the chunk
//              (Gruevski, Hasenplaugh and Thomas, figure 15)
//
// No priority depends on the ranks, the threads or the partition.
//
//===----------------------------------------------------------------------===//

#include "../Exchange/Hops.h"
#include "Sweep.h"

#include "gm/Runtime/Graph/Rows.h"

#include <deque>

using namespace gm::rt;

/// Calls `visit` for the in- and out-neighbours from number `first` on, until
/// it returns false. Returns the number at which it did, or -1.
template <typename Visit>
static int64_t visitNeighbors(const Graph &graph, uint32_t slot, int64_t first,
                              Visit visit) {
  int64_t before = 0;
  for (const gm_csr *rows : {&graph.out, &graph.in}) {
    int64_t start = rows->offsets[slot];
    int64_t length = rows->offsets[slot + 1] - start;
    for (int64_t i = std::max<int64_t>(first - before, 0); i < length; ++i)
      if (!visit(rows->slots[start + i]))
        return before + i;
    if (graph.symmetric)
      break;
    before = length;
  }
  return -1;
}

namespace {
class Planner {
public:
  Planner(const Graph &graph, const uint64_t *priorities);

  /// Slots of one worker with the same `chunkOf` form a chunk.
  template <typename ChunkOf>
  void formChunks(ChunkOf chunkOf);
  void formSingleChunks();
  /// A worker runs at most `quota` slots in a phase. With a quota, news from
  /// other ranks lags.
  SweepPlan run(size_t quota = SIZE_MAX);

private:
  static constexpr uint32_t kNone = ~uint32_t{0};

  struct Chunk {
    /// Places in `order`.
    uint32_t next, end;
    /// The neighbours of the next node before this one are no hindrance.
    uint32_t checked = 0;
    /// Another chunk that waits for the same slot.
    uint32_t alsoWaiting = kNone;
  };

  size_t workerOf(uint32_t slot) const {
    return std::ranges::upper_bound(workerEnds, slot) - workerEnds.begin();
  }
  /// Runs a chunk until it must wait, or the plan has `limit` slots.
  void advance(uint32_t number, size_t worker, size_t limit);
  void finish(uint32_t slot, size_t worker);
  /// Returns whether any rank has slots left.
  bool tellPeers(std::span<const uint32_t> finished);

  const Graph &graph;
  const uint64_t *priorities;
  std::vector<uint32_t> workerEnds, order;
  std::vector<Chunk> chunks;
  /// For each slot: its phase, counted from 1, and a chunk that waits for it.
  Array<uint32_t> ranIn;
  std::vector<uint32_t> firstWaiting;
  /// How many of the received mirrors have been marked as run.
  size_t numLearnt = 0;
  std::deque<uint32_t> ready;
  /// For each worker, the chunks that may go on in the next phase.
  std::vector<std::vector<uint32_t>> later;
  SweepPlan plan;
};
} // namespace

Planner::Planner(const Graph &graph, const uint64_t *priorities)
    : graph(graph), priorities(priorities), ranIn(graph.num_slots),
      firstWaiting(graph.num_slots, kNone) {
  plan.workers = world.threads;
  later.resize(plan.workers);
  auto workBefore = [&](int64_t slot) {
    return static_cast<size_t>(slot + graph.out.offsets[slot]);
  };
  uint32_t slot = 0;
  for (size_t worker = 1; worker <= plan.workers; ++worker) {
    while (workBefore(slot) * plan.workers <
           workBefore(graph.num_owned) * worker)
      ++slot;
    workerEnds.push_back(slot);
  }
}

void Planner::formSingleChunks() {
  for (uint32_t slot = 0; slot < graph.num_owned; ++slot) {
    order.push_back(slot);
    chunks.push_back({slot, slot + 1});
  }
}

template <typename ChunkOf>
void Planner::formChunks(ChunkOf chunkOf) {
  std::vector<Keyed> items, scratch;
  for (uint32_t end : workerEnds) {
    items.clear();
    for (size_t slot = order.size(); slot < end; ++slot)
      items.push_back({priorities[slot], static_cast<int64_t>(slot)});
    sortByKey(items, scratch);
    for (Keyed &item : items)
      item.key = chunkOf(item.index);
    sortByKey(items, scratch);
    for (size_t i = 0; i < items.size(); ++i) {
      auto place = static_cast<uint32_t>(order.size());
      if (i == 0 || items[i].key != items[i - 1].key)
        chunks.push_back({place, place});
      ++chunks.back().end;
      order.push_back(items[i].index);
    }
  }
}

void Planner::finish(uint32_t slot, size_t worker) {
  ranIn[slot] = plan.phases;
  for (uint32_t waiting = firstWaiting[slot]; waiting != kNone;
       waiting = chunks[waiting].alsoWaiting) {
    size_t theirs = workerOf(order[chunks[waiting].next]);
    if (theirs != worker)
      later[theirs].push_back(waiting);
    // A lone node runs while its neighbour is in the cache. A longer chunk
    // waits for its turn, to find more of its way clear.
    else if (chunks.size() == order.size())
      ready.push_front(waiting);
    else
      ready.push_back(waiting);
  }
}

void Planner::advance(uint32_t number, size_t worker, size_t limit) {
  uint32_t first = worker == 0 ? 0 : workerEnds[worker - 1],
           end = workerEnds[worker];
  for (Chunk &chunk = chunks[number]; chunk.next != chunk.end; ++chunk.next) {
    if (plan.runs.slots.size() == limit)
      return later[worker].push_back(number);
    uint32_t slot = order[chunk.next], last = 0;
    int64_t stop = visitNeighbors(
        graph, slot, std::exchange(chunk.checked, 0), [&](uint32_t other) {
          last = other;
          return priorities[other] >= priorities[slot] ||
                 (ranIn[other] != 0 && (ranIn[other] < plan.phases ||
                                        (first <= other && other < end)));
        });
    if (stop < 0) {
      plan.runs.slots.push_back(slot);
      finish(slot, worker);
      continue;
    }
    chunk.checked = stop;
    if (ranIn[last] != 0)
      later[worker].push_back(number);
    else
      chunk.alsoWaiting = std::exchange(firstWaiting[last], number);
    return;
  }
}

bool Planner::tellPeers(std::span<const uint32_t> finished) {
  Superstep &step = amongPeers(graph, nextSuperstep);
  std::vector<uint32_t> places;
  for (const Peer &peer : graph.peers) {
    step.expect(peer.rank);
    places.clear();
    for (uint32_t slot : finished) {
      const uint32_t *found = std::ranges::lower_bound(peer.mirrored, slot);
      if (found != peer.mirrored.end() && *found == slot)
        places.push_back(found - peer.mirrored.begin());
    }
    std::ranges::sort(places);
    for (uint32_t place : places)
      plan.sent.slots.push_back(peer.mirrored[place]);
    plan.sent.endList();
    std::ranges::copy(places,
                      step.addItems<uint32_t>(peer.rank, places.size()));
  }
  step.onArrival([&] {
    for (const Peer &peer : graph.peers) {
      for (uint32_t place : step.takeItems<uint32_t>(peer.rank))
        plan.received.slots.push_back(peer.firstMirror + place);
      plan.received.endList();
    }
  });
  gm_word hasMore = plan.runs.slots.size() != order.size();
  static constexpr uint8_t kPlan[] = {GM_OR, GM_BOOL};
  gm_ride(&hasMore, kPlan, 1);
  const std::vector<uint32_t> &mirrors = plan.received.slots;
  size_t earlier = mirrors.size();
  step.run();
  while (numLearnt != (plan.lags ? earlier : mirrors.size()))
    finish(mirrors[numLearnt++], plan.workers);
  return hasMore != 0;
}

SweepPlan Planner::run(size_t quota) {
  plan.lags = quota != SIZE_MAX;
  plan.runs.slots.reserve(order.size());
  for (uint32_t number = 0; number < chunks.size(); ++number)
    later[workerOf(order[chunks[number].next])].push_back(number);
  for (bool more = true; more;) {
    ++plan.phases;
    size_t earlier = plan.runs.slots.size();
    for (size_t worker = 0; worker < plan.workers; ++worker) {
      // Others are likeliest to wait for the chunk that is furthest behind.
      if (quota == SIZE_MAX)
        std::ranges::sort(later[worker]);
      else
        std::ranges::sort(later[worker], {}, [&](uint32_t number) {
          return priorities[order[chunks[number].next]];
        });
      size_t limit = plan.runs.slots.size() + std::min(quota, order.size());
      ready.assign(later[worker].begin(), later[worker].end());
      later[worker].clear();
      while (!ready.empty()) {
        uint32_t number = ready.front();
        ready.pop_front();
        advance(number, worker, limit);
      }
      plan.runs.endList();
    }
    more = tellPeers(std::span(plan.runs.slots).subspan(earlier));
  }
  return std::move(plan);
}

static uint64_t *wordsOf(Property &property) {
  return static_cast<uint64_t *>(property.values);
}

static SweepPlan planByHash(Graph &graph, Property &hashes) {
  for (int64_t slot = 0; slot < graph.num_slots; ++slot)
    wordsOf(hashes)[slot] = mixBits(graph.nodes[slot] + 1);
  Planner planner(graph, wordsOf(hashes));
  planner.formSingleChunks();
  return planner.run();
}

static SweepPlan planByColor(Graph &graph, Property &hashes) {
  SweepPlan byHash = planByHash(graph, hashes);
  // A node that has not run has the colour 0, which no other gets.
  Property colored(graph, GM_NODE, GM_LONG, false);
  uint64_t *colors = wordsOf(colored);
  gm_property *written = &colored;
  Sweep coloring(graph, byHash, {&written, 1});
  std::vector<int64_t> lastSeenBy(2, -1);
  for (auto run = coloring.next(); !run.empty(); run = coloring.next())
    for (uint32_t slot : run) {
      visitNeighbors(graph, slot, 0, [&](uint32_t other) {
        if (colors[other] + 2 > lastSeenBy.size())
          lastSeenBy.resize(colors[other] + 2, -1);
        lastSeenBy[colors[other]] = slot;
        return true;
      });
      for (colors[slot] = 1; lastSeenBy[colors[slot]] == slot;)
        ++colors[slot];
    }
  Planner planner(graph, colors);
  planner.formChunks([](int64_t) { return 0; });
  return planner.run();
}

/// Gives the first and the end of each run of consecutive slots.
static SweepPlan::Lists toBounds(const SweepPlan::Lists &lists) {
  SweepPlan::Lists bounds;
  for (size_t list = 0; list + 1 < lists.starts.size(); ++list) {
    for (uint32_t slot : lists[list])
      if (bounds.slots.size() != bounds.starts.back() &&
          bounds.slots.back() == slot)
        ++bounds.slots.back();
      else
        bounds.slots.insert(bounds.slots.end(), {slot, slot + 1});
    bounds.endList();
  }
  return bounds;
}

static SweepPlan planAlongCurve(Graph &graph, Property &keyed) {
  constexpr int kLeastBits = 4, kMostBits = 16, kChunkNumberBits = 6;
  constexpr int kShift = 64 - kMostBits;
  auto nodes = static_cast<uint64_t>(graph.num_nodes);
  int bits =
      std::clamp(static_cast<int>(std::bit_width(nodes)) - kChunkNumberBits,
                 kLeastBits, kMostBits);
  uint64_t *keys = wordsOf(keyed);
  const Integers &curve = graph.storage.curve;
  for (int64_t slot = 0; slot < graph.num_owned; ++slot) {
    uint64_t place = curve.size() == 0 ? graph.nodes[slot] : curve[slot];
    keys[slot] = (place % (uint64_t{1} << bits)) << kShift | place >> bits;
  }
  gm_refresh(&keyed, nullptr);
  gm_exchange();
  Planner planner(graph, keys);
  planner.formChunks(
      [&](int64_t slot) { return keys[slot] % (uint64_t{1} << kShift); });
  // Workers that ran as far as they could would take turns in waiting for each
  // other. With a quota, each keeps work in store while news is on its way.
  constexpr uint64_t kPhases = 64, kLeastQuota = 4096;
  uint64_t workers = uint64_t{1} * world.size * world.threads;
  SweepPlan plan = planner.run(
      workers == 1 ? SIZE_MAX
                   : std::max(nodes / workers / kPhases, kLeastQuota));
  plan.runs = toBounds(plan.runs);
  return plan;
}

SweepPlan gm::rt::planSweep(Graph &graph, gm_schedule schedule) {
  Property keys(graph, GM_NODE, GM_LONG, false);
  if (schedule == GM_CHROMATIC)
    return planByColor(graph, keys);
  return schedule == GM_DAG ? planByHash(graph, keys)
                            : planAlongCurve(graph, keys);
}
