//===- MultiQueue.h - A relaxed priority queue for threads ------*- C++ -*-===//
//
// After the MultiQueue of Rihani, Sanders and Dementiev. Each thread has a heap
// under a lock, and pushes only there. To pop, it compares its heap with one
// other, so no thread gets far ahead and none waits for a global order. It
// steals only from a heap that has fallen behind, and otherwise keeps to the
// nodes that it has found itself, whose neighbourhood is in its cache.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_MULTIQUEUE_H
#define GM_RUNTIME_WORKLIST_MULTIQUEUE_H

#include "../Threads/Team.h"
#include "QuickHeap.h"

#include <mutex>

namespace gm::rt {

class MultiQueue {
public:
  using Entry = QuickHeap::Entry;

  explicit MultiQueue(size_t numThreads) : parts(numThreads) {}

  // Threads may call these at the same time.

  void push(std::span<const Entry> entries);
  /// Lends the `QuickHeap::top` of an urgent heap to `take`, which returns how
  /// many it has taken from the end. Returns false if it finds all heaps empty.
  template <typename Take>
  bool pop(size_t longest, Take take) {
    while (Part *part = choose()) {
      std::lock_guard guard(*part);
      if (part->heap.size() == 0)
        continue;
      std::span<const Entry> top = part->heap.top(longest);
      parts[thisThread.index].notePop(part->heap.leastKey());
      part->heap.pop(take(top));
      return true;
    }
    return false;
  }
  size_t size() const;
  Key leastKey() const;

  /// While no thread runs.
  void clear();

private:
  struct Part {
    void lock();
    /// Publishes the heap's size and least key.
    void unlock();
    void notePop(Key key);

    alignas(kCacheLine) std::atomic<bool> isLocked = false;
    QuickHeap heap;
    /// Only for the part's own thread: the keys of a recent and of an earlier
    /// pop, and the part that it last compared with.
    Key recentKey = 0, earlierKey = 0;
    size_t numPops = 0, rival = 0;
    alignas(kCacheLine) std::atomic<size_t> size = 0;
    std::atomic<Key> leastKey = kLastKey;
  };

  /// The part that the calling thread should pop from, or null.
  Part *choose();

  std::vector<Part> parts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_MULTIQUEUE_H
