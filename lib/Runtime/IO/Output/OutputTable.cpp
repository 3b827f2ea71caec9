//===- OutputTable.cpp - Tables of results, in order ----------------------===//
//
// Each rank formats its own rows. The homes of the nodes are in id order, so
// once each row is at its home, the file is the ranks' texts in a row. In the
// order of the input, a row goes to the rank that has its number, and the best
// rows go to rank 0, at most as many from each rank as are wanted in all.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/IO/Output.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/TableWriter.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>

namespace gm::rt {

Series idsOf(const NodeIds &ids, const std::vector<int64_t> &nodes) {
  std::vector<int64_t> present = nodes;
  std::erase(present, GM_NIL);
  Series series;
  if (ids.isKeptAsText() || ids.areStrings) {
    Strings found = ids.textsOf(present);
    series.kind = ids.isNumeric() && !ids.areStrings ? Series::Kind::Digits
                                                     : Series::Kind::Text;
    for (size_t next = 0; int64_t node : nodes)
      series.texts.push_back(node == GM_NIL ? "" : found[next++]);
  } else {
    if (ids.kind == NodeIds::Kind::Integer)
      present = fetch<std::vector<int64_t>>(
          ids.homes, present, [&](int64_t at) { return ids.integers[at]; });
    int64_t first = ids.kind == NodeIds::Kind::Integer ? 0 : ids.first;
    for (size_t next = 0; int64_t node : nodes)
      series.words.push_back(node == GM_NIL ? 0 : first + present[next++]);
  }
  series.holdsIds = true;
  for (int64_t node : nodes)
    series.gaps.push_back(node == GM_NIL);
  return series;
}

OutputColumn outputColumnOf(const Column &column) {
  auto values = [&column](const RowBatch &rows) {
    std::vector<int64_t> words;
    words.reserve(rows.indices.size());
    for (int64_t index : rows.indices)
      words.push_back(column.values[index]);
    Series series = column.texts ? Series::ofTexts(column.textsOf(words))
                                 : Series::ofNumbers(column.type, words);
    for (size_t i = 0; i < words.size(); ++i)
      series.gaps[i] = column.isGap(words[i]);
    return series;
  };
  return {column.name.empty() ? concat("column", column.position) : column.name,
          values};
}

InputRows InputRows::sharedEvenly(std::shared_ptr<const Column> numbers) {
  Ranges shares = shareRowsEvenly(numbers->values);
  return {std::move(numbers), std::move(shares)};
}

OutputTable::OutputTable(const Graph &graph, gm_type key, bool hasIds)
    : graph(&graph), key(key),
      numOwnRows(key == GM_NODE ? graph.num_owned : graph.num_owned_edges) {
  auto addIds = [&](const char *name, auto nodeOf) {
    add({name, [&graph, nodeOf](const RowBatch &rows) {
           std::vector<int64_t> nodes(rows.indices.size());
           for (size_t i = 0; i < nodes.size(); ++i)
             nodes[i] = nodeOf(rows.elements[i], rows.indices[i]);
           return idsOf(*graph.ids, nodes);
         }});
  };
  if (hasIds && key == GM_NODE) {
    addIds("node", [](int64_t node, int64_t) { return node; });
  } else if (hasIds) {
    addIds("source",
           [&graph](int64_t edge, int64_t) { return graph.sourceOf(edge); });
    addIds("target", [&graph](int64_t, int64_t index) {
      return graph.nodes[graph.out.slots[index]];
    });
  }
}

void OutputTable::add(OutputColumn column) {
  while (std::ranges::count(columns, column.name, &OutputColumn::name))
    column.name += '_';
  columns.push_back(std::move(column));
}

void OutputTable::followInput(InputRows rows) {
  add({"row", [numbers = rows.numbers](const RowBatch &batch) {
         std::vector<gm_word> words(batch.indices.size());
         for (size_t i = 0; i < words.size(); ++i)
           words[i] = numbers->values[batch.indices[i]] / 2;
         return Series::ofNumbers(GM_LONG, std::move(words));
       }});
  std::rotate(columns.begin(), columns.end() - 1, columns.end());
  inputRows = std::move(rows);
}

void OutputTable::keepTop(int64_t count, size_t column, bool ascending) {
  top = {count, column, ascending};
}

std::vector<std::string> OutputTable::names() const {
  std::vector<std::string> all(columns.size());
  std::ranges::transform(columns, all.begin(), &OutputColumn::name);
  return all;
}

int64_t OutputTable::countRows() const {
  int64_t count = numOwnRows;
  for (int64_t i = 0; inputRows && i < numOwnRows; ++i)
    count -= inputRows->numbers->values[i] % 2;
  return std::min(allReduce(count, MPI_SUM), top ? top->count : INT64_MAX);
}

/// Hands out this rank's rows, in the order of their elements.
class OutputTable::OwnRows {
public:
  /// Collective.
  explicit OwnRows(const OutputTable &table) : table(table) {
    if (!table.graph) {
      first = Ranges::ofCounts(table.numOwnRows).first();
      return;
    }
    std::vector<Keyed> scratch;
    for (int64_t slot = 0; slot < table.graph->num_owned; ++slot)
      owned.push_back({static_cast<uint64_t>(table.graph->nodes[slot]), slot});
    sortByKey(owned, scratch);
  }

