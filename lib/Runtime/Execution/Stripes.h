//===- Stripes.h - Lanes that advance on one front --------------*- C++ -*-===//
//
// On a road map or a flat mesh the front is a thin line, and a lane that had
// one half of the map would wait until it got there. So the lanes take turns in
// narrow *stripes*, and the front crosses some of each.
//
// A thread updates its own slots in place, and touches no other's. The few
// updates that leave a stripe are *relayed* during the step. Nothing else keeps
// the lanes abreast: one that is ahead has more to correct, and falls back.
// Another rank's updates would come too late for that.
//
// No thread can help another here. Instead, a lane that gets through more edges
// in the same time, on a faster or less busy core, is given wider stripes.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_STRIPES_H
#define GM_RUNTIME_EXECUTION_STRIPES_H

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace gm::rt {

struct Graph;

/// The most stripes for each lane that few edges cross; 1 if there are none.
int64_t countStripes(const Graph &graph, int64_t numLanes);

/// How the lanes divide a *round*, which is one stripe of each.
class StripeWidths {
public:
  /// A lane's edges in a step. Longer steps would correct the widths too late,
  /// and much shorter ones say little about the lanes' speeds.
  static constexpr int64_t kStepWork = 1 << 16;

  explicit StripeWidths(size_t numLanes);

  /// `place` goes from 0 up to 1 in each round.
  size_t laneAt(double place) const;
  /// Takes the edges that each lane has done in a step. Returns whether the
  /// widths have changed.
  bool adapt(std::span<const int64_t> work);

private:
  /// Each lane's share: as it should be, and where it ends for now.
  std::vector<double> wanted, ends;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_STRIPES_H
