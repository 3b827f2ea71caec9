//===- TableWriter.h - From cells to the text of a table --------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLEWRITER_H
#define GM_RUNTIME_IO_TABLEWRITER_H

#include "gm/Runtime/IO/Output.h"

namespace gm::rt {

/// The file has the lines of rank 0, then those of rank 1, and so on. All but
/// `linesOf` is collective.
class TableWriter {
public:
  static constexpr int64_t kBatchRows = int64_t{1} << 16;

  /// `Syntax::Blanks` has no header.
  TableWriter(OutputFile &file, Syntax syntax,
              const std::vector<std::string> &names);

  /// `cells` has a list for each column.
  Strings linesOf(const std::vector<Strings> &cells);
  /// A rank that has any lines must have some in its first batch. One other
  /// than 0 holds their text until the end.
  void add(Strings lines);
  /// Returns how many texts got an apostrophe.
  int64_t finish();

private:
  void emit(std::string bytes);

  OutputFile &file;
  const bool isJson;
  bool isFirst = true;
  int64_t escaped = 0;
  /// What goes before each cell. A JSON row starts by ending the one before.
  std::vector<std::string> leads;
  std::vector<std::string> pieces;
};

/// A header and the first `rows` cells of each column, aligned for people.
std::string alignColumns(const std::vector<std::string> &names,
                         const std::vector<Strings> &cells, size_t rows);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLEWRITER_H
