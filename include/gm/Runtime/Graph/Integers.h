//===- Integers.h - Words in as little memory as they need ------*- C++ -*-===//
//
// Ids, nodes and weights may all need 64 bits, and hardly ever do. An array
// that knows its own width halves the memory and traffic of loading without a
// second copy of the code; the test of the width is always predicted.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_GRAPH_INTEGERS_H
#define GM_RUNTIME_GRAPH_INTEGERS_H

#include "gm/Runtime/Support/Array.h"
#include "gm/Runtime/Threads/Parallel.h"

#include <cstdint>
#include <cstring>
#include <vector>

namespace gm::rt {

/// A zeroed array of 64-bit integers that takes 32 bits each while they fit.
class Integers {
public:
  Integers() = default;
  explicit Integers(size_t size, bool wide = false)
      : narrowItems(wide ? 0 : size), wideItems(wide ? size : 0), count(size),
        wide(wide) {}
  Integers(Integers &&other) noexcept { *this = std::move(other); }
  Integers &operator=(Integers &&other) noexcept {
    narrowItems = std::exchange(other.narrowItems, {});
    wideItems = std::exchange(other.wideItems, {});
    count = std::exchange(other.count, 0);
    wide = other.wide;
    return *this;
  }

  Integers clone() const;

  size_t size() const { return count; }
  bool isWide() const { return wide; }
  size_t itemBytes() const { return wide ? 8 : 4; }

  int64_t operator[](size_t index) const {
    return wide ? wideItems[index] : narrowItems[index];
  }

  /// Stores any value, widening the array if it must.
  void set(size_t index, int64_t value) {
    if (value != static_cast<int32_t>(value) && !wide) [[unlikely]]
      widen();
    put(index, value);
  }

  /// Stores a value that is known to fit.
  void put(size_t index, int64_t value) {
    if (wide)
      wideItems[index] = value;
    else
      narrowItems[index] = static_cast<int32_t>(value);
  }

  /// Copies `items` values from an array of the same width, or from this one.
  void copy(size_t to, const Integers &source, size_t from, size_t items) {
    if (items != 0)
      std::memmove(address(to), source.address(from), items * itemBytes());
  }

  void widen() {
    if (wide)
      return;
    wideItems = Array<int64_t>(count);
    for (size_t i = 0; i < count; ++i)
      wideItems[i] = narrowItems[i];
    narrowItems = {};
    wide = true;
  }

  void truncate(size_t size) { count = size; }

  const void *address(size_t index) const {
    if (wide)
      return wideItems.data() + index;
    return narrowItems.data() + index;
  }
  void *address(size_t index) {
    return const_cast<void *>(std::as_const(*this).address(index));
  }

private:
  Array<int32_t> narrowItems;
  Array<int64_t> wideItems;
  size_t count = 0;
  bool wide = false;
};

/// The least and greatest of some integers.
struct Extent {
  int64_t least = INT64_MAX;
  int64_t greatest = INT64_MIN;

  bool empty() const { return least > greatest; }
  bool contains(int64_t value) const {
    return least <= value && value <= greatest;
  }
  void add(int64_t value) {
    least = value < least ? value : least;
    greatest = value > greatest ? value : greatest;
  }
  void add(const Integers &values);
};

/// Rows of integers, stored by field in blocks. It grows without copying, and
/// can be consumed and freed block by block.
class RowBuffer {
public:
  using Block = std::vector<Integers>;

  explicit RowBuffer(size_t fields = 0) : fieldCount(fields) {}

  size_t fields() const { return fieldCount; }
  size_t size() const { return earlierRows + used; }

  void append(const int64_t *row) {
    if (used == capacity) [[unlikely]]
      grow();
    Integers *field = storage.back().data();
    for (size_t i = 0, index = used++, end = fieldCount; i < end; ++i)
      field[i].set(index, row[i]);
  }

  /// Adds `count` rows, given by field.
  void appendFields(std::span<const int64_t *const> fields, size_t count);

  /// Ends the current block, so that every array has its true size.
  std::vector<Block> &blocks();

  /// Moves the rows of `later` to the end.
  void splice(RowBuffer later);

  /// Calls `visit(values)` for a field of each block, perhaps on threads.
  void forEachBlock(size_t field, bool inThreads,
                    const std::function<void(Integers &)> &visit);

  /// Replaces each value of a field by `change(value)`.
  template <typename Change>
  void transform(size_t field, Change change, bool inThreads = false) {
    forEachBlock(field, inThreads, [&](Integers &values) {
      for (size_t i = 0, end = values.size(); i < end; ++i)
        values.set(i, change(values[i]));
    });
  }

  /// Calls `visit(value)` for each value of a field.
  template <typename Visit>
  void forEach(size_t field, Visit visit) {
    for (const Block &block : blocks()) {
      const Integers &values = block[field];
      for (size_t i = 0, end = values.size(); i < end; ++i)
        visit(values[i]);
    }
  }

  /// Leaves the buffer empty and returns all values of each field.
  Block flatten();

private:
  void grow();

  std::vector<Block> storage;
  size_t fieldCount;
  size_t earlierRows = 0;
  size_t used = 0;
  size_t capacity = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_GRAPH_INTEGERS_H
