//===- Queue.cpp - A frontier that hands out its best nodes first ---------===//

#include "Flags.h"
#include "Plan.h"
#include "Portions.h"
#include "State.h"
#include "Team.h"

#include "gm/Runtime/Comm/Superstep.h"

#include <atomic>

using namespace gm::rt;

/// The edges per step: enough to pay for an exchange, and few enough that news
/// from other ranks comes in time.
constexpr int64_t kLeastBudget = 1 << 12, kMostBudget = 1 << 20;
/// Nodes of one key are wide if they have this share of a lane's edges.
constexpr int64_t kWideShare = 20;
/// Priority order gives way to rounds after this many passes over the graph.
constexpr int64_t kMostPasses = 64;
/// Without rounds, a step has this share of the budget, and a rank may do this
/// many budgets before it hears from all others.
constexpr int64_t kStepsPerBudget = 4, kBudgetsPerWave = 2;

Queue::Queue(Property &frontier)
    : ordering{frontier}, desks(countLanes()),
      horizon(ordering, countLanes(),
              [this](uint32_t slot) -> const Lane & {
                return lanes[laneOf(slot)];
              }),
      stripeWidths(countLanes()) {
  for (int lane = 0; lane < countLanes(); ++lane)
    lanes.emplace_back(ordering);
  assignLanes();
  for (Desk &each : desks) {
    each.memory.resize(lanes.size() + 1);
    // The spare ones keep two threads' bins out of one cache line.
    each.binStorage = Array<gm_bin>(lanes.size() + 8);
    each.improved = &each.binStorage[lanes.size()];
    each.lanes = laneOfGroup.data();
    each.bins = each.binStorage.data();
    each.mailboxes = std::vector<Offer>(isStriped ? lanes.size() : 0);
  }
}

Queue::Desk &Queue::desk() { return desks[seat.index]; }

Queue::~Queue() = default;

void Queue::handOut() {
  gm_slot_list &list = ordering.frontier.members;
  std::span members(list.slots, std::exchange(list.count, 0));
  if (lanes.size() == 1)
    return lanes[0].file(members);
  for (uint32_t slot : members)
    lanes[laneOf(slot)].inbox.push_back(slot);
  for (Lane &lane : lanes) {
    for (uint32_t slot : lane.forOthers)
      lanes[laneOf(slot)].inbox.push_back(slot);
    lane.forOthers.clear();
  }
}

void Queue::forEachLane(int64_t work,
                        const std::function<void(size_t)> &action) {
  auto share = [&] {
    for (size_t lane = seat.index; lane < lanes.size(); lane += seat.size)
      action(lane);
  };
  if (lanes.size() == 1 || work < leastWorkForThreads())
    share();
  else
    inTeam(countLanes(), share);
}

// Each lane reads the whole list, which takes less than to deal it out.
bool Queue::fileInTeam(std::span<const uint32_t> slots, Filing filing) {
  if (lanes.size() == 1 || seat.isInTeam ||
      std::ssize(slots) < std::max<int64_t>(leastWorkForThreads(), 1))
    return false;
  forEachLane(std::ssize(slots), [&](size_t number) {
    std::array<uint32_t, kGroupSize> room;
    for (size_t done = 0; done < slots.size(); done += room.size()) {
      std::span block(room.data(), std::min(room.size(), slots.size() - done));
      std::ranges::copy(slots.subspan(done, block.size()), block.begin());
      (lanes[number].*filing)(keepWhere(
          block, [&](uint32_t slot) { return laneOf(slot) == number; }));
    }
    lanes[number].sortLowest();
  });
  return true;
}

void Queue::fileMembers() {
  gm_slot_list &list = ordering.frontier.members;
  if (fileInTeam({list.slots, list.slots + list.count}, &Lane::file))
    list.count = 0;
  handOut();
  for (Lane &lane : lanes)
    lane.fileInbox();
}