  /// The next rows, at most `count`.
  RowBatch take(size_t count);

private:
  const OutputTable &table;
  std::vector<Keyed> owned;
  size_t node = 0;
  /// Within the node's row; or without a graph, among the rank's rows.
  int64_t edge = 0, first = 0;
};

RowBatch OutputTable::OwnRows::take(size_t count) {
  RowBatch rows;
  for (; !table.graph && rows.indices.size() < count && edge < table.numOwnRows;
       ++edge) {
    rows.elements.push_back(first + edge);
    rows.indices.push_back(edge);
  }
  while (rows.elements.size() < count && node < owned.size()) {
    const Graph &graph = *table.graph;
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

bool OutputTable::staysInPlace() const {
  return !top && !inputRows && (!graph || graph->directory.homeOwns);
}

std::vector<Series> OutputTable::valuesOf(const RowBatch &rows) const {
  std::vector<Series> values;
  values.reserve(columns.size());
  for (const OutputColumn &column : columns)
    values.push_back(column.values(rows));
  return values;
}

/// Keys whose order as unsigned integers is that of the numbers.
static std::vector<int64_t> sortKeysOf(const Series &numbers, bool ascending) {
  std::vector<int64_t> keys(numbers.size());
  for (size_t i = 0; i < keys.size(); ++i) {
    gm_word word = numbers.words[i];
    bool isGap =
        numbers.gaps[i] || (isReal(numbers.type) && std::isnan(toReal(word)));
    if (isReal(numbers.type) && word < 0)
      word = -(word & INT64_MAX);
    keys[i] = isGap ? -1 : (ascending ? word : ~word) ^ INT64_MIN;
  }
  return keys;
}

/// The first `count` indices by `scores`, if there are any, and then by
/// `places`.
static std::vector<int64_t> orderOf(const std::vector<int64_t> &places,
                                    const std::vector<int64_t> &scores,
                                    size_t count) {
  std::vector<Keyed> items(places.size()), scratch;
  for (int64_t i = 0; i < std::ssize(items); ++i)
    items[i] = {static_cast<uint64_t>(places[i]), i};
  if (!std::ranges::is_sorted(places))
    sortByKey(items, scratch);
  if (!scores.empty()) {
    for (Keyed &item : items)
      item.key = scores[item.index];
    sortByKey(items, scratch);
  }
  std::vector<int64_t> order(std::min(count, items.size()));
  for (size_t i = 0; i < order.size(); ++i)
    order[i] = items[i].index;
  return order;
}

std::vector<Series> OutputTable::arrange(std::optional<int64_t> limit) const {
  if (top)
    limit = std::min(top->count, limit.value_or(INT64_MAX));
  size_t most = limit.value_or(INT64_MAX);
  RowBatch rows = OwnRows(*this).take(top || inputRows ? SIZE_MAX : most);
  if (!limit && staysInPlace())
    return valuesOf(rows);

  std::vector<int64_t> places = rows.elements, scores;
  auto keep = [&](const std::vector<int64_t> &some) {
    for (auto *list : {&rows.elements, &rows.indices, &places, &scores})
      if (!list->empty())
        *list = select(*list, some);
  };
  if (inputRows) {
    std::vector<int64_t> given;
    for (int64_t i = 0; i < std::ssize(places); ++i) {
      int64_t number = inputRows->numbers->values[rows.indices[i]];
      places[i] = number / 2;
      if (number % 2 == 0)
        given.push_back(i);
    }
    keep(given);
  }
  if (top)
    scores = sortKeysOf(columns[top->column].values(rows), top->ascending);
  if (limit)
    keep(orderOf(places, scores, most));

  Routing routing(places.size(), [&](size_t i) {
    if (limit)
      return 0;
    if (inputRows)
      return inputRows->shares.partOf(places[i]);
    return graph->directory.home(key == GM_NODE ? places[i]
                                                : graph->sourceOf(places[i]));
  });
  places = routing.send(places);
  if (top)
    scores = routing.send(scores);
  std::vector<int64_t> order = orderOf(places, scores, most);
  std::vector<Series> arranged;
  arranged.reserve(columns.size());
  for (const OutputColumn &column : columns)
    arranged.push_back(column.values(rows).send(routing).take(order));
  return arranged;
}

std::vector<Series> OutputTable::collect() const { return arrange({}); }

int64_t OutputTable::write(OutputFile &file, Syntax syntax) const {
  if (syntax == Syntax::Parquet) {
    writeParquet(file, names(), collect());
    return 0;
  }
  TableWriter writer(file, syntax, names());
  if (!staysInPlace()) {
    writer.add(collect());
    return writer.finish();
  }
  OwnRows own(*this);
  for (int64_t left = allReduce(numOwnRows, MPI_MAX); left > 0;
       left -= TableWriter::kBatchRows)
    writer.add(valuesOf(own.take(TableWriter::kBatchRows)));
  return writer.finish();
}

std::string OutputTable::preview(int64_t count) const {
  std::vector<Strings> cells;
  for (const Series &column : arrange(count))
    cells.push_back(cellsOf(column, Syntax::Plain));
  return alignColumns(names(), cells, count);
}

} // namespace gm::rt
