//===- Integers.cpp - Words in as little memory as they need --------------===//

#include "gm/Runtime/Graph/Integers.h"

#include <algorithm>

namespace gm::rt {

Integers Integers::clone() const {
  Integers other(count, wide);
  parallelFor(0, count, [&](size_t first, size_t end) {
    other.copy(first, *this, first, end - first);
  });
  return other;
}

/// In the values' own type, so that the loop is vectorised.
template <typename T>
static void addAll(Extent &extent, const Integers &values) {
  const auto *items = static_cast<const T *>(values.address(0));
  T least = items[0], greatest = items[0];
  for (size_t i = 1; i < values.size(); ++i) {
    least = std::min(least, items[i]);
    greatest = std::max(greatest, items[i]);
  }
  extent.add(least);
  extent.add(greatest);
}

void Extent::add(const Integers &values) {
  if (values.size() == 0)
    return;
  if (values.isWide())
    addAll<int64_t>(*this, values);
  else
    addAll<int32_t>(*this, values);
}

std::vector<RowBuffer::Block> &RowBuffer::blocks() {
  if (capacity != 0)
    for (Integers &field : storage.back())
      field.truncate(used);
  earlierRows += used;
  used = capacity = 0;
  return storage;
}

void RowBuffer::grow() {
  // The largest block puts a narrow field on exactly one huge page.
  constexpr size_t kSmall = size_t{1} << 12, kLarge = size_t{1} << 19;
  Block &block = blocks().emplace_back();
  capacity = earlierRows == 0            ? kSmall
             : earlierRows < 16 * kSmall ? 16 * kSmall
                                         : kLarge;
  for (size_t i = 0; i < fieldCount; ++i)
    block.emplace_back(capacity);
}

/// The narrow copy is vectorised, and nearly always all that it takes.
static void storeAll(Integers &into, size_t at, const int64_t *values,
                     size_t count) {
  uint64_t lostBits = 0;
  if (!into.isWide()) {
    auto *items = static_cast<int32_t *>(into.address(at));
    for (size_t i = 0; i < count; ++i) {
      items[i] = static_cast<int32_t>(values[i]);
      lostBits |= (static_cast<uint64_t>(values[i]) - INT32_MIN) >> 32;
    }
  }
  if (lostBits != 0)
    into.widen();
  if (into.isWide())
    std::memcpy(into.address(at), values, count * sizeof(int64_t));
}

void RowBuffer::appendFields(std::span<const int64_t *const> fields,
                             size_t count) {
  for (size_t done = 0; done < count;) {
    if (used == capacity)
      grow();
    size_t some = std::min(count - done, capacity - used);
    for (size_t i = 0; i < fieldCount; ++i)
      storeAll(storage.back()[i], used, fields[i] + done, some);
    used += some;
    done += some;
  }
}

void RowBuffer::splice(RowBuffer later) {
  std::ranges::move(later.blocks(), std::back_inserter(blocks()));
  earlierRows += later.size();
}

void RowBuffer::forEachBlock(size_t field, bool inThreads,
                             const std::function<void(Integers &)> &visit) {
  std::vector<Block> &all = blocks();
  if (inThreads)
    return parallelTasks(all.size(), [&](size_t i) { visit(all[i][field]); });
  for (Block &block : all)
    visit(block[field]);
}

RowBuffer::Block RowBuffer::flatten() {
  Block all;
  for (size_t field = 0; field < fieldCount; ++field) {
    Integers &values = all.emplace_back(size());
    size_t next = 0;
    forEach(field, [&](int64_t value) { values.set(next++, value); });
  }
  *this = RowBuffer(fieldCount);
  return all;
}

} // namespace gm::rt
