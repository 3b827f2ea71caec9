//===- Grain.h - How many keys share a bucket -------------------*- C++ -*-===//
//
// On a thin front, as on a road map, a key has only a few slots, and opening
// its bucket costs more than they do. A batch joins such buckets anyway. So a
// lane watches how fast its keys rise, and ignores as many of their last bits
// as leaves about a batch in each bucket.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_GRAIN_H
#define GM_RUNTIME_EXECUTION_GRAIN_H

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <utility>

namespace gm::rt {

class Grain {
public:
  /// It decides anew after so much work.
  static constexpr int64_t kPeriod = 1 << 15;
  /// A bucket gets at most about this much, and at least half.
  static constexpr int64_t kBucketWork = 1024;

  /// Notes a batch and its least key. At the end of a period, it returns how
  /// many bits to ignore.
  std::optional<unsigned> note(uint64_t key, int64_t moreWork) {
    if (work == 0)
      firstKey = key;
    work += moreWork;
    if (work < kPeriod)
      return std::nullopt;
    uint64_t rise = key - std::min(key, firstKey);
    unsigned bits = std::bit_width(rise / (work / kBucketWork) / 2);
    work = 0;
    // One gap in the keys, or one late slot, makes a period rise too far.
    return std::min(bits, std::exchange(lastBits, bits));
  }

private:
  uint64_t firstKey = 0;
  int64_t work = 0;
  unsigned lastBits = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_GRAIN_H
