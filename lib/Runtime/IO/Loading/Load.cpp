//===- Load.cpp - From a file's name to a graph ---------------------------===//

#include "gm/Runtime/IO/Load.h"

#include "Steps.h"
#include "gm/Runtime/Graph/Errors.h"

namespace gm::rt {

/// The edges come first, since their ids are evidence about the node table.
static void readHeaders(const Readers &readers,
                        const ColumnRequests &requests) {
  for (GraphReader *each : {readers.graph.get(), readers.nodeTable.get()}) {
    if (!each)
      continue;
    for (const ColumnRequest &request : requests.list)
      each->likelyNames.push_back(
          lowerCase(request.choice.empty() ? request.name : request.choice));
    if (each != readers.graph.get())
      each->edgeIds = readers.graph->edgeIds;
    each->readHeader();
  }
}

static SortedGraph readAs(const Format &format, const std::string &path,
                          const ReadOptions &options,
                          const ColumnRequests &requests, Homes homes,
                          Reading *reading) {
  Readers readers{format.open(path, options), nullptr};
  if (!options.nodesPath.empty())
    readers.nodeTable = openNodeTable(options.nodesPath, options);
  together([&] {
    readHeaders(readers, requests);
    pickColumns(requests, readers, path, options);
  });

  std::optional<SortedGraph> graph = readers.graph->readSorted(homes);
  if (!graph) {
    RawGraph raw = readers.graph->read();
    if (readers.nodeTable)
      raw.nodeTables.push_back(
          std::move(readers.nodeTable->read().nodeTables.front()));
    graph = sortGraph(std::move(raw), homes);
  }
  bool lacksReverseEdges = readers.graph->check(*graph);
  settleGaps(*graph, readers, homes);
  if (lacksReverseEdges)
    graph = sortGraph(unsortGraph(std::move(*graph), true), homes);
  addIdColumns(requests, *graph);
  if (reading)
    *reading = {
        std::string(format.name),
        describeReading(path, format.name, options, readers, requests, *graph)};
  return std::move(*graph);
}

SortedGraph readGraph(const std::string &path, const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      Reading *reading) {
  // Graphalytics and TetGen name a pair of files by their common stem.
  std::string file = path;
  for (const char *extension : {".e", ".ele"})
    if (!onAnyRank(fileExists(file)) && onAnyRank(fileExists(path + extension)))
      file += extension;
  const Format &format = chooseFormat(file, options);
  if (options.directed && options.undirected)
    throw SharedError("--directed does not go with --undirected, or with a "
                      "program that takes an undirected graph");
  if (options.typedMesh && format.name != "tetgen")
    throw SharedError("--typed-mesh is only for TetGen meshes");
  if ((options.nodeValues || options.edgeValues) && format.name != "adj")
    throw SharedError("--node-values and --edge-values are only for adjacency "
                      "lists; say --format adj if this is one");
  try {
    return readAs(format, file, options, requests, homes, reading);
  } catch (const SharedError &error) {
    if (!format.isGuess || !options.format.empty() ||
        !error.where.starts_with(file))
      throw;
    throw SharedError(concat(error.what(), " (if this is not the format '",
                             format.name, "', name it with --format)"),
                      error.where);
  }
}

std::vector<std::string> readLines(const std::string &path,
                                   const std::string &encoding) {
  ReadOptions options;
  options.encoding = encoding;
  std::unique_ptr<TextFile> file = openText(path, options);
  file->longestLine = kLongestAdjacency;
  std::vector<std::string> lines;
  together([&] {
    LineReader reader(*file, file->start);
    for (std::string_view line; reader.nextPlaced(line);)
      lines.emplace_back(line);
  });
  return lines;
}

} // namespace gm::rt
