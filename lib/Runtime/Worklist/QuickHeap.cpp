//===- QuickHeap.cpp - Buckets that split where needed --------------------===//

#include "QuickHeap.h"

#include <algorithm>

using namespace gm::rt;

Key QuickHeap::leastKey() const {
  for (size_t level = depth; level-- != 0;)
    if (!buckets[level].entries.empty())
      return buckets[level].least;
  return kLastKey;
}

void QuickHeap::clear() {
  for (Bucket &bucket : buckets)
    bucket.entries.clear();
  buckets[0].least = kLastKey;
  depth = 1;
  count = 0;
}

QuickHeap::Bucket &QuickHeap::open(Key bound) {
  // Keys that keep falling would deepen the heap without end.
  if (depth == kMostBuckets) {
    Bucket &first = buckets[0], &second = buckets[1];
    first.entries.insert(first.entries.end(), second.entries.begin(),
                         second.entries.end());
    first.least = std::min(first.least, second.least);
    second.entries.clear();
    std::rotate(buckets.begin() + 1, buckets.begin() + 2, buckets.end());
    --depth;
  }
  Bucket &bucket = buckets[depth++];
  bucket.least = kLastKey;
  bucket.bound = bound;
  return bucket;
}

void QuickHeap::push(std::span<const Entry> entries) {
  // One smaller key among many equal ones would cost a pass over them all.
  if (Key key = last().bound; last().hasOneKey() && !last().entries.empty() &&
                              std::ranges::any_of(entries, [&](Entry entry) {
                                return entry.key < key;
                              }))
    open(key - 1);
  for (Entry entry : entries) {
    size_t level = 0;
    for (size_t deeper = 1; deeper < depth; ++deeper)
      level += entry.key <= buckets[deeper].bound;
    Bucket &bucket = buckets[level];
    bucket.least = std::min(bucket.least, entry.key);
    bucket.entries.push_back(entry);
  }
  count += entries.size();
}

void QuickHeap::splitLast() {
  std::array<Key, 5> sample;
  const std::vector<Entry> &all = last().entries;
  for (size_t i = 0; i < sample.size(); ++i)
    sample[i] = all[all.size() * (2 * i + 1) / (2 * sample.size())].key;
  std::ranges::sort(sample);
  // A pivot below the bound narrows the range, even if all go to one side.
  Key pivot = std::min(sample[sample.size() / 2], last().bound - 1);

  Bucket &near = open(pivot), &far = buckets[depth - 2];
  near.entries.resize(far.entries.size());
  Entry *nextNear = near.entries.data(), *nextFar = far.entries.data();
  Key least = kLastKey, leastBeyond = kLastKey;
  for (Entry entry : far.entries) {
    *nextNear = *nextFar = entry;
    nextNear += entry.key <= pivot;
    nextFar += entry.key > pivot;
    least = std::min(least, entry.key);
    // The difference wraps for the keys up to the pivot.
    leastBeyond = std::min(leastBeyond, entry.key - pivot - 1);
  }
  near.entries.resize(nextNear - near.entries.data());
  far.entries.resize(nextFar - far.entries.data());
  near.least = near.entries.empty() ? kLastKey : least;
  far.least = far.entries.empty() ? kLastKey : leastBeyond + pivot + 1;
}

std::span<const QuickHeap::Entry> QuickHeap::top(size_t longest) {
  while (true) {
    if (last().entries.empty())
      --depth;
    else if (last().entries.size() > longest && !last().hasOneKey())
      splitLast();
    else
      return last().entries;
  }
}

void QuickHeap::pop(size_t taken) {
  Bucket &bucket = last();
  bucket.entries.resize(bucket.entries.size() - taken);
  count -= taken;
  // A bucket of one key stays, so that a value that spreads unchanged, as a
  // component's label does, is not mixed with worse ones.
  if (!bucket.entries.empty() || bucket.hasOneKey())
    return;
  bucket.least = kLastKey;
  depth -= depth > 1;
}
