//===- MultiQueue.cpp - A relaxed priority queue for threads --------------===//

#include "MultiQueue.h"

using namespace gm::rt;

constexpr std::memory_order kRelaxed = std::memory_order_relaxed;

void MultiQueue::Part::lock() {
  if (thisThread.teamSize > 1)
    spinUntil([this] {
      return !isLocked.load(kRelaxed) &&
             !isLocked.exchange(true, std::memory_order_acquire);
    });
}

void MultiQueue::Part::unlock() {
  size.store(heap.size(), kRelaxed);
  leastKey.store(heap.leastKey(), kRelaxed);
  isLocked.store(false, std::memory_order_release);
}

void MultiQueue::Part::notePop(Key key) {
  // Two threads that follow each other closely share cache lines.
  constexpr size_t kLeadInPops = 32;
  if (++numPops % kLeadInPops == 0)
    earlierKey = std::exchange(recentKey, key);
}

void MultiQueue::push(std::span<const Entry> entries) {
  if (entries.empty())
    return;
  Part &own = parts[thisThread.index];
  std::lock_guard guard(own);
  own.heap.push(entries);
}

MultiQueue::Part *MultiQueue::choose() {
  Part &own = parts[thisThread.index];
  Part *best = own.size != 0 ? &own : nullptr;
  auto consider = [&](Part &other) {
    if (other.size != 0 && (!best || other.leastKey < best->leastKey))
      best = &other;
  };
  // Nobody else looks after the heaps of threads that are not in this team.
  for (Part &absent : std::span(parts).subspan(thisThread.teamSize))
    consider(absent);
  // One rival will do, unless this thread has run out.
  for (int others = thisThread.teamSize - 1, left = others; left != 0; --left) {
    own.rival = own.rival % others + 1;
    Part &rival = parts[(thisThread.index + own.rival) % thisThread.teamSize];
    if (!best || rival.leastKey <= own.earlierKey)
      consider(rival);
    if (best)
      break;
  }
  return best;
}

size_t MultiQueue::size() const {
  size_t total = 0;
  for (const Part &part : parts)
    total += part.size;
  return total;
}

Key MultiQueue::leastKey() const {
  Key least = kLastKey;
  for (const Part &part : parts)
    least = std::min<Key>(least, part.leastKey);
  return least;
}

void MultiQueue::clear() {
  for (Part &part : parts) {
    std::lock_guard guard(part);
    part.heap.clear();
    part.recentKey = part.earlierKey = 0;
  }
}
