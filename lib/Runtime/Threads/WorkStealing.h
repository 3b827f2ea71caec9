//===- WorkStealing.h - Tasks that threads take, each once ------*- C++ -*-===//
//
// This is how threads share out every loop whose iterations are independent. A
// thread takes its own share of consecutive tasks first, and then steals from
// the others' shares. So from one loop to the next it mostly gets the same part
// of an array, and finds that in its cache.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_THREADS_WORKSTEALING_H
#define GM_RUNTIME_THREADS_WORKSTEALING_H

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

namespace gm::rt {

class WorkStealing {
public:
  /// Makes the tasks from 0 up to `count`, while no thread takes any. Not all
  /// of the threads need to come.
  void reset(int64_t count, size_t numThreads) {
    if (shares.size() != numThreads)
      shares = std::vector<Share>(numThreads);
    int64_t first = 0, done = 0;
    for (Share &share : shares) {
      share.next.store(first, std::memory_order_relaxed);
      share.end = first = count * ++done / std::ssize(shares);
      share.numEmptied = 0;
    }
  }

  /// Nothing once all have been taken.
  std::optional<int64_t> take(size_t thread) {
    for (size_t &emptied = shares[thread].numEmptied; emptied < shares.size();
         ++emptied) {
      Share &share = shares[(thread + emptied) % shares.size()];
      if (int64_t number = share.next.fetch_add(1, std::memory_order_relaxed);
          number < share.end)
        return number;
    }
    return std::nullopt;
  }

private:
  struct alignas(64) Share {
    std::atomic<int64_t> next;
    int64_t end = 0;
    /// How many shares its thread has found empty, from its own onwards.
    size_t numEmptied = 0;
  };
  std::vector<Share> shares;
};

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_WORKSTEALING_H
