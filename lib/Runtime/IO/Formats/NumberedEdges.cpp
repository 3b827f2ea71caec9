//===- NumberedEdges.cpp - DIMACS, Matrix Market and KONECT ---------------===//
//
// Each has a header that counts nodes and rows, and then one edge to a row
// between nodes that are numbered from 1.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

namespace {
class NumberedReader : public GraphReader {
public:
  NumberedReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {}

  void readHeader() final {
    HeaderReader header(*file);
    layout.idFields = {0, 1};
    layout.decimal = file->options.decimal.value_or(DecimalMark::LikelyPoint);
    parseHeader(header);
    int64_t sources = nodes ? nodes->count : INT64_MAX;
    layout.idRanges = {{1, sources}, {1, rightNodes.value_or(sources)}};
    bothWays = layout.bothWays || file->options.undirected;
    layout.bothWays = bothWays && !rightNodes;
    layout.hasNoRows = rows && rows->count == 0;
    layout.offerColumns(*file, edgeColumns);
    for (size_t field : layout.idFields)
      account.ids.push_back(layout.headingOf(field));
  }

  RawGraph read() final {
    Table table = readTable(*file, layout, edgeColumns.picked);
    if (rows)
      rows->check(table.fileRows, "edge");
    note(table.omissions);
    RawGraph raw;
    raw.edges = std::move(table.rows);
    raw.undirected = bothWays;
    if (rightNodes)
      separateSides(raw.edges.rows);
    if (nodes)
      declareNodes(raw, 1, *nodes);
    return raw;
  }

protected:
  /// Sets the members below.
  virtual void parseHeader(HeaderReader &header) = 0;

  /// Takes the number of fields from the first row, which `header` is at.
  void nameFields(const HeaderReader &header, std::vector<std::string> names,
                  size_t fewest) {
    layout.body = header.start;
    layout.names = std::move(names);
    auto end =
        std::find_if(header.words.begin(), header.words.end(), hasCommentMark);
    layout.names.resize(std::max<size_t>(fewest, end - header.words.begin()));
  }

  std::unique_ptr<TextFile> file;
  TableLayout layout;
  std::optional<DeclaredCount> nodes, rows;
  /// If targets are numbered apart from sources, how many there may be.
  std::optional<int64_t> rightNodes;

private:
  /// Collective: numbers the right side after the left.
  void separateSides(RowBuffer &edges) {
    int64_t left = nodes ? nodes->count : 0, right = 0;
    edges.forEach(0, [&](int64_t id) { left = std::max(left, id); });
    edges.forEach(1, [&](int64_t id) { right = std::max(right, id); });
    left = allReduce(left, MPI_MAX);
    if (onAnyRank(right > INT64_MAX - left))
      throw SharedError("the ids of the two sides together pass 63 bits",
                        file->path());
    edges.transform(1, [&](int64_t id) { return id + left; });
    account.remarks.push_back(
        concat("two sides, so the target j is node j + ", left));
    if (nodes)
      nodes->count += *rightNodes;
    if (!bothWays)
      return;
    RowBuffer::Block fields = edges.flatten();
    std::vector<int64_t> row(fields.size());
    for (size_t i = 0; i < fields[0].size(); ++i) {
      for (size_t field = 0; field < row.size(); ++field)
        row[field] = fields[field][i];
      edges.append(row.data());
      std::swap(row[0], row[1]);
      row.back() |= file->options.numbersRows;
      edges.append(row.data());
    }
  }

  bool bothWays = false;
};

class DimacsReader : public NumberedReader {
public:
  using NumberedReader::NumberedReader;

private:
  void parseHeader(HeaderReader &header) override {
    header.expect("cC", "the line 'p sp NODES ARCS'");
    if (header.words[0] != "p" || header.words.size() != 4)
      header.fail(
          concat("expected 'p sp NODES ARCS', found ", quote(header.line)));
    nodes = {header.count(2, "nodes"), header.where()};
    rows = {header.count(3, "arcs"), header.where()};
    layout.bothWays = isOneOf(header.words[1], {"edge", "edges", "col"});
    layout.tag = layout.bothWays ? 'e' : 'a';
    layout.idFields = {1, 2};
    // A flow problem names its source and sink on lines of their own.
    if (!header.next(header.words[1] == "max" ? "cCnN" : "cC"))
      header.words.clear();
    if (!layout.bothWays)
      header.words.resize(4);
    nameFields(header, {"", "", "", "weight"}, 3);
  }
};

class MatrixMarketReader : public NumberedReader {
public:
  using NumberedReader::NumberedReader;

private:
  void parseHeader(HeaderReader &header) override {
    header.expect("", "the line '%%MatrixMarket'");
    parseBanner(header);
    header.expect("%", "the line 'ROWS COLUMNS ENTRIES'");
    nodes = {header.count(0, "rows"), header.where()};
    int64_t columns = header.count(1, "columns");
    rows = {header.count(2, "entries"), header.where()};
    layout.body = header.end();
    if (columns == nodes->count)
      return;
    if (layout.bothWays)
      header.fail("a symmetric matrix must be square");
    rightNodes = columns;
  }

