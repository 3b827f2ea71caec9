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
/// The same for the words of several plans in a row.
void combine(std::span<const ReductionPlan> plans, const gm_word *from,
             gm_word *into);

/// Calls `action` with a zero of the type that arrays hold a number, a `Bool`,
/// a node or an edge in.
template <typename Action>
auto withArrayType(gm_type type, Action action) {
  if (isReal(type))
    return type == GM_FLOAT ? action(float{}) : action(double{});
  if (type == GM_BOOL)
    return action(uint8_t{});
  return isStoredAsInt(type) ? action(int32_t{}) : action(int64_t{});
}

/// `reduceWord`, for values of such a type.
template <typename T>
T reduceValue(gm_reduction kind, T current, T value) {
  // Unsigned arithmetic wraps, as the generated code does.
  using Wrapping = std::conditional_t<std::is_integral_v<T>, uint64_t, T>;
  auto a = static_cast<Wrapping>(current), b = static_cast<Wrapping>(value);
  if (kind == GM_ADD || kind == GM_MUL)
    return static_cast<T>(kind == GM_ADD ? a + b : a * b);
  if (kind == GM_MIN || kind == GM_AND)
    return value < current ? value : current;
  return kind == GM_ANY || current < value ? value : current;
}

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_REDUCTIONS_H
