//===- Runs.h - The owned slots, inner ones first ---------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_RUNS_H
#define GM_RUNTIME_EXECUTION_RUNS_H

#include <cstdint>
#include <vector>

namespace gm::rt {

/// Consecutive owned slots. If they are inner, none has a mirror in its rows.
struct Run {
  int64_t first, end;
  bool isInner;
};

struct RunPlan {
  std::vector<Run> runs;
  /// The number of threads that they were cut for; 0 until they are.
  int threads = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_RUNS_H
