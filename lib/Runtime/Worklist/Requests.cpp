//===- Requests.cpp - Relaxing edges in batches ---------------------------===//

#include "Requests.h"

#include "gm/Runtime/Support/Reductions.h"

using namespace gm::rt;

void Requests::prepare(const Outbox &outbox) {
  words.resize(
      std::max(words.size(), outbox.sentColumns.size() * GM_MOST_REQUESTS));
  values = words.data();
}

template <typename T>
static T valueIn(gm_word word) {
  if constexpr (std::is_floating_point_v<T>)
    return static_cast<T>(toReal(word));
  else
    return static_cast<T>(word);
}

template <typename T, typename Better>
std::span<uint32_t> Requests::relax(const Outbox &outbox, PendingSet &pending,
                                    Better better) {
  auto *current = static_cast<T *>(outbox.reduced().values);
  const gm_word *offers = values;
  auto improves = [&](size_t i) {
    T old = std::atomic_ref(current[slots[i]]).load(std::memory_order_relaxed);
    return better(valueIn<T>(offers[i]), old);
  };
  size_t size = std::exchange(count, 0);

  // Taking a lock waits for all earlier stores, so their lines must be here.
  bool isShared = thisThread.teamSize > 1;
  for (size_t i = 0; isShared && i < size; ++i) {
    pending.prefetch(slots[i]);
    __builtin_prefetch(current + slots[i], 1);
  }
  uint32_t *improved = slots;
  auto payload = std::span(outbox.sentColumns).subspan(1);
  for (size_t i = 0; i < size; ++i) {
    uint32_t slot = slots[i];
    uint8_t state = pending.lock(slot, isShared);
    if (improves(i)) {
      std::atomic_ref(current[slot])
          .store(valueIn<T>(offers[i]), std::memory_order_relaxed);
      for (size_t word = i; size_t column : payload) {
        Property &property = *outbox.properties[column];
        storeWord(property.type, property.values, slot,
                  offers[word += GM_MOST_REQUESTS]);
      }
      state |= PendingSet::Pending;
      *improved++ = slot;
    }
    pending.unlock(slot, state);
  }
  return {slots, improved};
}

std::span<uint32_t> Requests::relax(const Outbox &outbox, PendingSet &pending) {
  return withArrayType(outbox.reduced().type, [&]<typename T>(T) {
    return seeksGreatest(outbox.kind)
               ? relax<T>(outbox, pending, std::greater())
               : relax<T>(outbox, pending, std::less());
  });
}
