//===- Handles.h - What a checkpoint holds of each handle -------*- C++ -*-===//

#ifndef GM_RUNTIME_CHECKPOINT_HANDLES_H
#define GM_RUNTIME_CHECKPOINT_HANDLES_H

#include "gm/Runtime/Checkpoint/Archive.h"
#include "gm/Runtime/ProgressABI.h"

namespace gm::rt {

struct Handle {
  /// Saves this rank's part, or restores it in place.
  void archive(Archive &archive) const;

  gm_handle_kind kind;
  gm_word address;
};

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_HANDLES_H
