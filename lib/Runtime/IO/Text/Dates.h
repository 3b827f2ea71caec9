//===- Dates.h - Dates and times as numbers of seconds ----------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TEXT_DATES_H
#define GM_RUNTIME_IO_TEXT_DATES_H

#include "gm/Runtime/Graph/Column.h"
#include "gm/Runtime/IO/ReadOptions.h"

namespace gm::rt {

/// Whether it is a date in any order, perhaps with a time, or a time of day.
bool isDateOrTime(std::string_view text);

/// Appends seconds since 1970 as "2024-01-31 14:30:05".
void appendTime(std::string &out, double seconds);

/// `parseScalar`, or the seconds of a date that can be read in only one way.
gm_word parseNumberOrDate(std::string_view text, gm_type type,
                          std::optional<DateOrder> order);

/// Reads the dates of one column. What "01/02/2024" means may show only in
/// another row, so it reads on in one order, and notes which others remain.
class DateColumn {
public:
  explicit DateColumn(std::optional<DateOrder> given = std::nullopt);

  /// The seconds since 1970 in UTC, or since midnight, unless it is no date.
  std::optional<double> read(std::string_view text);

  /// Forgets the dates, but not the order that they are read in.
  void restart();
  void absorb(const DateColumn &later);
  /// Collective: whether they were read in the wrong order, and must be read
  /// again. Throws `SharedError` if the order is in doubt, or if not all of the
  /// column's values were dates; this rank has `numValues`.
  bool settle(ColumnTraits &column, int64_t numValues);

private:
  std::optional<DateOrder> given;
  size_t order;
  int64_t count = 0;
  /// Bit i is for the order i. In `disputed` it is for the two others, which
  /// read some date differently.
  int64_t possible = 0, disputed = 0;
  /// The first date, and the first that is disputed.
  std::string first, example;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TEXT_DATES_H
