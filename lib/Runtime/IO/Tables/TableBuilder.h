//===- TableBuilder.h - From fields of text to ids and values ---*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLEBUILDER_H
#define GM_RUNTIME_IO_TABLEBUILDER_H

#include "Cells.h"
#include "Text/Dates.h"
#include "Text/Fields.h"
#include "Text/Shares.h"
#include "gm/Runtime/Graph/Build.h"

#include <map>
#include <set>

namespace gm::rt {

/// A column to be read, and the type that it is read as.
struct Pick {
  ColumnHeading heading;
  /// Nothing for the narrowest of `GM_LONG`, `GM_DOUBLE` and `GM_STRING` that
  /// holds all of its values.
  std::optional<gm_type> type;
  int request = -1;
  MissingRule missing = {};
  /// An empty cell is no missing value, but NIL or an empty collection.
  bool takesEmpty = false;
  std::optional<DateOrder> dates = {};
  /// The file says that it holds texts, even if they spell numbers.
  bool isTextual = false;
};

/// What `--missing` has done to a table.
struct Omissions {
  int64_t skippedRows = 0, filledValues = 0;
};

/// The value columns of a file, and those of them that are wanted.
struct ColumnChoice {
  void offer(std::string name, const std::string &file, size_t position) {
    offered.push_back({std::move(name), file, static_cast<int>(position)});
  }

  std::vector<ColumnHeading> offered;
  std::vector<Pick> picked;
  /// The file has no rows, so no column is missing from it.
  bool hasNoRows = false;
  /// What the user might do about a missing column.
  std::string advice;
  /// By position: what a column holds that is no weight, such as "ids".
  std::map<int, std::string> nonWeights;
  /// The positions of those that the file says hold texts.
  std::set<int> textual;
  /// The values come in a type of their own, and may be missing.
  bool isStored = false;
  /// Every column is picked.
  bool keepsAll = false;
};

/// The id in `text`, which the format says is an integer within `range`.
int64_t parseIdInRange(std::string_view text, size_t position, Extent range);

/// Fills one rank's part of an `IdTable`, row by row. A row has its ids, then
/// perhaps its line, a value for each pick, and perhaps its number.
class alignas(64) TableBuilder {
public:
  TableBuilder(size_t idFields, bool keepsLines, std::vector<Pick> picks,
               DecimalMark decimal, bool quotesTexts = false,
               bool numbersRows = false);

  /// Forgets all rows.
  void restart();
  /// One for a later part of the file, which reads its columns in the same way.
  std::unique_ptr<TableBuilder> makeHelper() const;
  /// Takes over its rows. It has counted lines from `linesBetween` further on.
  void absorb(TableBuilder &helper, int64_t linesBetween);

  /// Whether a value in `cells` is missing, and has the row left out.
  bool skipsRow();
  void skipRow() {
    ++numRows;
    ++omissions.skippedRows;
  }

  /// Each of these fills part of `row`, which `append` then adds.
  void setIds(std::span<const std::string_view> ids, int64_t line);
  /// The same for integers and texts that are to be taken as they are.
  void setExactIds(std::span<const Cell> ids, int64_t line);
  void setValues(int64_t line);
  void negateValue(size_t pick);
  void append() {
    row.back() = 2 * numRows++;
    table.rows.append(row.data());
  }
  /// Adds many rows, given by their place in `row`, of which the last is left
  /// open.
  void appendFields(std::vector<const gm_word *> fields, int64_t count);
  /// After `append`: adds the same edge the other way round.
  void appendReverse() {
    std::swap(row[0], row[1]);
    row.back() |= 1;
    table.rows.append(row.data());
  }

  /// Collective: whether a column turned out to be text after rows had been
  /// read as numbers, or to have its dates in another order. Then all must be
  /// read again.
  bool needsAnotherPass();
  /// Collective.
  IdTable finish(int64_t linesBefore);

  size_t fieldOf(size_t pick) const { return firstValue + pick; }

  const std::vector<Pick> picks;
  DecimalMark decimal;
  const bool keepsLines;
  IdTable table;
  std::vector<int64_t> row;
  /// The text of the current row, for each pick.
  std::vector<Cell> cells;
  /// Of this rank's share, and after `finish` of the whole file.
  Omissions omissions;
  int64_t numRows = 0;

private:
  bool isMissing(size_t pick) const;
  void switchToReals(size_t pick);
  void setNumber(size_t pick, std::string_view text);
  void setValue(size_t pick, std::string_view text, int64_t line);
  void setWord(size_t pick, const Cell &cell, int64_t line);
  void shiftRowNumbers(RowBuffer &rows, int64_t rowsBefore) const;
  void setMissing(size_t pick, int64_t line);

  bool quotesTexts, numbersRows;
  size_t firstValue;
  /// For each pick without a type: whether it is read as text, whether it
  /// should have been, and whether a word such as "NA" was taken for a gap.
  std::vector<int64_t> isText, hasText, hasMissingWords;
  /// For each pick.
  std::vector<DateColumn> dates;
  Counts numGaps;
  std::string scratch;
};

/// Collective: has `read` fill a builder for each part, as often as they need,
/// and leaves all rows in `builder`. `read` returns the lines before each part,
/// and this those before the first.
using PartBuilders = std::vector<TableBuilder *>;
int64_t buildInParts(TableBuilder &builder, size_t numParts,
                     const std::function<Counts(const PartBuilders &)> &read);

/// Collective: `Shares::read`, as often as the builders need. `parse` finds
/// them empty.
int64_t parseInto(std::initializer_list<TableBuilder *> builders,
                  const TextFile &file, TextPosition body,
                  const std::function<void(LineReader &)> &parse);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLEBUILDER_H
