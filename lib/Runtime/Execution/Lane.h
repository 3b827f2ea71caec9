//===- Lane.h - One thread's share of a queue -------------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_LANE_H
#define GM_RUNTIME_EXECUTION_LANE_H

#include "Buckets.h"
#include "Grain.h"
#include "Offer.h"
#include "Priorities.h"
#include "Signal.h"

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Support/Array.h"

#include <atomic>
#include <optional>
#include <span>

namespace gm::rt {

struct Property;

constexpr uint64_t kSign = uint64_t{1} << 63;

/// A number that never falls when `value` rises.
template <typename T>
uint64_t toKey(T value) {
  if constexpr (std::is_floating_point_v<T>) {
    auto bits = std::bit_cast<uint64_t>(static_cast<double>(value));
    // The fraction starts a byte, so that one level of buckets resolves more.
    return (bits & kSign ? ~bits : bits | kSign) >> 4;
  } else {
    return static_cast<uint64_t>(static_cast<int64_t>(value)) ^ kSign;
  }
}

/// What the lanes of a queue have in common. Only the signals and `numBusy`
/// change in a step.
struct Ordering {
  /// Only for a priority that is a number.
  Priorities priorities() const;

  Property &frontier;
  Property *priority = nullptr;
  /// Turns the order around for a maximum.
  uint64_t flip = 0;
  /// Nodes of one key are wide if a lane has more work among them; 0 for never.
  int64_t wideWork = 0;
  /// All nodes share one bucket, so that the steps are plain rounds.
  bool inRounds = false;
  /// The edges that a lane may go through in this step.
  int64_t budget = 0;
  /// The least key that any lane took in the last step. For a greater one, a
  /// lane has only the smaller budget `lead`.
  uint64_t frontKey = 0;
  int64_t lead = 0;
  /// Whether so far little has been lost by working out of order.
  bool isForgiving = false;
  /// Lanes leave the buckets after this key alone, since those may lack slots.
  uint64_t lastKey = UINT64_MAX;
  /// If set, lanes keep no buckets by key. They go round their slots, and take
  /// those that are waiting with a better value than this.
  std::optional<gm_word> window = std::nullopt;
  /// Whether one of the lanes that run side by side has spent its budget, or
  /// nearly so.
  alignas(64) Signal isOver = {}, isEnding = {};
  /// Whether one has taken a batch from another.
  Signal hasHelper = {};
  /// How many of them have yet to run out of their own slots.
  std::atomic<int> numBusy = 0;
};

/// What lanes and ranks tell each other after a step.
struct StepStatus {
  static constexpr uint8_t kPlan[] = {
      GM_OR,  GM_BOOL, GM_OR,  GM_BOOL, GM_OR,  GM_BOOL, GM_ADD, GM_LONG,
      GM_ADD, GM_LONG, GM_MIN, GM_LONG, GM_MIN, GM_LONG, GM_MIN, GM_LONG};
  static constexpr gm_word kNoKey = INT64_MAX;

  gm_word isActive = 0, goesBackwards = 0;
  /// Whether a slot has joined with `Ordering::frontKey`, or a lesser one.
  gm_word frontSpreads = 0;
  gm_word work = 0, rework = 0;
  /// The least key that was taken, that is left, and that is left and wide.
  gm_word frontKey = kNoKey, lowestKey = kNoKey, wideKey = kNoKey;
};

class alignas(64) Lane {
public:
  /// Buckets join a batch until it has the first number of edges. It ends at
  /// the second, while the nodes that it improves are still in the cache.
  static constexpr int64_t kBatchWork = 256, kMostBatchWork = 32768;

  explicit Lane(Ordering &ordering);

