//===- Table.h - Files with one edge or node in each row --------*- C++ -*-===//
//
// Most formats are a header followed by such rows. Each describes its rows in a
// `TableLayout`, and one reader serves them all.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_TABLE_H
#define GM_RUNTIME_IO_TABLE_H

#include "TableBuilder.h"

namespace gm::rt {

struct TableLayout {
  /// Offers all fields that have no other role as columns.
  void offerColumns(const TextFile &file, ColumnChoice &choice) const;

  TextPosition body;
  char separator = kBlanks;
  DecimalMark decimal = DecimalMark::Point;
  /// One for each field; empty where the file names none.
  std::vector<std::string> names;
  /// The names come from a row of the table.
  bool hasHeader = false;
  bool hasNoRows = false;
  /// Rows have their line after their id, as node tables must.
  bool keepsLines = false;

  std::vector<size_t> idFields;
  /// If the format numbers its nodes, the range of each id field.
  std::vector<Extent> idRanges;
  /// The first rows have integer ids, so any other deserves a warning.
  bool expectsIntegerIds = false;
  /// They are written as reals, as in "7.0", by NumPy and pandas.
  bool hasRealIds = false;

  /// The letter that starts each row, in DIMACS files, or zero.
  char tag = 0;
  /// Each row is an edge in both directions.
  bool bothWays = false;
  /// A field that says "Directed" or "Undirected" for each row.
  std::optional<size_t> directionField;
  /// The fields from this one on change their sign in the reverse edge.
  std::optional<size_t> negatedFrom;
};

/// "7" for "7.0", "7,00" and "7.000e+00"; any other text as it is.
std::string plainIdOf(std::string_view text);

struct Table {
  IdTable rows;
  /// How many rows the whole file has.
  int64_t fileRows;
  /// All of them are edges in both directions.
  bool isUndirected;
};

/// Collective.
Table readTable(const TextFile &file, const TableLayout &layout,
                const std::vector<Pick> &picks);

/// Reads the rows that hold nothing but plain numbers, which are nearly all in
/// a large file, several times as fast as `FieldSplitter` and `TableBuilder`.
class PlainRowParser {
public:
  PlainRowParser(const TableLayout &layout, TableBuilder &builder);

  /// Takes lines up to the first that needs more care, and returns how many.
  int64_t parse(LineReader &reader);

private:
  enum class Role : uint8_t { Skip, Tag, Integer, Float, Double };
  /// What to do with one field.
  struct Step {
    Role role = Role::Skip;
    /// Where in the row its value goes.
    size_t index = 0;
    Extent range{INT64_MIN, INT64_MAX};
  };

  bool plan();
  template <bool BetweenBlanks>
  const char *parseRow(const char *at, const char *end);
  template <bool BetweenBlanks>
  int64_t parseRows(std::string_view lines, LineReader &reader);

  const TableLayout &layout;
  TableBuilder &builder;
  std::vector<Step> steps;
};

/// What `detectLayout` is looking at, and what the user has said about it.
struct TableHints {
  /// Two for edges and one for nodes.
  size_t idFields = 2;
  TextPosition start;
  std::optional<char> separator;
  std::optional<bool> header;
  /// Names that a header may well have, in lower case.
  std::vector<std::string> likelyNames;
};

/// Works out the separator, header and ends from the first rows.
TableLayout detectLayout(const TextFile &file, const TableHints &hints);

/// The index of the column that `choice` names, by a name in any letter case or
/// by its position.
std::optional<size_t> findColumn(const std::vector<ColumnHeading> &columns,
                                 std::string_view choice);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLE_H
