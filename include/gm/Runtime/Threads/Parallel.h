//===- Parallel.h - The runtime's own loops, on threads ---------*- C++ -*-===//
//
// An action may not call MPI. An exception that it throws reaches the caller.
// Inside a team of threads, these loops stay on the calling one.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_THREADS_PARALLEL_H
#define GM_RUNTIME_THREADS_PARALLEL_H

#include <cstdint>
#include <functional>
#include <span>

namespace gm::rt {

/// Collective: the cores that fall to each rank, at least one. Ranks that may
/// run on the same cores divide them, as they do a container's quota.
int countCores();

/// Less work than this, counted in edges, is not worth starting threads for.
int64_t leastWorkForThreads();

/// Runs the tasks from 0 up to `count`, each of which is worth a thread.
void parallelTasks(size_t count, const std::function<void(size_t)> &task);

/// Takes the indices from a first up to an end.
using RangeAction = std::function<void(size_t, size_t)>;

/// A plain pass over the indices from `first` up to `end`.
void parallelFor(size_t first, size_t end, const RangeAction &action);

/// A pass over rows, in ranges with equal numbers of edges.
void parallelRows(std::span<const int64_t> offsets, const RangeAction &action);

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_PARALLEL_H
