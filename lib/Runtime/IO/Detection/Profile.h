//===- Profile.h - What the values in a column look like --------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_DETECTION_PROFILE_H
#define GM_RUNTIME_IO_DETECTION_PROFILE_H

#include "Sample.h"

#include <span>
#include <unordered_set>

namespace gm::rt {

/// A summary of one column of a sample, whose records must outlive it. Missing
/// values do not count.
struct Profile {
  enum class Kind { Empty, Integer, Real, Date, Text };

  Profile(std::span<const Record> rows, size_t field);

  bool isNumeric() const { return kind == Kind::Integer || kind == Kind::Real; }
  /// No value repeats.
  bool isKey() const { return values.size() == count && count > 1; }
  /// How many distinct values the two have in common.
  size_t sharedWith(const Profile &other) const;
  /// From 0 to 1: how much the two look like draws from one set of ids.
  double likeness(const Profile &other) const;
  /// Whether all values are spelled after one pattern, and `text` is too: a
  /// prefix and a number, say, or one letter.
  bool matchesPattern(std::string_view text) const;

  /// That of most values.
  Kind kind = Kind::Empty;
  size_t count = 0;
  /// How many are whole numbers, in any spelling.
  size_t wholeCount = 0;
  std::unordered_set<std::string_view> values;
  /// Of the numbers, without their fractions.
  Extent range;
  /// Each value is one more than the one before.
  bool isCounter = false;

private:
  std::string pattern;
};

/// Whether integers in this range would all pass for years, dates such as
/// 20240131, or seconds or their fractions since 1970.
bool looksLikeTimes(Extent range);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_DETECTION_PROFILE_H
