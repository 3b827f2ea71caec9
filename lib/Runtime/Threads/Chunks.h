//===- Chunks.h - A loop in chunks of equal work ----------------*- C++ -*-===//

#ifndef GM_RUNTIME_THREADS_CHUNKS_H
#define GM_RUNTIME_THREADS_CHUNKS_H

#include "WorkStealing.h"

#include "gm/Runtime/Threads/Parallel.h"

namespace gm::rt {

/// A loop over nodes is cut into this many chunks for each thread.
constexpr int64_t kChunksPerThread = 32;
/// Work is counted in edges. This is that of a node.
constexpr int64_t kNodeWork = 4;

/// The indices from `first` up to `end`.
struct Chunk {
  int64_t first = 0, end = 0;
};

class Chunks {
public:
  /// Cuts the indices below `items` into `count` chunks. With the `offsets` of
  /// their rows, those have equal work, and otherwise equal length.
  void cut(int64_t items, int64_t count, const int64_t *offsets = nullptr);
  /// The same for a list of nodes, whose work is unknown.
  void cutList(int64_t items);
  /// The calling thread's next chunk, which is not empty.
  std::optional<Chunk> take();

private:
  int64_t startOf(int64_t chunk) const;

  int64_t numItems = 0, numChunks = 0;
  const int64_t *rowOffsets = nullptr;
  WorkStealing tasks;
};

/// Those of the running loop of generated code.
extern Chunks loopChunks;

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_CHUNKS_H
