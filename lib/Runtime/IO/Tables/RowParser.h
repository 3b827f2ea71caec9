//===- RowParser.h - Any row of a table, with care --------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLES_ROWPARSER_H
#define GM_RUNTIME_IO_TABLES_ROWPARSER_H

#include "Table.h"
#include "Text/PythonDict.h"

namespace gm::rt {

/// Reads any row that is valid, and explains any that is not. It also refuses
/// the rows that contradict what detection has seen in the first ones.
class RowParser {
public:
  RowParser(const ReadOptions &options, const TableLayout &layout,
            TableBuilder &builder, bool keepsAll);

  /// Returns whether the line was a row.
  bool parse(std::string_view line, LineReader &reader);

  bool sawDirectedRow = false;
  /// Of the comments so far.
  DirectionClaim claim;

private:
  bool isComment(std::string_view line);
  bool isShapedLikeRow(const Fields &fields) const;
  /// Fills `cells`, or returns false if the line has no row.
  bool split(std::string_view line, LineReader &reader);
  void splitDictRow(std::string_view line);
  void fitToLayout(Fields &fields) const;
  bool isMissingId(size_t id) const;
  void refuseTotals() const;
  void setId(size_t id);
  bool goesBothWays() const;
  void appendReverse();
  [[noreturn]] void fail(size_t field, const std::string &message) const;

  const ReadOptions &options;
  const TableLayout &layout;
  TableBuilder &builder;
  bool keepsAll;
  FieldSplitter splitter;
  std::optional<DictRow> dictRow;
  /// One for each field.
  std::vector<Cell> cells;
  /// These have one for each id field.
  std::vector<MissingRule> rules;
  Fields ids;
  std::vector<std::string> respelledIds;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLES_ROWPARSER_H
