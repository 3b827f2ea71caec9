//===- Queue.cpp - A frontier that hands out its best nodes first ---------===//

#include "Queue.h"
#include "Property.h"

#include "gm/Runtime/Comm/Superstep.h"

using namespace gm::rt;

/// The edges per step: enough to pay for an exchange, and few enough that news
/// from other ranks comes in time.
constexpr int64_t kLeastBudget = 1 << 12, kMostBudget = 1 << 19;
/// Buckets join a batch until it has this many edges.
constexpr int64_t kBatchWork = 256;
/// A bucket with no more slots is taken whole, whatever its keys.
constexpr size_t kShortBucket = 32;
/// Nodes of one key are wide if they have this share of the rank's edges.
constexpr int64_t kWideShare = 20;
/// Priority order gives way to rounds after this many passes over the graph.
constexpr int64_t kMostPasses = 64;

constexpr uint64_t kSign = uint64_t{1} << 63;
constexpr gm_word kNoKey = INT64_MAX;

constexpr uint8_t kPlan[] = {GM_OR,  GM_BOOL, GM_OR,  GM_BOOL, GM_ADD, GM_LONG,
                             GM_ADD, GM_LONG, GM_MIN, GM_LONG, GM_MIN, GM_LONG};

Queue::Queue(Property &frontier)
    : frontier(frontier), offsets(frontier.graph.out.offsets),
      states(frontier.numOwned) {}

template <typename T>
static uint64_t toKey(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    auto bits = std::bit_cast<uint64_t>(static_cast<double>(value));
    return bits & kSign ? ~bits : bits | kSign;
  } else {
    return static_cast<uint64_t>(static_cast<int64_t>(value)) ^ kSign;
  }
}

template <typename Action>
void Queue::withKeys(Action action) {
  auto of = [&]<typename T>(const T *values) {
    action([values, flip = flip](uint32_t slot) {
      return toKey(values[slot]) ^ flip;
    });
  };
  if (inRounds)
    action([](uint32_t) { return uint64_t{0}; });
  else if (priority->type == GM_BOOL)
    of(static_cast<const uint8_t *>(priority->values));
  else if (priority->type == GM_INT)
    of(static_cast<const int32_t *>(priority->values));
  else if (priority->type == GM_FLOAT)
    of(static_cast<const float *>(priority->values));
  else if (priority->type == GM_DOUBLE)
    of(static_cast<const double *>(priority->values));
  else
    of(static_cast<const int64_t *>(priority->values));
}

void Queue::file() {
  auto *flags = static_cast<uint8_t *>(frontier.values);
  uint8_t *state = states.data();
  std::span members(frontier.members.slots, frontier.members.count);
  frontier.members.count = 0;
  withKeys([&](auto keyOf) {
    uint64_t least = ~uint64_t{0};
    for (uint32_t slot : members) {
      uint64_t key = keyOf(slot);
      least = std::min(least, key);
      flags[slot] = 0;
      state[slot] |= Waiting;
      buckets.push(key, slot);
    }
    step.goesBackwards |= least < floor;
  });
  floor = 0;
}

bool Queue::findLowest(Buckets::Place &place) {
  while (!buckets.empty()) {
    place = buckets.lowest();
    size_t size = buckets.at(place).size();
    // Entering a bucket folds up the levels below, which must be worth it.
    if (place.level == 0 || size <= kShortBucket ||
        buckets.countBelow(place.level) > 16 * size)
      return true;
    buckets.enter(place, scratch);
    withKeys([&](auto keyOf) {
      for (uint32_t slot : scratch)
        if (states[slot] & Waiting)
          buckets.push(keyOf(slot), slot);
    });
  }
  return false;
}

bool Queue::isWide(Buckets::Place place) {
  const Graph &graph = frontier.graph;
  int64_t left = (graph.num_owned + graph.num_owned_edges) / kWideShare;
  const std::vector<uint32_t> &slots = buckets.at(place);
  if (!allowsWide || inRounds || place.level != 0 ||
      slots.size() <= kShortBucket)
    return false;
  return std::ranges::any_of(slots, [&](uint32_t slot) {
    return (states[slot] & Waiting) && (left -= weightOf(slot)) < 0;
  });
}

