//===- Offer.h - A batch that any thread may claim --------------*- C++ -*-===//
//
// It is a work-stealing queue of length one. Only its lane posts it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_OFFER_H
#define GM_RUNTIME_EXECUTION_OFFER_H

#include <atomic>
#include <cstdint>
#include <vector>

namespace gm::rt {

class alignas(64) Offer {
public:
  bool isFree() const { return state.load(std::memory_order_acquire) == Free; }
  bool isOpen() const { return state.load(std::memory_order_acquire) == Open; }
  /// The least key when it was made. Another lane may see an older one.
  uint64_t key() const { return least.load(std::memory_order_relaxed); }

  /// If it is free, takes the slots and leaves a spare list in their place.
  void post(std::vector<uint32_t> &given, uint64_t key) {
    slots.swap(given);
    least.store(key, std::memory_order_relaxed);
    state.store(Open, std::memory_order_release);
  }

  bool claim(std::vector<uint32_t> &into) {
    State expected = Open;
    if (!isOpen() || !state.compare_exchange_strong(expected, Claimed,
                                                    std::memory_order_acquire))
      return false;
    into.swap(slots);
    state.store(Free, std::memory_order_release);
    return true;
  }

private:
  enum State : uint8_t { Free, Open, Claimed };
  std::atomic<State> state = Free;
  std::atomic<uint64_t> least = 0;
  std::vector<uint32_t> slots;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_OFFER_H
