//===- AllReduce.cpp - Scalars that all ranks agree on --------------------===//

#include "../Storage/Property.h"

#include "gm/Runtime/Comm/Superstep.h"
#include "gm/Runtime/Comm/Windows.h"

using namespace gm::rt;

void gm_all_reduce(gm_word *words, const uint8_t *plan, int32_t count) {
  ReductionPlan only(plan, 2 * static_cast<size_t>(count));
  synchronizeWindows();
  allReduceWords(std::span(words, count), {&only, 1});
  synchronizeWindows();
}

void gm_ride(gm_word *words, const uint8_t *plan, int32_t count) {
  nextSuperstep.reduce(words, {plan, 2 * static_cast<size_t>(count)});
}

gm_word gm_broadcast_load(gm_property *handle, gm_word element) {
  // Only the owner knows that it is the owner, so the others contribute zeros.
  // The ranks meet even for NIL, since the compiler counts this as a barrier.
  const Property &property = unwrap(handle);
  int64_t index =
      element < 0 ? -1 : property.graph.ownedIndex(property.key, element);
  gm_word value =
      index < 0 ? 0 : loadWord(property.type, property.values, index);
  const uint8_t plan[] = {GM_ADD, GM_LONG};
  gm_all_reduce(&value, plan, 1);
  return value;
}
