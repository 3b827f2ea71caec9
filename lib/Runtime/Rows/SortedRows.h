//===- SortedRows.h - Searching and merging ascending ids -------*- C++ -*-===//

#ifndef GM_RUNTIME_ROWS_SORTEDROWS_H
#define GM_RUNTIME_ROWS_SORTEDROWS_H

#include "gm/Runtime/ABI.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace gm::rt {

/// Rows are compared in blocks of this many entries. A whole block must be
/// readable from any entry on.
constexpr size_t kRowBlock = GM_ROW_BLOCK;

/// The number of entries below `node`, without a branch to mispredict.
template <typename Id>
size_t countBelow(std::span<const Id> row, int64_t node) {
  size_t first = 0, size = row.size();
  for (; size > 8; size -= size / 2)
    first += row[first + size / 2 - 1] < node ? size / 2 : 0;
  size_t count = first;
  for (size_t i = first; i < first + size; ++i)
    count += row[i] < node;
  return count;
}

template <typename Id>
std::span<const Id> clip(std::span<const Id> row, int64_t first, int64_t end) {
  if (!row.empty() && row.back() >= end)
    row = row.first(countBelow(row, end));
  return !row.empty() && row.front() < first
             ? row.subspan(countBelow(row, first))
             : row;
}

/// The first index from `from` whose entry is at least `node`.
template <typename Id>
size_t gallop(std::span<const Id> row, size_t from, Id node) {
  size_t step = 8;
  for (; from + step < row.size() && row[from + step] < node; step *= 2)
    from += step;
  return from +
         countBelow(row.subspan(from, std::min(step, row.size() - from)), node);
}

/// A bit for each entry in the first block of `a` that is in the first block of
/// `b`, by comparing vectors in all rotations. Neither may be empty.
template <typename Id>
[[gnu::always_inline]] inline unsigned matchBlocks(std::span<const Id> a,
                                                   std::span<const Id> b) {
  using Block [[clang::ext_vector_type(kRowBlock)]] = Id;
  using Bits [[clang::ext_vector_type(kRowBlock)]] = bool;
  const Block lanes{0, 1, 2, 3, 4, 5, 6, 7};
  Block x, y;
  std::memcpy(&x, a.data(), sizeof(x));
  std::memcpy(&y, b.data(), sizeof(y));
  y = lanes < static_cast<Id>(b.size()) ? y : Block(b[0]);
  decltype(x == y) same{};
  auto rotations = [&](const Block &z) __attribute__((always_inline)) {
    same |=
        (x == z) | (x == z.s12305674) | (x == z.s23016745) | (x == z.s30127456);
  };
  rotations(y);
  rotations(y.s45670123);
  return __builtin_bit_cast(uint8_t, __builtin_convertvector(same, Bits)) &
         ((1U << std::min(a.size(), kRowBlock)) - 1);
}

/// Writes the indices of the entries of `a`, from `first` up to `end`, that are
/// in `b`. Returns the end of what it wrote.
template <typename Id>
[[gnu::always_inline]] inline int64_t *
mergeBlocks(std::span<const Id> a, std::span<const Id> b, int64_t first,
            int64_t end, int64_t *next) {
  auto lastOf = [](std::span<const Id> row, size_t from) {
    return row[std::min(from + kRowBlock, row.size()) - 1];
  };
  for (size_t i = 0, j = 0; i < a.size() && j < b.size() && a[i] < end;
       i += kRowBlock) {
    // On a tie `b` stays, for the next block of `a` may repeat the entry.
    unsigned matches = 0;
    do
      matches |= matchBlocks(a.subspan(i), b.subspan(j));
    while (lastOf(b, j) < lastOf(a, i) && (j += kRowBlock) < b.size());
    for (; matches != 0; matches &= matches - 1) {
      size_t index = i + std::countr_zero(matches);
      *next = static_cast<int64_t>(index);
      int64_t node = a[index];
      next += (first <= node) & (node < end);
    }
  }
  return next;
}

} // namespace gm::rt

#endif // GM_RUNTIME_ROWS_SORTEDROWS_H
