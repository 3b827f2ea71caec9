//===- Reader.h - What every graph format provides --------------*- C++ -*-===//
//
// A reader is constructed, which opens its files; reads its header, which says
// what columns there are; is told which to read; and then reads its share.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_IO_READER_H
#define GM_RUNTIME_IO_READER_H

#include "Tables/Table.h"

namespace gm::rt {

class GraphReader {
public:
  virtual ~GraphReader() = default;

  /// Fills the `offered` columns. It does not communicate.
  virtual void readHeader() = 0;
  /// Collective: reads the `picked` ones.
  virtual RawGraph read() = 0;
  /// Collective: a short cut for a file that is sorted already.
  virtual std::optional<SortedGraph> readSorted(Homes homes) {
    return std::nullopt;
  }
  /// Collective: what can be checked only on the whole graph. Returns whether
  /// it lacks the reverse edges that the file says it has.
  virtual bool check(SortedGraph &graph) { return false; }

  ColumnChoice edgeColumns;
  ColumnChoice nodeColumns;
  /// Names that a header may well have, in lower case.
  std::vector<std::string> likelyNames;
  /// Some ids of the edges. The graph's reader finds them for a node table's.
  std::unordered_set<std::string> edgeIds;

  /// How the file is read, for the user. `form` replaces the format's name if
  /// it is not empty.
  struct Account {
    std::string form;
    /// The columns of the ids, if the file is a table.
    std::vector<ColumnHeading> ids;
    std::vector<std::string> remarks;
    size_t numParts = 1;
  } account;

protected:
  void note(const Omissions &omissions);
  /// For a format in which every row must stay.
  void refuseSkipping(std::string_view format) const;
};

/// Collective.
using OpenReader = std::unique_ptr<GraphReader>(const std::string &path,
                                                const ReadOptions &options);
OpenReader openGraphalytics, openKonect, openMatrixMarket, openDimacs,
    openMetis, openAdjacency, openMatrix, openTetGen, openGraphML,
    openGreenMarlBinary, openGmg;
/// A table may be in parts, which must outlive its reader. With one id field
/// instead of two, it is a graph of nodes alone.
using OpenTable = std::unique_ptr<GraphReader>(const Parts &parts,
                                               const ReadOptions &options,
                                               size_t idFields);
OpenTable openTextTable, openSnap, openTsv, openJsonLines, openParquet;

struct Format {
  std::string_view name;
  /// It has one of these.
  OpenReader *open = nullptr;
  OpenTable *openTable = nullptr;
  /// Nothing in such a file says what it is.
  bool isGuess = false;
};

/// Collective: the format that `options` name, or else that the files have.
const Format &chooseFormat(const Parts &parts, const ReadOptions &options);
/// Collective.
const Format &chooseNodeTableFormat(const Parts &parts,
                                    const ReadOptions &options);

/// Collective: returns `path` if every rank can read the same file there, and
/// no output would replace it.
std::string requireEverywhere(const std::string &path);
/// Collective.
std::unique_ptr<TextFile> openText(const std::string &path,
                                   const ReadOptions &options);

/// The file beside `path` with another extension, compressed if only that one
/// exists.
std::string siblingOf(const std::string &path, std::string_view extension);

/// Reads the lines at the top of a file as words.
class HeaderReader {
public:
  explicit HeaderReader(const TextFile &file)
      : file(file), reader(file, file.start) {}

  /// Takes the next line that is neither blank nor starts with one of `marks`.
  bool next(std::string_view marks = "");
  /// The same, but the file must have such a line, which is `what`.
  void expect(std::string_view marks, std::string_view what);
  /// The word at `index`, which is the number of `what`.
  int64_t count(size_t index, std::string_view what) const;
  [[noreturn]] void fail(const std::string &message) const;

  TextPosition end() const { return reader.position(); }
  std::string where() const { return file.at(reader.line()); }

  TextPosition start;
  std::string line;
  /// In lower case.
  std::vector<std::string> words;

private:
  const TextFile &file;
  LineReader reader;
};

/// A number that a header declares.
struct DeclaredCount {
  /// Collective, in that all ranks must have the same `found`.
  void check(int64_t found, std::string_view noun) const;

  int64_t count = 0;
  std::string where;
};

/// The count in a comment "# Nodes: N Edges: M" at the top.
std::optional<DeclaredCount> snapEdgeCount(const TextFile &file);

/// Where the rows begin if NetworkX wrote the file as an adjacency list, which
/// starts with three comments.
std::optional<TextPosition> afterNetworkXBanner(const TextFile &file);

/// Collective: `RawGraph::declareNodes`, with the header's place in any error.
void declareNodes(RawGraph &raw, int64_t first, const DeclaredCount &nodes);

/// Collective: gives a column that was read as its own type the one that is
/// wanted. With `hasGaps`, a missing value becomes zero or an empty text.
void convertColumn(Column &column, const Pick &pick, bool hasGaps = false);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_READER_H
