//===- KeyMap.h - A map from the integers that a rank has seen --*- C++ -*-===//
//
// Keys that lie close together index a plain table; others are hashed. The
// table is chosen only if it is about as small as the data that the keys come
// from, so memory still shrinks with the number of ranks.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_KEYMAP_H
#define GM_RUNTIME_GRAPH_KEYMAP_H

#include "gm/Runtime/Graph/Integers.h"

#include <algorithm>
#include <atomic>
#include <bit>

namespace gm::rt {

/// Scrambles the bits of a word; the finaliser of SplitMix64.
constexpr uint64_t mixBits(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// A key is present if its value is not zero.
template <typename Value>
class KeyMap {
public:
  KeyMap() = default;
  /// For keys within `extent`, drawn from `uses` items of data.
  KeyMap(Extent extent, size_t uses) : first(extent.least) {
    uint64_t span = static_cast<uint64_t>(extent.greatest) - first;
    dense = !extent.empty() && span < 2 * uses + 1024;
    if (dense)
      table = Array<Value>(span + 1);
  }

  /// The caller must leave the value other than zero.
  Value &operator[](int64_t key) {
    return dense ? table[key - first] : insertHashed(key);
  }

  /// Whether threads may use it at once, each key being an element of its own.
  bool isDense() const { return dense; }

  /// Sets the values of some `keys` to one. For threads, if it is dense.
  void mark(const Integers &keys, size_t from, size_t to) {
    for (size_t i = from; i < to; ++i)
      if (std::atomic_ref value((*this)[keys[i]]);
          !value.load(std::memory_order_relaxed))
        value.store(1, std::memory_order_relaxed);
  }

  /// The value of any key, or zero.
  Value lookup(int64_t key) const {
    if (dense)
      return key - first < table.size() ? table[key - first] : 0;
    return entries.empty() ? 0 : entries[probe(key)].value;
  }

  std::vector<int64_t> sortedKeys() const {
    std::vector<int64_t> keys;
    for (size_t i = 0; i < table.size(); ++i)
      if (table[i] != 0)
        keys.push_back(static_cast<int64_t>(first + i));
    for (const Entry &entry : entries)
      if (entry.value != 0)
        keys.push_back(entry.key);
    if (!dense)
      std::sort(keys.begin(), keys.end());
    return keys;
  }

private:
  struct Entry {
    int64_t key;
    Value value;
  };

  size_t probe(int64_t key) const {
    size_t mask = entries.size() - 1, at = mixBits(key) & mask;
    while (entries[at].value != 0 && entries[at].key != key)
      at = (at + 1) & mask;
    return at;
  }

  Value &insertHashed(int64_t key) {
    if (2 * used >= entries.size()) [[unlikely]]
      grow();
    Entry &entry = entries[probe(key)];
    used += entry.value == 0;
    entry.key = key;
    return entry.value;
  }

  [[gnu::noinline]] void grow() {
    Array<Entry> old(std::max<size_t>(64, 2 * entries.size()));
    std::swap(old, entries);
    for (const Entry &entry : old)
      if (entry.value != 0)
        entries[probe(entry.key)] = entry;
  }

  bool dense = false;
  /// Unsigned, so that differences wrap.
  uint64_t first = 0;
  Array<Value> table;
  Array<Entry> entries;
  size_t used = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_KEYMAP_H
