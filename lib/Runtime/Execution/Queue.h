//===- Queue.h - A frontier that hands out its best nodes first -*- C++ -*-===//
//
// The compiler uses a queue only where any order gives the same result, so all
// of this is about speed. In each step every lane of every rank takes its own
// best nodes, and those that they add, until it has done a budget of edges.
// None waits for a global bucket: one that has nothing urgent helps a lane that
// is behind, or works ahead. The budget grows while few nodes come back, and
// shrinks when many do.
//
// That tells too late if one key spreads from rank to rank for many steps, and
// overrides all that was done ahead of it. So work beyond the least key has a
// budget of its own, which shrinks while that key stays.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_QUEUE_H
#define GM_RUNTIME_EXECUTION_QUEUE_H

#include "Horizon.h"
#include "Parcels.h"
#include "Stripes.h"

#include <deque>
#include <memory>
#include <optional>

namespace gm::rt {

class Outbox;

class Queue {
public:
  explicit Queue(Property &frontier);
  ~Queue();

  gm_step advance(Property &priority, gm_reduction kind, Property *wide);
  /// The same without waiting for other ranks; false at the end.
  bool progress(Property &priority, gm_reduction kind, Outbox &outbox);
  /// The calling thread's next slots; nothing at the end of the step.
  std::optional<std::span<const uint32_t>> take();
  /// Whether the slot has left the frontier for its lane, and is not yet taken.
  bool isWaiting(uint32_t slot) const {
    return lanes[laneOf(slot)].isWaiting(slot);
  }
  /// A guess at the work of the next step, in edges.
  int64_t expectedWork() const { return isScanPutOff ? INT64_MAX : mine.work; }

  /// What a thread keeps during a step.
  struct alignas(64) Desk : gm_sorter {
    Desk() : gm_sorter{} {}

    bool isEmpty(size_t bin) const {
      return !bins[bin].next || bins[bin].next == memory[bin].data();
    }
    /// Empties a bin, and lends its bytes until the next record is added.
    std::span<char> drain(size_t bin) {
      char *first = memory[bin].data();
      return {first, std::exchange(bins[bin].next, first)};
    }

