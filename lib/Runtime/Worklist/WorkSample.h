//===- WorkSample.h - Estimates of the pending work, by key -----*- C++ -*-===//
//
// A fixed set of owned slots, drawn in proportion to their work, so that each
// stands for the same amount. Looking at those that are pending tells how much
// work waits up to any key, at a cost that does not grow with the graph.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_WORKSAMPLE_H
#define GM_RUNTIME_WORKLIST_WORKSAMPLE_H

#include "PendingSet.h"

namespace gm::rt {

/// Work is counted in edges, and one more for each node.
inline int64_t workOf(const Graph &graph, uint32_t slot) {
  return 1 + graph.out.offsets[slot + 1] - graph.out.offsets[slot];
}

class WorkSample {
public:
  explicit WorkSample(const Graph &graph);

  /// Notes the keys of its pending slots, for the estimates below.
  void look(const PendingSet &pending, const Priorities &priorities);

  Key leastKey() const;
  int64_t workUpTo(Key key) const;
  /// The key up to which `work` is pending, or `kLastKey` if there is less.
  Key keyFor(int64_t work);

  /// The work of all owned slots.
  const int64_t fullWork;
  /// The mean and the greatest work of a slot in the sample.
  int64_t typicalWork = 1, greatestWork = 1;

private:
  std::vector<uint32_t> slots;
  std::vector<Key> keys;
  int64_t workPerSlot;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_WORKSAMPLE_H
