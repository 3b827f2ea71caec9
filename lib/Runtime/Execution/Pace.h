//===- Pace.h - Lanes that advance on one front -----------------*- C++ -*-===//
//
// On a road map or a flat mesh the front is a thin line, and a lane that had
// one half of the map would wait until it got there. So the lanes take turns in
// narrow *stripes*, and the front crosses some of each. That pays only if they
// keep abreast: all end a step at the same key, and not after the same work.
//
// The steps are short, which is cheap only where there is no other rank.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_PACE_H
#define GM_RUNTIME_EXECUTION_PACE_H

#include "Lane.h"

namespace gm::rt {

struct Graph;

/// The most stripes for each lane that few edges cross; 1 if there are none.
int64_t countStripes(const Graph &graph, int64_t numLanes);

class Pace {
public:
  explicit Pace(int64_t numLanes) : numLanes(numLanes) {}

  /// The last key of the step after this one, in which a lane may have been
  /// `cutShort` by its budget. It is never below the lowest key that is left.
  uint64_t next(const StepStatus &status, bool cutShort);

private:
  int64_t numLanes;
  /// The last step went up to `lastKey`, and through `span` more keys than one.
  uint64_t lastKey = 0, span = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PACE_H
