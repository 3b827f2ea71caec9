//===- QuickHeap.h - Buckets that split where needed ------------*- C++ -*-===//
//
// A priority queue that is a quicksort left half done, after Navarro and
// Paredes' quickheaps. Its buckets cover consecutive ranges of keys. Only the
// most urgent is ever split, at a sampled median, until it is short or has one
// key. So there is no bucket width to choose, whatever the scale of the keys,
// and an entry takes part in a logarithmic number of sequential passes.
//
// Invariant: the bounds fall from the first bucket to the last, and an entry is
// in the last bucket whose bound is not below its key.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_WORKLIST_QUICKHEAP_H
#define GM_RUNTIME_WORKLIST_QUICKHEAP_H

#include "Priorities.h"

#include <array>
#include <span>
#include <vector>

namespace gm::rt {

class QuickHeap {
public:
  struct Entry {
    Key key;
    uint32_t slot;
  };

  size_t size() const { return count; }
  /// No entry has a smaller key. It is `kLastKey` if there is none.
  Key leastKey() const;

  /// Keys may be smaller than those that have left.
  void push(std::span<const Entry> entries);
  void clear();

  /// The most urgent entries, in no order: at most `longest`, or any number
  /// with one key. The heap must not be empty.
  std::span<const Entry> top(size_t longest);
  /// Removes so many from the end of `top`.
  void pop(size_t taken);

private:
  static constexpr size_t kMostBuckets = 32;

  struct Bucket {
    bool hasOneKey() const { return least == bound; }

    Key least = kLastKey, bound = kLastKey;
    std::vector<Entry> entries;
  };

  Bucket &last() { return buckets[depth - 1]; }
  /// Adds an empty bucket, for the keys up to `bound`.
  Bucket &open(Key bound);
  void splitLast();

  /// Those from `depth` on are empty, and only keep their memory.
  std::array<Bucket, kMostBuckets> buckets;
  size_t depth = 1, count = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_WORKLIST_QUICKHEAP_H
