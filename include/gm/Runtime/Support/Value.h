//===- Value.h - Words, and the table of strings ----------------*- C++ -*-===//

#ifndef GM_RUNTIME_SUPPORT_VALUE_H
#define GM_RUNTIME_SUPPORT_VALUE_H

#include "gm/Runtime/ABI.h"

#include <bit>
#include <cstddef>
#include <optional>
#include <string_view>

namespace gm::rt {

/// Whether arrays hold nodes in 32 bits. It may change only while there is no
/// property of nodes.
inline bool hasNarrowNodes = false;

/// Whether an array holds values of `type` as `int32_t`.
inline bool isStoredAsInt(gm_type type) {
  return type == GM_INT || (type == GM_NODE && hasNarrowNodes);
}

/// Bytes that a value takes in a property array.
inline size_t sizeOf(gm_type type) {
  if (type == GM_BOOL)
    return 1;
  return isStoredAsInt(type) || type == GM_FLOAT ? 4 : 8;
}

constexpr bool isReal(gm_type type) {
  return type == GM_FLOAT || type == GM_DOUBLE;
}

/// Zero, `False`, the empty string or NIL.
constexpr gm_word defaultWord(gm_type type) {
  return type == GM_NODE || type == GM_EDGE ? GM_NIL : 0;
}

constexpr gm_word toWord(double value) { return std::bit_cast<gm_word>(value); }
constexpr double toReal(gm_word word) { return std::bit_cast<double>(word); }

/// Converts between words and the elements of a property array.
gm_word loadWord(gm_type type, const void *values, size_t index);
void storeWord(gm_type type, void *values, size_t index, gm_word word);

/// Whether `a` orders before `b`; strings order by their bytes.
bool lessWord(gm_type type, gm_word a, gm_word b);

inline gm_word addOrMultiply(bool add, gm_type type, gm_word a, gm_word b) {
  if (isReal(type)) {
    double result = add ? toReal(a) + toReal(b) : toReal(a) * toReal(b);
    return toWord(type == GM_FLOAT ? static_cast<float>(result) : result);
  }
  // Unsigned arithmetic wraps, as the generated code does.
  auto x = static_cast<uint64_t>(a), y = static_cast<uint64_t>(b);
  auto result = static_cast<gm_word>(add ? x + y : x * y);
  return type == GM_INT ? static_cast<int32_t>(result) : result;
}

/// `current` after reducing `value` into it, in the arithmetic of `type`.
inline gm_word reduceWord(gm_reduction how, gm_type type, gm_word current,
                          gm_word value) {
  switch (how) {
  case GM_ADD:
  case GM_MUL:
    return addOrMultiply(how == GM_ADD, type, current, value);
  case GM_MIN:
    return lessWord(type, value, current) ? value : current;
  case GM_MAX:
    return lessWord(type, current, value) ? value : current;
  case GM_AND:
    return current & value;
  case GM_OR:
    return current | value;
  case GM_ANY:
    break;
  }
  return value;
}

/// The index of `text` in the string table, where 0 is the empty string. All
/// ranks must add the same strings in the same order.
gm_word internString(std::string_view text);
std::optional<gm_word> findString(std::string_view text);

/// The words from here on are those of *spread* strings, whose texts only some
/// ranks know. A text still has one word.
constexpr gm_word kFirstSpreadString = gm_word{1} << 40;
/// Tells this rank the text of such a word.
void learnString(gm_word string, std::string_view text);
bool knowsString(gm_word string);

/// Forgets all strings, before the literals of another program are added.
void clearStrings();

/// The text of a string. It is followed by a zero byte, and stays in place
/// during a run.
std::string_view stringOf(gm_word string);

/// A string that only this rank knows, for printing. It stays valid for the
/// next `kTemporaryStrings` calls.
gm_word temporaryString(std::string_view text);
constexpr int kTemporaryStrings = 256;

} // namespace gm::rt

#endif // GM_RUNTIME_SUPPORT_VALUE_H
