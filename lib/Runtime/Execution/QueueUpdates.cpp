//===- QueueUpdates.cpp - How a step's updates reach their lanes ----------===//
//
// This is the runtime's side of `gm_sorter`. A thread reads another's bins only
// after all have met, and the reduced values of other lanes only before any has
// started.
//
//===----------------------------------------------------------------------===//

#include "State.h"
#include "Team.h"

using namespace gm::rt;

void Queue::assignLanes() {
  const Graph &graph = ordering.frontier.graph;
  auto workBefore = [&](size_t group) {
    int64_t slot = std::min<int64_t>(group << GM_GROUP_BITS, graph.num_owned);
    return slot + graph.out.offsets[slot];
  };
  laneOfGroup.resize((graph.num_slots >> GM_GROUP_BITS) + 1);
  int64_t total = workBefore(laneOfGroup.size());
  numStripes = world.size == 1 ? countStripes(graph, std::ssize(lanes)) : 1;
  std::vector<int64_t> loads(lanes.size());
  for (size_t group = 0; group < laneOfGroup.size(); ++group) {
    int64_t before = workBefore(group), work = workBefore(group + 1) - before;
    // Hubs are dealt out. Other slots stay with their neighbours.
    size_t lane = std::ranges::min_element(loads) - loads.begin();
    if (work == 0)
      lane = group % lanes.size();
    else if (!graph.hasHubsFirst)
      lane = before * lanes.size() * numStripes / total % lanes.size();
    laneOfGroup[group] = lane;
    loads[lane] += work;
    if (work != 0)
      lanes[lane].adopt(group);
  }
}

int Queue::threadOf(size_t group) const {
  return laneOfGroup[group] % seat.size;
}

template <typename Action>
void Queue::forEachGroup(bool isOwn, Action action) const {
  auto seek = [&](size_t group) {
    while (group < laneOfGroup.size() &&
           (threadOf(group) == seat.index) != isOwn)
      ++group;
    return group;
  };
  for (size_t group = seek(0), next = 0; group < laneOfGroup.size();
       group = next) {
    next = seek(group + 1);
    action(group, next);
  }
}

void Queue::renewCopy(Property &reduced) {
  Desk &own = desk();
  // It may hold the only trace of an update beyond the horizon.
  if (std::exchange(own.hasCopy, true) && horizon.isActive())
    return;
  if (!own.copy || own.copy->type != reduced.type)
    own.copy =
        std::make_unique<Property>(reduced.graph, GM_NODE, reduced.type, false);
  own.best = own.copy->values;
  std::copy(reduced.at(0), reduced.at(reduced.numValues), own.copy->at(0));
}

// A stale copy lets through updates that their lane then drops. Values change
// less and less often, so copies are renewed when the work has grown fourfold.
gm_sorter &Queue::sorter(Outbox &outbox, bool isLazy) {
  Desk &own = desk();
  own.outbox = &outbox;
  own.isLazy = isLazy;
  own.horizon = horizon.bound();
  Property &reduced = outbox.reduced();
  if (!seat.isInTeam ||
      (teamAtCopy == seat.size && valuesAtCopy == reduced.values &&
       totalWork <= 4 * workAtCopy + reduced.graph.num_slots / 8))
    return own;
  renewCopy(reduced);
  whileTeamWaits([&] {
    teamAtCopy = seat.size;
    valuesAtCopy = reduced.values;
    workAtCopy = totalWork;
  });
  return own;
}

void Queue::growBin(gm_bin &bin, size_t recordBytes) {
  constexpr size_t kLeastRecords = 1024;
  Array<char> &memory = desk().memory[&bin - desk().bins];
  size_t used = bin.next ? bin.next - memory.data() : 0;
  if (used + recordBytes > memory.size()) {
    Array<char> larger(std::max(2 * used, kLeastRecords * recordBytes));
    std::copy_n(memory.data(), used, larger.data());
    memory = std::move(larger);
  }
  bin = {memory.data() + used, memory.end() - memory.size() % recordBytes};
}

bool Queue::nextMail(gm_list &bytes) {
  Desk &own = desk();
  size_t senders = own.hasMet ? seat.size : 1;
  for (;; ++own.binsRead) {
    size_t lane = seat.index + own.binsRead / senders * seat.size;
    if (lane >= lanes.size())
      break;
    Desk &sender = own.hasMet ? desks[own.binsRead % senders] : own;
    char *first = sender.memory[lane].data();
    if (!sender.bins[lane].next || sender.bins[lane].next == first)
      continue;
    bytes = {first, std::exchange(sender.bins[lane].next, first) - first};
    return true;
  }
  own.binsRead = 0;
  return false;
}

