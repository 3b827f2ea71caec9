//===- Flags.h - Scanning arrays of Booleans --------------------*- C++ -*-===//

#ifndef GM_RUNTIME_STORAGE_FLAGS_H
#define GM_RUNTIME_STORAGE_FLAGS_H

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace gm::rt {

constexpr size_t kFlagsInWord = 64;

inline uint64_t packWord(const uint8_t *flags) {
  using Bytes [[clang::ext_vector_type(kFlagsInWord)]] = uint8_t;
  using Bits [[clang::ext_vector_type(kFlagsInWord)]] = bool;
  Bytes bytes;
  std::memcpy(&bytes, flags, kFlagsInWord);
  return __builtin_bit_cast(uint64_t, __builtin_convertvector(bytes, Bits));
}

/// Writes a word for each 64 flags, and one for the rest.
inline void packFlags(const uint8_t *flags, size_t count, uint64_t *words) {
  for (; count >= kFlagsInWord; count -= kFlagsInWord, flags += kFlagsInWord)
    *words++ = packWord(flags);
  uint8_t rest[kFlagsInWord] = {};
  std::copy_n(flags, count, rest);
  *words = packWord(rest);
}

/// For each value of a byte, which of its bits are set, and how many.
struct ByteTable {
  constexpr ByteTable() {
    for (size_t byte = 0; byte < counts.size(); ++byte)
      for (size_t rest = byte; rest != 0; rest &= rest - 1)
        bits[byte][counts[byte]++] = std::countr_zero(rest);
  }

  alignas(64) std::array<std::array<uint32_t, 8>, 256> bits{};
  std::array<uint8_t, 256> counts{};
};
inline constexpr ByteTable kByteTable;

/// A loop over the bits would end unforeseen, which costs more than to write
/// eight indices for each byte and keep as many as it has bits.
[[gnu::always_inline]] inline uint32_t *listBits(uint64_t word, uint32_t first,
                                                 uint32_t *next) {
  using Indices [[clang::ext_vector_type(8)]] = uint32_t;
  for (unsigned shift = 0; shift < kFlagsInWord; shift += 8) {
    uint8_t byte = word >> shift;
    Indices indices;
    std::memcpy(&indices, &kByteTable.bits[byte], sizeof indices);
    indices += first + shift;
    std::memcpy(next, &indices, sizeof indices);
    next += kByteTable.counts[byte];
  }
  return next;
}

/// Writes the indices from `first` up to `end` whose flag is set, and returns
/// the end of those. It needs room for all indices, set or not.
[[gnu::always_inline]] inline uint32_t *
listFlags(const uint8_t *flags, size_t first, size_t end, uint32_t *next) {
  for (; first + kFlagsInWord <= end; first += kFlagsInWord)
    if (uint64_t word = packWord(flags + first))
      next = listBits(word, first, next);
  for (; first < end; ++first)
    if (flags[first])
      *next++ = first;
  return next;
}

} // namespace gm::rt

#endif // GM_RUNTIME_STORAGE_FLAGS_H
