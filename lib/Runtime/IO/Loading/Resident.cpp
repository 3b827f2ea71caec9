//===- Resident.cpp - The columns of a graph that has been read -----------===//
//
// A resident graph has all the columns of its input, each in a type of its own
// and with its gaps. To a run it is one more stored format, so that a property
// finds its column by the rules that an executable has.
//
//===----------------------------------------------------------------------===//

#include "Records/Records.h"
#include "Steps.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

namespace {
class ResidentReader : public GraphReader {
public:
  ResidentReader(const SortedGraph &graph, const ExtraColumns &extras,
                 const ReadOptions &options)
      : graph(graph), extras(extras), options(options) {}

  void readHeader() override;
  std::optional<SortedGraph> readSorted(Homes) override;
  RawGraph read() override { std::abort(); }
  bool check(SortedGraph &) override {
    return options.undirected && !graph.undirected;
  }

private:
  /// Those that are offered.
  std::vector<const Column *> columnsOf(gm_type key) const;
  std::vector<Column> copyPicked(gm_type key) const;

  const SortedGraph &graph;
  const ExtraColumns &extras;
  const ReadOptions &options;
};
} // namespace

std::vector<const Column *> ResidentReader::columnsOf(gm_type key) const {
  bool isNode = key == GM_NODE;
  std::vector<const Column *> all;
  for (const auto *some : {isNode ? &graph.nodeColumns : &graph.out.columns,
                           isNode ? &extras.ofNodes : &extras.ofEdges})
    for (const Column &column : *some)
      if (column.request == -1)
        all.push_back(&column);
  return all;
}

void ResidentReader::readHeader() {
  for (gm_type key : {GM_NODE, GM_EDGE}) {
    ColumnChoice &choice = key == GM_NODE ? nodeColumns : edgeColumns;
    choice.isStored = true;
    choice.hasNoRows = graph.homes().total() == 0;
    for (const Column *column : columnsOf(key)) {
      choice.offered.push_back(*column);
      choice.nonWeights[column->position] = column->nonWeight;
    }
  }
  nodeColumns.advice = "pass its values, or give the graph a node table";
  edgeColumns.advice = "the graph has none, so pass its values";
}

std::vector<Column> ResidentReader::copyPicked(gm_type key) const {
  std::vector<Column> copies;
  std::vector<const Column *> offered = columnsOf(key);
  for (const Pick &pick : (key == GM_NODE ? nodeColumns : edgeColumns).picked) {
    const Column *column = *std::ranges::find_if(offered, [&](auto *each) {
      return each->name == pick.heading.name &&
             each->file == pick.heading.file &&
             each->position == pick.heading.position;
    });
    copies.emplace_back(column->clone()).request = pick.request;
  }
  return copies;
}

std::optional<SortedGraph> ResidentReader::readSorted(Homes) {
  SortedGraph copy = graph.cloneWithoutColumns();
  copy.nodeColumns = copyPicked(GM_NODE);
  copy.out.columns = copyPicked(GM_EDGE);
  if (auto *isListed = findRequested(graph.nodeColumns, Column::kIsListed))
    copy.nodeColumns.push_back(isListed->clone());
  auto *numbers = findRequested(graph.out.columns, Column::kRowNumbers);
  if (numbers && options.numbersRows)
    copy.out.columns.push_back(numbers->clone());
  return copy;
}

SortedGraph bindColumns(const SortedGraph &resident, const ExtraColumns &extras,
                        const ReadOptions &options,
                        const ColumnRequests &requests, Homes homes) {
  // A graph that was made simple is so again, once it has its reverse edges.
  ReadOptions rest = options;
  if (!options.undirected || resident.undirected) {
    rest.simple = false;
    rest.merges.clear();
  }
  ColumnRequests wanted = requests;
  wanted.sharesOptions = true;
  Readers readers{std::make_unique<ResidentReader>(resident, extras, rest),
                  nullptr};
  return readWith(readers, "the graph", rest, wanted, homes);
}

