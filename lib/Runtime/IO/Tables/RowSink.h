//===- RowSink.h - From the cells of a row to an edge or a node -*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLES_ROWSINK_H
#define GM_RUNTIME_IO_TABLES_ROWSINK_H

#include "Table.h"

namespace gm::rt {

/// What all tables do with a row, whatever holds it: the rules for missing
/// values, and for the direction of an edge.
class RowSink {
public:
  RowSink(const ReadOptions &options, const TableLayout &layout,
          TableBuilder &builder);

  /// Fills the cells that a part has from its folders.
  void enterFile(size_t index);
  /// Takes `cells`, of a file with types. An error has no place.
  void add(int64_t line, bool isUndirected = false);

  /// Some values of one field, none of them missing.
  struct Numbers {
    std::vector<gm_word> words;
    bool areReal = false;
  };
  /// The same for `count` rows, given by field, and many times as fast. Returns
  /// false, and adds none, if they need more care.
  bool addNumbers(std::vector<Numbers> &fields, int64_t count, int64_t line);

  /// One for each field.
  std::vector<Cell> cells;
  bool sawDirectedRow = false;

protected:
  bool isMissingId(size_t id) const;
  /// Passes the cells on, and returns whether `--missing` leaves the row out.
  bool skipsRow();
  /// The id that a rule gives in place of a missing one.
  std::string_view fillId(size_t id);
  /// After the ids are set.
  void finishRow(int64_t line, bool isUndirected = false);
  [[noreturn]] void fail(size_t field, const std::string &message) const;

  const ReadOptions &options;
  const TableLayout &layout;
  TableBuilder &builder;
  /// One for each id field.
  std::vector<std::string> respelledIds;

private:
  Cell idOf(size_t id);
  bool goesBothWays() const;
  bool fitsColumn(Numbers &numbers, size_t pick) const;

  /// These have one for each id field.
  std::vector<MissingRule> rules;
  std::vector<Cell> idCells;
};

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLES_ROWSINK_H
