//===- Lane.cpp - One thread's share of a queue ---------------------------===//

#include "Lane.h"
#include "Additions.h"
#include "Flags.h"
#include "Property.h"

#include <atomic>
#include <numeric>

using namespace gm::rt;

/// A bucket with no more slots, or with no more work than a batch, is taken
/// whole, whatever its keys.
constexpr size_t kShortBucket = 32;

/// The rest of a slot's state is its rough weight, which saves a cache miss at
/// its offsets.
enum State : uint8_t { Pending = 1, Taken = 2, WeightUnit = 4 };
static_assert(Lane::kWasListed == (Pending | Taken));

// A weight is 2 or 3 times a power of two, halved: the exponent of a float, and
// the first bit of its fraction.
static uint8_t makeState(int64_t degree) {
  auto codeOf = [](float weight) {
    return std::bit_cast<uint32_t>(weight) >> 22;
  };
  return (codeOf(static_cast<float>(1 + degree)) - codeOf(1)) * WeightUnit;
}

static int64_t weightOf(uint8_t state) {
  int code = state / WeightUnit;
  return int64_t{2 + code % 2} << code / 2 >> 1;
}

static uint8_t asTaken(uint8_t state) { return (state & ~Pending) | Taken; }

Priorities Ordering::priorities() const {
  return {priority->values, priority->type, flip != 0};
}

Lane::Lane(Ordering &ordering)
    : ordering(ordering), states(ordering.frontier.numOwned) {}

std::span<uint8_t> Lane::statesOf(uint32_t group) {
  size_t first = group * kGroupSize;
  return {&states[first], std::min(kGroupSize, states.size() - first)};
}

void Lane::adopt(uint32_t group) {
  groups.push_back(group);
  const int64_t *row = ordering.frontier.graph.out.offsets + group * kGroupSize;
  for (uint8_t &state : statesOf(group)) {
    state = makeState(row[1] - row[0]);
    ++row;
  }
}

// Its own buckets may still list the slots, but drop any that is not pending.
void Lane::cede(uint32_t group, Lane &heir) {
  std::erase(groups, group);
  heir.groups.push_back(group);
  std::ranges::copy(statesOf(group), heir.statesOf(group).begin());
  std::ranges::fill(statesOf(group), 0);
  heir.spreadGroup(group);
}

void Lane::restart() {
  for (uint32_t group : groups)
    for (uint8_t &state : statesOf(group))
      state &= ~(Pending | Taken);
  grain = {};
  buckets.regrain(0, scratch);
}

bool Lane::isWaiting(uint32_t slot) const { return states[slot] & Pending; }

bool Lane::hasPending(uint32_t group) {
  uint8_t any = 0;
  for (uint8_t state : statesOf(group))
    any |= state;
  return any & Pending;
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
  else
    withNumbers(priority.type, priority.values, of);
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
    uint64_t differences = 0;
    for (uint64_t key : std::span(keys).first(block.size())) {
      least = std::min(least, key);
      differences |= key ^ keys[0];
    }
    // One by one, each push to the same bucket would wait for the last.
    Buckets::Place place = buckets.placeOf(keys[0]);
    if (differences >> buckets.bitsWithin(place) == 0)
      buckets.pushAll(place, block);
    else
      for (size_t i = 0; i < block.size(); ++i)
        buckets.push(keys[i], block[i]);
  }
  return least;
}

size_t Lane::keepWaiting(std::span<uint32_t> slots) const {
  const uint8_t *state = states.data();
  return keepWhere(slots, [&](uint32_t slot) { return state[slot] & Pending; })
      .size();
}

void Lane::enlist(std::span<const uint32_t> slots) {
  uint8_t *state = states.data();
  for (uint32_t slot : slots)
    state[slot] |= Pending;
  if (scans)
    return;
  uint64_t least = spread(slots);
  step.goesBackwards |= least < floor;
  step.frontSpreads |= least <= ordering.frontKey;
}

