//===- Horizon.h - How far ahead a queue lists its slots --------*- C++ -*-===//
//
// Invariant between steps: a slot whose best value, in the property or in a
// thread's copy, is better than the horizon has been listed with that value.
// Any other may only have been stored. So the horizon can retreat at no cost,
// and to advance it must scan the values for those that it passes.
//
// A sample of the edges places it so that an amount of waiting work, the
// *window*, lies inside. Where little is waiting, as on a road map, there is no
// horizon.
//
// As long as that causes little rework, the lanes take a window in slot order.
// Rows that they read together then lie close together.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_HORIZON_H
#define GM_RUNTIME_EXECUTION_HORIZON_H

#include "Lane.h"

namespace gm::rt {

class Horizon {
public:
  Horizon(Ordering &ordering, int numLanes,
          std::function<const Lane &(uint32_t)> laneOf)
      : ordering(ordering), numLanes(numLanes), laneOf(std::move(laneOf)) {}

  /// Starts a loop, without a horizon.
  void restart();
  /// For `gm_sorter::horizon` in this step.
  gm_word bound() const { return current; }
  /// Whether slots may be waiting that are in no bucket, or were in none until
  /// the last step ended.
  bool isActive() const {
    return current != identity || hasNews() || ordering.window;
  }

  /// Ends a step of so much work, while no thread runs. `copies` are the
  /// threads' arrays of values.
  void move(int64_t work, bool hasRunOut, std::vector<const void *> copies);
  /// Whether that must be followed by `reveal` for each group.
  bool hasNews() const { return passed != current; }
  /// Evens `values` out with `offers`, and lists the slots that are new inside
  /// the horizon: the owned ones, and the mirrors. It prefetches `nextGroup`.
  std::pair<std::span<uint32_t>, std::span<uint32_t>>
  reveal(size_t group, size_t nextGroup, Priorities values,
         std::span<void *const> offers, uint32_t *slots) const;

private:
  void takeSample();
  int64_t inSample(int64_t work) const;
  /// The work from the last look to the next.
  int64_t pause() const;
  void lift();
  /// The values of the sample's slots that are waiting.
  template <typename T, typename Better>
  std::vector<T> findWaiting(const T *values, Better better) const;
  /// Plans a new window, if the last is used up or has swollen.
  template <typename T, typename Better>
  void look(const T *values, Better better);
  /// Finds `untouched`, and returns whether there is such a value.
  template <typename T, typename Better>
  bool findUntouched(const T *values, Better better);

  Ordering &ordering;
  int numLanes;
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

  /// The work of all owned slots, and the least that repays a scan.
  int64_t fullWork = 0, unit = 0;
  /// The slots of the sample that were waiting in the window when it was new.
  int64_t planned = 0;
  int64_t totalWork = 0, workAtLook = 0, workAtPlan = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_HORIZON_H
