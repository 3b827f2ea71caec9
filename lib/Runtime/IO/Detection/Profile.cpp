//===- Profile.cpp - What the values in a column look like ----------------===//

#include "Profile.h"

#include "Tables/Cells.h"
#include "Text/Dates.h"

#include <array>
#include <cmath>

namespace gm::rt {

/// Ids such as "1.2.10" and "12:34" could be read as dates, but seldom are.
static bool looksLikeDate(const std::string &text) {
  constexpr size_t kShortest = 8;
  return isDateOrTime(text) &&
         (text.size() >= kShortest || text.find_first_of("/-") < text.size());
}

/// "ACC0042" has the pattern "ACC9", and "x" has "a". Words have none.
static std::string patternOf(std::string_view text) {
  size_t digits = text.find_last_not_of("0123456789") + 1;
  if (digits != text.size())
    return std::string(text.substr(0, digits)) + '9';
  return text.size() == 1 ? "a" : "";
}

bool looksLikeTimes(Extent range) {
  // A range from one round number to another is one of amounts.
  auto isWithin = [&](int64_t least, int64_t greatest, int64_t round) {
    return !range.empty() && range.least >= least &&
           range.greatest <= greatest &&
           (range.least % round != 0 || range.greatest % round != 0);
  };
  bool isEpoch = false;
  for (int64_t unit = 1; unit <= 1'000'000'000; unit *= 1000)
    isEpoch |= isWithin(600'000'000 * unit, 2'100'000'000 * unit,
                        1'000'000'000 * unit);
  return isEpoch || isWithin(1900, 2100, 100) ||
         isWithin(19000101, 21001231, 100);
}

Profile::Profile(std::span<const Record> rows, size_t field) {
  std::array<size_t, 5> votes{};
  isCounter = true;
  for (const Record &row : rows) {
    if (field >= row.fields.size() || isMissingNumber(row.fields[field]))
      continue;
    const std::string &text = row.fields[field];
    values.insert(text);
    if (++count == 1)
      pattern = patternOf(text);
    else if (!matchesPattern(text))
      pattern.clear();

    std::optional<std::string> whole = wholeNumberOf(text);
    std::optional<int64_t> number = toInteger(whole.value_or(text));
    isCounter &= number && (count == 1 || (*number > range.greatest &&
                                           *number - 1 == range.greatest));
    if (number)
      range.add(*number);
    else if (double real = toNumber(text, DecimalMark::Point).value_or(NAN);
             std::abs(real) < 0x1p63)
      range.add(static_cast<int64_t>(real));
    Kind own = whole || isDigitCode(text) ? Kind::Integer
               : looksLikeDate(text)      ? Kind::Date
               : looksNumeric(text)       ? Kind::Real
                                          : Kind::Text;
    ++votes[static_cast<size_t>(own)];
  }
  isCounter &= count > 1;
  wholeCount = votes[static_cast<size_t>(Kind::Integer)];
  if (size_t &reals = votes[static_cast<size_t>(Kind::Real)]; reals != 0)
    reals += std::exchange(votes[static_cast<size_t>(Kind::Integer)], 0);
  kind = static_cast<Kind>(std::ranges::max_element(votes) - votes.begin());
}

bool Profile::matchesPattern(std::string_view text) const {
  return !pattern.empty() && pattern == patternOf(text);
}

size_t Profile::sharedWith(const Profile &other) const {
  return std::ranges::count_if(
      values, [&](auto value) { return other.values.contains(value); });
}

double Profile::likeness(const Profile &other) const {
  if (kind != other.kind)
    return 0;
  // Small integers are shared by chance, and large ones rarely in a sample.
  // Their ranges say more.
  if (kind == Kind::Integer && !range.empty() && !other.range.empty()) {
    auto span = [](int64_t least, int64_t greatest) {
      return static_cast<double>(greatest) - static_cast<double>(least) + 1;
    };
    auto [least, laterLeast] = std::minmax(range.least, other.range.least);
    auto [earlierEnd, end] = std::minmax(range.greatest, other.range.greatest);
    return std::max(span(laterLeast, earlierEnd), 0.0) / span(least, end);
  }
  if (sharedWith(other) != 0)
    return 1;
  return pattern == other.pattern ? 0.5 : 0;
}

} // namespace gm::rt