/// Collective: the node of each id in the first field.
static std::vector<int64_t>
findKeyNodes(const IdTable &table, const Integers &keys, const NodeIds &ids) {
  Strings texts;
  for (size_t i = 0; i < keys.size(); ++i)
    texts.push_back(table.hasTextIds ? std::string(table.texts[keys[i]])
                                     : std::to_string(keys[i]));
  return ids.require(texts, table.columns[0].file);
}

/// Collective: gives `column` the values of this rank's range of keys.
static void placeByKeys(Column &column, const std::vector<int64_t> &keys,
                        const Integers &values, const Ranges &ranges) {
  Routing routing(keys.size(),
                  [&](size_t i) { return ranges.partOf(keys[i]); });
  Integers arrived = routing.send(values);
  column.values = Integers(ranges.count(), arrived.isWide());
  std::vector<bool> isGiven(ranges.count());
  for (size_t i = 0; int64_t key : routing.send(keys)) {
    column.values.put(key - ranges.first(), arrived[i++]);
    isGiven[key - ranges.first()] = true;
  }
  for (int64_t offset = 0; offset < ranges.count(); ++offset)
    if (!isGiven[offset])
      column.absentRows.push_back(offset);
}

/// Collective: from the order of the input's rows to that of the edges.
static void placeAtEdges(Column &column, const Integers &keys,
                         const Integers &values, const Integers &numbers) {
  Ranges ranges = shareRowsEvenly(numbers);
  // A row after the last edge's has been left out.
  std::vector<int64_t> kept, places;
  for (size_t i = 0; i < keys.size(); ++i) {
    if (keys[i] < 0 || keys[i] >= ranges.total())
      continue;
    kept.push_back(keys[i]);
    places.push_back(static_cast<int64_t>(i));
  }
  placeByKeys(column, kept, select(values, places), ranges);
  Integers isAbsent(ranges.count());
  for (int64_t offset : std::exchange(column.absentRows, {}))
    isAbsent.put(offset, 1);
  Routing routing(numbers.size(),
                  [&](size_t i) { return ranges.partOf(numbers[i] / 2); });
  Integers asked = routing.send(numbers);
  for (size_t i = 0; i < asked.size(); ++i)
    asked.put(i, asked[i] / 2 - ranges.first());
  column.values = routing.reply(select(column.values, asked));
  isAbsent = routing.reply(select(isAbsent, asked));
  for (size_t edge = 0; edge < numbers.size(); ++edge)
    if (isAbsent[edge])
      column.absentRows.push_back(static_cast<int64_t>(edge));
}

Column readExtraColumn(const TableView &view, const std::string &name,
                       gm_type key, const SortedGraph &resident) {
  ReadOptions options;
  options.nodesIdColumn = "1";
  TableView renamed = view;
  for (ColumnView &column : renamed.columns)
    column.name = &column == renamed.columns.data() ? "key" : "value";
  const Column *numbers =
      findRequested(resident.out.columns, Column::kRowNumbers);
  if (onAnyRank(view.columns.size() != 2))
    throw SharedError("expected a column of keys and one of values", name);
  if (key == GM_EDGE && !numbers)
    throw SharedError("the edges did not come from the rows of a table", name);
  Readers readers{readerOf(recordsOf(renamed, name), options, 1), nullptr};
  together([&] {
    readers.graph->readHeader();
    pickColumns({{}, /*wantsAll=*/true}, readers, name, options);
  });
  IdTable table = std::move(readers.graph->read().nodeTables.front());
  RowBuffer::Block fields = table.rows.flatten();
  if (key == GM_EDGE && onAnyRank(table.hasTextIds))
    throw SharedError("expected the numbers of rows as its keys", name);
  std::vector<int64_t> nodes;
  if (key == GM_NODE)
    nodes = findKeyNodes(table, fields[0], resident.ids);
  Column column = std::move(table.columns[0]);
  static_cast<ColumnHeading &>(column) = {name, "", 0};
  if (key == GM_NODE)
    placeByKeys(column, nodes, fields[2], resident.homes());
  else
    placeAtEdges(column, fields[0], fields[2], numbers->values);
  return column;
}

} // namespace gm::rt
