//===- TableWriter.cpp - From cells to the text of a table ----------------===//

#include "gm/Runtime/IO/TableWriter.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

TableWriter::TableWriter(OutputFile &file, Syntax syntax,
                         const std::vector<std::string> &names)
    : file(file), syntax(syntax), isJson(syntax == Syntax::Json) {
  std::string header;
  for (const std::string &name : names) {
    std::string lead(!leads.empty(), separatorOf(syntax));
    appendText(header += lead, name, syntax);
    if (isJson) {
      lead = leads.empty() ? ",\n{" : ", ";
      appendJsonString(lead, name);
      lead += ": ";
    }
    leads.push_back(lead);
  }
  if (syntax != Syntax::Blanks)
    emit(world.rank != 0 ? "" : isJson ? "[" : header + '\n');
}

void TableWriter::emit(std::string bytes) {
  together([&] {
    if (world.rank == 0)
      file.write(bytes);
    else
      pieces.push_back(std::move(bytes));
  });
}

/// Whether `appendField` has put an apostrophe before the text of this cell.
static bool isEscaped(std::string_view cell) {
  return cell.starts_with("\"'") && looksLikeFormula(cell.substr(1));
}

std::string TableWriter::linesOf(const std::vector<Series> &columns) {
  std::vector<Strings> cells;
  cells.reserve(columns.size());
  for (const Series &column : columns)
    cells.push_back(cellsOf(column, syntax));
  std::string lines;
  for (size_t row = 0; row < cells[0].size(); ++row) {
    for (size_t field = 0; field < cells.size(); ++field) {
      (lines += leads[field]) += cells[field][row];
      escaped += !isJson && isEscaped(cells[field][row]);
    }
    lines += isJson ? '}' : '\n';
  }
  return lines;
}

void TableWriter::add(const std::vector<Series> &columns) {
  std::string lines = linesOf(columns);
  if (std::exchange(isFirst, false) && isJson &&
      allReduce(lines.empty() ? world.size : world.rank, MPI_MIN) == world.rank)
    lines.erase(0, 1);
  lines.shrink_to_fit();
  emit(std::move(lines));
}

int64_t TableWriter::finish() {
  if (isJson && world.rank + 1 == world.size)
    pieces.emplace_back("\n]\n");
  file.append(std::move(pieces));
  return allReduce(escaped, MPI_SUM);
}

void noteEscapedTexts(int64_t count) {
  if (count != 0)
    printOnce(concat("note: an apostrophe was put before ",
                     countOf(count, "text"),
                     " that a spreadsheet would run as a formula; an output "
                     "named .json has them exactly\n"),
              stderr);
}

static size_t widthOf(std::string_view text) {
  return std::count_if(text.begin(), text.end(),
                       [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string alignColumns(const std::vector<std::string> &names,
                         const std::vector<Strings> &cells, size_t rows) {
  std::vector<std::string> lines;
  for (size_t field = 0; field < cells.size(); ++field) {
    std::vector<std::string> texts{names[field]};
    for (size_t row = 0; row < std::min(rows, cells[field].size()); ++row)
      texts.push_back(shorten(cells[field][row]));
    size_t width = 0;
    for (const std::string &text : texts)
      width = std::max(width, widthOf(text));
    lines.resize(texts.size());
    for (size_t row = 0; row < texts.size(); ++row)
      lines[row].append(width + (field ? 2 : 0) - widthOf(texts[row]), ' ') +=
          texts[row];
  }
  std::string text;
  for (const std::string &line : lines)
    (text += line) += '\n';
  return text;
}

} // namespace gm::rt
