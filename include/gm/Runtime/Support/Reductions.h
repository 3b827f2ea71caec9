//===- Reductions.h - Reductions of words -----------------------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_REDUCTIONS_H
#define GM_RUNTIME_SUPPORT_REDUCTIONS_H

#include "gm/Runtime/Support/Value.h"

#include <span>

namespace gm::rt {

/// The value that leaves any other as it is under `kind`.
gm_word identityOf(gm_reduction kind, gm_type type);

/// The reduction and the type of each word, as `gm_all_reduce` takes them.
using ReductionPlan = std::span<const uint8_t>;

/// Reduces `from` into `into`. It commutes exactly, ties included.
void combine(ReductionPlan plan, const gm_word *from, gm_word *into);

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_REDUCTIONS_H
