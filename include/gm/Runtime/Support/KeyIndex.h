//===- KeyIndex.h - Numbers distinct words from zero ------------*- C++ -*-===//
//
// The keys lie side by side, so their owner can keep values in plain arrays
// beside them. A table with linear probing, at most half full, finds a key's
// entry. Erasing shifts later buckets back, so there are no tombstones.
//
// Two cases need no hashing. A few keys are searched one by one. And where the
// keys are small numbers, the table has a bucket for each number from -1 up, as
// a sparse accumulator has (Gilbert, Moler and Schreiber, 1992). That takes
// many keys, or an index that has been used many times, to pay for the table.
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
    if (form != Form::Listed)
      return isBeyond(key) ? kMissing : buckets[probe(key)];
    Entry found = kMissing;
    for (Entry entry = 0; entry < words.size(); ++entry)
      found = words[entry] == key ? entry : found;
    return found;
  }

  /// The entry of `key`, and whether it is new. A new one is the last.
  [[gnu::always_inline]] std::pair<Entry, bool> insert(gm_word key) {
    if (form == Form::Listed   ? words.size() == kMostListed
        : form == Form::Hashed ? 2 * words.size() >= buckets.size()
                               : isBeyond(key))
      grow(key);
    Entry listed = form == Form::Listed ? find(key) : kMissing;
    Entry &entry = form == Form::Listed ? listed : buckets[probe(key)];
    if (entry != kMissing)
      return {entry, false};
    entry = static_cast<Entry>(words.size());
    words.push_back(key);
    return {entry, true};
  }

  /// Removes `key` and returns the entry it had, which the last key now takes.
  Entry erase(gm_word key) {
    Entry entry = find(key);
    if (entry == kMissing)
      return kMissing;
    size_t bucket = form == Form::Listed ? 0 : probe(key);
    if (form != Form::Listed)
      buckets[probe(words.back())] = entry;
    words[entry] = words.back();
    words.pop_back();
    if (form == Form::Hashed)
      closeGap(bucket);
    else if (form == Form::Direct)
      buckets[bucket] = kMissing;
    return entry;
  }

  /// Keeps the memory, and a small table with a bucket for each number.
  void clear() {
    if (form == Form::Direct && buckets.size() <= kMostKept)
      for (gm_word key : words)
        buckets[numberOf(key)] = kMissing;
    else
      form = Form::Listed;
    words.clear();
    credit += credit < kMostKept;
  }

private:
  enum class Form : uint8_t { Listed, Hashed, Direct };
  static constexpr size_t kMostListed = 8, kLeastDirect = 1024;
  /// The most buckets for each key in the direct form.
  static constexpr size_t kMostSpread = 16;
  static constexpr uint32_t kMostKept = 1 << 16;

  static size_t numberOf(gm_word key) { return static_cast<size_t>(key) + 1; }

  /// Fibonacci hashing spreads runs and strides of ids. The fold lets the high
  /// half, where an edge has its source and a real its exponent, count fully.
  size_t home(gm_word key) const {
    auto bits = static_cast<uint64_t>(key);
    return (bits ^ bits >> 32) * 0x9e3779b97f4a7c15 >> shift;
  }
  size_t wrap(size_t bucket) const { return bucket & (buckets.size() - 1); }

  /// The bucket that holds `key`, or the empty one where it would go.
  size_t probe(gm_word key) const {
    if (form == Form::Direct)
      return numberOf(key);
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

  bool isBeyond(gm_word key) const {
    return form == Form::Direct && numberOf(key) >= buckets.size();
  }

  /// Makes room for `key`.
  [[gnu::noinline]] void grow(gm_word key) {
    size_t count = words.size(), bits = numberOf(key);
    for (gm_word other : words)
      bits |= numberOf(other);
    bool isDense = count >= kLeastDirect && bits < kMostSpread * count;
    if (!isDense && bits < credit) {
      isDense = true;
      credit -= bits;
    }
    form = isDense ? Form::Direct : Form::Hashed;
    // A small table grows in few steps, since it starts anew after each
    // `clear`.
    size_t room = (count < kLeastDirect ? 4 : 2) * count;
    rebuild(std::bit_ceil((isDense ? bits : room) + 1));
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
  /// How many buckets its earlier uses have paid for, at one each.
  uint32_t credit = 0;
  uint8_t shift = 0;
  Form form = Form::Listed;
};

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_KEYINDEX_H
