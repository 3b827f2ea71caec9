//===- QueueUpdates.cpp - How a step's updates reach their lanes ----------===//
//
// This is the runtime's side of `gm_sorter`. A thread reads another's bins only
// after all have met, and the reduced values of other lanes only before any has
// started.
//
//===----------------------------------------------------------------------===//

#include "State.h"
#include "Team.h"

#include <cstring>

using namespace gm::rt;

void Queue::assignLanes() {
  const Graph &graph = ordering.frontier.graph;
  auto workBefore = [&](size_t group) {
    int64_t slot = std::min<int64_t>(group << GM_GROUP_BITS, graph.num_owned);
    return slot + graph.out.offsets[slot];
  };
  laneOfGroup.resize((graph.num_slots >> GM_GROUP_BITS) + 1);
  int64_t total = workBefore(laneOfGroup.size());
  int64_t numStripes =
      world.size == 1 ? countStripes(graph, std::ssize(lanes)) : 1;
  isStriped = numStripes > 1;
  std::vector<int64_t> loads(lanes.size());
  for (size_t group = 0; group < laneOfGroup.size(); ++group) {
    int64_t before = workBefore(group), work = workBefore(group + 1) - before;
    // Hubs are dealt out. Other slots stay with their neighbours.
    size_t lane = std::ranges::min_element(loads) - loads.begin();
    if (work == 0)
      lane = group % lanes.size();
    else if (!graph.hasHubsFirst)
      lane = stripeWidths.laneAt(placeInRound.emplace_back(
          static_cast<double>(before * numStripes % total) /
          static_cast<double>(total)));
    laneOfGroup[group] = lane;
    loads[lane] += work;
    if (work != 0)
      lanes[lane].adopt(group);
  }
}

void Queue::balanceStripes() {
  std::vector<int64_t> work(lanes.size());
  std::ranges::transform(lanes, work.begin(), &Lane::work);
  if (!stripeWidths.adapt(work))
    return;
  for (size_t group = 0; group < placeInRound.size(); ++group) {
    size_t heir = stripeWidths.laneAt(placeInRound[group]);
    if (size_t old = std::exchange(laneOfGroup[group], heir); old != heir)
      lanes[old].cede(group, lanes[heir]);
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

Drafts &Queue::ownDrafts() {
  Desk &own = desk();
  if (!std::exchange(own.hasDrafts, true))
    own.draftStorage.reset(laneOfGroup.size());
  return own.draftStorage;
}

// A stale copy lets through updates that their lane then drops. Values change
// less and less often, so copies are renewed when the work has grown fourfold.
gm_sorter &Queue::sorter(Outbox &outbox, gm_updates updates) {
  Desk &own = desk();
  own.outbox = &outbox;
  own.updates = updates;
  own.horizon = horizon.bound();
  own.drafts = nullptr;
  own.own_lane = isStriped ? seat.index : -1;
  if (horizon.isDrafting()) {
    // Otherwise the threads would clear theirs only after this one.
    if (!seat.isInTeam && !own.hasDrafts && lanes.size() > 1)
      inTeam(countLanes(), [this] { ownDrafts(); });
    int32_t numUrgent = horizon.isSilent() ? 0 : horizon.draftLimit();
    own.drafts = ownDrafts().data();
    own.horizon = horizon.draftScale().codeAt(numUrgent);
    own.draft_span = kDraftRange - numUrgent;
    own.first_draft = 2 * numUrgent + 1;
    return own;
  }
  Property &reduced = outbox.reduced();
  if (isStriped)
    own.best = reduced.values;
  if (isStriped || !seat.isInTeam ||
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

template <typename Record>
void Queue::append(gm_bin &bin, Record record) {
  if (bin.next == bin.end)
    growBin(bin, sizeof record);
  std::memcpy(bin.next, &record, sizeof record);
  bin.next += sizeof record;
}

void Queue::passOn(uint32_t slot, uint32_t worseBy) {
  Desk &own = desk();
  DraftScale scale = horizon.draftScale();
  int32_t code = scale.worsen(static_cast<int32_t>(own.horizon), worseBy);
  uint32_t offset = scale.offsetOf(code);
  if (offset >= kDraftRange)
    ++own.numMisfits;
  else if (!own.draftStorage.admit(slot, offset))
    return;
  if (seat.isInTeam)
    return append(own.bins[laneOf(slot)],
                  std::array{slot, static_cast<uint32_t>(code)});
  visitDraftable(
      ordering.priorities(), [&]<typename T>(T *values, auto better) {
        if (auto value = std::bit_cast<T>(code); better(value, values[slot])) {
          values[slot] = value;
          append(*own.improved, slot);
        }
      });
}

bool Queue::nextMail(gm_list &bytes) {
  Desk &own = desk();
  if (std::exchange(own.hasLetters, false)) {
    bytes = {own.letters.data(), std::ssize(as_bytes(std::span(own.letters)))};
    return true;
  }
  size_t senders = own.hasMet ? seat.size : 1;
  for (;; ++own.binsRead) {
    size_t lane = seat.index + own.binsRead / senders * seat.size;
    if (lane >= lanes.size())
      break;
    Desk &sender = own.hasMet ? desks[own.binsRead % senders] : own;
    if (sender.isEmpty(lane))
      continue;
    std::span<char> records = sender.drain(lane);
    bytes = {records.data(), std::ssize(records)};
    return true;
  }
  own.binsRead = 0;
  return false;
}

void Queue::fileImproved() {
  Desk &own = desk();
  if (own.isEmpty(lanes.size()))
    return;
  std::span<char> bytes = own.drain(lanes.size());
  std::span slots =
      own.outbox->takeMirrors({reinterpret_cast<uint32_t *>(bytes.data()),
                               bytes.size() / sizeof(uint32_t)});
  if (lanes.size() == static_cast<size_t>(seat.size))
    return lanes[seat.index].enlist(slots);
  if (fileInTeam(slots, &Lane::enlist))
    return;
  own.byLane.resize(lanes.size());
  for (uint32_t slot : slots)
    own.byLane[laneOf(slot)].push_back(slot);
  for (size_t lane = seat.index; lane < lanes.size(); lane += seat.size) {
    lanes[lane].enlist(own.byLane[lane]);
    own.byLane[lane].clear();
  }
}

gm_sorter *gm_queue_sorter(gm_property *queue, gm_outbox *outbox,
                           gm_updates updates) {
  return &queueOf(queue).sorter(*static_cast<Outbox *>(outbox), updates);
}

void gm_queue_pass_on(gm_property *queue, int64_t slot, int32_t worseBy) {
  queueOf(queue).passOn(slot, worseBy);
}

void gm_queue_grow_bin(gm_property *queue, gm_bin *bin, int64_t bytes) {
  queueOf(queue).growBin(*bin, bytes);
}

int32_t gm_queue_mail(gm_property *queue, gm_list *bytes) {
  return queueOf(queue).nextMail(*bytes);
}
