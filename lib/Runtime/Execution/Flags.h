//===- Flags.h - Scanning arrays of Booleans --------------------*- C++ -*-===//

#ifndef GM_RUNTIME_EXECUTION_FLAGS_H
#define GM_RUNTIME_EXECUTION_FLAGS_H

#include <bit>
#include <cstdint>
#include <cstring>

namespace gm::rt {

/// Writes the indices from `first` up to `end` whose flag is set, and returns
/// the end of those. Flags become bits 64 at a time, so the time goes mostly to
/// the ones that are set.
inline uint32_t *listFlags(const uint8_t *flags, size_t first, size_t end,
                           uint32_t *next) {
  constexpr size_t kWord = 64;
  using Bytes [[clang::ext_vector_type(kWord)]] = uint8_t;
  using Bits [[clang::ext_vector_type(kWord)]] = bool;
  for (; first + kWord <= end; first += kWord) {
    Bytes bytes;
    std::memcpy(&bytes, flags + first, kWord);
    for (auto bits =
             __builtin_bit_cast(uint64_t, __builtin_convertvector(bytes, Bits));
         bits != 0; bits &= bits - 1)
      *next++ = first + std::countr_zero(bits);
  }
  for (; first < end; ++first)
    if (flags[first])
      *next++ = first;
  return next;
}

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_FLAGS_H