void Queue::collect(size_t number) {
  Lane &lane = lanes[number];
  if (!seat.isInTeam) {
    handOut();
    return lane.fileInbox();
  }
  for (uint32_t slot : appendedTo(ordering.frontier.members).drain())
    (laneOf(slot) == number ? lane.inbox : lane.forOthers).push_back(slot);
  lane.fileInbox();
  // A thread that has improved a node and seen its flag set counts on this one
  // to read the new value.
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

std::span<const uint32_t> Queue::takeOrHelp() {
  Desk &own = desk();
  std::span<const uint32_t> batch;
  auto attempt = [&] {
    own.helped = own.helped % (lanes.size() - 1) + 1;
    batch = lanes[seat.index].takeOrHelp(
        lanes[(seat.index + own.helped) % lanes.size()]);
    if (!batch.empty())
      return true;
    if (!std::exchange(own.hasRunOut, true))
      --ordering.numBusy;
    return ordering.numBusy == 0;
  };
  if (!attempt())
    spinInTeam(attempt);
  return batch;
}

bool Queue::isLaneEach() const {
  return seat.isInTeam && lanes.size() == static_cast<size_t>(seat.size);
}

bool Queue::isAbreast() const {
  return isLaneEach() && desks[seat.index].outbox && isStriped &&
         !ordering.inRounds;
}

std::optional<std::span<const uint32_t>> Queue::takeFor(size_t lane) {
  if (isAbreast())
    return takeAbreast();
  // Threads that hand their updates over write nothing else, so any of them can
  // take any slot.
  bool helps = isLaneEach() && seat.size > 1 && desk().outbox && !isStriped;
  std::span batch = helps ? takeOrHelp() : lanes[lane].take(isLaneEach());
  return batch.empty() ? std::nullopt : std::optional(batch);
}

std::optional<std::span<const uint32_t>> Queue::take() {
  Desk &own = desk();
  if (!std::exchange(own.hasBegun, true) && isScanPutOff)
    fileRevealed();
  fileImproved();
  for (size_t lane = 0;
       (lane = seat.index + own.turn * seat.size) < lanes.size(); ++own.turn) {
    collect(lane);
    if (auto batch = takeFor(lane))
      return batch;
  }
  // A last, empty batch lets the thread apply what the others have for it.
  if (seat.isInTeam && !std::exchange(own.hasMet, true)) {
    whileTeamWaits([&] {
      wasAbreast = isAbreast();
      moveHorizon();
    });
    receiveLetters();
    return std::span<const uint32_t>();
  }
  leaveStep();
  return std::nullopt;
}

void Queue::leaveStep() {
  Desk &own = desk();
  if (!seat.isInTeam)
    moveHorizon();
  if (!isScanPutOff)
    fileRevealed();
  for (size_t lane = seat.index; seat.isInTeam && lane < lanes.size();
       lane += seat.size) {
    collect(lane);
    lanes[lane].sortLowest();
  }
  own.turn = own.workAtRelay = 0;
  own.hasBegun = own.hasMet = own.hasRunOut = false;
  own.updates = GM_EAGER;
  own.outbox = nullptr;
  if (!seat.isInTeam)
    endStep();
  else if (seat.index == 0)
    afterTeam([this] { endStep(); });
}

void Queue::describe() {
  mine = {};
  for (Lane &lane : lanes) {
    StepStatus status = lane.describe();
    combine(StepStatus::kPlan, &status.isActive, &mine.isActive);
  }
  mine.isActive |= horizon.isActive();
  riding = mine;
}

void Queue::endStep() {
  if (wasAbreast)
    balanceStripes();
  describe();
  if (isAsynchronous)
    return;
  ride = Ride::Waiting;
  gm_ride(&riding.isActive, StepStatus::kPlan,
          std::size(StepStatus::kPlan) / 2);
  nextSuperstep.onArrival([this] { ride = Ride::Arrived; });
}

void Queue::adapt(int64_t work, int64_t rework, bool goesBackwards) {
  const Graph &graph = ordering.frontier.graph;
  totalWork += work;
  totalRework += rework;
  if (rework * 3 > work && isWasteful())
    budget = std::max(budget / 2, kLeastBudget);
  else if (rework * 8 <= work && work >= budget)
    budget = std::min(budget * 2, kMostBudget);
  // With negative lengths, best-first order can take exponential time.
  ordering.inRounds |= goesBackwards || totalWork / kMostPasses >
                                            graph.num_nodes + graph.num_edges;
}

void Queue::adaptLead(const StepStatus &status) {
  uint64_t key = static_cast<uint64_t>(status.frontKey) ^ kSign;
  bool stays = key <= ordering.frontKey && status.frontSpreads;
  ordering.lead = std::clamp(stays ? ordering.lead / 4 : ordering.lead * 2,
                             kLeastBudget, budget);
  ordering.frontKey = status.frontKey == StepStatus::kNoKey ? 0 : key;
}

// Stripes whose updates wait for the end of the step need short steps. After
// little work, the next step runs without threads.
int64_t Queue::limit(int64_t edges) const {
  if (!isStriped || ordering.inRounds)
    return edges;
  bool staysAbreast = wasAbreast && mine.work >= leastWorkForThreads();
  return std::min(edges, staysAbreast ? StripeWidths::kStepWork : kLeastBudget);
}

void Queue::prepare(Property &priority, gm_reduction kind, bool allowsWide) {
  const Graph &graph = ordering.frontier.graph;
  ordering.priority = &priority;
  for (Signal *signal :
       {&ordering.isOver, &ordering.isEnding, &ordering.hasHelper})
    signal->lower();
  ordering.numBusy = static_cast<int>(lanes.size());
  ordering.flip = kind == GM_MAX || kind == GM_OR ? ~uint64_t{0} : 0;
  ordering.wideWork = allowsWide
                          ? 1 + (graph.num_owned + graph.num_owned_edges) /
                                    kWideShare / std::ssize(lanes)
                          : 0;
  if (!std::exchange(isRunning, true)) {
    forEachLane(graph.num_owned / kIndicesPerEdge,
                [&](size_t lane) { lanes[lane].restart(); });
    budget = ordering.lead = kLeastBudget;
    totalWork = totalRework = workSinceWave = 0;
    ordering.inRounds = isAsynchronous = wasAbreast = isScanPutOff = false;
    mine = {};
    teamAtCopy = 0;
    horizon.restart();
    for (Desk &each : desks) {
      each.hasCopy = each.hasDrafts = false;
      // The next loop may have records of another size.
      std::ranges::fill(each.binStorage, gm_bin{});
    }
  }
}

gm_step Queue::advance(Property &priority, gm_reduction kind, Property *wide) {
  prepare(priority, kind, wide != nullptr);
  if (ride == Ride::None) {
    fileMembers();
    describe();
    gm_all_reduce(&riding.isActive, StepStatus::kPlan,
                  std::size(StepStatus::kPlan) / 2);
  } else {
    handOut();
    if (ride == Ride::Waiting)
      gm_exchange();
  }
  ride = Ride::None;
  adapt(riding.work, riding.rework, riding.goesBackwards != 0);
  adaptLead(riding);
  ordering.budget = limit(budget);
  wasAbreast = false;
  ordering.isForgiving = !isWasteful() && ordering.lead >= budget / 2;
  isRunning = riding.isActive != 0;
  if (!isRunning)
    return GM_DONE;
  if (!wide || ordering.inRounds || riding.wideKey == StepStatus::kNoKey ||
      riding.wideKey != riding.lowestKey)
    return GM_NARROW;
  forEachLane(ordering.wideWork, [&](size_t lane) {
    lanes[lane].fileInbox();
    lanes[lane].takeWide(riding.wideKey, *wide);
  });
  return GM_WIDE;
}

bool Queue::progress(Property &priority, gm_reduction kind, Outbox &outbox) {
  prepare(priority, kind, false);
  handOut();
  isAsynchronous = true;
  if (!outbox.tide) {
    std::vector<int> ranks;
    ranks.reserve(outbox.graph.peers.size());
    for (const Peer &peer : outbox.graph.peers)
      ranks.push_back(peer.rank);
    outbox.tide = std::make_unique<Tide>(std::move(ranks));
    mine.isActive = 1;
  }
  // What has just arrived is not in `mine` yet, but made this rank busy. The
  // wave that takes that news along is followed by a step, which sees the
  // nodes.
  Tide::Wave &news = outbox.tide->mine;
  news.busy |= mine.isActive || outbox.holdsBack();
  news.work += mine.work;
  news.rework += mine.rework;
  news.goesBackwards |= mine.goesBackwards;
  workSinceWave += mine.work;
  if (std::optional<Tide::Wave> wave = outbox.tide->turn()) {
    if (wave->isCalm()) {
      outbox.tide.reset();
      return isRunning = false;
    }
    adapt(wave->work, wave->rework, wave->goesBackwards != 0);
    workSinceWave = 0;
  }
  ordering.isForgiving = !isWasteful();
  bool isAhead = workSinceWave > kBudgetsPerWave * budget * std::ssize(lanes);
  ordering.budget = ordering.lead =
      isAhead ? 0 : limit(budget / kStepsPerBudget);
  wasAbreast = false;
  return true;
}

Queue &gm::rt::queueOf(gm_property *frontier) {
  if (!unwrap(frontier).queue)
    abortRun("error: a queue is read before it is advanced");
  return *unwrap(frontier).queue;
}

static Queue &makeQueue(gm_property *handle) {
  Property &frontier = unwrap(handle);
  if (!frontier.queue)
    frontier.queue = std::make_unique<Queue>(frontier);
  return *frontier.queue;
}

gm_step gm_queue_advance(gm_property *queue, gm_property *priority,
                         gm_reduction kind, gm_property *wide) {
  return makeQueue(queue).advance(unwrap(priority), kind,
                                  wide ? &unwrap(wide) : nullptr);
}

int32_t gm_queue_progress(gm_property *queue, gm_property *priority,
                          gm_reduction kind, gm_outbox *outbox) {
  // A rank that has failed could not find the others between two waves.
  if (world.sharesFailures)
    return gm_queue_advance(queue, priority, kind, nullptr) != GM_DONE;
  return makeQueue(queue).progress(unwrap(priority), kind,
                                   *static_cast<Outbox *>(outbox));
}

int32_t gm_queue_take(gm_property *frontier, gm_list *slots) {
  std::optional<std::span<const uint32_t>> batch = queueOf(frontier).take();
  *slots = batch ? gm_list{batch->data(), std::ssize(*batch)} : gm_list{};
  return batch.has_value();
}
