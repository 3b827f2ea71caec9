//===- OutputTable.cpp - Tables of nodes or edges, in id order ------------===//
//
// Each rank formats its own rows. The homes of the nodes are in id order, so
// once each row is at its home, the file is the ranks' texts in a row.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/IO/Output.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/TableWriter.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

Syntax syntaxOf(const std::string &path, Syntax otherwise) {
  std::string extension = textExtensionOf(path);
  if (extension == ".json")
    return Syntax::Json;
  if (extension == ".tsv")
    return Syntax::Tsv;
  return extension == ".csv" ? Syntax::Csv : otherwise;
}

void checkTableName(const std::string &path) {
  constexpr std::string_view kOtherFormats =
      // Spreadsheets and documents.
      ".xlsx .xls .xlsm .xlsb .ods .numbers .pdf .doc .docx .odt .rtf .html "
      ".htm .md .tex .png .svg .jpg "
      // Data.
      ".parquet .pq .arrow .feather .ipc .orc .avro .h5 .hdf5 .hdf .nc .npy "
      ".npz .pkl .pickle .mat .rds .rda .rdata .sav .dta .sas7bdat .db .sqlite "
      ".sqlite3 .duckdb .sql .dbf .xml .yaml .yml .toml .jsonl .ndjson "
      ".geojson .msgpack .bin "
      // Graphs, which include those that are read.
      ".graphml .gexf .gml .gdf .dot .gv .net .lgl .g6 .sif .gmg .gr .dimacs "
      ".mtx .graph .metis .node .ele .adj .adjlist .konect "
      // Programs and archives.
      ".gm .palgol .mlir .zip .tar .tgz .xz .bz2 .lz4 .lzma .br .7z .rar .sz ";
  std::string extension = textExtensionOf(path);
  if (!extension.empty() &&
      kOtherFormats.find(extension + ' ') != std::string_view::npos)
    throw SharedError(concat("cannot write '", path,
                             "': tables are not written as ", extension,
                             "; choose .csv, .tsv or .json"));
}

void noteEscapedTexts(int64_t count) {
  if (count != 0)
    printOnce(concat("note: an apostrophe was put before ",
                     countOf(count, "text"),
                     " that a spreadsheet would run as a formula; an output "
                     "named .json has them exactly\n"),
              stderr);
}

char separatorOf(Syntax syntax) {
  if (syntax == Syntax::Blanks)
    return ' ';
  return syntax == Syntax::Tsv ? '\t' : ',';
}

void appendText(std::string &out, std::string_view text, Syntax syntax) {
  if (syntax == Syntax::Json)
    appendJsonString(out, text);
  else if (syntax == Syntax::Plain)
    out += text;
  else
    appendField(out, text, separatorOf(syntax));
}

void appendNumber(std::string &out, gm_type type, gm_word word, Syntax syntax) {
  size_t start = out.size();
  if (!appendScalar(out, type, word) && syntax == Syntax::Json)
    out.insert(start, 1, '"') += '"';
}

Strings nodeCells(const NodeIds &ids, const std::vector<int64_t> &nodes,
                  Syntax syntax) {
  std::vector<int64_t> present = nodes;
  std::erase(present, GM_NIL);
  Strings texts = ids.textsOf(present), cells;
  if (ids.isNumeric() && present.size() == nodes.size())
    return texts;
  size_t next = 0;
  for (int64_t node : nodes) {
    if (node == GM_NIL)
      cells.bytes += syntax == Syntax::Json ? "null" : "";
    else
      appendText(cells.bytes, texts[next++],
                 ids.isNumeric() ? Syntax::Plain : syntax);
    cells.endString();
  }
  return cells;
}

OutputColumn outputColumnOf(const Column &column) {
  auto cells = [&column](const RowBatch &rows, Syntax syntax) {
    std::vector<int64_t> words;
    words.reserve(rows.indices.size());
    for (int64_t index : rows.indices)
      words.push_back(column.values[index]);
    Strings texts = column.textsOf(words), cells;
    for (size_t i = 0; i < words.size(); ++i) {
      bool isGap = column.texts ? column.hasEmptyGaps && texts[i].empty()
                                : texts[i] == "nan";
      bool isPlain =
          !column.texts && (syntax != Syntax::Json || isDigit(texts[i].back()));
      if (!isGap || syntax == Syntax::Blanks)
        appendText(cells.bytes, texts[i], isPlain ? Syntax::Plain : syntax);
      else if (syntax == Syntax::Json)
        cells.bytes += "null";
      cells.endString();
    }
    return cells;
  };
  return {column.name.empty() ? concat("column", column.position) : column.name,
          cells};
}

namespace {
/// Hands out this rank's rows, in id order.
class OwnRows {
public:
  explicit OwnRows(const OutputTable &table) : table(table) {
    std::vector<Keyed> scratch;
    for (int64_t slot = 0; slot < table.graph.num_owned; ++slot)
      owned.push_back({static_cast<uint64_t>(table.graph.nodes[slot]), slot});
    sortByKey(owned, scratch);
  }

