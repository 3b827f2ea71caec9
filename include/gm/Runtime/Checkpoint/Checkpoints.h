//===- Checkpoints.h - Saving a run, and taking it up again -----*- C++ -*-===//
//
// Each top-level loop keeps its latest checkpoint. A resumed run starts from
// the top, and on reaching such a loop replaces all live state with that of the
// checkpoint. So windows, outboxes and pools come about in the usual way, and
// need not be saved.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_CHECKPOINT_CHECKPOINTS_H
#define GM_RUNTIME_CHECKPOINT_CHECKPOINTS_H

#include "gm/Runtime/Main/Signature.h"

#include <span>

namespace gm::rt {

struct CheckpointOptions {
  /// Empty for no checkpoints.
  std::string directory;
  double intervalSeconds = 600;
  bool resumes = false;
};

/// While it lives, compiled code saves and restores checkpoints. All members
/// are collective, and throw `SharedError`.
class Checkpoints {
public:
  /// Checks all that needs no graph, and says which loops do not qualify.
  Checkpoints(const CheckpointOptions &options, const Signature &signature);
  Checkpoints(const Checkpoints &) = delete;
  ~Checkpoints();

  /// Call just before the procedure, with the words that it gets. Refuses a
  /// checkpoint that was made from other ones.
  void start(std::span<const gm_word> parameters, int64_t seed);
  /// Call once the results are safe.
  void discard();
};

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_CHECKPOINTS_H
