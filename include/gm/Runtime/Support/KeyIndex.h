//===- KeyIndex.h - Numbers distinct words from zero ------------*- C++ -*-===//
//
// The keys lie side by side, so their owner can keep values in plain arrays
// beside them. A table with linear probing, at most half full, finds a key's
// entry. Erasing shifts later buckets back, so there are no tombstones.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_SUPPORT_KEYINDEX_H
#define GM_RUNTIME_SUPPORT_KEYINDEX_H

#include "gm/Runtime/ABI.h"

#include <algorithm>
#include <bit>
#include <new>
#include <vector>

namespace gm::rt {

class KeyIndex {
public:
  using Entry = uint32_t;
  static constexpr Entry kMissing = ~Entry{0};

  size_t size() const { return words.size(); }
  /// The key of each entry.
  const std::vector<gm_word> &keys() const { return words; }

  Entry find(gm_word key) const {
    return words.empty() ? kMissing : buckets[probe(key)];
  }

  /// The entry of `key`, and whether it is new. A new one is the last.
  std::pair<Entry, bool> insert(gm_word key) {
    if (2 * words.size() >= buckets.size())
      rebuild(2 * buckets.size());
    Entry &entry = buckets[probe(key)];
    if (entry != kMissing)
      return {entry, false};
    entry = static_cast<Entry>(words.size());
    words.push_back(key);
    return {entry, true};
  }

  /// Removes `key` and returns the entry it had, which the last key now takes.
  Entry erase(gm_word key) {
    if (words.empty())
      return kMissing;
    size_t bucket = probe(key);
    Entry entry = buckets[bucket];
    if (entry == kMissing)
      return kMissing;
    buckets[probe(words.back())] = entry;
    words[entry] = words.back();
    words.pop_back();
    closeGap(bucket);
    return entry;
  }

  /// Costs the number of keys: the table shrinks to what they needed, though it
  /// keeps its memory.
  void clear() {
    if (words.empty())
      return;
    size_t needed = std::bit_ceil(4 * words.size());
    words.clear();
    rebuild(std::min(needed, buckets.size()));
  }

private:
  /// Fibonacci hashing spreads runs and strides of ids. The fold lets the high
  /// half, where an edge has its source and a real its exponent, count fully.
  size_t home(gm_word key) const {
    auto bits = static_cast<uint64_t>(key);
    return (bits ^ bits >> 32) * 0x9e3779b97f4a7c15 >> shift;
  }
  size_t wrap(size_t bucket) const { return bucket & (buckets.size() - 1); }

  /// The bucket that holds `key`, or the empty one where it would go.
  size_t probe(gm_word key) const {
    size_t bucket = home(key);
    while (buckets[bucket] != kMissing && words[buckets[bucket]] != key)
      bucket = wrap(bucket + 1);
    return bucket;
  }

  void closeGap(size_t gap) {
    for (size_t next = wrap(gap + 1); buckets[next] != kMissing;
         next = wrap(next + 1)) {
      if (wrap(next - home(words[buckets[next]])) < wrap(next - gap))
        continue;
      buckets[gap] = buckets[next];
      gap = next;
    }
    buckets[gap] = kMissing;
  }

  void rebuild(size_t size) {
    if (size > size_t{kMissing} + 1)
      throw std::bad_alloc();
    buckets.assign(std::max<size_t>(size, 8), kMissing);
    shift = 64 - std::countr_zero(buckets.size());
    for (Entry entry = 0; entry < words.size(); ++entry)
      buckets[probe(words[entry])] = entry;
  }

  std::vector<gm_word> words;
  std::vector<Entry> buckets;
  int shift = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_KEYINDEX_H
