//===- PendingSet.h - The nodes that wait for a visit -----------*- C++ -*-===//
//
// A byte for each slot, which all threads share. It says whether the node is
// *pending*: its value has improved since its last visit began. This alone
// decides what a worklist holds; queues and samples only help to find them.
//
// The byte is also the lock on the slot's value and payload. Whoever improves a
// value marks the node under that lock, and a visit clears the mark under it
// before it reads the value. So each improvement is followed by a visit.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_PENDINGSET_H
#define GM_RUNTIME_WORKLIST_PENDINGSET_H

#include "../Threads/Team.h"
#include "Priorities.h"

#include "gm/Runtime/Graph/Graph.h"

namespace gm::rt {

class PendingSet {
public:
  enum State : uint8_t { Pending = 1, Visited = 2, Locked = 4 };

  explicit PendingSet(const Graph &graph) : states(graph.num_slots) {}

  void clear() { std::ranges::fill(states, 0); }
  bool contains(uint32_t slot) const {
    return stateOf(slot).load(std::memory_order_relaxed) & Pending;
  }

  /// Returns the slot's state, which `unlock` replaces. Unless `isShared`, no
  /// other thread may touch the slot.
  GM_INLINED uint8_t lock(uint32_t slot, bool isShared) {
    if (!isShared)
      return stateOf(slot).load(std::memory_order_relaxed);
    uint8_t state = stateOf(slot).exchange(Locked | Pending);
    return state & Locked ? waitAndLock(slot) : state;
  }
  void unlock(uint32_t slot, uint8_t state) {
    stateOf(slot).store(state, std::memory_order_release);
  }
  void prefetch(uint32_t slot) const { __builtin_prefetch(&states[slot], 1); }

  /// A scan takes at most this many slots.
  static constexpr size_t kBlock = 1024;
  using Block = std::array<uint32_t, kBlock>;
  /// Of the slots from `first` up to `end`, lists those that are pending with a
  /// key from `least` to `greatest`. If other threads change a slot meanwhile,
  /// it may or may not be listed.
  std::span<uint32_t> scan(size_t first, size_t end,
                           const Priorities &priorities, Key least,
                           Key greatest, Block &room) const;

private:
  std::atomic_ref<uint8_t> stateOf(uint32_t slot) const {
    return std::atomic_ref(const_cast<uint8_t &>(states[slot]));
  }
  uint8_t waitAndLock(uint32_t slot);

  Array<uint8_t> states;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_PENDINGSET_H
