//===- Load.cpp - From a file's name to a graph ---------------------------===//

#include "gm/Runtime/IO/Load.h"

#include "Reader.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/Graph/Partition.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

using Choices = std::vector<ColumnChoice *>;

[[noreturn]] static void reportMissing(const ColumnRequest &request,
                                       const Choices &choices,
                                       const std::string &path) {
  bool isNode = request.key == GM_NODE;
  std::string message = request.option;
  if (message.empty())
    message = concat("the ", isNode ? "node" : "edge", " property ",
                     quote(request.name));
  if (!request.choice.empty())
    message += concat(" is bound to column ", quote(request.choice),
                      ", which does not exist or holds ids");
  else if (!request.option.empty())
    message += concat(" needs the node column ", quote(request.name));
  else
    message += " needs a column";

  std::vector<std::string> offered;
  for (const ColumnChoice *choice : choices)
    for (const ColumnHeading &heading : choice->offered)
      offered.push_back(heading.describe());
  if (offered.empty() && !choices.back()->advice.empty())
    message += "; " + choices.back()->advice;
  else if (offered.empty() && isNode && choices.size() == 1)
    message += "; give a node table with --nodes";
  else if (offered.empty())
    message +=
        concat("; ", isNode ? "the node table" : concat('\'', path, '\''),
               " has no value columns");
  else if (!request.option.empty())
    message += concat("; there is only ", listOf(offered));
  else
    message += concat("; choose ", listOf(offered, " or "), " with ",
                      request.name, "=COLUMN");
  throw InputError(message);
}

/// Picks a column for the request from the first choice that has one.
static bool pickColumn(const ColumnRequest &request, int index,
                       const Choices &choices) {
  for (ColumnChoice *choice : choices) {
    const std::vector<ColumnHeading> &offered = choice->offered;
    bool isChosen = !request.choice.empty();
    std::optional<size_t> found =
        findColumn(offered, isChosen ? request.choice : request.name);
    if (!found && !isChosen && request.takesWeight)
      found = offered.size() == 1 ? 0 : findColumn(offered, "weight");
    if (found) {
      choice->picked.push_back({offered[*found], request.type, index});
      return true;
    }
  }
  return false;
}

static void pickColumns(const ColumnRequests &requests, const Choices &ofEdges,
                        const Choices &ofNodes, const std::string &path) {
  for (const Choices *choices : {&ofEdges, &ofNodes})
    for (ColumnChoice *choice : *choices)
      for (const ColumnHeading &heading : choice->offered)
        if (requests.wantsAll)
          choice->picked.push_back({heading, std::nullopt});
  for (int index = 0; index < std::ssize(requests.list); ++index) {
    const ColumnRequest &request = requests.list[index];
    const Choices &choices = request.key == GM_NODE ? ofNodes : ofEdges;
    bool isVacuous =
        std::all_of(choices.begin(), choices.end(),
                    [](auto *choice) { return choice->hasNoRows; });
    if (!pickColumn(request, index, choices) && !isVacuous &&
        ((request.isRequired && !request.takesIds) || !request.choice.empty()))
      reportMissing(request, choices, path);
  }
}

/// Collective: answers the requests for ids that no column has answered.
static void addIdColumns(const ColumnRequests &requests, SortedGraph &graph) {
  for (int index = 0; index < std::ssize(requests.list); ++index) {
    const ColumnRequest &request = requests.list[index];
    std::vector<Column> &columns = graph.nodeColumns;
    if (!request.takesIds ||
        std::any_of(columns.begin(), columns.end(),
                    [&](Column &column) { return column.request == index; }))
      continue;
    const NodeIds &ids = graph.ids;
    Column &column = columns.emplace_back();
    column.name = request.name;
    column.position = 1;
    column.values = Integers(ids.homes.count());
    if (ids.isKeptAsText()) {
      column.type = GM_STRING;
      column.texts = std::make_shared<TextPool>();
    }
    for (int64_t i = 0; i < ids.homes.count(); ++i)
      column.values.set(i, column.texts ? column.texts->add(ids.texts[i], 0)
                                        : ids.homeInteger(i));
    try {
      convertColumn(column, {column, request.type, index});
    } catch (const SharedError &error) {
      throw SharedError(concat("the property ", quote(request.name),
                               " takes the nodes' ids, from ", error.what()));
    }
  }
}

static SortedGraph readAs(const Format &format, const std::string &path,
                          const ReadOptions &options,
                          const ColumnRequests &requests, Homes homes) {
  std::unique_ptr<GraphReader> reader = format.open(path, options), table;
  if (!options.nodesPath.empty())
    table = openNodeTable(options.nodesPath, options);
  together([&] {
    Choices ofNodes;
    for (GraphReader *each : {table.get(), reader.get()}) {
      if (!each)
        continue;
      for (const ColumnRequest &request : requests.list)
        each->likelyNames.push_back(
            lowerCase(request.choice.empty() ? request.name : request.choice));
      each->readHeader();
      ofNodes.push_back(&each->nodeColumns);
    }
    pickColumns(requests, {&reader->edgeColumns}, ofNodes, path);
  });

  std::optional<SortedGraph> sorted = reader->readSorted(homes);
  if (!sorted) {
    RawGraph raw = reader->read();
    if (table)
      raw.nodeTables.push_back(std::move(table->read().nodeTables.front()));
    sorted = sortGraph(std::move(raw), homes);
  }
  reader->check(*sorted);
  addIdColumns(requests, *sorted);
  return std::move(*sorted);
}

