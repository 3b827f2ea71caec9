//===- Queue.h - A frontier that hands out its best nodes first -*- C++ -*-===//
//
// The compiler uses a queue only where any order gives the same result, so all
// of this is about speed. In each step every rank takes its own best nodes, and
// those that they add, until it has done a budget of edges. No rank waits for a
// global bucket: one that has nothing urgent works ahead. The budget grows
// while few nodes come back, and shrinks when many do.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_QUEUE_H
#define GM_RUNTIME_EXECUTION_QUEUE_H

#include "Buckets.h"

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Support/Array.h"

#include <span>

namespace gm::rt {

struct Property;

class Queue {
public:
  explicit Queue(Property &frontier);

  gm_step advance(Property &priority, gm_reduction kind, Property *wide);
  /// Empty at the end of the step.
  std::span<const uint32_t> take();
  /// Whether the slot has left the frontier for a bucket, and is not yet taken.
  bool isWaiting(uint32_t slot) const { return states[slot] & Waiting; }

private:
  /// What the ranks tell each other after a step, reduced by `kPlan`.
  struct Status {
    gm_word isActive, goesBackwards, work, rework, lowestKey, wideKey;
  };

  void start();
  /// Calls `action` with a function from a slot to its key.
  template <typename Action>
  void withKeys(Action action);
  /// Moves the frontier's members to the buckets.
  void file();
  /// The lowest bucket, split until it is short or holds one key.
  bool findLowest(Buckets::Place &place);
  bool isWide(Buckets::Place place);
  void takeFrom(Buckets::Place place);
  void takeWide(uint64_t key, Property &wide);
  void describe();
  void adapt();
  int64_t weightOf(uint32_t slot) const {
    return 1 + offsets[slot + 1] - offsets[slot];
  }

  Property &frontier;
  const int64_t *offsets;
  Property *priority = nullptr;
  /// Turns the order around for a maximum.
  uint64_t flip = 0;
  bool allowsWide = false;

  Buckets buckets;
  enum State : uint8_t { Waiting = 1, Taken = 2 };
  Array<uint8_t> states;
  std::vector<uint32_t> batch, scratch;

  /// No key in the batch is smaller, so none that it leads to should be.
  uint64_t floor = 0;

  bool isRunning = false;
  /// All nodes share one bucket, so that the steps are plain rounds.
  bool inRounds = false;
  int64_t budget = 0, totalWork = 0;
  Status step{};
  /// `step`, on its way with the exchange that follows the step.
  Status riding{};
  enum class Ride : uint8_t { None, Waiting, Arrived } ride = Ride::None;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_QUEUE_H
