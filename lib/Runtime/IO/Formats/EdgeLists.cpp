//===- EdgeLists.cpp - Edge lists, CSV, node tables and Graphalytics ------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

TextPosition afterSkipped(const TextFile &file) {
  LineReader reader(file, file.start);
  std::string_view line;
  for (int64_t i = 0; i < file.options.skipLines && reader.nextPlaced(line);)
    ++i;
  return reader.position();
}

std::optional<DeclaredCount> snapEdgeCount(const TextFile &file) {
  HeaderReader header(file);
  while (header.next() && header.line.starts_with('#')) {
    const std::vector<std::string> &words = header.words;
    if (words.size() == 5 && words[1] == "nodes:" && words[3] == "edges:" &&
        toInteger(words[4]))
      return DeclaredCount{header.count(4, "edges"), header.where()};
  }
  return std::nullopt;
}

static GraphReader::Account accountOf(const TableLayout &layout) {
  GraphReader::Account account;
  char separator = layout.separator;
  account.form = layout.hasDicts     ? "NetworkX's edge list"
                 : separator == ','  ? "csv"
                 : separator == '\t' ? "tsv"
                 : separator == kBlanks
                     ? "columns between blanks"
                     : concat("csv with '", separator, "' between columns,");
  account.form += layout.hasHeader          ? " with a header"
                  : layout.isNamedInComment ? " with a header in a comment"
                                            : " without a header";
  for (size_t field : layout.idFields)
    account.ids.push_back(layout.headingOf(field));
  account.numParts = layout.parts ? layout.parts->size() : 1;
  if (layout.titles != 0)
    account.remarks.push_back(
        concat("skipped ", countOf(layout.titles, "line"), " of title"));
  return account;
}

namespace {
/// The text of a table, of which one part shows the layout.
class TextTable {
protected:
  TextTable(const std::string &path, const ReadOptions &options,
            const Parts *parts)
      : file(openText(path, options)), parts(parts) {}

  void detect();
  Input input() const {
    return {parts ? parts->name : file->path(), file->options};
  }

  std::unique_ptr<TextFile> file;
  /// Null if it cannot have any.
  const Parts *parts;
  TableLayout layout;

public:
  TableHints hints;
};
} // namespace

/// Whether a part has rows, and not just the header, as an empty one may.
static bool hasSeveralLines(const TextFile &file) {
  HeaderReader lines(file);
  return lines.next("#%") && lines.next("#%");
}

void TextTable::detect() {
  size_t lead = 0;
  for (size_t index = 1; parts && index < parts->size() && lead == 0; ++index) {
    if (hasSeveralLines(*file))
      break;
    auto later = std::make_unique<TextFile>((*parts)[index], file->options);
    HeaderReader own(*file), other(*later);
    if (own.next() && other.next() && own.line != other.line)
      break;
    if (hasSeveralLines(*later)) {
      file = std::move(later);
      lead = index;
    }
  }
  hints.start = hints.idFields == 2 ? afterSkipped(*file) : file->start;
  layout = detectLayout(*file, hints);
  if (!parts)
    return;
  layout.leadPart = lead;
  layout.addKeys(*parts);
  if (lead == 0 && parts->size() > 1) {
    TextFile second((*parts)[1], file->options);
    layout.hasHeaderInAllParts =
        layout.hasHeader &&
        findBodyOfPart(second, 1, layout).linesBefore > file->options.skipLines;
  }
  layout.hasHeaderInAllParts |= layout.hasHeader && lead != 0;
}

namespace {
class EdgeListReader : public GraphReader, public TextTable {
public:
  EdgeListReader(const std::string &path, const ReadOptions &options,
                 const Parts *parts = nullptr)
      : TextTable(path, options, parts) {
    hints.separator = options.separator;
    hints.header = options.header;
  }

  void readHeader() override {
    hints.likelyNames = likelyNames;
    hints.likelyNames.emplace_back("weight");
    detect();
    layout.bothWays = file->options.undirected;
    layout.offerColumns(input(), edgeColumns);
    nodeColumns.hasNoRows = layout.hasNoRows;
    account = accountOf(layout);
    edgeIds = layout.firstIds;
    if (file->file.size == 0 && file->options.nodesPath.empty())
      warn(file->path(), "the file is empty");
  }

