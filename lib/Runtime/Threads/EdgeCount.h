//===- EdgeCount.h - How many edges the loops have had to do ----*- C++ -*-===//
//
// For tests of how the work grows. A loop counts the whole row of each node
// that it takes, even if it leaves the row early.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_THREADS_EDGECOUNT_H
#define GM_RUNTIME_THREADS_EDGECOUNT_H

#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <span>

namespace gm::rt {

struct EdgeCount {
  void add(std::span<const uint32_t> slots) {
    if (offsets)
      for (uint32_t slot : slots)
        total += offsets[slot + 1] - offsets[slot];
  }

  const bool isOn = std::getenv("GM_COUNT_EDGES") != nullptr;
  /// The rows that the running loop goes through, if they are counted.
  const int64_t *offsets = nullptr;
  std::atomic<int64_t> total = 0;
};
inline EdgeCount edgeCount;

} // namespace gm::rt

#endif // GM_RUNTIME_THREADS_EDGECOUNT_H
