//===- Load.cpp - From a file's name to a graph ---------------------------===//

#include "gm/Runtime/IO/Load.h"

#include "Records/Records.h"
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

SortedGraph readWith(const Readers &readers, const std::string &path,
                     const ReadOptions &options, const ColumnRequests &requests,
                     Homes homes) {
  if (options.directed && options.undirected)
    throw SharedError("--directed does not go with --undirected, or with a "
                      "program that takes an undirected graph");
  if (!options.merges.empty() && !options.simple)
    throw SharedError("--merge needs --simple");
  together([&] {
    readHeaders(readers, requests);
    pickColumns(requests, readers, path, options);
  });

  std::optional<SortedGraph> graph = readers.graph->readSorted(homes);
  if (!graph) {
    RawGraph raw = readers.graph->read();
    if (readers.nodeTable) {
      RawGraph nodes = readers.nodeTable->read();
      raw.nodeTables.push_back(std::move(nodes.nodeTables.front()));
      raw.idsAreStrings |= nodes.idsAreStrings;
    }
    raw.marksListedNodes = requests.staysResident;
    graph = sortGraph(std::move(raw), homes);
  }
  bool lacksReverseEdges = readers.graph->check(*graph);
  settleGaps(*graph, readers, homes);
  if (lacksReverseEdges)
    graph = sortGraph(unsortGraph(std::move(*graph), true), homes);
  if (options.simple)
    readers.graph->account.remarks.push_back(
        mergeParallelEdges(*graph, options, requests));
  addIdColumns(requests, *graph);
  return std::move(*graph);
}

static SortedGraph
readAndDescribe(const Readers &readers, const std::string &path,
                std::string_view format, const ReadOptions &options,
                const ColumnRequests &requests, Homes homes, Reading *reading) {
  SortedGraph graph = readWith(readers, path, options, requests, homes);
  if (reading)
    *reading = {std::string(format), describeReading(path, format, options,
                                                     readers, requests, graph)};
  return graph;
}

namespace {
/// The input of `--nodes`, if there is one.
struct NodeFiles {
  std::unique_ptr<GraphReader> open(const ReadOptions &options) {
    if (options.nodesPath.empty())
      return nullptr;
    parts.emplace(options.nodesPath);
    return chooseNodeTableFormat(*parts, options).openTable(*parts, options, 1);
  }

  std::optional<Parts> parts;
};
} // namespace

SortedGraph readGraph(const std::string &path, const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      Reading *reading) {
  // Graphalytics and TetGen name a pair of files by their common stem.
  std::string file = path;
  for (const char *extension : {".e", ".ele"})
    if (!onAnyRank(fileExists(file)) && onAnyRank(fileExists(path + extension)))
      file += extension;
  Parts parts(file);
  const Format &format = chooseFormat(parts, options);
  if (options.typedMesh && format.name != "tetgen")
    throw SharedError("--typed-mesh is only for TetGen meshes");
  if ((options.nodeValues || options.edgeValues) && format.name != "adj")
    throw SharedError("--node-values and --edge-values are only for adjacency "
                      "lists; say --format adj if this is one");
  try {
    NodeFiles nodes;
    Readers readers{format.open ? format.open(parts[0], options)
                                : format.openTable(parts, options, 2),
                    nodes.open(options)};
    return readAndDescribe(readers, parts.name, format.name, options, requests,
                           homes, reading);
  } catch (const SharedError &error) {
    if (!format.isGuess || !options.format.empty() ||
        !error.where.starts_with(parts.name))
      throw;
    throw SharedError(concat(error.what(), " (if this is not the format '",
                             format.name, "', name it with --format)"),
                      error.where);
  }
}

SortedGraph readGraph(const TableView &edges, const TableView *nodes,
                      const ReadOptions &given, const ColumnRequests &requests,
                      Homes homes, Reading *reading) {
  constexpr const char *kEdges = "the edge table", *kNodes = "the node table";
  ReadOptions options = given;
  NodeFiles files;
  Readers readers{readerOf(recordsOf(edges, kEdges), options, 2),
                  nodes ? readerOf(recordsOf(*nodes, kNodes), options, 1)
                        : files.open(options)};
  if (nodes)
    options.nodesPath = kNodes;
  return readAndDescribe(readers, kEdges, "table", options, requests, homes,
                         reading);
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
