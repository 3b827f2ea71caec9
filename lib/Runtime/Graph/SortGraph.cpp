//===- SortGraph.cpp - Between raw and sorted graphs ----------------------===//

#include "gm/Runtime/Graph/Build.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

void RawGraph::declareNodes(int64_t first, int64_t count) {
  checkRoom(count, 0);
  Ranges shares = Ranges::even(count);
  RowBuffer &rows = nodeTables.emplace_back(1, 1).rows;
  for (int64_t id = first + shares.first(); id < first + shares.end(); ++id)
    rows.append(&id);
}

Ranges balanceWork(const Ranges &current, const Integers &degrees, int parts) {
  Array<int64_t> below(degrees.size() + 1);
  for (size_t i = 0; i < degrees.size(); ++i)
    below[i + 1] = below[i] + workOfNode(degrees[i]);
  return Ranges::balanced(current.total(), parts, [&](int64_t node) {
    return below[std::clamp(node, current.first(), current.end()) -
                 current.first()];
  });
}

/// Collective: sends the values of a node table to the homes of their nodes.
static void gatherNodeColumns(IdTable &table, SortedGraph &sorted) {
  const Ranges &homes = sorted.homes();
  RowBuffer::Block fields = table.rows.flatten();
  Routing routing(fields[0].size(),
                  [&](size_t i) { return homes.partOf(fields[0][i]); });
  for (Integers &field : fields)
    field = routing.send(field);
  const Integers &nodes = fields[0], &lines = fields[1];

  Integers rowOf(homes.count());
  together([&] {
    for (size_t i = 0; i < nodes.size(); ++i) {
      int64_t offset = nodes[i] - homes.first();
      if (rowOf[offset] != 0) {
        const Column &column = table.columns[0];
        int64_t first = lines[rowOf[offset] - 1];
        throw InputError(concat("node ", quote(sorted.ids.homeText(offset)),
                                " already has a row, ",
                                Places::namesFile(first)
                                    ? "at " + column.at(first)
                                    : concat("on line ", first)),
                         column.at(lines[i]));
      }
      rowOf.set(offset, static_cast<int64_t>(i) + 1);
    }
  });
  std::vector<int64_t> absent;
  for (int64_t offset = 0; offset < homes.count(); ++offset)
    if (rowOf[offset] == 0)
      absent.push_back(offset);
  size_t field = 2;
  for (Column &column : table.columns) {
    const Integers &values = fields[field++];
    column.values = Integers(homes.count(), values.isWide());
    for (size_t i = 0; i < nodes.size(); ++i)
      column.values.put(nodes[i] - homes.first(), values[i]);
    column.absentRows = absent;
    sorted.nodeColumns.push_back(std::move(column));
  }
}

/// Collective.
static Column findListedNodes(std::vector<IdTable> &tables,
                              const Ranges &homes) {
  std::vector<int64_t> nodes;
  for (IdTable &table : tables)
    table.rows.forEach(0, [&](int64_t node) { nodes.push_back(node); });
  Column isListed;
  isListed.request = Column::kIsListed;
  isListed.values = Integers(homes.count());
  Routing routing(nodes.size(),
                  [&](size_t i) { return homes.partOf(nodes[i]); });
  for (int64_t node : routing.send(nodes))
    isListed.values.put(node - homes.first(), 1);
  return isListed;
}

SortedGraph SortedGraph::cloneWithoutColumns() const {
  SortedGraph other{
      ids,
      {Array<int64_t>(out.offsets.size()), out.targets.clone(), {}},
      {},
      undirected,
      symmetric};
  std::ranges::copy(out.offsets, other.out.offsets.begin());
  return other;
}

SortedGraph sortGraph(RawGraph raw, Homes homes) {
  SortedGraph sorted;
  Integers degrees;
  sorted.ids = numberNodes(raw, degrees);
  sorted.ids.moveTo(homes == Homes::EvenNodes
                        ? Ranges::even(sorted.homes().total())
                        : balanceWork(sorted.homes(), degrees, world.size));
  sorted.ids.areStrings = raw.idsAreStrings;
  if (raw.marksListedNodes)
    sorted.nodeColumns.push_back(
        findListedNodes(raw.nodeTables, sorted.homes()));
  for (IdTable &table : raw.nodeTables)
    if (!table.columns.empty())
      gatherNodeColumns(table, sorted);
  raw.nodeTables.clear();
  sorted.out = gatherRows(std::move(raw.edges.rows),
                          std::move(raw.edges.columns), sorted.homes());
  if (raw.dropsParallelEdges)
    dropParallelEdges(sorted.out);
  sorted.undirected = raw.undirected;
  sorted.symmetric = raw.undirected || isSymmetric(sorted.out, sorted.homes());
  return sorted;
}

/// Collective: replaces the nodes in the id fields of `table` by their ids.
static void restoreIds(IdTable &table, const NodeIds &ids) {
  KeyMap<int64_t> places({0, ids.homes.total()}, table.rows.size());
  for (size_t field = 0; field < table.idFields; ++field)
    table.rows.forEach(field, [&](int64_t node) { places[node] = 1; });
  std::vector<int64_t> nodes = places.sortedKeys(), keys;
  Strings texts = ids.textsOf(nodes);
  table.hasTextIds = ids.isKeptAsText();
  for (size_t i = 0; i < nodes.size(); ++i) {
    keys.push_back(table.hasTextIds ? table.texts.intern(texts[i])
                                    : *toPlainInteger(texts[i]));
    places[nodes[i]] = static_cast<int64_t>(keys.size());
  }
  for (size_t field = 0; field < table.idFields; ++field)
    table.rows.transform(
        field, [&](int64_t node) { return keys[places.lookup(node) - 1]; });
}

RawGraph unsortGraph(SortedGraph sorted, bool addReverseEdges,
                     const Removals &removals) {
  Rows &out = sorted.out;
  RawGraph raw;
  raw.undirected = sorted.undirected || addReverseEdges;
  raw.idsAreStrings = sorted.ids.areStrings;
  const Column *numbers = findRequested(out.columns, Column::kRowNumbers);
  raw.edges = IdTable(2, 2 + out.columns.size());
  IdTable &nodes =
      raw.nodeTables.emplace_back(1, 2 + sorted.nodeColumns.size());
  std::vector<int64_t> row;
  auto setRow = [&](int64_t a, int64_t b, auto &columns, size_t index) {
    row = {a, b};
    for (const Column &column : columns)
      row.push_back(column.values[index]);
  };
  for (size_t i = 0; i < out.size(); ++i) {
    int64_t node = sorted.homes().first() + static_cast<int64_t>(i);
    if (!removals.nodes.empty() && removals.nodes[i])
      continue;
    setRow(node, 0, sorted.nodeColumns, i);
    nodes.rows.append(row.data());
    for (int64_t at = out.offsets[i]; at < out.offsets[i + 1]; ++at) {
      if (!removals.edges.empty() && removals.edges[at])
        continue;
      setRow(node, out.targets[at], out.columns, at);
      raw.edges.rows.append(row.data());
      if (addReverseEdges && row[0] != row[1]) {
        std::swap(row[0], row[1]);
        if (numbers)
          row[2 + (numbers - out.columns.data())] |= 1;
        raw.edges.rows.append(row.data());
      }
    }
  }
  nodes.columns = std::move(sorted.nodeColumns);
  raw.edges.columns = std::move(out.columns);
  for (IdTable *table : {&raw.edges, &nodes}) {
    for (Column &column : table->columns)
      column.values = {};
    restoreIds(*table, sorted.ids);
  }
  return raw;
}

} // namespace gm::rt
