//===- Reductions.cpp - Reductions of words -------------------------------===//

#include "gm/Runtime/Support/Reductions.h"

#include <algorithm>
#include <limits>

namespace gm::rt {

gm_word identityOf(gm_reduction kind, gm_type type) {
  // Adding 0.0 would turn -0.0 into 0.0.
  if (kind == GM_ADD && isReal(type))
    return toWord(-0.0);
  if (kind != GM_MIN && kind != GM_MAX) {
    bool one = kind == GM_MUL || kind == GM_AND;
    return isReal(type) ? toWord(one) : one;
  }
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (isReal(type))
    return toWord(kind == GM_MIN ? infinity : -infinity);
  gm_word greatest = isStoredAsInt(type) ? INT32_MAX : INT64_MAX;
  return kind == GM_MIN ? greatest : -greatest - 1;
}

void combine(ReductionPlan plan, const gm_word *from, gm_word *into) {
  size_t count = plan.size() / 2;
  for (size_t first = 0, end = 0; first < count; first = end) {
    for (end = first + 1; end < count && plan[2 * end] == GM_ANY;)
      ++end;
    auto kind = static_cast<gm_reduction>(plan[2 * first]);
    auto type = static_cast<gm_type>(plan[2 * first + 1]);
    gm_word mine = into[first], theirs = from[first];
    gm_word result = reduceWord(kind, type, mine, theirs);
    if (kind == GM_ADD || kind == GM_MUL) {
      into[first] = result;
      continue;
    }
    bool theirsWins = result != mine;
    bool mineWins = reduceWord(kind, type, theirs, mine) != theirs;
    if (theirsWins ||
        (!mineWins && std::lexicographical_compare(from + first, from + end,
                                                   into + first, into + end)))
      std::copy(from + first, from + end, into + first);
  }
}

void combine(std::span<const ReductionPlan> plans, const gm_word *from,
             gm_word *into) {
  for (ReductionPlan plan : plans) {
    combine(plan, from, into);
    from += plan.size() / 2;
    into += plan.size() / 2;
  }
}

} // namespace gm::rt
