//===- Output.h - Writing tables and graphs ---------------------*- C++ -*-===//
//
// Rank 0 makes every file. The other ranks write their own parts of it if they
// all see it, and otherwise send them, so they need no common file system.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_OUTPUT_H
#define GM_RUNTIME_IO_OUTPUT_H

#include "gm/Runtime/Graph/Build.h"

namespace gm::rt {

/// A file that appears whole, when it is committed, or not at all. A name that
/// ends in `.gz` or `.zst` is compressed, and "-" is standard output.
class OutputFile {
public:
  /// Collective: fails now if the file could not be written, or is the same as
  /// that of another output.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile &) = delete;
  ~OutputFile();

  /// On rank 0 only. Throws `InputError`.
  void write(std::string_view bytes);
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
void protectInput(const std::string &path);

/// Throws `SharedError` if the name of a table promises a format that is not
/// written.
void checkTableName(const std::string &path);

/// How cells are written. `Plain` never quotes.
enum class Syntax { Csv, Tsv, Blanks, Json, Plain };

/// TSV or JSON if the file's name says so, and `otherwise` if not even CSV.
Syntax syntaxOf(const std::string &path, Syntax otherwise = Syntax::Csv);

char separatorOf(Syntax syntax);

/// Appends a text, in quotes if `syntax` needs them.
void appendText(std::string &out, std::string_view text, Syntax syntax);
/// Appends a `Bool` or a number.
void appendNumber(std::string &out, gm_type type, gm_word word, Syntax syntax);
/// Collective: the cell of each node, or of NIL.
Strings nodeCells(const NodeIds &ids, const std::vector<int64_t> &nodes,
                  Syntax syntax);

/// Some owned nodes or edges, ascending.
struct RowBatch {
  std::vector<int64_t> elements;
  /// The place of each in this rank's arrays.
  std::vector<int64_t> indices;
};

struct OutputColumn {
  std::string name;
  /// Collective: a cell for each row.
  std::function<Strings(const RowBatch &, Syntax)> cells;
};

/// The values of a column of a `LoadedGraph`, which must outlive the result.
OutputColumn outputColumnOf(const Column &column);

/// A row for each node or edge, in order: its ids, and then the columns. An
/// edge table needs the out-rows.
struct OutputTable {
  /// Collective: a rank other than 0 holds the text of its own rows meanwhile.
  /// `Syntax::Blanks` has no header. Returns how many texts got an apostrophe,
  /// lest a spreadsheet take them for formulas.
  int64_t write(OutputFile &file, Syntax syntax) const;
  /// Collective: the header and the first rows, aligned for people, on rank 0.
  std::string preview(int64_t rows) const;

  const Graph &graph;
  gm_type key;
  std::vector<OutputColumn> columns;
  bool hasIds = true;
};

/// Tells the user of the apostrophes that `OutputTable::write` has counted.
void noteEscapedTexts(int64_t count);

/// Collective.
void writeGmg(const SortedGraph &graph, OutputFile &file);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_OUTPUT_H
