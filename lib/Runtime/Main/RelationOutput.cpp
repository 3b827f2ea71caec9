//===- RelationOutput.cpp - Writing a table of results --------------------===//

#include "RelationOutput.h"

#include "gm/Runtime/IO/TableWriter.h"

namespace gm::rt {

static int64_t countOwnRows(const RelationOutput &table) {
  return std::ssize(table.words) / std::ssize(table.type.parts);
}

/// Collective: the cells of at most `count` of this rank's rows.
static std::vector<Strings> cellsOfRows(const RelationOutput &table,
                                        int64_t first, int64_t count,
                                        Syntax syntax) {
  int64_t end = std::min(first + count, countOwnRows(table));
  const std::vector<Type> &columns = table.type.parts;
  std::vector<Strings> cells;
  for (size_t column = 0; column < columns.size(); ++column) {
    std::vector<gm_word> words;
    for (int64_t row = first; row < end; ++row)
      words.push_back(table.words[row * columns.size() + column]);
    cells.push_back(formatValues(columns[column], words, table.graphs, syntax));
  }
  return cells;
}

int64_t RelationOutput::countRows() const {
  return allReduce(countOwnRows(*this), MPI_SUM);
}

int64_t RelationOutput::write(OutputFile &file, Syntax syntax) const {
  TableWriter writer(file, syntax, type.names);
  int64_t most = allReduce(countOwnRows(*this), MPI_MAX);
  for (int64_t first = 0; first < most; first += TableWriter::kBatchRows)
    writer.add(writer.linesOf(
        cellsOfRows(*this, first, TableWriter::kBatchRows, syntax)));
  return writer.finish();
}

std::string RelationOutput::preview(int64_t count) const {
  std::vector<Strings> cells = cellsOfRows(*this, 0, count, Syntax::Plain);
  for (Strings &column : cells)
    column = Routing(column.size(), [](size_t) { return 0; }).send(column);
  return alignColumns(type.names, cells, count);
}

} // namespace gm::rt
