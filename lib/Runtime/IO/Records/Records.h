//===- Records.h - Tables whose columns have names and types ----*- C++ -*-===//

#ifndef GM_RUNTIME_IO_RECORDS_RECORDS_H
#define GM_RUNTIME_IO_RECORDS_RECORDS_H

#include "Formats/Reader.h"
#include "Tables/RowSink.h"
#include "gm/Runtime/IO/TableView.h"

namespace gm::rt {

/// Its constructor is collective, and fills the members alike on all ranks.
class Records {
public:
  virtual ~Records() = default;

  /// How many threads read on each rank.
  virtual size_t numParts() = 0;
  /// Collective: hands each part's rows to the sink that `start(part)` gives,
  /// with at least these fields. Returns the lines before each part.
  using Start = std::function<RowSink &(size_t part)>;
  virtual Counts read(const std::vector<size_t> &fields,
                      const Start &start) = 0;

  /// For messages, and for the line that says what was read.
  std::string name, form;
  std::vector<std::string> names;
  /// The fields that hold texts.
  std::set<size_t> textual;
  /// Null if the rows are in memory.
  const Parts *parts = nullptr;
  std::shared_ptr<Places> places;

  /// The first rows as texts, and the part that they come from.
  static constexpr size_t kSampleRows = 500;
  std::vector<std::vector<std::string>> sample;
  size_t samplePart = 0;
  bool isAllSampled = false;

protected:
  /// Collective: the first rows of the lowest rank that has any.
  void shareSample(const TableView &table);
  /// Collective: runs the parts on threads, and throws the first error.
  Counts readParts(const std::function<void(size_t part)> &work);
};

/// Hands on the rows from `first` up to `end`. `fields` has the field of each
/// of the table's columns, and `line` is that of its row 0.
void addRows(const TableView &table, const std::vector<size_t> &fields,
             int64_t first, int64_t end, int64_t line, const Places &places,
             RowSink &sink);

/// A reader of edges if there are two id fields, and else of a node table.
std::unique_ptr<GraphReader> readerOf(std::unique_ptr<Records> records,
                                      const ReadOptions &options,
                                      size_t idFields);

/// Collective: each rank gives its share.
std::unique_ptr<Records> recordsOf(const TableView &table, std::string name);

} // namespace gm::rt

#endif // GM_RUNTIME_IO_RECORDS_RECORDS_H
