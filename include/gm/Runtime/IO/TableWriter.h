//===- TableWriter.h - From cells to the text of a table --------*- C++ -*-===//

#ifndef GM_RUNTIME_IO_TABLEWRITER_H
#define GM_RUNTIME_IO_TABLEWRITER_H

#include "gm/Runtime/IO/Output.h"

namespace gm::rt {

char separatorOf(Syntax syntax);
/// Appends a text, in quotes if `syntax` needs them.
void appendText(std::string &out, std::string_view text, Syntax syntax);

/// The file has the lines of rank 0, then those of rank 1, and so on. All
/// members are collective.
class TableWriter {
public:
  static constexpr int64_t kBatchRows = int64_t{1} << 16;

  /// `Syntax::Blanks` has no header.
  TableWriter(OutputFile &file, Syntax syntax,
              const std::vector<std::string> &names);

  /// A rank that has any rows must have some in its first batch. One other
  /// than 0 holds their text until the end.
  void add(const std::vector<Series> &columns);
  /// Returns how many texts got an apostrophe.
  int64_t finish();

private:
  std::string linesOf(const std::vector<Series> &columns);
  void emit(std::string bytes);

  OutputFile &file;
  const Syntax syntax;
  const bool isJson;
  bool isFirst = true;
  int64_t escaped = 0;
  /// What goes before each cell. A JSON row starts by ending the one before.
  std::vector<std::string> leads;
  std::vector<std::string> pieces;
};

/// Collective: throws `SharedError` unless Arrow is there.
void checkParquetWriter(const std::string &path);
/// Collective: each rank gives its rows.
void writeParquet(OutputFile &file, const std::vector<std::string> &names,
                  std::vector<Series> columns);

/// A header and the first `rows` cells of each column, aligned for people.
std::string alignColumns(const std::vector<std::string> &names,
                         const std::vector<Strings> &cells, size_t rows);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_TABLEWRITER_H
