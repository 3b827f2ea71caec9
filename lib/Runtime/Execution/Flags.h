//===- Flags.h - Scanning arrays of Booleans --------------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_FLAGS_H
#define GM_RUNTIME_EXECUTION_FLAGS_H

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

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

/// Writes the indices from `first` up to `end` whose flag is set, and returns
/// the end of those. The time goes mostly to the flags that are set.
[[gnu::always_inline]] inline uint32_t *
listFlags(const uint8_t *flags, size_t first, size_t end, uint32_t *next) {
  for (; first + kFlagsInWord <= end; first += kFlagsInWord)
    for (uint64_t bits = packWord(flags + first); bits != 0; bits &= bits - 1)
      *next++ = first + std::countr_zero(bits);
  for (; first < end; ++first)
    if (flags[first])
      *next++ = first;
  return next;
}

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_FLAGS_H
