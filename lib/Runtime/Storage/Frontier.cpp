//===- Frontier.cpp - Boolean properties that list their members ----------===//
//
// Invariant: the list holds exactly the owned slots whose flag is set.
//
//===----------------------------------------------------------------------===//

#include "../Threads/Team.h"
#include "Flags.h"
#include "Property.h"

#include <cstring>

using namespace gm::rt;

/// With this many members, a pass over all flags beats a jump to each.
static bool isDense(const Property &frontier) {
  return static_cast<size_t>(frontier.members.count) > frontier.numOwned / 32;
}

static uint8_t *flagsOf(gm_property *frontier) {
  return static_cast<uint8_t *>(frontier->values);
}

/// Without an early end within a block, the comparisons are vectorised.
static bool isSorted(const gm_slot_list &list) {
  constexpr int64_t kBlock = 1024;
  unsigned descents = 0;
  for (int64_t first = 1; first < list.count && !descents; first += kBlock)
    for (int64_t i = first; i < std::min(first + kBlock, list.count); ++i)
      descents |= list.slots[i] < list.slots[i - 1];
  return !descents;
}

void gm_frontier_reset(gm_property *frontier) {
  uint8_t *flags = flagsOf(frontier);
  if (isDense(unwrap(frontier)))
    std::memset(flags, 0, unwrap(frontier).numOwned);
  else
    for (uint32_t slot :
         std::span(frontier->members.slots, frontier->members.count))
      flags[slot] = 0;
  frontier->members.count = 0;
}

void gm_frontier_rescan(gm_property *frontier) {
  uint32_t *slots = frontier->members.slots;
  frontier->members.count =
      listFlags(flagsOf(frontier), 0, unwrap(frontier).numOwned, slots) - slots;
}

const gm_list *gm_frontier_members(gm_property *handle) {
  Property &frontier = unwrap(handle);
  // They were listed when the loop was divided.
  if (thisThread.isInTeam)
    return &frontier.lent;
  // In slot order a loop reads rows and properties front to back.
  gm_slot_list &members = frontier.members;
  if (isDense(frontier) && !isSorted(members))
    gm_frontier_rescan(handle);
  frontier.lent = {members.slots, members.count};
  return &frontier.lent;
}

void gm_frontier_save(gm_property *handle) {
  Property &frontier = unwrap(handle);
  const gm_list *members = gm_frontier_members(handle);
  const auto *slots = static_cast<const uint32_t *>(members->items);
  frontier.savedStarts.push_back(frontier.saved.size());
  frontier.saved.insert(frontier.saved.end(), slots, slots + members->count);
}

void gm_frontier_restore(gm_property *handle) {
  Property &frontier = unwrap(handle);
  gm_frontier_reset(handle);
  if (frontier.savedStarts.empty())
    return;
  size_t start = frontier.savedStarts.back();
  for (uint32_t slot : std::span(frontier.saved).subspan(start)) {
    flagsOf(handle)[slot] = 1;
    frontier.members.slots[frontier.members.count++] = slot;
  }
  frontier.saved.resize(start);
  frontier.savedStarts.pop_back();
}
