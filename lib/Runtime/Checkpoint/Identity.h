//===- Identity.h - What a checkpoint was made from -------------*- C++ -*-===//

#ifndef GM_RUNTIME_CHECKPOINT_IDENTITY_H
#define GM_RUNTIME_CHECKPOINT_IDENTITY_H

#include "gm/Runtime/Main/Signature.h"

#include <span>

namespace gm::rt {

/// Hashes of all that one rank's part of a run depends on.
struct Identity {
  /// Throws `InputError`.
  void addProgram();
  void addInputs(const Signature &signature,
                 std::span<const gm_word> parameters, int64_t seed);

  uint64_t program = 0;
  /// The rank's share of the graphs, and of the properties as they start.
  uint64_t graphs = 0;
  uint64_t arguments = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_CHECKPOINT_IDENTITY_H
