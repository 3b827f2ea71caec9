//===- Table.h - Files with one edge or node in each row --------*- C++ -*-===//
//
// Most formats are a header followed by such rows. Each describes its rows in a
// `TableLayout`, and one reader serves them all.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_TABLE_H
#define GM_RUNTIME_IO_TABLE_H

#include "DirectionClaim.h"
#include "TableBuilder.h"

#include <unordered_set>

namespace gm::rt {

struct TableLayout {
  /// Offers all fields that have no other role as columns.
  void offerColumns(const Input &file, ColumnChoice &choice) const;
  bool isIdField(size_t field) const {
    return std::ranges::count(idFields, field) != 0;
  }
  bool expectsOnlyIntegerIds() const {
    return std::ranges::count(hasIntegerIds, false) == 0;
  }
  ColumnHeading headingOf(size_t field) const {
    return {names[field], "", static_cast<int>(field + 1)};
  }
  /// How many fields the file itself has. Those of its folders follow.
  size_t width() const { return names.size() - keyFields.size(); }
  /// Makes fields of the keys of `parts` that are no columns yet.
  void addKeys(const Parts &files);

  /// Null for a format that is never in several files.
  const Parts *parts = nullptr;
  /// The file in which `body` is, and those of the keys that are fields.
  size_t leadPart = 0;
  std::vector<size_t> keyFields;

  TextPosition body;
  char separator = kBlanks;
  DecimalMark decimal = DecimalMark::Point;
  /// One for each field; empty where the file names none.
  std::vector<std::string> names;
  bool hasNoRows = false;
  /// It is no text with columns side by side, so messages give their names.
  bool hasTypes = false;
  /// Rows have their line after their id, as node tables must.
  bool keepsLines = false;
  std::vector<size_t> idFields;

  // What a format fixes.

  /// If it numbers its nodes, the range of each id field.
  std::vector<Extent> idRanges;
  /// The letter that starts each row, in DIMACS files, or zero.
  char tag = 0;
  /// Each row is an edge in both directions.
  bool bothWays = false;
  /// The fields from this one on change their sign in the reverse edge.
  std::optional<size_t> negatedFrom;
  /// A field that is negative where a row removes an edge.
  std::optional<size_t> eventField;

  // What detection finds in the first rows.

  /// The names come from a row of the table, or from a comment.
  bool hasHeader = false, isNamedInComment = false;
  bool hasHeaderInAllParts = false;
  /// A row with these fields is the header once more.
  std::vector<std::string> repeatedHeader;
  /// How many rows above the body are titles.
  int64_t titles = 0;
  /// The fields after the ends are the entries of a `DictRow`.
  bool hasDicts = false;
  /// Texts are in quotes whether they need them or not.
  bool quotesTexts = false;
  /// A field that says "Directed" or "Undirected" for each row.
  std::optional<size_t> directionField;
  DirectionClaim claim;
  /// For each id field: it holds whole numbers, in any spelling, and a word in
  /// it is a fault.
  std::vector<bool> hasIntegerIds;

  struct Field {
    bool isNumeric = false;
    /// What it holds if that is no weight, such as "ids".
    std::string nonWeight;
  };
  std::vector<Field> fields;

  /// What a line such as "#tag other" is, if it has the shape of a row.
  enum class MarkedLines { Comments, Doubtful, Rows };
  MarkedLines markedLines = MarkedLines::Comments;
  /// Some id is like "# tag", so that even such a line may be a row.
  bool idsLookLikeComments = false;

  /// Those of the first rows, and for a node table those of the first edges.
  std::unordered_set<std::string> firstIds, edgeIds;
  /// If nothing above it names the columns.
  std::vector<std::string> firstRow;
};

constexpr const char *kTagOrComment =
    "cannot tell whether this line is a comment, or a row whose id starts with "
    "'#' or '%'; say --hash-ids yes if such lines are rows, and else "
    "--hash-ids no";

struct Table {
  IdTable rows;
  /// How many rows the whole file has, those left out included.
  int64_t fileRows;
  /// All of them are edges in both directions.
  bool isUndirected;
  Omissions omissions;
  DirectionClaim claim;
};

/// The position after the lines that the user said to skip.
TextPosition afterSkipped(const TextFile &file);

/// Where the rows start in another part than that of the layout. Throws
/// `InputError` if it has other columns.
TextPosition findBodyOfPart(const TextFile &file, size_t index,
                            const TableLayout &layout);

/// Collective: what the builder has, once `buildInParts` is done.
Table finishTable(TableBuilder &builder, int64_t linesBefore,
                  const TableLayout &layout, bool sawDirectedRow);

/// Collective.
Table readTable(const TextFile &file, const TableLayout &layout,
                const std::vector<Pick> &picks, bool keepsAll = false);

/// Reads the rows that hold nothing but plain numbers, which are nearly all in
/// a large file, several times as fast as `FieldSplitter` and `TableBuilder`.
class PlainRowParser {
public:
  PlainRowParser(const TableLayout &layout, TableBuilder &builder);

  /// Takes lines up to the first that needs more care.
  void parse(LineReader &reader);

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
  void parseRows(std::string_view lines, LineReader &reader);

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
  /// For a node table: its column of ids, and some ids that the edges have.
  std::string idColumn;
  std::unordered_set<std::string> edgeIds;
};

/// Works out the separator, header and ends from the first rows.
TableLayout detectLayout(const TextFile &file, const TableHints &hints);
/// The same for a file that names its columns, and has these first rows.
TableLayout detectLayout(const Input &input, const TableHints &hints,
                         TableLayout named,
                         const std::vector<std::vector<std::string>> &rows,
                         bool areAllRows);

/// What a column of this name and range of integers holds if that is no weight,
/// such as "ids".
std::string whyNoWeight(std::string_view name, Extent integers);

/// The rule that the user has given for a column, or for the property that
/// reads it.
std::optional<MissingRule> ruleFor(const ReadOptions &options,
                                   const ColumnHeading &column,
                                   std::string_view property = "");
/// Whether `choice` is its name, in any letter case, or its position.
bool namesColumn(std::string_view choice, const ColumnHeading &column);

/// The index of the column that `choice` names, by a name in any letter case or
/// by its position.
std::optional<size_t> findColumn(const std::vector<ColumnHeading> &columns,
                                 std::string_view choice);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLE_H
