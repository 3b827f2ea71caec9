//===- Horizon.cpp - How far ahead a queue lists its slots ----------------===//

#include "Horizon.h"
#include "Property.h"

#include <cmath>
#include <ranges>

using namespace gm::rt;

constexpr int64_t kSampleSize = 1024;
/// A window is between these shares of a rank's work. The sample says too
/// little about a smaller one.
constexpr int64_t kMostWindows = 64, kLeastWindows = 4;
/// With fewer units of work, a value hardly improves more than once.
constexpr int64_t kLeastUnits = 4;
/// The sample is looked at so often in a unit of work.
constexpr int64_t kLooksInUnit = 8;
/// At first it is looked at more often, since a few hubs can fill the queue.
/// This is the work that pays for a look.
constexpr int64_t kLeastPause = 16 * kSampleSize;
/// While a silent window has work left, its drafts are scanned so rarely.
constexpr int64_t kEdgesPerScannedDraft = 2;

/// The value next to `value` on the side of `worst`, which is another.
template <typename T>
static T nextWorse(T value, T worst) {
  if constexpr (std::is_floating_point_v<T>)
    return std::nextafter(value, worst);
  else
    return value < worst ? value + 1 : value - 1;
}

void Horizon::lift() {
  current = identity;
  planned = 0;
  ordering.lastKey = UINT64_MAX;
  ordering.window.reset();
}

void Horizon::restart() {
  passed = identity =
      identityOf(ordering.flip ? GM_MAX : GM_MIN, ordering.priority->type);
  lift();
  const Graph &graph = ordering.frontier.graph;
  fullWork = graph.num_owned + graph.out.offsets[graph.num_owned];
  unit = std::max(graph.num_slots * numLanes, fullWork / kMostWindows);
  verdict =
      kLeastUnits * unit < fullWork ? Verdict::Unknown : Verdict::Unusable;
  totalWork = workAtLook = workAtPlan = workAtScan = workInVain = 0;
  found = News::None;
  drafting = Drafting::NotYet;
}

int64_t Horizon::inSample(int64_t work) const {
  return work * kSampleSize / fullWork;
}

int64_t Horizon::pause() const {
  return std::min(workAtLook + kLeastPause, unit / kLooksInUnit);
}

