//===- Horizon.cpp - How far ahead a queue lists its slots ----------------===//

#include "Horizon.h"
#include "Clones.h"
#include "Flags.h"
#include "Property.h"

#include <cmath>
#include <ranges>

using namespace gm::rt;

constexpr int64_t kSampleSize = 1024;
/// Fewer slots of the sample say too little about a unit of work.
constexpr int64_t kLeastSamplesInUnit = 16;
/// The sample is looked at so often in a unit of work.
constexpr int64_t kLooksInUnit = 16;
constexpr size_t kGroupSize = size_t{1} << GM_GROUP_BITS;

template <typename T>
static T valueIn(gm_word word) {
  if constexpr (std::is_floating_point_v<T>)
    return static_cast<T>(toReal(word));
  else
    return static_cast<T>(word);
}

template <typename T>
static gm_word wordOf(T value) {
  if constexpr (std::is_floating_point_v<T>)
    return toWord(value);
  else
    return value;
}

/// The value next to `value` on the side of `worst`, which is another.
template <typename T>
static T nextWorse(T value, T worst) {
  if constexpr (std::is_floating_point_v<T>)
    return std::nextafter(value, worst);
  else
    return value < worst ? value + 1 : value - 1;
}

/// Calls `action` with the priority's array, and its order.
template <typename Action>
GM_INLINED static inline auto withValues(const Ordering &ordering,
                                                     Action action) {
  const Property &priority = *ordering.priority;
  auto of = [&]<typename T>(T *values) GM_INLINED {
    return ordering.flip ? action(values, std::greater<T>())
                         : action(values, std::less<T>());
  };
  if (priority.type == GM_INT)
    return of(static_cast<int32_t *>(priority.values));
  if (priority.type == GM_FLOAT)
    return of(static_cast<float *>(priority.values));
  if (priority.type == GM_DOUBLE)
    return of(static_cast<double *>(priority.values));
  return of(static_cast<int64_t *>(priority.values));
}

void Horizon::restart() {
  current = passed = identity =
      identityOf(ordering.flip ? GM_MAX : GM_MIN, ordering.priority->type);
  ordering.lastKey = UINT64_MAX;
  verdict = Verdict::Unknown;
  workSinceLook = 0;
}

//===----------------------------------------------------------------------===//
// Where it stands
//===----------------------------------------------------------------------===//

void Horizon::takeSample() {
  const Graph &graph = ordering.frontier.graph;
  int64_t total = graph.num_owned + graph.out.offsets[graph.num_owned];
  for (int64_t i = 0; i < kSampleSize; ++i) {
    int64_t work = total * (2 * i + 1) / (2 * kSampleSize);
    sample.push_back(*std::ranges::partition_point(
        std::views::iota(int64_t{0}, graph.num_owned), [&](int64_t slot) {
          return slot + graph.out.offsets[slot + 1] < work;
        }));
  }
}

template <typename T, typename Better>
bool Horizon::findUntouched(const T *values, Better better) {
  size_t numOwned = ordering.frontier.numOwned;
  auto slots = std::views::iota(size_t{0}, numOwned);
  auto idle = std::ranges::find_if(slots, [&](size_t slot) {
    return !(laneOf(slot).history()[slot] & Lane::kWasListed);
  });
  T worst = idle == slots.end() ? valueIn<T>(identity) : values[*idle];
  untouched = wordOf(worst);
  for (size_t first = 0; first < numOwned; first += kGroupSize) {
    const uint8_t *history = laneOf(first).history();
    unsigned misfits = 0;
    for (size_t slot = first; slot < std::min(first + kGroupSize, numOwned);
         ++slot)
      misfits |= (values[slot] != worst) &
                 !(better(values[slot], worst) &
                   ((history[slot] & Lane::kWasListed) != 0));
    if (misfits)
      return false;
  }
  return true;
}

