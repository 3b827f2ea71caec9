//===- Lane.h - One thread's share of a queue -------------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_LANE_H
#define GM_RUNTIME_EXECUTION_LANE_H

#include "Buckets.h"

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Support/Array.h"

#include <span>

namespace gm::rt {

struct Property;

/// What the lanes of a queue have in common. Only `states` changes in a step,
/// and each slot's only by its lane.
struct Ordering {
  Property &frontier;
  const int64_t *offsets;
  Array<uint8_t> states;
  Property *priority = nullptr;
  /// Turns the order around for a maximum.
  uint64_t flip = 0;
  /// Nodes of one key are wide if a lane has more work among them; 0 for never.
  int64_t wideWork = 0;
  /// All nodes share one bucket, so that the steps are plain rounds.
  bool inRounds = false;
  /// The edges that a lane may go through in this step.
  int64_t budget = 0;
};

/// What lanes and ranks tell each other after a step.
struct StepStatus {
  static constexpr uint8_t kPlan[] = {GM_OR,  GM_BOOL, GM_OR,  GM_BOOL,
                                      GM_ADD, GM_LONG, GM_ADD, GM_LONG,
                                      GM_MIN, GM_LONG, GM_MIN, GM_LONG};
  static constexpr gm_word kNoKey = INT64_MAX;

  gm_word isActive = 0, goesBackwards = 0, work = 0, rework = 0;
  gm_word lowestKey = kNoKey, wideKey = kNoKey;
};

class alignas(64) Lane {
public:
  explicit Lane(Ordering &ordering) : ordering(ordering) {}

  /// Takes members of the frontier into the buckets.
  void file(std::span<const uint32_t> slots);
  void fileInbox();
  /// Empty at the end of the step.
  std::span<const uint32_t> take();
  /// Ends the step.
  StepStatus describe();
  /// Moves the slots with a `StepStatus::wideKey` to another frontier.
  void takeWide(gm_word wideKey, Property &wide);

  /// Members that wait to be filed here, and those found here for other lanes.
  std::vector<uint32_t> inbox, forOthers;

  enum State : uint8_t { Waiting = 1, Taken = 2 };

private:
  /// Calls `action` with a function from a slot to its key.
  template <typename Action>
  void withKeys(Action action);
  /// Puts slots into the buckets of their keys, and returns the least key.
  uint64_t spread(std::span<const uint32_t> slots);
  void keepWaiting(std::vector<uint32_t> &slots) const;
  /// The lowest bucket, split until it is short or holds one key.
  bool findLowest(Buckets::Place &place);
  bool isWide(Buckets::Place place);
  void takeFrom(Buckets::Place place);
  int64_t weightOf(uint32_t slot) const {
    return 1 + ordering.offsets[slot + 1] - ordering.offsets[slot];
  }

  Ordering &ordering;
  Buckets buckets;
  std::vector<uint32_t> batch, scratch;
  /// No key in the batch is smaller, so none that it leads to should be.
  uint64_t floor = 0;
  StepStatus step;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_LANE_H
