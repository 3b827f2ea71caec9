//===- SlotBuffer.h - What one thread adds to a list of slots ---*- C++ -*-===//

#ifndef GM_RUNTIME_THREADS_SLOTBUFFER_H
#define GM_RUNTIME_THREADS_SLOTBUFFER_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Support/Array.h"

#include <algorithm>
#include <atomic>
#include <span>

namespace gm::rt {

/// Other threads may do the same meanwhile.
inline void appendAtomically(gm_slot_list &list,
                             std::span<const uint32_t> slots) {
  int64_t end = std::atomic_ref(list.count).fetch_add(std::ssize(slots));
  std::ranges::copy(slots, list.slots + end);
}

/// Generated code appends to it through the `gm_slot_buffer`.
class alignas(64) SlotBuffer : public gm_slot_buffer {
public:
  SlotBuffer() : gm_slot_buffer{} {}

  size_t size() const { return next - memory.data(); }

  void grow() {
    constexpr size_t kLeastRoom = 1024;
    size_t used = size();
    Array<uint32_t> larger(std::max(2 * used, kLeastRoom));
    std::copy_n(memory.data(), used, larger.data());
    memory = std::move(larger);
    resize(used);
  }

  /// Empties it, and lends the slots until the next is added.
  std::span<const uint32_t> drain() {
    std::span slots(memory.data(), size());
    resize(0);
    return slots;
  }

  /// Null while it is not in use.
  gm_slot_list *list = nullptr;

private:
  void resize(size_t count) {
    next = memory.data() + count;
    end = memory.end();
  }

  Array<uint32_t> memory;
};

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_SLOTBUFFER_H