  /// The next rows, at most `count`.
  RowBatch take(size_t count);
  /// Collective: the cells of the ids and of the columns.
  std::vector<Strings> cellsOf(const RowBatch &rows, Syntax syntax) const;

private:
  const OutputTable &table;
  std::vector<Keyed> owned;
  size_t node = 0;
  int64_t edge = 0;
};
} // namespace

RowBatch OwnRows::take(size_t count) {
  RowBatch rows;
  const Graph &graph = table.graph;
  while (rows.elements.size() < count && node < owned.size()) {
    auto element = static_cast<int64_t>(owned[node].key);
    int64_t index = owned[node].index;
    if (table.key == GM_NODE) {
      ++node;
    } else if (graph.out.offsets[index] + edge < graph.out.offsets[index + 1]) {
      element = element << graph.edge_shift | edge;
      index = graph.out.offsets[index] + edge++;
    } else {
      ++node;
      edge = 0;
      continue;
    }
    rows.elements.push_back(element);
    rows.indices.push_back(index);
  }
  return rows;
}

std::vector<Strings> OwnRows::cellsOf(const RowBatch &rows,
                                      Syntax syntax) const {
  const Graph &graph = table.graph;
  std::vector<Strings> cells;
  if (table.hasIds && table.key == GM_NODE) {
    cells.push_back(nodeCells(*graph.ids, rows.elements, syntax));
  } else if (table.hasIds) {
    std::vector<int64_t> sources, targets;
    for (size_t i = 0; i < rows.elements.size(); ++i) {
      sources.push_back(graph.sourceOf(rows.elements[i]));
      targets.push_back(graph.nodes[graph.out.slots[rows.indices[i]]]);
    }
    cells.push_back(nodeCells(*graph.ids, sources, syntax));
    cells.push_back(nodeCells(*graph.ids, targets, syntax));
  }
  for (const OutputColumn &column : table.columns)
    cells.push_back(column.cells(rows, syntax));
  return cells;
}

/// Collective: sends the text of each row to `rankOf(element)`, and gives those
/// that arrive, in order.
template <typename RankOf>
static Strings mergeRows(const RowBatch &rows, Strings texts, RankOf rankOf) {
  Routing routing(texts.size(),
                  [&](size_t row) { return rankOf(rows.elements[row]); });
  std::vector<int64_t> elements = routing.send(rows.elements);
  texts = routing.send(texts);
  if (std::is_sorted(elements.begin(), elements.end()))
    return texts;
  std::vector<Keyed> order, scratch;
  for (int64_t i = 0; i < std::ssize(elements); ++i)
    order.push_back({static_cast<uint64_t>(elements[i]), i});
  sortByKey(order, scratch);
  Strings merged;
  for (const Keyed &row : order)
    merged.push_back(texts[row.index]);
  return merged;
}

/// A column that is called like an earlier one gets a suffix.
static std::vector<std::string> headerOf(const OutputTable &table) {
  std::vector<std::string> names{"node"};
  if (table.key == GM_EDGE)
    names = {"source", "target"};
  if (!table.hasIds)
    names.clear();
  for (const OutputColumn &column : table.columns) {
    std::string name = column.name;
    while (std::count(names.begin(), names.end(), name))
      name += '_';
    names.push_back(name);
  }
  return names;
}

int64_t OutputTable::write(OutputFile &file, Syntax syntax) const {
  TableWriter writer(file, syntax, headerOf(*this));
  const Directory &directory = graph.directory;
  int64_t numRows = key == GM_NODE ? graph.num_owned : graph.num_owned_edges;
  int64_t most = allReduce(numRows, MPI_MAX);
  // Rows that change ranks must all be there to be sorted.
  int64_t batch = directory.homeOwns ? TableWriter::kBatchRows : most;
  OwnRows own(*this);
  for (int64_t done = 0; done < most; done += batch) {
    RowBatch rows = own.take(batch);
    Strings lines = writer.linesOf(own.cellsOf(rows, syntax));
    if (!directory.homeOwns)
      lines = mergeRows(rows, std::move(lines), [&](int64_t element) {
        return directory.home(key == GM_NODE ? element
                                             : graph.sourceOf(element));
      });
    writer.add(std::move(lines));
  }
  return writer.finish();
}

std::string OutputTable::preview(int64_t count) const {
  OwnRows own(*this);
  RowBatch rows = own.take(count);
  std::vector<Strings> cells = own.cellsOf(rows, Syntax::Plain);
  for (Strings &column : cells)
    column = mergeRows(rows, std::move(column), [](int64_t) { return 0; });
  return alignColumns(headerOf(*this), cells, count);
}

} // namespace gm::rt