void Horizon::takeSample() {
  const Graph &graph = ordering.frontier.graph;
  for (int64_t i = 0; i < kSampleSize; ++i) {
    int64_t work = fullWork * (2 * i + 1) / (2 * kSampleSize);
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

uint16_t Horizon::draftLimit() const {
  return scale.countBetter(ordering.priority->type == GM_FLOAT
                               ? codeOf(valueIn<float>(current))
                               : valueIn<int32_t>(current));
}

template <Draftable T, typename Better>
std::vector<T> Horizon::findDrafted(const T *values, Better better) const {
  for (uint32_t slot : sample) {
    __builtin_prefetch(values + slot);
    __builtin_prefetch(laneOf(slot).history() + slot);
    for (const uint16_t *drafts : last.drafts)
      __builtin_prefetch(drafts + slot);
  }
  std::vector<T> waiting;
  for (uint32_t slot : sample) {
    uint16_t best = Drafts::kNone;
    for (const uint16_t *drafts : last.drafts)
      best = std::min(best, drafts[slot]);
    T offer = scale.valueAt<T>(best / 2);
    if (Drafts::isNew(best) && better(offer, values[slot]))
      waiting.push_back(offer);
    else if (laneOf(slot).isWaiting(slot))
      waiting.push_back(values[slot]);
  }
  return waiting;
}

template <Draftable T>
void Horizon::tryDrafts(std::span<const T> waiting) {
  // From here on no scan reads the copies, so they must hold nothing new.
  if (drafting != Drafting::NotYet || !last.canDraft || passed != identity)
    return;
  if (auto fitting = DraftScale::after(waiting, ordering.flip != 0)) {
    scale = *fitting;
    drafting = Drafting::On;
  }
}

template <typename T, typename Better>
std::vector<T> Horizon::findWaiting(const T *values, Better better) const {
  if constexpr (Draftable<T>)
    if (isDrafting())
      return findDrafted(values, better);
  std::vector<T> seen(sample.size());
  std::ranges::transform(sample, seen.begin(), [&](uint32_t slot) {
    T best = values[slot];
    for (const void *copy : last.copies)
      best = std::min(best, static_cast<const T *>(copy)[slot], better);
    return best;
  });
  T worst = valueIn<T>(verdict == Verdict::Usable ? untouched : identity);
  size_t count = 0;
  for (size_t i = 0; i < seen.size(); ++i)
    if (better(seen[i], worst) && (!better(seen[i], valueIn<T>(current)) ||
                                   better(seen[i], values[sample[i]]) ||
                                   laneOf(sample[i]).isWaiting(sample[i])))
      seen[count++] = seen[i];
  seen.resize(count);
  return seen;
}

template <typename T, typename Better>
void Horizon::look(const T *values, Better better) {
  std::vector<T> waiting = findWaiting(values, better);
  auto countInside = [&] {
    return std::ranges::count_if(
        waiting, [&](T value) { return better(value, valueIn<T>(current)); });
  };
  int64_t left = countInside();
  int64_t added = left + inSample(totalWork - workAtPlan) - planned;
  // What a lane may take before the next look. To leave enough for all of them
  // would start each window long before the last one is used up.
  int64_t soon = inSample(ordering.budget + pause());
  // At first the values still change order too much, and windows stay small.
  int64_t numSlots = ordering.frontier.graph.num_slots;
  bool mayScan = ordering.isForgiving && totalWork >= numSlots + numSlots / 2;
  if (left >= soon && added < planned && (ordering.window || !mayScan))
    return;

  T before = valueIn<T>(current), none = valueIn<T>(identity);
  // To go on scanning costs less than to start. Each further lane adds a scan,
  // but also updates to hand over.
  int64_t least = ordering.window && ordering.isForgiving
                      ? inSample(unit) / kLooksInUnit
                      : inSample(unit / numLanes / 2) + soon;
  lift();
  if (std::ssize(waiting) < least)
    return;
  if constexpr (Draftable<T>)
    tryDrafts<T>(waiting);
  if (verdict == Verdict::Unknown && !isDrafting())
    verdict =
        findUntouched(values, better) ? Verdict::Usable : Verdict::Unusable;
  if (verdict == Verdict::Unusable)
    return;

  int64_t count =
      std::max(soon + inSample(unit / 16),
               inSample(std::min(totalWork, fullWork / kLeastWindows)));
  if (count < std::ssize(waiting)) {
    std::ranges::nth_element(waiting, waiting.begin() + count, better);
    current = wordOf(nextWorse(waiting[count], none));
    ordering.lastKey = toKey(waiting[count]) ^ ordering.flip;
  }
  if (mayScan)
    ordering.window = current;
  if (!better(before, valueIn<T>(current)))
    passed = current;
  planned = countInside();
  workAtPlan = totalWork;
}

void Horizon::place() {
  // Whatever the sample says, no step in vain follows another.
  if (ordering.inRounds || (last.work == 0 && ordering.budget != 0))
    return lift();
  bool isDue =
      totalWork - workAtLook >= pause() || (last.hasRunOut && planned != 0);
  if (!isDue || verdict == Verdict::Unusable)
    return;
  workAtLook = totalWork;
  if (sample.empty())
    takeSample();
  ordering.priorities().visit(
      [&](auto *values, auto better) { look(values, better); });
}

bool Horizon::isScanDue(bool wasSilent) const {
  int64_t worthwhile =
      ordering.frontier.graph.num_slots * numLanes * kEdgesPerScannedDraft;
  return passed != current ||
         (wasSilent && (!isSilent() || last.hasRunOut ||
                        totalWork - workAtScan >= worthwhile));
}

void Horizon::move(Step step) {
  last = std::move(step);
  passed = current;
  totalWork += last.work;
  bool hasDrafted = isDrafting(), wasSilent = isSilent();
  if (hasDrafted && !wasSilent && current == identity)
    workInVain += last.work;
  if (hasDrafted && (last.numMisfits * kMisfitShare > last.work ||
                     workInVain > ordering.frontier.graph.num_slots / 2)) {
    drafting = Drafting::Over;
    lift();
  } else {
    place();
  }
  if (!hasDrafted)
    found = passed != current ? News::InCopies : News::None;
  else
    found = isScanDue(wasSilent) ? News::InDrafts : News::None;
  if (found != News::None || !wasSilent)
    workAtScan = totalWork;
}

std::pair<std::span<uint32_t>, std::span<uint32_t>>
Horizon::reveal(size_t group, size_t nextGroup, Priorities values,
                std::span<void *const> offers, uint32_t *slots) const {
  const Property &priority = *ordering.priority;
  size_t first = group * kGroupSize;
  size_t end = std::min(first + kGroupSize, priority.numValues);
  size_t middle = std::clamp(priority.numOwned, first, end);
  // What no update has touched is no better than this.
  gm_word far = current;
  values.visit([&]<typename T>(T *, auto better) {
    far = wordOf(std::min(valueIn<T>(far), valueIn<T>(untouched), better));
  });
  size_t next = nextGroup * kGroupSize;
  uint32_t *mirrors =
      listNew(values, offers, passed, far, first, middle, next, slots);
  return {{slots, mirrors},
          {mirrors, listNew(values, offers, passed, current, middle, end, next,
                            mirrors)}};
}
