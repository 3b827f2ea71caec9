//===- Lane.cpp - One thread's share of a queue ---------------------------===//

#include "Lane.h"
#include "Property.h"

#include <atomic>

using namespace gm::rt;

/// Buckets join a batch until it has this many edges.
constexpr int64_t kBatchWork = 256;
/// A bucket with no more slots is taken whole, whatever its keys.
constexpr size_t kShortBucket = 32;

constexpr uint64_t kSign = uint64_t{1} << 63;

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
void Lane::withKeys(Action action) {
  const Property &priority = *ordering.priority;
  auto of = [&]<typename T>(T *values) {
    action([values, flip = ordering.flip](uint32_t slot) {
      return toKey(std::atomic_ref(values[slot])
                       .load(std::memory_order_relaxed)) ^
             flip;
    });
  };
  if (ordering.inRounds)
    action([](uint32_t) { return uint64_t{0}; });
  else if (priority.type == GM_BOOL)
    of(static_cast<uint8_t *>(priority.values));
  else if (isStoredAsInt(priority.type))
    of(static_cast<int32_t *>(priority.values));
  else if (priority.type == GM_FLOAT)
    of(static_cast<float *>(priority.values));
  else if (priority.type == GM_DOUBLE)
    of(static_cast<double *>(priority.values));
  else
    of(static_cast<int64_t *>(priority.values));
}

uint64_t Lane::spread(std::span<const uint32_t> slots) {
  uint64_t least = ~uint64_t{0};
  // Read in a loop of their own, the keys of a block miss the cache together.
  std::array<uint64_t, 256> keys;
  for (size_t done = 0; done < slots.size(); done += keys.size()) {
    auto block =
        slots.subspan(done, std::min(keys.size(), slots.size() - done));
    withKeys([&](auto keyOf) {
      std::ranges::transform(block, keys.begin(), keyOf);
    });
    for (size_t i = 0; i < block.size(); ++i) {
      least = std::min(least, keys[i]);
      buckets.push(keys[i], block[i]);
    }
  }
  return least;
}

void Lane::keepWaiting(std::vector<uint32_t> &slots) const {
  const uint8_t *state = ordering.states.data();
  uint32_t *next = slots.data();
  for (uint32_t slot : slots) {
    *next = slot;
    next += state[slot] & Waiting;
  }
  slots.resize(next - slots.data());
}

void Lane::file(std::span<const uint32_t> slots) {
  auto *flags = static_cast<uint8_t *>(ordering.frontier.values);
  uint8_t *state = ordering.states.data();
  for (uint32_t slot : slots) {
    std::atomic_ref(flags[slot]).store(0, std::memory_order_relaxed);
    state[slot] |= Waiting;
  }
  step.goesBackwards |= spread(slots) < std::exchange(floor, 0);
}

void Lane::fileInbox() {
  file(inbox);
  inbox.clear();
}

bool Lane::findLowest(Buckets::Place &place) {
  while (!buckets.empty()) {
    place = buckets.lowest();
    size_t size = buckets.at(place).size();
    // Entering a bucket folds up the levels below, which must be worth it.
    if (place.level == 0 || size <= kShortBucket ||
        buckets.countBelow(place.level) > 16 * size)
      return true;
    buckets.enter(place, scratch);
    keepWaiting(scratch);
    spread(scratch);
  }
  return false;
}

bool Lane::isWide(Buckets::Place place) {
  int64_t left = ordering.wideWork;
  const std::vector<uint32_t> &slots = buckets.at(place);
  if (left == 0 || ordering.inRounds || place.level != 0 ||
      slots.size() <= kShortBucket)
    return false;
  return std::ranges::any_of(slots, [&](uint32_t slot) {
    return (ordering.states[slot] & Waiting) && (left -= weightOf(slot)) < 0;
  });
}

void Lane::takeFrom(Buckets::Place place) {
  std::vector<uint32_t> &slots = buckets.at(place);
  uint8_t *state = ordering.states.data();
  int64_t work = step.work, rework = step.rework;
  int64_t limit = ordering.inRounds ? INT64_MAX : ordering.budget;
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

std::span<const uint32_t> Lane::take() {
  batch.clear();
  int64_t enough = std::min(ordering.budget, step.work + kBatchWork);
  for (Buckets::Place place{};
       step.work < enough && findLowest(place) && !isWide(place);) {
    if (batch.empty() && !ordering.inRounds)
      floor = buckets.firstKey(place);
    takeFrom(place);
  }
  if (batch.empty())
    floor = 0;
  return batch;
}

StepStatus Lane::describe() {
  if (Buckets::Place place{}; findLowest(place)) {
    step.lowestKey = static_cast<gm_word>(buckets.firstKey(place) ^ kSign);
    if (isWide(place))
      step.wideKey = step.lowestKey;
  }
  // Whatever this lane has taken may have sent something.
  step.isActive = step.work != 0 || !buckets.empty() || !inbox.empty();
  return std::exchange(step, {});
}

void Lane::takeWide(gm_word wideKey, Property &wide) {
  auto *flags = static_cast<uint8_t *>(wide.values);
  uint8_t *state = ordering.states.data();
  uint64_t key = static_cast<uint64_t>(wideKey) ^ kSign;
  Buckets::Place place = buckets.placeOf(key);
  withKeys([&](auto keyOf) {
    std::erase_if(buckets.at(place), [&](uint32_t slot) {
      if (!(state[slot] & Waiting))
        return true;
      if (keyOf(slot) != key)
        return false;
      state[slot] = Taken;
      if (!std::exchange(flags[slot], 1))
        wide.members.slots[wide.members.count++] = slot;
      return true;
    });
  });
  if (buckets.at(place).empty())
    buckets.release(place);
}
