//===- WordOrder.h - How keys and values compare ----------------*- C++ -*-===//

#ifndef GM_RUNTIME_COLLECTIONS_WORDORDER_H
#define GM_RUNTIME_COLLECTIONS_WORDORDER_H

#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// The one word for all that equal `word`: a real's zero has two.
constexpr gm_word canonicalWord(gm_type type, gm_word word) {
  return word == toWord(-0.0) && isReal(type) ? 0 : word;
}

/// `lessWord` for canonical words, made total so that a NaN cannot derail a
/// sort or a heap.
struct WordOrder {
  gm_type type;

  /// An integer that compares as the word does, unless that is a string. The
  /// bits of reals order as integers do, but backwards below zero.
  gm_word rankOf(gm_word word) const {
    return isReal(type) && word < 0 ? word ^ INT64_MAX : word;
  }
  bool operator()(gm_word a, gm_word b) const {
    return type == GM_STRING ? lessWord(type, a, b) : rankOf(a) < rankOf(b);
  }
};

} // namespace gm::rt

#endif // GM_RUNTIME_COLLECTIONS_WORDORDER_H
