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
// If the waiting values lie close together, updates are stored as `Drafts`.
// Those are so cheap to scan that a window is then *silent*: no update is
// urgent, and the invariant holds only after each scan.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_HORIZON_H
#define GM_RUNTIME_EXECUTION_HORIZON_H

#include "Drafts.h"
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
    return current != identity || found != News::None || ordering.window;
  }

  /// Whether this step's updates are drafted.
  bool isDrafting() const { return drafting == Drafting::On; }
  bool isSilent() const { return isDrafting() && ordering.window; }
  DraftScale draftScale() const { return scale; }
  /// The offsets below this are inside.
  uint16_t draftLimit() const;

  /// What the lanes and the threads report.
  struct Step {
    int64_t work = 0, numMisfits = 0;
    bool hasRunOut = false, canDraft = false;
    /// The threads' arrays.
    std::vector<const void *> copies;
    std::vector<const uint16_t *> drafts;
  };
  /// Ends a step, while no thread runs.
  void move(Step step);
  /// Where a scan must then look for slots that have come inside.
  enum class News : uint8_t { None, InCopies, InDrafts };
  News news() const { return found; }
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
  /// Puts the horizon where it belongs after `last`.
  void place();
  /// Whether the new drafts inside must be listed now.
  bool isScanDue(bool wasSilent) const;
  /// Starts drafting if the sample's waiting values allow it.
  template <Draftable T>
  void tryDrafts(std::span<const T> waiting);
  /// The values of the sample's slots that are waiting.
  template <typename T, typename Better>
  std::vector<T> findWaiting(const T *values, Better better) const;
  template <Draftable T, typename Better>
  std::vector<T> findDrafted(const T *values, Better better) const;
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
  Step last;
  News found = News::None;

  /// It starts at most once in a loop.
  enum class Drafting : uint8_t { NotYet, On, Over } drafting{};
  DraftScale scale;
  /// The work that has been drafted without a horizon, and so in vain.
  int64_t workInVain = 0;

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
  int64_t totalWork = 0, workAtLook = 0, workAtPlan = 0, workAtScan = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_HORIZON_H
