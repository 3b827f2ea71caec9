//===- TableViews.cpp - The rows of columns in memory ---------------------===//

#include "Records.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

using ViewType = ColumnView::Type;

template <typename T>
static const T *itemsOf(const ColumnView &column) {
  return static_cast<const T *>(column.values);
}

static Cell cellOf(const ColumnView &column, int64_t row) {
  using Kind = Cell::Kind;
  if (column.isMissing && column.isMissing[row])
    return {};
  switch (column.type) {
  case ViewType::Bool:
    return {itemsOf<uint8_t>(column)[row] ? "true" : "false"};
  case ViewType::Int32:
    return {.kind = Kind::Integer, .word = itemsOf<int32_t>(column)[row]};
  case ViewType::Int64:
    return {.kind = Kind::Integer, .word = itemsOf<int64_t>(column)[row]};
  case ViewType::Double:
  case ViewType::Time:
    return {.kind = column.type == ViewType::Time ? Kind::Time : Kind::Real,
            .word = toWord(itemsOf<double>(column)[row])};
  default:
    const int64_t *starts = itemsOf<int64_t>(column) + row;
    return {.text = {column.bytes + starts[0], column.bytes + starts[1]},
            .isQuoted = true,
            .kind = column.type == ViewType::Json ? Kind::Nested : Kind::Text};
  }
}

/// Returns false unless all are numbers, and none is missing.
static bool copyNumbers(const ColumnView &column, int64_t first, int64_t count,
                        RowSink::Numbers &numbers) {
  if (column.isMissing &&
      std::count(column.isMissing + first, column.isMissing + first + count,
                 0) != count)
    return false;
  numbers.words.resize(count);
  numbers.areReal = column.type == ViewType::Double;
  if (column.type == ViewType::Int32)
    std::copy_n(itemsOf<int32_t>(column) + first, count, numbers.words.data());
  else if (column.type == ViewType::Int64 || numbers.areReal)
    std::memcpy(numbers.words.data(), itemsOf<int64_t>(column) + first,
                count * sizeof(gm_word));
  else
    return false;
  return !numbers.areReal ||
         std::ranges::none_of(numbers.words, [](gm_word word) {
           return std::isnan(toReal(word));
         });
}

void addRows(const TableView &table, const std::vector<size_t> &fields,
             int64_t first, int64_t end, int64_t line, const Places &places,
             RowSink &sink) {
  constexpr int64_t kStretch = 1024;
  std::vector<RowSink::Numbers> numbers(fields.empty() ? 0 : fields.back() + 1);
  for (; first < end; first += kStretch) {
    int64_t count = std::min(kStretch, end - first);
    bool areNumbers = true;
    for (size_t i = 0; i < fields.size() && areNumbers; ++i)
      areNumbers =
          copyNumbers(table.columns[i], first, count, numbers[fields[i]]);
    if (areNumbers && sink.addNumbers(numbers, count, line + first))
      continue;
    for (int64_t row = first; row < first + count; ++row) {
      try {
        for (size_t i = 0; i < fields.size(); ++i) {
          Cell &cell = sink.cells[fields[i]] = cellOf(table.columns[i], row);
          if (cell.text.size() > kLongestRow)
            throw InputError(
                concat("column ", fields[i] + 1, ": the value is longer than ",
                       kLongestRow >> 20, " MiB, which is the limit"));
        }
        sink.add(line + row);
      } catch (const InputError &error) {
        throw InputError(error.what(), places.at(line + row));
      }
    }
  }
}

void Records::shareSample(const TableView &table) {
  constexpr size_t kLongest = 200, kBytes = size_t{1} << 20;
  Strings cells;
  std::string scratch;
  bool isFirst =
      allReduce(table.numRows ? world.rank : world.size, MPI_MIN) == world.rank;
  for (size_t row = 0;
       isFirst && row < std::min<size_t>(table.numRows, kSampleRows) &&
       cells.bytes.size() + cells.size() < kBytes;
       ++row)
    for (const ColumnView &column : table.columns)
      cells.push_back(cellOf(column, row).spell(scratch).substr(0, kLongest));
  cells = allGatherList(cells);
  for (size_t i = 0; i < cells.size(); ++i)
    (i % names.size() == 0 ? sample.emplace_back() : sample.back())
        .emplace_back(cells[i]);
}

namespace {
class ViewedRecords : public Records {
public:
  ViewedRecords(const TableView &table, std::string title);

  size_t numParts() override {
    constexpr int64_t kLeastPart = 16;
    return std::clamp<int64_t>(table.numRows /
                                   (kLeastPart * leastWorkForThreads() + 1),
                               1, world.threads);
  }
  Counts read(const std::vector<size_t> &fields, const Start &start) override {
    TableView needed{table.numRows, {}};
    for (size_t field : fields)
      needed.columns.push_back(table.columns[field]);
    Ranges rows = Ranges::even(table.numRows, static_cast<int>(numParts()));
    return readParts([&](size_t part) {
      addRows(needed, fields, rows.starts[part], rows.starts[part + 1],
              Places::startOf(world.rank) + 1, *places, start(part));
    });
  }

private:
  const TableView &table;
};
} // namespace

ViewedRecords::ViewedRecords(const TableView &table, std::string title)
    : table(table) {
  name = std::move(title);
  form = "a table in memory";
  places = std::make_shared<Places>(Places{{}, /*countsRows=*/true});
  for (int rank = 0; rank < world.size; ++rank)
    places->files.push_back(world.size == 1 ? name
                                            : concat(name, " of rank ", rank));
  for (const ColumnView &column : table.columns)
    names.push_back(column.name);
  std::string own = listOf(names, ", "), first = own;
  broadcastItems(first, 0);
  together([&] {
    if (own != first)
      throw InputError(concat("it has the columns ", quote(own),
                              ", and rank 0 has ", quote(first)),
                       places->files[world.rank]);
  });
  for (size_t field = 0; field < names.size(); ++field)
    if (onAnyRank(table.numRows != 0 &&
                  table.columns[field].type == ViewType::Text))
      textual.insert(field);
  shareSample(table);
  isAllSampled = allReduce(table.numRows, MPI_SUM) == std::ssize(sample);
}

std::unique_ptr<Records> recordsOf(const TableView &table, std::string name) {
  return std::make_unique<ViewedRecords>(table, std::move(name));
}

} // namespace gm::rt