void Queue::takeFrom(Buckets::Place place) {
  std::vector<uint32_t> &slots = buckets.at(place);
  uint8_t *state = states.data();
  int64_t work = step.work, rework = step.rework;
  int64_t limit = inRounds ? INT64_MAX : budget;
  size_t kept = slots.size(), size = batch.size();
  batch.resize(size + std::min<size_t>(kept, limit));
  // A slot is listed once for each time that it improved.
  while (kept != 0 && work < limit) {
    uint32_t slot = slots[--kept];
    if (!(state[slot] & Waiting))
      continue;
    int64_t weight = weightOf(slot);
    work += weight;
    rework += state[slot] & Taken ? weight : 0;
    state[slot] = Taken;
    batch[size++] = slot;
  }
  batch.resize(size);
  slots.resize(kept);
  if (kept == 0)
    buckets.release(place);
  step.work = work;
  step.rework = rework;
}

std::span<const uint32_t> Queue::take() {
  file();
  batch.clear();
  int64_t enough = std::min(budget, step.work + kBatchWork);
  for (Buckets::Place place{};
       step.work < enough && findLowest(place) && !isWide(place);) {
    if (batch.empty() && !inRounds)
      floor = buckets.firstKey(place);
    takeFrom(place);
  }
  if (!batch.empty())
    return batch;
  floor = 0;
  describe();
  ride = Ride::Waiting;
  gm_ride(&riding.isActive, kPlan, std::size(kPlan) / 2);
  nextSuperstep.onArrival([this] { ride = Ride::Arrived; });
  return {};
}

void Queue::describe() {
  step.lowestKey = step.wideKey = kNoKey;
  if (Buckets::Place place{}; findLowest(place)) {
    step.lowestKey = static_cast<gm_word>(buckets.firstKey(place) ^ kSign);
    if (isWide(place))
      step.wideKey = step.lowestKey;
  }
  // Whatever this rank has taken may have sent something.
  step.isActive = step.work != 0 || !buckets.empty();
  riding = std::exchange(step, {});
}

void Queue::takeWide(uint64_t key, Property &wide) {
  auto *flags = static_cast<uint8_t *>(wide.values);
  Buckets::Place place = buckets.placeOf(key);
  withKeys([&](auto keyOf) {
    std::erase_if(buckets.at(place), [&](uint32_t slot) {
      if (!(states[slot] & Waiting))
        return true;
      if (keyOf(slot) != key)
        return false;
      states[slot] = Taken;
      if (!std::exchange(flags[slot], 1))
        wide.members.slots[wide.members.count++] = slot;
      return true;
    });
  });
  if (buckets.at(place).empty())
    buckets.release(place);
}

void Queue::adapt() {
  const Graph &graph = frontier.graph;
  totalWork += riding.work;
  if (riding.rework * 3 > riding.work)
    budget = std::max(budget / 2, kLeastBudget);
  else if (riding.rework * 8 <= riding.work && riding.work >= budget)
    budget = std::min(budget * 2, kMostBudget);
  // With negative lengths, best-first order can take exponential time.
  inRounds |= riding.goesBackwards ||
              totalWork / kMostPasses > graph.num_nodes + graph.num_edges;
}

void Queue::start() {
  std::ranges::fill(states, 0);
  budget = kLeastBudget;
  totalWork = 0;
  inRounds = false;
}

gm_step Queue::advance(Property &by, gm_reduction kind, Property *wide) {
  priority = &by;
  flip = kind == GM_MAX || kind == GM_OR ? ~uint64_t{0} : 0;
  allowsWide = wide != nullptr;
  if (!std::exchange(isRunning, true))
    start();
  file();
  if (ride == Ride::None) {
    describe();
    gm_all_reduce(&riding.isActive, kPlan, std::size(kPlan) / 2);
  } else if (ride == Ride::Waiting) {
    gm_exchange();
  }
  ride = Ride::None;
  adapt();
  if (!riding.isActive) {
    isRunning = false;
    return GM_DONE;
  }
  if (inRounds || riding.wideKey == kNoKey ||
      riding.wideKey != riding.lowestKey)
    return GM_NARROW;
  takeWide(static_cast<uint64_t>(riding.wideKey) ^ kSign, *wide);
  return GM_WIDE;
}

gm_step gm_queue_advance(gm_property *handle, gm_property *priority,
                         gm_reduction kind, gm_property *wide) {
  Property &frontier = unwrap(handle);
  if (!frontier.queue)
    frontier.queue = std::make_unique<Queue>(frontier);
  return frontier.queue->advance(unwrap(priority), kind,
                                 wide ? &unwrap(wide) : nullptr);
}

int32_t gm_queue_take(gm_property *frontier, gm_list *slots) {
  Queue *queue = unwrap(frontier).queue.get();
  if (!queue)
    abortRun("error: a queue is read before it is advanced");
  std::span<const uint32_t> batch = queue->take();
  *slots = {batch.data(), static_cast<int64_t>(batch.size())};
  return !batch.empty();
}