SortedGraph readGraph(const std::string &path, const ReadOptions &options,
                      const ColumnRequests &requests, Homes homes,
                      std::string *formatName) {
  // Graphalytics and TetGen name a pair of files by their common stem.
  std::string file = path;
  for (const char *extension : {".e", ".ele"})
    if (!onAnyRank(fileExists(file)) && onAnyRank(fileExists(path + extension)))
      file += extension;
  const Format &format = chooseFormat(file, options);
  if (formatName)
    *formatName = format.name;
  if (options.typedMesh && format.name != "tetgen")
    throw SharedError("--typed-mesh is only for TetGen meshes");
  if ((options.nodeValues || options.edgeValues) && format.name != "adj")
    throw SharedError("--node-values and --edge-values are only for adjacency "
                      "lists; say --format adj if this is one");
  try {
    return readAs(format, file, options, requests, homes);
  } catch (const SharedError &error) {
    if (!format.isGuess || !options.format.empty() ||
        !error.where.starts_with(file))
      throw;
    throw SharedError(concat(error.what(), " (if this is not the format '",
                             format.name, "', name it with --format)"),
                      error.where);
  }
}

static bool isMethod(std::string_view spec) {
  return isOneOf(spec,
                 {"auto", "block", "cyclic", "random", "metis", "hilbert"});
}

PartitionSpec::PartitionSpec(std::string given) : spec(std::move(given)) {
  if (isMethod(spec))
    return;
  if (!onAnyRank(fileExists(spec)))
    throw SharedError(concat("--partition: ", quote(spec),
                             " is neither a file nor auto, block, cyclic, "
                             "random, metis or hilbert"));
  requireEverywhere(spec);
}

Homes PartitionSpec::homes() const {
  return spec == "block" ? Homes::EvenNodes : Homes::EvenWork;
}

void PartitionSpec::addRequests(ColumnRequests &requests,
                                bool sweepsAlongCurve) {
  wantsCurve = sweepsAlongCurve;
  firstRequest = static_cast<int>(requests.list.size());
  if (spec != "hilbert" && !wantsCurve)
    return;
  for (const char *axis : {"x", "y", "z"}) {
    ColumnRequest &request = requests.list.emplace_back();
    request.name = axis;
    request.isRequired = spec == "hilbert" && request.name != "z";
    request.option =
        spec == "hilbert" ? "--partition hilbert" : "--sweep=laika";
  }
}

Placement PartitionSpec::place(const SortedGraph &graph, int parts) const {
  const Ranges &homes = graph.homes();
  Placement placement;
  placement.order = Placement::Order::HubsFirstIfSkewed;
  std::vector<const Column *> axes;
  for (int axis = 0; axis < 3; ++axis)
    for (const Column &column : graph.nodeColumns)
      if (column.request == firstRequest + axis)
        axes.push_back(&column);
  bool hasCoordinates = axes.size() >= 2 && (wantsCurve || spec == "hilbert");
  if (hasCoordinates)
    placement.keys = hilbertKeys(axes);
  if (hasCoordinates && wantsCurve)
    placement.curve = placesByKeys(placement.keys, graph.out);

  if (spec == "hilbert" || (spec == "auto" && hasCoordinates)) {
    placement.order = Placement::Order::ByKey;
    placement.owners = partitionByKeys(placement.keys, graph.out, parts);
  } else if (spec == "auto" || spec == "block") {
    if (parts != world.size)
      placement.owners = partitionByRanges(
          homes, spec == "block"
                     ? Ranges::even(homes.total(), parts)
                     : balanceWork(homes, graph.out.degrees(), parts));
  } else if (spec == "cyclic") {
    placement.owners = partitionCyclically(homes, parts);
  } else if (spec == "random") {
    placement.owners = partitionRandomly(homes, parts);
  } else if (spec == "metis") {
    placement.owners = partitionWithMetis(graph, parts);
  } else {
    placement.owners = readPartitionFile(spec, graph.ids, parts);
  }
  return placement;
}

std::vector<std::string> readLines(const std::string &path) {
  ReadOptions options;
  std::unique_ptr<TextFile> file = openText(path, options);
  std::vector<std::string> lines;
  together([&] {
    LineReader reader(*file, file->start);
    for (std::string_view line; reader.next(line);)
      lines.emplace_back(line);
  });
  return lines;
}

} // namespace gm::rt