  /// Makes a group of owned slots its own.
  void adopt(uint32_t group);
  /// Between steps, and without a window: passes a group on, with the slots
  /// that are waiting there.
  void cede(uint32_t group, Lane &heir);
  /// Forgets which slots were taken.
  void restart();
  /// Whether the slot has been listed, and not yet taken.
  bool isWaiting(uint32_t slot) const;
  /// For each slot, nothing of `kWasListed` unless it has been listed.
  const uint8_t *history() const { return states.data(); }
  static constexpr uint8_t kWasListed = 3;
  /// The edges that it has taken in this step.
  int64_t work() const { return step.work; }
  /// Whether it holds nothing that a narrow step may take.
  bool hasRunOut();

  /// Takes members of the frontier into the buckets.
  void file(std::span<const uint32_t> slots);
  void fileInbox();
  /// The same for slots that have no flag set.
  void enlist(std::span<const uint32_t> slots);
  /// Empty at the end of the step. Lanes that run `together` end it together.
  std::span<const uint32_t> take(bool together, int64_t most = kMostBatchWork);
  /// The same, but it helps `other` if that is behind, and lets others help.
  std::span<const uint32_t> takeOrHelp(Lane &other);
  /// Call it when `Ordering::window` may have been set or reset.
  void followOrdering();
  /// Does what takes long in `describe`, so that threads can share that out.
  void sortLowest();
  /// Ends the step.
  StepStatus describe();
  /// Moves the slots with a `StepStatus::wideKey` to another frontier.
  void takeWide(gm_word wideKey, Property &wide);

  /// Members that wait to be filed here, and those found here for other lanes.
  std::vector<uint32_t> inbox, forOthers;

private:
  std::span<uint8_t> statesOf(uint32_t group);
  bool hasPending(uint32_t group);
  /// Puts a group's waiting slots into the buckets.
  void spreadGroup(uint32_t group);
  /// Calls `action` with a function from a slot to its key.
  template <typename Action>
  void withKeys(Action action);
  /// Puts slots into the buckets of their keys, and returns the least key.
  uint64_t spread(std::span<const uint32_t> slots);
  /// Moves the slots that are waiting to the front, and returns their number.
  size_t keepWaiting(std::span<uint32_t> slots) const;
  /// The edges of those that are waiting, counted until there are `enough`.
  int64_t weigh(std::span<const uint32_t> slots, int64_t enough) const;
  bool isShort(std::span<const uint32_t> slots) const;
  /// Spreads a bucket over the levels below, and turns those towards `key`, or
  /// else towards one of its own keys.
  void split(Buckets::Place place, std::optional<uint64_t> key = std::nullopt);
  /// Files all slots anew, if `bits` is far from the buckets' grain.
  void regrain(unsigned bits);
  /// The lowest bucket, split until it is short or holds one key.
  bool findLowest(Buckets::Place &place);
  bool isWide(Buckets::Place place);
  /// Fills a bucket from the next groups, unless this step has seen them all.
  void scanWindow();
  /// The lowest bucket, if a narrow step may take it.
  bool findNext(Buckets::Place &place);
  /// The work of the step after which the bucket must wait.
  int64_t budgetFor(Buckets::Place place) const;
  /// Moves slots to `taken` until the step's work reaches `limit`.
  void takeFrom(Buckets::Place place, int64_t limit,
                std::vector<uint32_t> &taken);
  /// Moves a batch of at most about `most` edges to `taken`, and returns a key
  /// that none of its slots is below.
  uint64_t fill(std::vector<uint32_t> &taken, int64_t most);
  /// Whether the offer of `other` is more urgent than all that this lane has.
  bool isAheadOf(Lane &other);
  void makeOffer(int64_t most);

  Ordering &ordering;
  std::vector<uint32_t> groups;
  /// For each slot. Lanes that shared one array would share its cache lines.
  Array<uint8_t> states;
  Buckets buckets;
  Grain grain;
  std::vector<uint32_t> batch, spare, scratch;
  /// No key in the batch is smaller, so none that it leads to should be.
  uint64_t floor = 0;
  /// Whether it follows `Ordering::window`, the next of `groups` to scan for
  /// that, and how many it has scanned in this step.
  bool scans = false;
  size_t cursor = 0, numScanned = 0;
  StepStatus step;
  Offer offer;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_LANE_H