  RawGraph read() override {
    Table table =
        readTable(*file, layout, edgeColumns.picked, edgeColumns.keepsAll);
    fileRows = table.fileRows;
    claim = table.claim;
    note(table.omissions);
    refuseLineOfCounts(table.rows);
    RawGraph raw;
    raw.edges = std::move(table.rows);
    raw.undirected = table.isUndirected;
    return raw;
  }

  /// A comment does not say whether the rows give one direction or both.
  bool check(SortedGraph &graph) override {
    if (claim.kind == DirectionClaim::None || file->options.directed ||
        graph.undirected)
      return false;
    if (claim.kind == DirectionClaim::Unclear && !graph.symmetric)
      throw SharedError("cannot tell whether this comment calls the graph "
                        "undirected; say --undirected or --directed",
                        parts ? parts->places->at(claim.line)
                              : file->at(claim.line));
    graph.undirected = graph.symmetric && claim.kind == claim.Undirected;
    if (claim.kind == DirectionClaim::Undirected)
      account.remarks.push_back(concat(
          "the comment ",
          Places::namesFile(claim.line) ? "at " + parts->places->at(claim.line)
                                        : concat("on line ", claim.line),
          " says undirected"));
    return !graph.symmetric;
  }

protected:
  int64_t fileRows = 0;

private:
  /// Collective: a first row "NODES EDGES" or "NODES NODES EDGES" that is true
  /// of the other rows.
  void refuseLineOfCounts(IdTable &table) const {
    const std::vector<std::string> &first = layout.firstRow;
    const ReadOptions &options = file->options;
    if (options.header || options.skipLines != 0 || layout.hasDicts ||
        (first.size() != 2 && (first.size() != 3 || first[0] != first[1])))
      return;
    int64_t nodes = toInteger(first[0]).value_or(0);
    int64_t edges = toInteger(first.back()).value_or(0), others = fileRows - 1;
    if (nodes < 2 || edges < 1 ||
        (edges != others && (edges < 3 || edges != others / 2 || others % 2)))
      return;
    // The others' ids are at most `nodes`, or there are that many of them.
    int64_t ends = 0, above = 0;
    for (size_t field = 0; field < 2; ++field) {
      table.rows.forEach(field, [&](int64_t key) {
        std::optional<int64_t> id =
            table.hasTextIds ? toInteger(table.texts[key]) : key;
        above += !id || *id > nodes;
        ++ends;
      });
    }
    int64_t own = toInteger(first[1]) > nodes ? 1 + layout.bothWays : 0;
    above = allReduce(above, MPI_SUM) - own;
    bool isApart =
        above + 2 * (1 + layout.bothWays) >= allReduce(ends, MPI_SUM);
    int64_t distinct = std::ssize(layout.firstIds) - (first[0] != first[1]) - 1;
    if (above == 0 || (isApart && (distinct == nodes || edges > 100)))
      throw SharedError(
          concat("cannot tell whether the first row is an edge, or counts ",
                 countOf(nodes, "node"), " and ", countOf(edges, "edge"),
                 "; say --header no if it is an edge, and else --skip-lines ",
                 layout.body.linesBefore + 1),
          file->at(layout.body.linesBefore + 1));
  }

  DirectionClaim claim;
};

/// An edge list whose comments count its edges.
class SnapReader : public EdgeListReader {
public:
  using EdgeListReader::EdgeListReader;

  void readHeader() override {
    EdgeListReader::readHeader();
    if (parts->size() == 1)
      edges = snapEdgeCount(*file);
    account.form = "snap, " + account.form;
  }

  bool check(SortedGraph &graph) override {
    // Some files count an edge once and list it both ways.
    if (edges && fileRows != edges->count && fileRows != 2 * edges->count)
      throw SharedError(concat("the header declares ",
                               countOf(edges->count, "edge"),
                               ", but the file has ", fileRows,
                               "; --format edges ignores the header"),
                        edges->where);
    return EdgeListReader::check(graph);
  }

private:
  std::optional<DeclaredCount> edges;
};

class NodeTableReader : public GraphReader, public TextTable {
public:
  NodeTableReader(const std::string &path, const ReadOptions &options,
                  const Parts *parts = nullptr)
      : TextTable(path, options, parts) {
    hints.idFields = 1;
    hints.separator = options.nodesSeparator;
    hints.header = options.nodesHeader;
    hints.idColumn = options.nodesIdColumn;
  }

  void readHeader() override {
    hints.likelyNames = likelyNames;
    hints.edgeIds = edgeIds;
    if (!readDimacsCoordinates())
      detect();
    layout.offerColumns(input(), nodeColumns);
    account = accountOf(layout);
  }