void Queue::fileImproved() {
  Desk &own = desk();
  char *memory = own.memory.back().data();
  if (!own.improved->next || own.improved->next == memory)
    return;
  char *end = std::exchange(own.improved->next, memory);
  std::span slots =
      own.outbox->takeMirrors({reinterpret_cast<uint32_t *>(memory),
                               reinterpret_cast<uint32_t *>(end)});
  if (lanes.size() == static_cast<size_t>(seat.size))
    return lanes[seat.index].enlist(slots);
  own.byLane.resize(lanes.size());
  for (uint32_t slot : slots)
    own.byLane[laneOf(slot)].push_back(slot);
  for (size_t lane = seat.index; lane < lanes.size(); lane += seat.size) {
    lanes[lane].enlist(own.byLane[lane]);
    own.byLane[lane].clear();
  }
}

void Queue::moveHorizon() {
  // A checkpoint saves only what the lanes know of.
  if (!desk().isLazy || world.takesCheckpoints)
    return;
  std::vector<const void *> copies;
  for (Desk &each : desks)
    if (each.hasCopy)
      copies.push_back(each.best);
  int64_t work = 0;
  for (const Lane &lane : lanes)
    work += lane.work();
  horizon.move(work, std::ranges::all_of(lanes, &Lane::hasRunOut),
               std::move(copies));
}

// A thread that read another's copy would take every line of it out of that
// one's cache, and between two dies that costs as much as the step itself.
void Queue::packParcels() {
  Desk &own = desk();
  std::vector<size_t> capacities(seat.size);
  forEachGroup(/*isOwn=*/false, [&](size_t group, size_t) {
    capacities[threadOf(group)] += kGroupSize;
  });
  own.parcels.reset(capacities);
  Priorities copy = ordering.priorities().in(own.best);
  std::array<uint32_t, kGroupSize> slots;
  forEachGroup(/*isOwn=*/false, [&](size_t group, size_t next) {
    auto [owned, mirrors] = horizon.reveal(group, next, copy, {}, slots.data());
    own.parcels.add(threadOf(group), copy,
                    {owned.data(), owned.size() + mirrors.size()});
  });
}

// A thread's copy thus learns the best values of its own slots, and lets fewer
// updates through in vain.
void Queue::fileRevealed() {
  for (size_t lane = seat.index; lane < lanes.size(); lane += seat.size)
    lanes[lane].followOrdering();
  if (!horizon.hasNews())
    return;
  Desk &own = desk();
  std::span team = std::span(desks).first(seat.isInTeam ? seat.size : 0);
  std::vector<void *> copies;
  for (Desk &absent : std::span(desks).subspan(team.size()))
    if (absent.hasCopy)
      copies.push_back(absent.best);
  if (seat.isInTeam) {
    copies.push_back(own.best);
    packParcels();
    whileTeamWaits([] {});
  }
  Priorities values = ordering.priorities();
  std::vector<size_t> merged(team.size());
  std::array<uint32_t, kGroupSize> slots;
  forEachGroup(/*isOwn=*/true, [&](size_t group, size_t next) {
    for (size_t sender = 0; sender < team.size(); ++sender)
      merged[sender] = team[sender].parcels.mergeInto(
          seat.index, values.in(own.best), (group + 1) * kGroupSize,
          merged[sender]);
    auto [owned, mirrors] =
        horizon.reveal(group, next, values, copies, slots.data());
    lanes[laneOfGroup[group]].enlist(owned);
    own.outbox->noteChanged(mirrors);
  });
}

gm_sorter *gm_queue_sorter(gm_property *queue, gm_outbox *outbox,
                           int32_t isLazy) {
  return &queueOf(queue).sorter(*static_cast<Outbox *>(outbox), isLazy != 0);
}

void gm_queue_grow_bin(gm_property *queue, gm_bin *bin, int64_t bytes) {
  queueOf(queue).growBin(*bin, bytes);
}

int32_t gm_queue_mail(gm_property *queue, gm_list *bytes) {
  return queueOf(queue).nextMail(*bytes);
}