  void parseBanner(const HeaderReader &header) {
    const std::vector<std::string> &words = header.words;
    if (words.size() < 5 || !words[0].ends_with("%matrixmarket"))
      header.fail(concat("expected '%%MatrixMarket matrix coordinate FIELD "
                         "SYMMETRY', found ",
                         quote(header.line)));
    auto require = [&](size_t index,
                       std::initializer_list<std::string_view> allowed) {
      if (!isOneOf(words[index], allowed))
        header.fail(concat("column ", index + 1, ": expected ",
                           listOf({allowed.begin(), allowed.end()}, " or "),
                           ", found ", quote(words[index])));
    };
    require(1, {"matrix"});
    require(2, {"coordinate"});
    require(3, {"pattern", "integer", "real", "double", "complex"});
    require(4, {"general", "symmetric", "skew-symmetric", "hermitian"});
    layout.names = {"", "", "weight"};
    if (words[3] == "pattern")
      layout.names.pop_back();
    if (words[3] == "complex")
      layout.names = {"", "", "real", "imaginary"};
    layout.bothWays = words[4] != "general";
    if (words[4] == "skew-symmetric")
      layout.negatedFrom = 2;
    if (words[4] == "hermitian")
      layout.negatedFrom = 3;
  }
};

class KonectReader : public NumberedReader {
public:
  using NumberedReader::NumberedReader;

private:
  void parseHeader(HeaderReader &header) override {
    header.expect("", "the line '% sym' or '% asym'");
    dropMark(header);
    if (header.words.empty() ||
        !isOneOf(header.words[0], {"sym", "asym", "bip"}))
      header.fail(concat("expected '% sym', '% asym' or '% bip', found ",
                         quote(header.line)));
    layout.bothWays = header.words[0] != "asym";
    if (header.words[0] == "bip")
      rightNodes = INT64_MAX;
    bool isDynamic = header.words.back() == "dynamic";

    bool hasRow = header.next();
    if (hasRow && header.line.starts_with('%')) {
      dropMark(header);
      parseCounts(header);
      hasRow = header.next("%");
    }
    if (!hasRow)
      header.words.clear();
    nameFields(header, {"", "", "weight", "time"}, 2);
    if (isDynamic && layout.names.size() > 2)
      layout.eventField = 2;
  }

  static void dropMark(HeaderReader &header) {
    if (header.words[0] == "%")
      header.words.erase(header.words.begin());
    else if (header.words[0].starts_with('%'))
      header.words[0].erase(0, 1);
  }

  /// The optional "% ROWS SOURCES TARGETS".
  void parseCounts(const HeaderReader &header) {
    const std::vector<std::string> &words = header.words;
    if (words.empty() ||
        !std::all_of(words.begin(), words.end(), isPlainInteger))
      return;
    rows = {header.count(0, "edges"), header.where()};
    if (words.size() < 3)
      return;
    nodes = {header.count(1, "nodes"), header.where()};
    if (rightNodes)
      rightNodes = header.count(2, "nodes");
    else
      nodes->count = std::max(nodes->count, header.count(2, "nodes"));
  }
};
} // namespace

std::unique_ptr<GraphReader> openDimacs(const std::string &path,
                                        const ReadOptions &options) {
  return std::make_unique<DimacsReader>(path, options);
}

std::unique_ptr<GraphReader> openMatrixMarket(const std::string &path,
                                              const ReadOptions &options) {
  return std::make_unique<MatrixMarketReader>(path, options);
}

std::unique_ptr<GraphReader> openKonect(const std::string &path,
                                        const ReadOptions &options) {
  return std::make_unique<KonectReader>(path, options);
}

} // namespace gm::rt
