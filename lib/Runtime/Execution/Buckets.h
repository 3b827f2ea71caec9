//===- Buckets.h - Slots in the order of 64-bit keys ------------*- C++ -*-===//
//
// A trie on the bytes of the key, of which only one path is expanded. Bucket d
// of level L holds the keys that agree with the path above byte L and have d
// there. So there is no bucket width to choose: the buckets next to the
// smallest key hold one key each, and they widen 256-fold with each level.
// Unlike in a radix heap, a key may be smaller than one that has already left.
//
// Here a key is what remains after the last `grain` bits are dropped.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_BUCKETS_H
#define GM_RUNTIME_EXECUTION_BUCKETS_H

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace gm::rt {

class Buckets {
public:
  struct Place {
    unsigned level, digit;
  };

  bool empty() const { return usedLevels == 0; }

  Place placeOf(uint64_t key) const {
    key >>= ignored;
    unsigned level = (63 - std::countl_zero((key ^ path) | 1)) / 8;
    return {level, digitOf(key, level)};
  }
  /// The smallest key that the bucket can hold.
  uint64_t firstKey(Place place) const { return pathTo(place) << ignored; }
  /// How many of a key's last bits make no difference to its bucket.
  unsigned grain() const { return ignored; }
  unsigned bitsWithin(Place place) const { return ignored + 8 * place.level; }
  std::vector<uint32_t> &at(Place place) {
    return levels[place.level].buckets[place.digit];
  }

  [[gnu::always_inline]] void push(uint64_t key, uint32_t slot) {
    Place place = placeOf(key);
    std::vector<uint32_t> &bucket = at(place);
    if (bucket.empty()) [[unlikely]]
      mark(place);
    bucket.push_back(slot);
    // There are more buckets than the processor follows streams.
    __builtin_prefetch(std::bit_cast<const char *>(
                           std::bit_cast<uintptr_t>(&bucket.back()) + 64),
                       /*write=*/1);
  }
  void pushAll(Place place, std::span<const uint32_t> slots) {
    at(place).insert(at(place).end(), slots.begin(), slots.end());
    if (!slots.empty())
      mark(place);
  }
  void clear() {
    while (!empty()) {
      Place place = lowest();
      at(place).clear();
      release(place);
    }
    path = 0;
  }
  /// Moves all slots to `slots`, to be pushed again with another grain.
  void regrain(unsigned bits, std::vector<uint32_t> &slots) {
    uint64_t first = empty() ? 0 : firstKey(lowest());
    slots.clear();
    while (!empty()) {
      Place place = lowest();
      slots.insert(slots.end(), at(place).begin(), at(place).end());
      at(place).clear();
      release(place);
    }
    ignored = bits;
    path = first >> bits;
  }
  /// Call it after emptying a bucket.
  void release(Place place) {
    Level &level = levels[place.level];
    level.used[place.digit / 64] &= ~(uint64_t{1} << place.digit % 64);
    if ((level.used[0] | level.used[1] | level.used[2] | level.used[3]) == 0)
      usedLevels &= ~(1U << place.level);
  }

  /// The bucket with the smallest keys. There must be one.
  Place lowest() const {
    for (unsigned left = usedLevels;;) {
      unsigned level = std::bit_width(left) - 1, digit = firstDigit(level);
      left &= ~(1U << level);
      if (left == 0 || digit < digitOf(path, level))
        return {level, digit};
    }
  }

  size_t count() const { return countBelow(levels.size()); }
  /// The slots in the levels below `level`.
  size_t countBelow(unsigned level) const {
    size_t count = 0;
    for (unsigned below = 0; below < level; ++below)
      if (usedLevels >> below & 1)
        for (const std::vector<uint32_t> &bucket : levels[below].buckets)
          count += bucket.size();
    return count;
  }

  /// Turns the path into the bucket, above level 0, and moves the bucket's
  /// slots to `slots`. Pushing them again spreads them over the levels below.
  void enter(Place place, std::vector<uint32_t> &slots) {
    Place old{place.level, digitOf(path, place.level)};
    for (unsigned level = 0; level < place.level; ++level)
      while (usedLevels >> level & 1) {
        Place below{level, firstDigit(level)};
        at(old).insert(at(old).end(), at(below).begin(), at(below).end());
        mark(old);
        at(below).clear();
        release(below);
      }
    path = pathTo(place);
    slots.clear();
    slots.swap(at(place));
    release(place);
  }

  /// Just after `enter`, makes `key` the path if it belongs in that bucket.
  void turnTo(Place entered, uint64_t key) {
    key >>= ignored;
    if ((key ^ path) >> 8 * entered.level == 0)
      path = key;
  }

private:
  struct Level {
    std::array<uint64_t, 4> used{};
    std::array<std::vector<uint32_t>, 256> buckets;
  };

  static unsigned digitOf(uint64_t key, unsigned level) {
    return key >> 8 * level & 255;
  }
  uint64_t pathTo(Place place) const {
    unsigned shift = 8 * place.level;
    return (((path >> shift) & ~uint64_t{255}) | place.digit) << shift;
  }
  void mark(Place place) {
    levels[place.level].used[place.digit / 64] |= uint64_t{1}
                                                  << place.digit % 64;
    usedLevels |= 1U << place.level;
  }
  unsigned firstDigit(unsigned level) const {
    const auto &used = levels[level].used;
    unsigned word = 0;
    while (used[word] == 0)
      ++word;
    return 64 * word + std::countr_zero(used[word]);
  }

  std::array<Level, 8> levels;
  unsigned usedLevels = 0, ignored = 0;
  uint64_t path = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_BUCKETS_H
