//===- EdgeLists.cpp - Edge lists, CSV, node tables and Graphalytics ------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

/// The position after the lines that the user said to skip.
static TextPosition afterSkipped(const TextFile &file) {
  LineReader reader(file, file.start);
  std::string_view line;
  for (int64_t i = 0; i < file.options.skipLines && reader.next(line);)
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

namespace {
class EdgeListReader : public GraphReader {
public:
  EdgeListReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {
    hints.separator = options.separator;
    hints.header = options.header;
  }

  void readHeader() override {
    hints.start = afterSkipped(*file);
    hints.likelyNames = likelyNames;
    hints.likelyNames.emplace_back("weight");
    layout = detectLayout(*file, hints);
    layout.bothWays = file->options.undirected;
    layout.offerColumns(*file, edgeColumns);
    nodeColumns.hasNoRows = layout.hasNoRows;
    if (file->file.size == 0 && file->options.nodesPath.empty())
      warn(file->path(), "the file is empty");
  }

  RawGraph read() override {
    Table table = readTable(*file, layout, edgeColumns.picked);
    fileRows = table.fileRows;
    RawGraph raw;
    raw.edges = std::move(table.rows);
    raw.undirected = table.isUndirected;
    return raw;
  }

  TableHints hints;

protected:
  std::unique_ptr<TextFile> file;
  TableLayout layout;
  int64_t fileRows = 0;
};

/// An edge list whose comments count its edges.
class SnapReader : public EdgeListReader {
public:
  using EdgeListReader::EdgeListReader;

  void readHeader() override {
    EdgeListReader::readHeader();
    edges = snapEdgeCount(*file);
    HeaderReader header(*file);
    saysUndirected = header.next() &&
                     lowerCase(header.line).starts_with("# undirected graph");
  }

  void check(SortedGraph &graph) override {
    // Some files count an edge once and list it both ways.
    if (edges && fileRows != edges->count && fileRows != 2 * edges->count)
      throw SharedError(concat("the header declares ",
                               countOf(edges->count, "edge"),
                               ", but the file has ", fileRows,
                               "; --format edges ignores the header"),
                        edges->where);
    // The comment does not say whether the rows give one direction or both.
    if (saysUndirected && !graph.symmetric)
      warn(file->at(1), "the comment calls the graph undirected, but rows are "
                        "read in one direction unless you say --undirected");
  }

private:
  std::optional<DeclaredCount> edges;
  bool saysUndirected = false;
};

class NodeTableReader : public GraphReader {
public:
  NodeTableReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {
    hints.idFields = 1;
    hints.separator = options.nodesSeparator;
    hints.header = options.nodesHeader;
  }

  void readHeader() override {
    hints.start = file->start;
    hints.likelyNames = likelyNames;
    if (!readDimacsCoordinates())
      layout = detectLayout(*file, hints);
    layout.offerColumns(*file, nodeColumns);
  }

  RawGraph read() override {
    layout.keepsLines = !nodeColumns.picked.empty();
    Table table = readTable(*file, layout, nodeColumns.picked);
    fileRows = table.fileRows;
    if (declared)
      declared->check(fileRows, "node");
    RawGraph raw;
    raw.nodeTables.push_back(std::move(table.rows));
    return raw;
  }

  TableHints hints;
  int64_t fileRows = 0;

private:
  /// A `.co` file: "p aux sp co NODES", and then "v ID X Y".
  bool readDimacsCoordinates() {
    HeaderReader header(*file);
    if (!header.next("cC") || header.words.size() != 5 ||
        header.words[0] != "p" || header.words[3] != "co")
      return false;
    declared = {header.count(4, "nodes"), header.where()};
    layout.body = header.end();
    layout.tag = 'v';
    layout.names = {"", "", "x", "y"};
    layout.idFields = {1};
    layout.idRanges = {{1, declared->count}};
    return true;
  }

  std::unique_ptr<TextFile> file;
  TableLayout layout;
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
    else
      warn(path, concat("there is no ", quote(nodesPath),
                        ", so nodes without edges are missing"));
    std::string propertiesPath = siblingOf(path, ".properties");
    if (onAnyRank(fileExists(propertiesPath)))
      properties = openText(propertiesPath, options);
  }

  void readHeader() override {
    EdgeListReader::readHeader();
    layout.bothWays |= properties && saysUndirected();
    if (nodes) {
      nodes->readHeader();
      nodeColumns = nodes->nodeColumns;
    }
  }

  RawGraph read() override {
    RawGraph raw = EdgeListReader::read();
    if (nodes) {
      nodes->nodeColumns = nodeColumns;
      raw.nodeTables = nodes->read().nodeTables;
    }
    return raw;
  }

  void check(SortedGraph &graph) override {
    int64_t extra = nodes ? graph.homes().total() - nodes->fileRows : 0;
    if (extra > 0 && file->options.nodesPath.empty())
      throw SharedError(concat("the edges name ", countOf(extra, "node"),
                               " that ", quote(nodesPath), " does not list"),
                        file->path());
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

std::unique_ptr<GraphReader> openEdgeList(const std::string &path,
                                          const ReadOptions &options) {
  return std::make_unique<EdgeListReader>(path, options);
}

std::unique_ptr<GraphReader> openSnap(const std::string &path,
                                      const ReadOptions &options) {
  return std::make_unique<SnapReader>(path, options);
}

// What spreadsheets call CSV has commas in some countries and semicolons in
// others, so the separator is still detected.
std::unique_ptr<GraphReader> openCsv(const std::string &path,
                                     const ReadOptions &options) {
  return openEdgeList(path, options);
}

std::unique_ptr<GraphReader> openTsv(const std::string &path,
                                     const ReadOptions &options) {
  auto reader = std::make_unique<EdgeListReader>(path, options);
  reader->hints.separator = options.separator.value_or('\t');
  return reader;
}

std::unique_ptr<GraphReader> openNodeTable(const std::string &path,
                                           const ReadOptions &options) {
  return std::make_unique<NodeTableReader>(path, options);
}

std::unique_ptr<GraphReader> openGraphalytics(const std::string &path,
                                              const ReadOptions &options) {
  return std::make_unique<GraphalyticsReader>(path, options);
}

} // namespace gm::rt