void Lane::file(std::span<const uint32_t> slots) {
  auto *flags = static_cast<uint8_t *>(ordering.frontier.values);
  for (uint32_t slot : slots)
    std::atomic_ref(flags[slot]).store(0, std::memory_order_relaxed);
  enlist(slots);
  floor = 0;
}

void Lane::fileInbox() {
  file(inbox);
  inbox.clear();
}

int64_t Lane::weigh(std::span<const uint32_t> slots, int64_t enough) const {
  int64_t work = 0;
  for (size_t i = 0; i < slots.size() && work < enough; ++i)
    work += states[slots[i]] & Pending ? weightOf(states[slots[i]]) : 0;
  return work;
}

bool Lane::isShort(std::span<const uint32_t> slots) const {
  if (slots.size() <= kShortBucket || slots.size() > kBatchWork)
    return slots.size() <= kShortBucket;
  return weigh(slots, kBatchWork + 1) <= kBatchWork;
}

void Lane::split(Buckets::Place place, std::optional<uint64_t> key) {
  buckets.enter(place, scratch);
  scratch.resize(keepWaiting(scratch));
  // Where all keys are the same, that saves passing through each level.
  if (!key && !scratch.empty())
    withKeys([&](auto keyOf) { key = keyOf(scratch[0]); });
  if (key)
    buckets.turnTo(place, *key);
  spread(scratch);
}

void Lane::regrain(unsigned bits) {
  // A change then costs little beside the period that led to it.
  if (buckets.count() > Grain::kPeriod / 2)
    bits = 0;
  if (bits == buckets.grain() || (bits != 0 && bits + 1 == buckets.grain()))
    return;
  buckets.regrain(bits, scratch);
  scratch.resize(keepWaiting(scratch));
  spread(scratch);
}

bool Lane::findLowest(Buckets::Place &place) {
  while (!buckets.empty()) {
    place = buckets.lowest();
    size_t size = buckets.at(place).size();
    // Entering a bucket folds up the levels below, which must be worth it.
    if (place.level == 0 || isShort(buckets.at(place)) ||
        buckets.countBelow(place.level) > 16 * size)
      return true;
    split(place);
  }
  return false;
}

void Lane::sortLowest() {
  Buckets::Place place{};
  findNext(place);
}

bool Lane::isWide(Buckets::Place place) {
  int64_t most = ordering.wideWork;
  const std::vector<uint32_t> &slots = buckets.at(place);
  return most != 0 && !ordering.inRounds && place.level == 0 &&
         slots.size() > kShortBucket && weigh(slots, most + 1) > most;
}

void Lane::followOrdering() {
  if (std::exchange(scans, ordering.window.has_value()) == scans)
    return;
  buckets.clear();
  if (!scans)
    for (uint32_t group : groups)
      spreadGroup(group);
}

void Lane::spreadGroup(uint32_t group) {
  if (!hasPending(group))
    return;
  scratch.resize(statesOf(group).size());
  std::iota(scratch.begin(), scratch.end(), group * kGroupSize);
  spread(std::span(scratch).first(keepWaiting(scratch)));
}

void Lane::scanWindow() {
  std::array<uint32_t, 2 * kGroupSize> slots;
  uint32_t *end = slots.data();
  for (; numScanned < groups.size() && end < slots.data() + kGroupSize;
       ++numScanned, cursor = (cursor + 1) % groups.size()) {
    if (!hasPending(groups[cursor]))
      continue;
    size_t first = groups[cursor] * kGroupSize;
    size_t next = groups[(cursor + 1) % groups.size()] * kGroupSize;
    end = listFlagged(ordering.priorities(), *ordering.window, states.data(),
                      first, std::min(first + kGroupSize, states.size()), next,
                      end);
  }
  // A bucket is taken from its end.
  std::reverse(slots.data(), end);
  buckets.pushAll(buckets.placeOf(0), {slots.data(), end});
}

bool Lane::findNext(Buckets::Place &place) {
  if (scans && buckets.empty())
    scanWindow();
  return findLowest(place) && buckets.firstKey(place) <= ordering.lastKey &&
         !isWide(place);
}

bool Lane::hasRunOut() {
  Buckets::Place place{};
  return !findNext(place);
}

