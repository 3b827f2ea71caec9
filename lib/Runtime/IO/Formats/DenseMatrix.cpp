//===- DenseMatrix.cpp - Adjacency matrices with every cell ---------------===//
//
// Each cell that is not zero is an edge from its row to its column, and its
// weight. The nodes count from 0, unless a header names them.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
class MatrixReader : public GraphReader {
public:
  MatrixReader(const std::string &path, const ReadOptions &options)
      : file(openText(path, options)) {}

  void readHeader() override {
    HeaderReader top(*file);
    top.expect("#%", "the first row");
    size_t mark = top.line.find_first_of(",;|");
    separator = file->options.separator.value_or(
        mark == std::string::npos ? kBlanks : top.line[mark]);
    body = top.start;
    LineReader reader(*file, body);
    std::string_view line;
    reader.nextPlaced(line);
    FieldSplitter splitter(separator);
    Fields &fields = splitter.split(line, &reader);
    width = fields.size();
    if (file->options.header.value_or(
            !toNumber(fields[0], DecimalMark::Point))) {
      labels.assign(fields.begin(), fields.end());
      body = reader.position();
    }
    account.form =
        labels.empty() ? "matrix without a header" : "matrix with a header";
    edgeColumns.offer("weight", file->path(), 3);
  }

  RawGraph read() override {
    DecimalMark decimal =
        file->options.decimal.value_or(DecimalMark::LikelyPoint);
    TableBuilder edges(2, false, edgeColumns.picked, decimal);
    int64_t linesBefore =
        parseInto({&edges}, *file, body,
                  [&](LineReader &reader) { parse(reader, edges); });
    Ranges rows = Ranges::ofCounts(rowsHere);
    size_t nodes = rows.total();
    // The header has a corner above the rows' labels, or leaves it out.
    bool hasCorner = !labels.empty() && width == nodes + 1;
    if (onAnyRank(rowsHere != 0 && cellsInRow != nodes) ||
        width != nodes + hasCorner)
      throw SharedError(concat("the matrix has ", countOf(rows.total(), "row"),
                               ", but not as many columns"),
                        file->path());
    labels.erase(labels.begin(), labels.begin() + hasCorner);
    together([&] {
      for (size_t i = 0; i < rowLabels.size(); ++i)
        if (rowLabels[i] != labels[rows.first() + i])
          throw InputError(concat("the row ", quote(rowLabels[i]),
                                  " is out of the header's order"),
                           file->path());
    });

    RawGraph raw;
    raw.edges = edges.finish(linesBefore);
    note(edges.omissions);
    raw.edges.rows.transform(0,
                             [&](int64_t row) { return rows.first() + row; });
    declareNodes(raw, 0, {rows.total(), file->path()});
    if (!labels.empty()) {
      label(raw.edges);
      label(raw.nodeTables[0]);
    }
    return raw;
  }

  bool check(SortedGraph &graph) override {
    if (!labels.empty() && graph.homes().total() < std::ssize(labels))
      throw SharedError("the header names a node twice", file->path());
    return file->options.undirected;
  }

private:
  void parse(LineReader &reader, TableBuilder &edges) {
    rowsHere = 0;
    rowLabels.clear();
    FieldSplitter splitter(separator);
    for (std::string_view line; reader.next(line);) {
      if (trim(line).empty() || hasCommentMark(trim(line)))
        continue;
      Fields &fields = splitter.split(line, &reader);
      size_t first =
          !labels.empty() && (fields.size() > width || labels[0].empty() ||
                              !toNumber(fields[0], edges.decimal));
      if (first != 0)
        rowLabels.emplace_back(fields[0]);
      if (rowsHere == 0)
        cellsInRow = fields.size() - first;
      if (fields.size() - first != cellsInRow ||
          (!rowLabels.empty() && std::ssize(rowLabels) != rowsHere + 1))
        throw InputError("this row is not as long as the one before");
      for (size_t field = first; field < fields.size(); ++field)
        addCell(edges, {fields[field], false, field + 1}, field - first,
                reader.line());
      ++rowsHere;
    }
  }

  void addCell(TableBuilder &edges, const Cell &cell, size_t column,
               int64_t line) const {
    std::optional<double> value = toNumber(cell.text, edges.decimal);
    if (!value || isMissingNumber(cell.text))
      throw InputError(concat("column ", cell.position,
                              ": expected a number, found ", quote(cell.text)));
    if (*value == 0)
      return;
    edges.row[0] = rowsHere;
    edges.row[1] = static_cast<int64_t>(column);
    std::ranges::fill(edges.cells, cell);
    edges.setValues(line);
    edges.append();
  }

  /// Replaces each position by its label.
  void label(IdTable &table) const {
    table.hasTextIds = true;
    for (size_t field = 0; field < table.idFields; ++field)
      table.rows.transform(
          field, [&](int64_t at) { return table.texts.intern(labels[at]); });
  }

  std::unique_ptr<TextFile> file;
  char separator = kBlanks;
  TextPosition body;
  /// The fields of the first line.
  size_t width = 0;
  std::vector<std::string> labels;
  /// Of this rank's share.
  int64_t rowsHere = 0;
  size_t cellsInRow = 0;
  std::vector<std::string> rowLabels;
};
} // namespace

std::unique_ptr<GraphReader> openMatrix(const std::string &path,
                                        const ReadOptions &options) {
  return std::make_unique<MatrixReader>(path, options);
}

} // namespace gm::rt