template <typename T, typename Better>
void Horizon::place(const T *values, Better better, size_t unit) {
  T bound = valueIn<T>(current), none = valueIn<T>(identity);
  T worst = verdict == Verdict::Usable ? valueIn<T>(untouched) : none;
  std::array<T, kSampleSize> seen;
  std::ranges::transform(sample, seen.begin(), [&](uint32_t slot) {
    T best = values[slot];
    for (const void *copy : copies)
      best = std::min(best, static_cast<const T *>(copy)[slot], better);
    return best;
  });
  size_t waiting = 0, inside = 0;
  for (size_t i = 0; i < seen.size(); ++i) {
    bool isInside = better(seen[i], bound);
    if (better(seen[i], worst) &&
        (!isInside || laneOf(sample[i]).isWaiting(sample[i]))) {
      seen[waiting++] = seen[i];
      inside += isInside;
    }
  }
  if (inside >= unit && inside <= 3 * unit)
    return;

  T wanted = none;
  ordering.lastKey = UINT64_MAX;
  if (waiting > 3 * unit) {
    if (verdict == Verdict::Unknown)
      verdict =
          findUntouched(values, better) ? Verdict::Usable : Verdict::Unusable;
    if (verdict == Verdict::Unusable)
      return;
    T *last = seen.data() + 3 * unit - 1;
    std::nth_element(seen.data(), last, seen.data() + waiting, better);
    wanted = nextWorse(*last, none);
    ordering.lastKey = toKey(*last) ^ ordering.flip;
  }
  current = wordOf(wanted);
  if (!better(bound, wanted))
    passed = current;
}

void Horizon::move(int64_t work, int64_t numLanes,
                   std::vector<const void *> newCopies) {
  const Graph &graph = ordering.frontier.graph;
  copies = std::move(newCopies);
  passed = current;
  if (ordering.inRounds || (work == 0 && ordering.budget != 0)) {
    current = identity;
    ordering.lastKey = UINT64_MAX;
    return;
  }
  // A unit of work repays a scan, and lasts for a step.
  int64_t total = graph.num_owned + graph.out.offsets[graph.num_owned];
  int64_t unit = std::max(std::max(ordering.budget, graph.num_slots) * numLanes,
                          total * kLeastSamplesInUnit / kSampleSize);
  workSinceLook += work;
  bool mayHaveRunOut = current != identity && work < ordering.budget;
  if (!mayHaveRunOut && (verdict == Verdict::Unusable ||
                         workSinceLook < unit / kLooksInUnit ||
                         (current == identity && 3 * unit >= total)))
    return;
  workSinceLook = 0;
  if (sample.empty())
    takeSample();
  withValues(ordering, [&](auto *values, auto better) {
    place(values, better, unit * kSampleSize / total);
  });
}

//===----------------------------------------------------------------------===//
// Scans
//===----------------------------------------------------------------------===//

GM_CLONED
static void mergeValues(const Ordering &ordering, void *into, const void *from,
                        size_t first, size_t end) {
  withValues(ordering, [=]<typename T>(T *, auto better) GM_INLINED {
    auto *kept = static_cast<T *>(into);
    const auto *other = static_cast<const T *>(from);
    for (size_t slot = first; slot < end; ++slot)
      kept[slot] = better(other[slot], kept[slot]) ? other[slot] : kept[slot];
  });
}

/// Lists the slots, of at most a group, whose values are better than both
/// `to` and `limit`, but not better than `from`.
GM_CLONED
static uint32_t *listBetween(const Ordering &ordering, size_t first, size_t end,
                             gm_word from, gm_word to, gm_word limit,
                             uint32_t *slots) {
  std::array<uint8_t, kGroupSize> flags;
  withValues(ordering, [=, &flags]<typename T>(T *values, auto better) GM_INLINED {
    T near = valueIn<T>(from);
    T far = std::min(valueIn<T>(to), valueIn<T>(limit), better);
    for (size_t i = 0; i < end - first; ++i)
      flags[i] =
          better(values[first + i], far) && !better(values[first + i], near);
  });
  uint32_t *last = listFlags(flags.data(), 0, end - first, slots);
  for (uint32_t &slot : std::span(slots, last))
    slot += first;
  return last;
}

void Horizon::catchUp(void *copy) const {
  const Property &priority = *ordering.priority;
  mergeValues(ordering, copy, priority.values, 0, priority.numValues);
}

uint32_t *Horizon::reveal(size_t group, uint32_t *slots) const {
  const Property &priority = *ordering.priority;
  size_t first = group * kGroupSize;
  size_t end = std::min(first + kGroupSize, priority.numValues);
  size_t firstMirror = std::clamp(priority.numOwned, first, end);
  for (const void *copy : copies)
    mergeValues(ordering, priority.values, copy, first, end);
  slots = listBetween(ordering, first, firstMirror, passed, current, untouched,
                      slots);
  return listBetween(ordering, firstMirror, end, passed, current, identity,
                     slots);
}