int64_t Lane::budgetFor(Buckets::Place place) const {
  if (ordering.inRounds)
    return INT64_MAX;
  return !scans && buckets.firstKey(place) > ordering.frontKey
             ? ordering.lead
             : ordering.budget;
}

void Lane::takeFrom(Buckets::Place place, int64_t limit,
                    std::vector<uint32_t> &taken) {
  constexpr size_t kBlock = 128;
  limit = std::min(limit, budgetFor(place));
  std::vector<uint32_t> &slots = buckets.at(place);
  uint8_t *state = states.data();
  int64_t work = step.work, rework = step.rework;
  size_t kept = slots.size(), size = taken.size();
  // A slot is listed once for each time that it improved, so many have been
  // taken already. A block drops those first, without a branch.
  while (kept != 0 && work < limit) {
    size_t first = kept - std::min(kept, kBlock);
    kept = first + keepWaiting({slots.data() + first, kept - first});
    taken.resize(size + kept - first);
    while (kept != first && work < limit) {
      uint32_t slot = slots[--kept];
      if (!(state[slot] & Pending))
        continue;
      int64_t weight = weightOf(state[slot]);
      work += weight;
      rework += state[slot] & Taken ? weight : 0;
      state[slot] = asTaken(state[slot]);
      taken[size++] = slot;
    }
  }
  taken.resize(size);
  slots.resize(kept);
  if (kept == 0)
    buckets.release(place);
  if (work != step.work && !scans)
    step.frontKey = std::min(
        step.frontKey, static_cast<gm_word>(buckets.firstKey(place) ^ kSign));
  step.work = work;
  step.rework = rework;
}

uint64_t Lane::fill(std::vector<uint32_t> &taken, int64_t most) {
  int64_t limit = ordering.inRounds ? INT64_MAX : step.work + most;
  // A window has no order that a long batch could upset.
  int64_t enough =
      std::min(ordering.budget, step.work + (scans ? most : kBatchWork));
  int64_t work = step.work;
  uint64_t least = 0;
  for (Buckets::Place place{};
       step.work < enough && findNext(place) && step.work < budgetFor(place);) {
    if (taken.empty())
      least = buckets.firstKey(place);
    takeFrom(place, limit, taken);
  }
  // A wide step needs a bucket of one key.
  if (taken.empty() || scans || ordering.inRounds || ordering.wideWork != 0)
    return least;
  if (auto bits = grain.note(least, step.work - work))
    regrain(*bits);
  return least;
}

std::span<const uint32_t> Lane::take(bool together, int64_t most) {
  batch.clear();
  floor = 0;
  if (together && !ordering.inRounds) {
    if (step.work >= ordering.budget)
      ordering.isOver.raise();
    if (ordering.isOver)
      return batch;
  }
  uint64_t least = fill(batch, most);
  if (!ordering.inRounds && !batch.empty())
    floor = least;
  return batch;
}

StepStatus Lane::describe() {
  numScanned = 0;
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
  uint8_t *state = states.data();
  uint64_t key = static_cast<uint64_t>(wideKey) ^ kSign;
  // The key may be another lane's. What this step finds will be near it, and
  // would be filed twice if it went to a higher level first.
  if (Buckets::Place far = buckets.placeOf(key); far.level != 0)
    split(far, key);
  Buckets::Place place = buckets.placeOf(key);
  std::vector<uint32_t> &slots = buckets.at(place);
  // The slots for `wide` move to the front, and those of other keys aside.
  scratch.clear();
  uint32_t *end = slots.data();
  withKeys([&](auto keyOf) {
    for (uint32_t slot : slots) {
      if (!(state[slot] & Pending))
        continue;
      if (keyOf(slot) != key) {
        scratch.push_back(slot);
        continue;
      }
      state[slot] = asTaken(state[slot]);
      if (!std::exchange(flags[slot], 1))
        *end++ = slot;
    }
  });
  appendAtomically(wide.members, {slots.data(), end});
  slots.assign(scratch.begin(), scratch.end());
  if (slots.empty())
    buckets.release(place);
}
