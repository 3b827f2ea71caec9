//===- Portions.h - A loop in parts of equal work ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_PORTIONS_H
#define GM_RUNTIME_EXECUTION_PORTIONS_H

#include <cstddef>
#include <cstdint>
#include <functional>

namespace gm::rt {

/// A loop over nodes is cut into this many parts of equal work for each thread.
constexpr int64_t kPortionsPerThread = 32;
/// The work of a node, in edges.
constexpr int64_t kNodeWork = 4;
/// A plain pass over so many elements of an array takes as long as one edge.
constexpr int64_t kIndicesPerEdge = 16;

/// Less work than this, in edges, is not worth starting threads for.
int64_t leastWorkForThreads();

/// Makes `gm_next_portion` share out the numbers below `count`.
void shareOut(int64_t count);

/// Cuts the indices from `first` up to `end` into ranges for the threads, if
/// there are enough of them.
void inThreads(size_t first, size_t end,
               const std::function<void(size_t, size_t)> &action);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PORTIONS_H
