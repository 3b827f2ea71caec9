//===- Plan.h - Several reductions as one -----------------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_PLAN_H
#define GM_RUNTIME_EXECUTION_PLAN_H

#include "gm/Runtime/ABI.h"

#include <span>

namespace gm::rt {

/// The reduction and the type of each word, as `gm_all_reduce` takes them.
using Plan = std::span<const uint8_t>;

/// It commutes exactly, ties included.
void combine(Plan plan, const gm_word *from, gm_word *into);

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_PLAN_H
