//===- Stripes.h - Lanes that advance on one front --------------*- C++ -*-===//
//
// On a road map or a flat mesh the front is a thin line, and a lane that had
// one half of the map would wait until it got there. So the lanes take turns in
// narrow *stripes*, and the front crosses some of each.
//
// A thread updates its own slots in place, and touches no other's. The few
// updates that leave a stripe are *relayed* during the step. Nothing else keeps
// the lanes abreast: one that is ahead has more to correct, and falls back.
//
// Another rank's updates would come too late for that.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_STRIPES_H
#define GM_RUNTIME_EXECUTION_STRIPES_H

#include <cstdint>

namespace gm::rt {

struct Graph;

/// The most stripes for each lane that few edges cross; 1 if there are none.
int64_t countStripes(const Graph &graph, int64_t numLanes);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_STRIPES_H