    /// For each of `bins`, and then for `improved`.
    std::vector<Array<char>> memory;
    Array<gm_bin> binStorage;
    /// Behind `best`.
    std::unique_ptr<Property> copy;
    /// Whether that has been renewed in this loop.
    bool hasCopy = false;
    /// The same two for `drafts`.
    Drafts draftStorage;
    bool hasDrafts = false;
    /// The updates of this step that were out of their range.
    int64_t numMisfits = 0;
    /// Set in a step that uses the sorter.
    Outbox *outbox = nullptr;
    gm_updates updates = GM_EAGER;
    /// For sorting improved slots, if the thread has several lanes.
    std::vector<std::vector<uint32_t>> byLane;
    /// Whether it has asked for a batch in this step.
    bool hasBegun = false;
    /// How many of its lanes have ended the step.
    size_t turn = 0;
    /// Whether all threads have, so that their bins can be read, and how many
    /// of those this one has read.
    bool hasMet = false;
    size_t binsRead = 0;
    /// How far after its own the lane is that it last tried to help, and
    /// whether it has left `Ordering::numBusy`.
    size_t helped = 0;
    bool hasRunOut = false;
    /// Relayed records: those of one mailbox, and those taken out of all.
    std::vector<uint32_t> envelope, letters;
    /// Whether `letters` has yet to be lent.
    bool hasLetters = false;
    int64_t workAtRelay = 0;
    /// By sender.
    alignas(64) std::vector<Offer> mailboxes;
    /// What the horizon has just passed in the copy or the drafts.
    Parcels parcels;
  };
  Desk &desk();
  gm_sorter &sorter(Outbox &outbox, gm_updates updates);
  void growBin(gm_bin &bin, size_t recordBytes);
  void passOn(uint32_t slot, uint32_t worseBy);
  bool nextMail(gm_list &bytes);

private:
  void assignLanes();
  /// After a step, moves groups to the lanes that were faster in it.
  void balanceStripes();
  /// Brings the calling thread's copy up to date.
  void renewCopy(Property &reduced);
  template <typename Record>
  void append(gm_bin &bin, Record record);
  /// Those of the calling thread, which start empty in each loop.
  Drafts &ownDrafts();
  void prepare(Property &priority, gm_reduction kind, bool allowsWide);
  size_t laneOf(uint32_t slot) const {
    return laneOfGroup[slot >> GM_GROUP_BITS];
  }
  /// Which of the calling thread's team has a group's lane.
  int threadOf(size_t group) const;
  /// Of the groups that hold a neighbour, calls `action` with each that is this
  /// thread's, or each that is not, and with the next such group.
  template <typename Action>
  void forEachGroup(bool isOwn, Action action) const;
  /// Gives each member of the frontier to its lane.
  void handOut();
  /// The same, and the lanes file them.
  void fileMembers();
  using Filing = void (Lane::*)(std::span<const uint32_t>);
  /// If the slots are many, and no team runs, starts one in which each lane
  /// files its own. Returns whether it has.
  bool fileInTeam(std::span<const uint32_t> slots, Filing filing);
  /// Starts a team for `action` if there is enough work, in edges.
  void forEachLane(int64_t work, const std::function<void(size_t)> &action);
  /// Passes the calling thread's improved slots to their lanes, or the outbox.
  void fileImproved();
  /// Once all lanes have ended a step: one thread moves the horizon, and then
  /// each files its slots that have come inside.
  void moveHorizon();
  void fileRevealed();
  void fileFromCopies();
  void fileFromDrafts();
  /// Sets aside for the others what `list` finds in their groups of `array`.
  template <typename T, typename List>
  void packParcels(const T *array, List list);
  /// Merges what they have for one of this thread's groups.
  template <typename T, typename Merge>
  void openParcels(size_t group, size_t next, T *array, Merge merge);
  void collect(size_t lane);
  /// Whether the calling thread's team has a thread for each lane.
  bool isLaneEach() const;
  /// Whether its updates are relayed during the step.
  bool isAbreast() const;
  /// The next batch for the thread of a lane; nothing once that has ended.
  std::optional<std::span<const uint32_t>> takeFor(size_t lane);
  /// Slots of the calling thread's lane, or of one that is behind. It is empty
  /// once all lanes have run out.
  std::span<const uint32_t> takeOrHelp();
  void leaveStep();
  /// Slots of the calling thread's stripes, or none if letters have come.
  std::optional<std::span<const uint32_t>> takeAbreast();
  void sendLetters();
  bool receiveLetters();
  void describe();
  void endStep();
  void adapt(int64_t work, int64_t rework, bool goesBackwards);
  bool isWasteful() const { return totalRework * 8 > totalWork; }
  void adaptLead(const StepStatus &status);
  /// The part of `edges` that each lane may take in the next step.
  int64_t limit(int64_t edges) const;

  Ordering ordering;
  std::deque<Lane> lanes;
  std::vector<uint8_t> laneOfGroup;
  /// By thread.
  std::vector<Desk> desks;
  Horizon horizon;
  /// See Stripes.h.
  bool isStriped = false;
  StripeWidths stripeWidths;
  /// For each group with owned slots, unless hubs come first.
  std::vector<double> placeInRound;
  /// Whether the lanes relayed their updates in the last step.
  bool wasAbreast = false;
  /// Whether `fileRevealed` is left for the start of the next step.
  bool isScanPutOff = false;

  bool isRunning = false, isAsynchronous = false;
  int64_t budget = 0, totalWork = 0, totalRework = 0, workSinceWave = 0;
  /// When the copies were last renewed: `totalWork`, the size of the team, and
  /// the array that they copy.
  int64_t workAtCopy = 0;
  int teamAtCopy = 0;
  const void *valuesAtCopy = nullptr;
  StepStatus mine;
  /// `mine`, on its way with the exchange that follows the step.
  StepStatus riding;
  enum class Ride : uint8_t { None, Waiting, Arrived } ride = Ride::None;
};

/// That of a frontier that has been advanced.
Queue &queueOf(gm_property *frontier);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_QUEUE_H
