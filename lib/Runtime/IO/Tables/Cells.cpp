//===- Cells.cpp - Spellings of missing values and of ids -----------------===//

#include "Cells.h"

#include "Text/Dates.h"
#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/NodeIds.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <algorithm>
#include <cmath>

namespace gm::rt {

bool Cell::isNaN() const {
  return kind >= Kind::Real && std::isnan(toReal(word));
}

std::string_view Cell::spell(std::string &scratch) const {
  if (!hasWord())
    return text;
  scratch.clear();
  if (kind == Kind::Integer)
    scratch = std::to_string(word);
  else if (kind == Kind::Real || isNaN())
    appendScalar(scratch, GM_DOUBLE, word);
  else
    appendTime(scratch, toReal(word));
  return scratch;
}

bool isMissingNumber(std::string_view text) {
  text = trim(text);
  return text.empty() ||
         (text.size() <= 4 && !isDigit(text.back()) &&
          isOneOf(lowerCase(text), {"na", "nan", "-nan", "+nan", "n/a", "#n/a",
                                    "<na>", "null", "none", "\\n"}));
}

bool isMissingText(const Cell &cell, bool quotesTexts) {
  return !cell.isQuoted &&
         (isGapMark(cell.text) || (quotesTexts && isMissingNumber(cell.text)));
}

std::string adviceOnMissing(std::string_view whatGoes) {
  return concat("; --missing skip leaves ", whatGoes,
                " out, and --missing COLUMN=VALUE fills the gaps");
}

static bool hasOnlyDigits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, isDigit);
}

/// For "1.25e+05", how many places its digits fall short of the whole number.
static std::optional<int64_t> placesLeftOut(std::string_view text) {
  text.remove_prefix(text.starts_with('-'));
  size_t mark = text.find_first_of("eE");
  if (mark == std::string_view::npos || text.size() != mark + 4 ||
      text[mark + 1] != '+' || !isDigit(text[0]) ||
      !hasOnlyDigits(text.substr(mark + 2)) ||
      (mark != 1 && ((text[1] != '.' && text[1] != ',') ||
                     !hasOnlyDigits(text.substr(2, mark - 2)))))
    return std::nullopt;
  return *toInteger(text.substr(mark + 2)) -
         (mark == 1 ? 0 : static_cast<int64_t>(mark) - 2);
}

bool isRoundedNumber(std::string_view text) {
  // R uses an exponent only where that is shorter, and rounds nothing.
  int64_t places = placesLeftOut(text).value_or(0);
  bool isShorter = places > (text.find_first_of(".,") < text.size() ? 5 : 4);
  return places > 0 && (!isShorter || text.find('E') < text.size());
}

std::optional<std::string> wholeNumberOf(std::string_view text) {
  text = trim(text);
  if (isPlainInteger(text))
    return std::string(text);
  // "1.000" and "1,000" may be a thousand.
  size_t mark = std::min(text.find_first_of(".,"), text.size());
  bool isFixed = text.size() > mark + 1 && text.size() != mark + 4 &&
                 isPlainInteger(text.substr(0, mark)) &&
                 text.find_first_not_of('0', mark + 1) >= text.size();
  if (!isFixed && (!placesLeftOut(text) || isRoundedNumber(text)))
    return std::nullopt;
  bool hasComma = mark < text.size() && text[mark] == ',';
  std::optional<double> value =
      toNumber(text, hasComma ? DecimalMark::Comma : DecimalMark::Point);
  if (!value || std::abs(*value) >= 0x1p53 || *value != std::trunc(*value))
    return std::nullopt;
  return std::to_string(static_cast<int64_t>(*value));
}

bool isDigitCode(std::string_view text) {
  return text.size() > 1 && (text[0] == '0' || text[0] == '+') &&
         hasOnlyDigits(text.substr(1));
}

} // namespace gm::rt
