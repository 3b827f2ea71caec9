//===- Additions.h - What one thread adds to a list of slots ----*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_ADDITIONS_H
#define GM_RUNTIME_EXECUTION_ADDITIONS_H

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

/// Generated code fills it as a bin of 32-bit slots.
class alignas(64) Additions : public gm_bin {
public:
  Additions() : gm_bin{} {}

  size_t size() const {
    return reinterpret_cast<const uint32_t *>(next) - memory.data();
  }

  /// Makes room for so many further slots.
  void reserve(size_t count) {
    constexpr size_t kLeastRoom = 1024;
    size_t used = size();
    if (used + count <= memory.size())
      return;
    Array<uint32_t> larger(std::max(2 * used + count, kLeastRoom));
    std::copy_n(memory.data(), used, larger.data());
    memory = std::move(larger);
    resize(used);
  }

  void append(std::span<const uint32_t> slots) {
    reserve(slots.size());
    std::ranges::copy(slots, memory.data() + size());
    resize(size() + slots.size());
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
    next = reinterpret_cast<char *>(memory.data() + count);
    end = reinterpret_cast<char *>(memory.end());
  }

  Array<uint32_t> memory;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_ADDITIONS_H
