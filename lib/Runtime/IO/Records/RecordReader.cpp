//===- RecordReader.cpp - From records to edges or nodes ------------------===//

#include "Records.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
class RecordReader : public GraphReader {
public:
  RecordReader(std::unique_ptr<Records> given, const ReadOptions &options,
               size_t idFields)
      : records(std::move(given)), input(records->name, options),
        idFields(idFields) {}

  void readHeader() override;
  RawGraph read() override;

private:
  bool isOfEdges() const { return idFields == 2; }
  ColumnChoice &choice() { return isOfEdges() ? edgeColumns : nodeColumns; }
  /// Those of the file that the ids, the picks and the direction are in.
  std::vector<size_t> neededFields();

  std::unique_ptr<Records> records;
  Input input;
  size_t idFields;
  TableLayout layout;
};
} // namespace

void RecordReader::readHeader() {
  layout.names = records->names;
  layout.hasTypes = true;
  if (layout.names.size() > kMostColumns)
    throw InputError(concat("it has more than ", kMostColumns,
                            " columns, which is the limit"),
                     input.path());
  layout.hasNoRows = layout.names.empty() && records->sample.empty();
  if (layout.hasNoRows)
    layout.names.resize(idFields);
  if (records->parts)
    layout.addKeys(*records->parts);
  for (std::vector<std::string> &row : records->sample)
    for (size_t key : layout.keyFields)
      row.push_back(records->parts->keyValues[records->samplePart][key]);
  TableHints hints;
  hints.idFields = idFields;
  hints.idColumn = input.options.nodesIdColumn;
  hints.edgeIds = edgeIds;
  layout = detectLayout(input, hints, layout, records->sample,
                        records->isAllSampled);
  layout.bothWays = isOfEdges() && input.options.undirected;
  layout.offerColumns(input, choice());
  nodeColumns.hasNoRows = layout.hasNoRows;
  for (size_t field : records->textual)
    choice().textual.insert(static_cast<int>(field + 1));
  edgeIds = layout.firstIds;
  account.form = records->form;
  account.numParts = records->parts ? records->parts->size() : 1;
  for (size_t field : layout.idFields)
    account.ids.push_back(layout.headingOf(field));
}

std::vector<size_t> RecordReader::neededFields() {
  std::set<size_t> fields(layout.idFields.begin(), layout.idFields.end());
  for (const Pick &pick : choice().picked)
    fields.insert(pick.heading.position - 1);
  if (layout.directionField)
    fields.insert(*layout.directionField);
  return {fields.begin(), fields.lower_bound(records->names.size())};
}

RawGraph RecordReader::read() {
  const ReadOptions &options = input.options;
  layout.keepsLines = !isOfEdges() && !nodeColumns.picked.empty();
  TableBuilder builder(idFields, layout.keepsLines, choice().picked,
                       layout.decimal, /*quotesTexts=*/false,
                       isOfEdges() && options.numbersRows);
  std::vector<std::optional<RowSink>> sinks(records->numParts());
  int64_t linesBefore =
      buildInParts(builder, sinks.size(), [&](const PartBuilders &builders) {
        return records->read(neededFields(), [&](size_t part) -> RowSink & {
          builders[part]->restart();
          return sinks[part].emplace(options, layout, *builders[part]);
        });
      });
  Table table = finishTable(builder, linesBefore, layout,
                            std::ranges::any_of(sinks, [](auto &sink) {
                              return sink && sink->sawDirectedRow;
                            }));
  for (Column &column : table.rows.columns)
    column.places = records->places;
  note(table.omissions);
  RawGraph raw;
  raw.undirected = table.isUndirected;
  raw.idsAreStrings = options.ids != IdSpelling::Integer &&
                      std::ranges::all_of(layout.idFields, [&](size_t field) {
                        return records->textual.contains(field);
                      });
  if (isOfEdges())
    raw.edges = std::move(table.rows);
  else
    raw.nodeTables.push_back(std::move(table.rows));
  return raw;
}

std::unique_ptr<GraphReader> readerOf(std::unique_ptr<Records> records,
                                      const ReadOptions &options,
                                      size_t idFields) {
  return std::make_unique<RecordReader>(std::move(records), options, idFields);
}

Counts Records::readParts(const std::function<void(size_t)> &work) {
  std::vector<std::optional<InputError>> failures(numParts());
  parallelTasks(failures.size(), [&](size_t part) {
    try {
      work(part);
    } catch (const InputError &error) {
      failures[part] = error;
    }
  });
  auto first = std::ranges::find_if(
      failures, [](const auto &failure) { return failure.has_value(); });
  agreeOn(first == failures.end() ? std::nullopt : *first);
  return Counts(failures.size());
}

} // namespace gm::rt
