//===- RowParser.h - Any row of a table, with care --------------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLES_ROWPARSER_H
#define GM_RUNTIME_IO_TABLES_ROWPARSER_H

#include "RowSink.h"
#include "Text/PythonDict.h"

namespace gm::rt {

/// Reads any row that is valid, and explains any that is not. It also refuses
/// the rows that contradict what detection has seen in the first ones.
class RowParser : public RowSink {
public:
  RowParser(const ReadOptions &options, const TableLayout &layout,
            TableBuilder &builder, bool keepsAll);

  void parse(std::string_view line, LineReader &reader);

  /// Of the comments so far.
  DirectionClaim claim;

private:
  bool isComment(std::string_view line);
  bool isShapedLikeRow(const Fields &fields) const;
  /// Fills `cells`, or returns false if the line has no row.
  bool split(std::string_view line, LineReader &reader);
  void splitDictRow(std::string_view line);
  void fitToLayout(Fields &fields) const;
  void refuseTotals() const;
  void setId(size_t id);

  bool keepsAll;
  FieldSplitter splitter;
  std::optional<DictRow> dictRow;
  Fields ids;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLES_ROWPARSER_H
