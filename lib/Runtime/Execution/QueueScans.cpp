//===- QueueScans.cpp - Finding the updates that were only stored ---------===//
//
// Each thread files the slots of its own groups. One that read another's array
// would take every line of it out of that one's cache, and between two dies
// that costs as much as the step itself. So they exchange parcels.
//
// No thread can help another with its scan. Where no other rank waits for what
// it finds, the scan therefore opens the next step rather than closes this one.
// A thread that is done first then takes more of the edges.
//
//===----------------------------------------------------------------------===//

#include "State.h"
#include "Team.h"

using namespace gm::rt;

int Queue::threadOf(size_t group) const {
  return laneOfGroup[group] % seat.size;
}

template <typename Action>
void Queue::forEachGroup(bool isOwn, Action action) const {
  const Graph &graph = ordering.frontier.graph;
  // Lazy updates go to neighbours.
  auto isLinked = [&](size_t group) {
    auto first = static_cast<int64_t>(group * kGroupSize);
    return first < graph.endOfLinked ||
           std::min<int64_t>(first + kGroupSize, graph.num_slots) >
               graph.num_owned;
  };
  auto seek = [&](size_t group) {
    while (group < laneOfGroup.size() &&
           ((threadOf(group) == seat.index) != isOwn || !isLinked(group)))
      ++group;
    return group;
  };
  for (size_t group = seek(0), next = 0; group < laneOfGroup.size();
       group = next) {
    next = seek(group + 1);
    action(group, next);
  }
}

void Queue::moveHorizon() {
  isScanPutOff = false;
  // A checkpoint saves only what the lanes know of, and stripes keep no copies.
  if (desk().updates == GM_EAGER || world.takesCheckpoints || isStriped)
    return;
  Horizon::Step step;
  step.canDraft = desk().updates == GM_DRAFTED;
  for (Desk &each : desks) {
    if (each.hasCopy)
      step.copies.push_back(each.best);
    if (each.hasDrafts)
      step.drafts.push_back(each.draftStorage.data());
    step.numMisfits += std::exchange(each.numMisfits, 0);
  }
  for (const Lane &lane : lanes)
    step.work += lane.work();
  step.hasRunOut = std::ranges::all_of(lanes, &Lane::hasRunOut);
  horizon.move(std::move(step));
  if (!seat.isInTeam || horizon.news() == Horizon::News::None)
    return;
  for (Desk &each : desks)
    each.parcels.reset(laneOfGroup.size());
  // Whether the next step is wide depends on all the slots.
  isScanPutOff = world.size == 1 && ordering.wideWork == 0;
}

template <typename T, typename List>
void Queue::packParcels(const T *array, List list) {
  forEachGroup(/*isOwn=*/false, [&](size_t group, size_t next) {
    desk().parcels.pack(group, array, list(group, next));
  });
}

template <typename T, typename Merge>
void Queue::openParcels(size_t group, size_t next, T *array, Merge merge) {
  for (const Desk &sender : std::span(desks).first(seat.size))
    if (&sender != &desk())
      sender.parcels.open(group, next, array, merge);
}

// A thread's copy thus learns the best values of its own slots, and lets fewer
// updates through in vain.
void Queue::fileFromCopies() {
  Desk &own = desk();
  std::vector<void *> copies;
  for (Desk &absent : std::span(desks).subspan(seat.isInTeam ? seat.size : 0))
    if (absent.hasCopy)
      copies.push_back(absent.best);
  if (seat.isInTeam)
    copies.push_back(own.best);
  Priorities values = ordering.priorities(), copy = values.in(own.best);
  std::array<uint32_t, kGroupSize> slots;
  auto listCopy = [&](size_t group, size_t next) {
    auto [owned, mirrors] = horizon.reveal(group, next, copy, {}, slots.data());
    return std::span(owned.data(), owned.size() + mirrors.size());
  };
  copy.visit([&]<typename T>(T *array, auto better) {
    auto merge = [&](T old, T offer) { return std::min(old, offer, better); };
    packParcels(array, listCopy);
    forEachGroup(/*isOwn=*/true, [&](size_t group, size_t next) {
      openParcels(group, next, array, merge);
      auto [owned, mirrors] =
          horizon.reveal(group, next, values, copies, slots.data());
      lanes[laneOfGroup[group]].enlist(owned);
      own.outbox->noteChanged(mirrors);
    });
  });
}

void Queue::fileFromDrafts() {
  std::vector<Drafts *> absent;
  for (Desk &each : std::span(desks).subspan(seat.size))
    if (each.hasDrafts)
      absent.push_back(&each.draftStorage);
  Drafts &drafts = ownDrafts();
  uint16_t *array = drafts.data(), limit = horizon.draftLimit();
  std::array<uint32_t, 2 * kGroupSize> room;
  uint32_t *slots = room.data(), *spare = slots + kGroupSize;
  auto takeNew = [&](size_t group, size_t next) {
    return drafts.takeNew(group, next, limit, slots);
  };
  packParcels(array, takeNew);
  Priorities values = ordering.priorities();
  auto file = [&](std::span<uint32_t> due) {
    std::span improved = drafts.apply(due, horizon.draftScale(), values);
    if (improved.empty())
      return;
    auto mirrors =
        std::ranges::lower_bound(improved, ordering.frontier.numOwned);
    lanes[laneOf(improved[0])].enlist({improved.begin(), mirrors});
    if (mirrors != improved.end())
      desk().outbox->noteChanged({mirrors, improved.end()});
  };
  // A group waits for its values while the next is scanned.
  std::span<uint32_t> waiting;
  forEachGroup(/*isOwn=*/true, [&](size_t group, size_t next) {
    openParcels(group, next, array, Drafts::merge);
    for (Drafts *other : absent)
      for (uint32_t slot : other->takeNew(group, next, limit, slots))
        array[slot] = Drafts::merge(array[slot], other->data()[slot]);
    std::span due = takeNew(group, next);
    for (uint32_t slot : due)
      __builtin_prefetch(static_cast<int32_t *>(values.values) + slot);
    file(std::exchange(waiting, due));
    std::swap(slots, spare);
  });
  file(waiting);
}

void Queue::fileRevealed() {
  for (size_t lane = seat.index; lane < lanes.size(); lane += seat.size)
    lanes[lane].followOrdering();
  if (horizon.news() == Horizon::News::InCopies)
    fileFromCopies();
  else if (horizon.news() == Horizon::News::InDrafts)
    fileFromDrafts();
}
