//===- Cells.h - Spellings of missing values and of ids ---------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLES_CELLS_H
#define GM_RUNTIME_IO_TABLES_CELLS_H

#include "gm/Runtime/IO/ReadOptions.h"

namespace gm::rt {

/// A missing value is an empty text without quotes.
struct Cell {
  /// A file with types has numbers in `word`. A `Nested` text is JSON.
  enum class Kind : uint8_t { Text, Nested, Integer, Real, Time };

  bool hasWord() const { return kind >= Kind::Integer; }
  bool isNaN() const;
  /// Its text, or its number as a text in `scratch`.
  std::string_view spell(std::string &scratch) const;

  std::string_view text = {};
  bool isQuoted = false;
  /// In the row, from 1.
  size_t position = 0;
  Kind kind = Kind::Text;
  gm_word word = 0;
};

/// Where a number belongs: nothing, or a word for it such as "NA" or "NaN".
bool isMissingNumber(std::string_view text);
/// Where a text belongs. `NA` and `null` are texts like any other, unless the
/// file puts its texts in quotes.
bool isMissingText(const Cell &cell, bool quotesTexts);
/// How a message about a missing value ends.
std::string adviceOnMissing(std::string_view whatGoes = "such rows");

/// The plain spelling of a whole number: "7" for "7", "7.0" and "7.000e+00",
/// and "100000" for R's "1e+05". Nothing if digits may have been lost.
std::optional<std::string> wholeNumberOf(std::string_view text);
/// Whether a `Double` holds the integer and its neighbours exactly.
constexpr bool isExactAsReal(int64_t value) {
  return value > -(int64_t{1} << 53) && value < int64_t{1} << 53;
}
/// Digits that are more than their value, as "007" and "+4712345678" are.
bool isDigitCode(std::string_view text);
/// Whether it is a large number as a spreadsheet rounds it: "1.23457E+11".
bool isRoundedNumber(std::string_view text);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLES_CELLS_H
