//===- Account.cpp - The line that says what was read ---------------------===//

#include "Steps.h"

#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

/// What became of each value column of a file.
static std::string describeColumns(const GraphReader &reader,
                                   const ColumnRequests &requests) {
  constexpr size_t kMostListed = 12;
  std::string text;
  if (reader.account.numParts > 1)
    text = concat(", in ", reader.account.numParts, " parts");
  std::vector<std::string> unused;
  for (const ColumnChoice *choice :
       {&reader.edgeColumns, &reader.nodeColumns}) {
    bool hasBothKinds =
        choice == &reader.nodeColumns && reader.account.ids.size() != 1;
    auto describe = [&](const ColumnHeading &heading) {
      return (hasBothKinds ? "node " : "") + heading.describe();
    };
    std::unordered_set<int> taken;
    for (const Pick &pick : choice->picked) {
      if (pick.request < 0)
        continue;
      taken.insert(pick.heading.position);
      text += concat("; ", requests.list[pick.request].name, " takes ",
                     describe(pick.heading));
    }
    for (const ColumnHeading &heading : choice->offered)
      if (!taken.contains(heading.position))
        unused.push_back(describe(heading));
  }
  if (size_t count = unused.size(); count > kMostListed) {
    unused.resize(kMostListed);
    unused.back() = concat(count - kMostListed + 1, " more");
  }
  text += concat(requests.wantsAll ? "; other columns: " : "; unused: ",
                 unused.empty() ? "none" : listOf(unused));
  for (const std::string &remark : reader.account.remarks)
    text += "; " + remark;
  return text;
}

std::string describeReading(const std::string &path, std::string_view format,
                            const ReadOptions &options, const Readers &readers,
                            const ColumnRequests &requests,
                            const SortedGraph &graph) {
  const GraphReader::Account &edges = readers.graph->account;
  std::string line =
      concat("Read ", path, ": ", edges.form.empty() ? format : edges.form,
             graph.undirected ? ", undirected" : ", directed");
  if (edges.ids.size() == 2)
    line += concat(graph.undirected ? ", between " : ", from ",
                   edges.ids[0].describe(), graph.undirected ? " and " : " to ",
                   edges.ids[1].describe());
  line += describeColumns(*readers.graph, requests);
  if (const GraphReader *nodes = readers.nodeTable.get())
    line += concat(". Read ", options.nodesPath, ": ", nodes->account.form,
                   ", ids in ", nodes->account.ids[0].describe(),
                   describeColumns(*nodes, requests));
  for (const Column &column : graph.nodeColumns)
    if (column.file.empty() && column.request >= 0)
      line += concat("; ", column.name, " takes the ids");
  std::ranges::replace_if(line, [](unsigned char c) { return c < ' '; }, ' ');
  return line;
}

} // namespace gm::rt