  RawGraph read() override {
    layout.keepsLines = !nodeColumns.picked.empty();
    Table table = readTable(*file, layout, nodeColumns.picked);
    fileRows = table.fileRows;
    note(table.omissions);
    if (declared)
      declared->check(fileRows, "node");
    RawGraph raw;
    raw.nodeTables.push_back(std::move(table.rows));
    return raw;
  }

  int64_t fileRows = 0;

private:
  /// A `.co` file: "p aux sp co NODES", and then "v ID X Y".
  bool readDimacsCoordinates() {
    HeaderReader header(*file);
    if ((parts && parts->size() > 1) || !header.next("cC") ||
        header.words.size() != 5 || header.words[0] != "p" ||
        header.words[3] != "co")
      return false;
    declared = {header.count(4, "nodes"), header.where()};
    layout.body = header.end();
    layout.tag = 'v';
    layout.names = {"", "", "x", "y"};
    layout.idFields = {1};
    layout.idRanges = {{1, declared->count}};
    return true;
  }

  std::optional<DeclaredCount> declared;
};

/// Edges in NAME.e, nodes in NAME.v, and perhaps NAME.properties.
class GraphalyticsReader : public EdgeListReader {
public:
  GraphalyticsReader(const std::string &path, const ReadOptions &options)
      : EdgeListReader(textExtensionOf(path) == ".v" ? siblingOf(path, ".e")
                                                     : path,
                       options),
        nodesPath(siblingOf(path, ".v")) {
    if (onAnyRank(fileExists(nodesPath)))
      nodes.emplace(nodesPath, options);
    else if (options.nodesPath.empty())
      throw SharedError(concat("there is no ", quote(nodesPath),
                               " to list the nodes without edges; say --format "
                               "edges if there are none"),
                        path);
    std::string propertiesPath = siblingOf(path, ".properties");
    if (onAnyRank(fileExists(propertiesPath)))
      properties = openText(propertiesPath, options);
  }

  void readHeader() override {
    EdgeListReader::readHeader();
    layout.bothWays |= properties && saysUndirected();
    account.form = "graphalytics, " + account.form;
    if (nodes) {
      nodes->hints.idColumn = "1";
      nodes->readHeader();
      nodeColumns = nodes->nodeColumns;
    }
  }

  RawGraph read() override {
    RawGraph raw = EdgeListReader::read();
    if (nodes) {
      nodes->nodeColumns = nodeColumns;
      raw.nodeTables = nodes->read().nodeTables;
      std::ranges::copy(nodes->account.remarks,
                        std::back_inserter(account.remarks));
    }
    return raw;
  }

  bool check(SortedGraph &graph) override {
    int64_t extra = nodes ? graph.homes().total() - nodes->fileRows : 0;
    if (extra > 0 && file->options.nodesPath.empty())
      throw SharedError(concat("the edges name ", countOf(extra, "node"),
                               " that ", quote(nodesPath), " does not list"),
                        file->path());
    return EdgeListReader::check(graph);
  }

private:
  bool saysUndirected() const {
    for (HeaderReader lines(*properties); lines.next("#");) {
      std::string setting = lowerCase(lines.line);
      std::erase_if(setting, isBlank);
      if (setting.ends_with(".directed=false"))
        return true;
    }
    return false;
  }

  std::string nodesPath;
  std::optional<NodeTableReader> nodes;
  std::unique_ptr<TextFile> properties;
};
} // namespace

std::unique_ptr<GraphReader>
openTextTable(const Parts &parts, const ReadOptions &options, size_t idFields) {
  if (idFields == 1)
    return std::make_unique<NodeTableReader>(parts[0], options, &parts);
  return std::make_unique<EdgeListReader>(parts[0], options, &parts);
}

std::unique_ptr<GraphReader> openSnap(const Parts &parts,
                                      const ReadOptions &options, size_t) {
  return std::make_unique<SnapReader>(parts[0], options, &parts);
}

std::unique_ptr<GraphReader> openTsv(const Parts &parts,
                                     const ReadOptions &options, size_t) {
  auto reader = std::make_unique<EdgeListReader>(parts[0], options, &parts);
  reader->hints.separator = options.separator.value_or('\t');
  return reader;
}

std::unique_ptr<GraphReader> openGraphalytics(const std::string &path,
                                              const ReadOptions &options) {
  return std::make_unique<GraphalyticsReader>(path, options);
}

} // namespace gm::rt
