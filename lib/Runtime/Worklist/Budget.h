//===- Budget.h - How much a step may do out of order -----------*- C++ -*-===//
//
// A long step saves exchanges and reads rows in order, but visits nodes whose
// values are not final. Those come back as *rework*. So the budget doubles
// while there is little rework, and halves when there is much. It follows the
// sums over all ranks, and so moves in step on all.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_BUDGET_H
#define GM_RUNTIME_WORKLIST_BUDGET_H

#include <algorithm>
#include <cstdint>

namespace gm::rt {

/// What threads or ranks have done.
struct Effort {
  void operator+=(const Effort &other) {
    work += other.work;
    rework += other.rework;
    numCutShort += other.numCutShort;
  }

  int64_t work = 0;
  /// The part of `work` for nodes that had been visited before.
  int64_t rework = 0;
  /// How many of them could have gone on but for the budget.
  int64_t numCutShort = 0;
};

class Budget {
public:
  /// Enough work to pay for an exchange, or for starting threads.
  static constexpr int64_t kLeast = 1 << 12;

  Budget() = default;
  /// It adapts up to `most`. One pass over the whole graph is `passWork`.
  Budget(int64_t most, int64_t passWork)
      : most(std::max(most, 4 * kLeast)), passWork(passWork) {}

  /// The work of one thread in a step.
  int64_t perThread() const { return current; }

  /// With negative lengths, best-first order can take exponential time. After
  /// many passes it therefore gives way to Bellman-Ford's rounds.
  bool hasGivenUpOrder() const {
    constexpr int64_t kMostPasses = 64;
    return total.work / kMostPasses > passWork;
  }

  void adapt(const Effort &step) {
    total += step;
    if (3 * step.rework > step.work && 8 * total.rework > total.work)
      current = std::max(current / 2, kLeast);
    else if (8 * step.rework <= step.work && step.numCutShort != 0)
      current = std::min(2 * current, most);
  }

private:
  int64_t current = kLeast, most = kLeast, passWork = 0;
  Effort total;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_BUDGET_H
