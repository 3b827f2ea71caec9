//===- Output.h - Writing tables and graphs ---------------------*- C++ -*-===//
//
// Rank 0 makes every file. The other ranks write their own parts of it if they
// all see it, and otherwise send them, so they need no common file system.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_OUTPUT_H
#define GM_RUNTIME_IO_OUTPUT_H

#include "gm/Runtime/Graph/Build.h"
#include "gm/Runtime/IO/Series.h"

namespace gm::rt {

/// A file that appears whole, when it is committed, or not at all. A name that
/// ends in `.gz`, `.zst`, `.xz` or `.bz2` is compressed, and "-" is standard
/// output.
class OutputFile {
public:
  /// Collective: fails now if the file could not be written, or is the same as
  /// that of another output.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile &) = delete;
  ~OutputFile();

  /// On rank 0 only. Throws `InputError`.
  void write(std::string_view bytes);
  /// The same: for a writer of its own, in place of `write`.
  int descriptor();
  /// Collective: appends the pieces of all ranks, in rank order.
  void append(std::vector<std::string> pieces);
  /// Collective: puts all files on disk, and only then gives them their names.
  /// Those are on disk too when this returns.
  static void commit(const std::vector<OutputFile *> &files);

  const std::string path;

  class Sink;

private:
  std::unique_ptr<Sink> sink;
};

/// Collective: refuses an input that an open `OutputFile` would replace. The
/// readers call it for each file that they open, so outputs are opened first.
void protectInputs(const std::vector<std::string> &paths);

/// Collective: throws `SharedError` if the name of a table promises a format
/// that cannot be written.
void checkTableName(const std::string &path);

/// How a table is written. `Plain` never quotes.
enum class Syntax { Csv, Tsv, Blanks, Json, Plain, Parquet };

/// What the file's name says, and `otherwise` if it says nothing.
Syntax syntaxOf(const std::string &path, Syntax otherwise = Syntax::Csv);

/// A list or a map is JSON, within a cell of any other syntax.
Strings cellsOf(const Series &series, Syntax syntax);

/// Collective: the id of each node, or a gap for NIL.
Series idsOf(const NodeIds &ids, const std::vector<int64_t> &nodes);

/// Some of a rank's rows.
struct RowBatch {
  /// A node, an edge, or a number that puts the rows of all ranks in order.
  std::vector<int64_t> elements;
  /// The place of each in this rank's arrays.
  std::vector<int64_t> indices;
};

struct OutputColumn {
  std::string name;
  /// Collective.
  std::function<Series(const RowBatch &)> values;
};

/// The values of a column of a `LoadedGraph`, which must outlive the result.
OutputColumn outputColumnOf(const Column &column);

/// The numbers of the input's rows, as `Column::kRowNumbers` has them.
struct InputRows {
  /// Collective: as many for each rank.
  static InputRows sharedEvenly(std::shared_ptr<const Column> numbers);

  /// One for each owned edge.
  std::shared_ptr<const Column> numbers;
  /// The rank that each row goes to.
  Ranges shares;
};

/// All members are collective. The table is the rows of rank 0, then those of
/// rank 1, and so on.
class OutputTable {
public:
  /// A row for each node or edge, in order, with the columns of its ids. An
  /// edge table needs the out-rows.
  OutputTable(const Graph &graph, gm_type key, bool hasIds = true);
  /// This rank has so many rows.
  explicit OutputTable(int64_t numOwnRows) : numOwnRows(numOwnRows) {}

  /// One that is called like an earlier one gets a suffix.
  void add(OutputColumn column);
  /// Puts the edges in the order of the input, after a column with the number
  /// of their row. An edge that is only the reverse of a row is left out.
  void followInput(InputRows rows);
  /// Keeps the rows with the greatest numbers in a column, or the least, in
  /// that order. Equal ones stay in theirs, and a missing one comes last.
  void keepTop(int64_t count, size_t column, bool ascending);

  int64_t countRows() const;
  std::vector<std::string> names() const;
  /// This rank's rows.
  std::vector<Series> collect() const;
  /// A rank other than 0 holds its own rows meanwhile. `Syntax::Blanks` has no
  /// header. Returns how many texts got an apostrophe, lest a spreadsheet take
  /// them for formulas.
  int64_t write(OutputFile &file, Syntax syntax) const;
  /// The header and the first rows, aligned for people, on rank 0.
  std::string preview(int64_t rows) const;

  std::vector<OutputColumn> columns;

private:
  struct Top {
    int64_t count;
    size_t column;
    bool ascending;
  };
  class OwnRows;

  /// Whether each rank has its own rows already, and in order.
  bool staysInPlace() const;
  std::vector<Series> valuesOf(const RowBatch &rows) const;
  /// With a `limit`, only the first rows, on rank 0.
  std::vector<Series> arrange(std::optional<int64_t> limit) const;

  const Graph *graph = nullptr;
  gm_type key = GM_COLLECTION;
  int64_t numOwnRows;
  std::optional<InputRows> inputRows;
  std::optional<Top> top;
};

/// Tells the user of the apostrophes that `OutputTable::write` has counted.
void noteEscapedTexts(int64_t count);

/// Collective.
void writeGmg(const SortedGraph &graph, OutputFile &file);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_OUTPUT_H
