//===- Series.h - The values of a column of results -------------*- C++ -*-===//
//
// Results leave the runtime in this one form, whether they then become text,
// Parquet or a data frame.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_SERIES_H
#define GM_RUNTIME_IO_SERIES_H

#include "gm/Runtime/ABI.h"
#include "gm/Runtime/Graph/Strings.h"

#include <span>

namespace gm::rt {

class Routing;

struct Series {
  enum class Kind {
    Number, ///< Or a `Bool`.
    Text,
    Digits,   ///< Texts of integers that may pass 63 bits.
    Unsigned, ///< The same, if all fit 64 bits without a sign.
    List,
    Vector, ///< A list of numbers, all of one length.
    Edge,   ///< A list of the ids of its two ends.
    Map
  };

  explicit Series(Kind kind = Kind::Number, gm_type type = GM_LONG)
      : kind(kind), type(type) {}
  static Series ofNumbers(gm_type type, std::vector<gm_word> words);
  static Series ofTexts(Strings texts);

  size_t size() const { return gaps.size(); }
  bool hasTexts() const { return kind >= Kind::Text && kind <= Kind::Unsigned; }
  /// "number", "text" and so on.
  const char *kindName() const;

  Series take(std::span<const int64_t> rows) const;
  /// Collective.
  Series send(const Routing &routing) const;
  /// Collective: the values of all ranks, in rank order.
  Series allGather() const;
  /// Collective, for a reader with types. Integers among which is `+INF` or
  /// `-INF` become reals, as they do when a table is read from its text, or
  /// texts if reals would round them. Digits become `Unsigned` if they fit.
  void settleTypes();

  Kind kind;
  gm_type type;
  /// The values are the user's ids, so no integer stands for an infinity.
  bool holdsIds = false;
  /// For each value, whether it is NIL or missing.
  std::vector<uint8_t> gaps;
  /// The numbers, with a real as the bits of a double; or the size of each list
  /// or map.
  std::vector<gm_word> words;
  Strings texts;
  /// The items of all lists in a row; or the keys, and the values.
  std::vector<Series> parts;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_SERIES_H
