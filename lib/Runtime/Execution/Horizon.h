//===- Horizon.h - How far ahead a queue lists its slots --------*- C++ -*-===//
//
// Invariant: a slot whose best value, in the property or in a thread's copy, is
// better than the horizon has been listed with that value. Any other may only
// have been stored. So the horizon can retreat at no cost, and to advance it
// must scan the values for those that it passes.
//
// It is kept a few steps' work ahead of the lanes, by a sample of the edges, as
// the threshold is in rho-stepping (Dong, Gu, Sun and Zhang, SPAA 2021). Where
// less than that is waiting, as on a road map, there is none.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_HORIZON_H
#define GM_RUNTIME_EXECUTION_HORIZON_H

#include "Lane.h"

#include <functional>

namespace gm::rt {

class Horizon {
public:
  Horizon(Ordering &ordering, std::function<const Lane &(uint32_t)> laneOf)
      : ordering(ordering), laneOf(std::move(laneOf)) {}

  /// Starts a loop, without a horizon.
  void restart();
  /// A value of the priority's type; its identity if there is no horizon.
  gm_word bound() const { return current; }
  /// Whether it hides slots, or has revealed some in the last step.
  bool isActive() const { return current != identity || hasAdvanced(); }

  /// Ends a step of so much work, while no thread runs.
  void move(int64_t work, int64_t numLanes, std::vector<const void *> copies);
  /// Whether that must be followed by `reveal` for each group.
  bool hasAdvanced() const { return passed != current; }
  /// Lists the slots that the horizon has just passed, and returns the list's
  /// end. The property gets the best values from the threads' copies.
  uint32_t *reveal(size_t group, uint32_t *slots) const;

  /// Gives a thread's copy the property's values where those are better.
  void catchUp(void *copy) const;

private:
  void takeSample();
  /// Moves to three units of work ahead, unless it is between one and three.
  /// `unit` counts slots of the sample.
  template <typename T, typename Better>
  void place(const T *values, Better better, size_t unit);
  /// Finds `untouched`, and returns whether there is such a value.
  template <typename T, typename Better>
  bool findUntouched(const T *values, Better better);

  Ordering &ordering;
  std::function<const Lane &(uint32_t)> laneOf;
  /// Owned slots, each of which stands for the same amount of work.
  std::vector<uint32_t> sample;
  std::vector<const void *> copies;

  /// `passed` is where it stood before it advanced in this step.
  gm_word identity = 0, current = 0, passed = 0;
  /// The value of each owned slot that is not, and never was, in the queue. No
  /// other's is worse, so a scan can tell them apart.
  gm_word untouched = 0;
  enum class Verdict : uint8_t { Unknown, Usable, Unusable } verdict{};
  int64_t workSinceLook = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_HORIZON_H
