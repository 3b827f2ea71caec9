//===- Info.cpp - gm-graph info and gm-graph partition --------------------===//

#include "Commands.h"

#include "gm/Runtime/Graph/Partition.h"
#include "gm/Runtime/Graph/Statistics.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/IO/Text.h"

#include <cmath>
#include <nlohmann/json.hpp>

namespace gm::rt {

using Json = nlohmann::ordered_json;

static Json describe(const std::vector<Column> &columns) {
  Json list = Json::array();
  for (const Column &column : columns)
    if (column.request < 0)
      list.push_back({{"name", column.name},
                      {"position", column.position},
                      {"type", typeName(column.type)}});
  return list;
}

static Json describe(const SortedGraph &graph, const std::string &format) {
  GraphStatistics found = measureGraph(graph);
  Json histogram = Json::array();
  for (size_t bits = 0; bits < found.histogram.size(); ++bits)
    histogram.push_back({{"from", (int64_t{1} << bits) / 2},
                         {"to", (int64_t{1} << bits) - 1},
                         {"nodes", found.histogram[bits]}});
  return {{"format", format},
          {"nodes", found.nodes},
          {"edges", found.edges},
          {"ids", graph.ids.isNumeric() ? "integer" : "text"},
          {"undirected", graph.undirected},
          {"symmetric", graph.symmetric},
          {"self_loops", found.selfLoops},
          {"parallel_edges", found.parallelEdges},
          {"isolated_nodes", found.isolatedNodes},
          {"max_degree", found.maxDegree},
          {"node_columns", describe(graph.nodeColumns)},
          {"edge_columns", describe(graph.out.columns)},
          {"degrees", histogram}};
}

/// The largest count over the mean, to three places.
static double balanceOf(const Counts &counts) {
  auto total = static_cast<double>(sumOf(counts));
  auto largest =
      static_cast<double>(*std::max_element(counts.begin(), counts.end()));
  if (total == 0)
    return 1;
  return std::round(1e3 * largest * static_cast<double>(counts.size()) /
                    total) /
         1e3;
}

static Json describe(const PartitionStatistics &found) {
  Json each = Json::array();
  for (size_t part = 0; part < found.nodes.size(); ++part)
    each.push_back({{"part", part},
                    {"nodes", found.nodes[part]},
                    {"edges", found.edges[part]},
                    {"cut_edges", found.cutEdges[part]},
                    {"mirrors", found.mirrors[part]}});
  return {{"parts", found.nodes.size()},
          {"node_balance", balanceOf(found.nodes)},
          {"edge_balance", balanceOf(found.edges)},
          {"cut_edges", sumOf(found.cutEdges)},
          {"mirrors", sumOf(found.mirrors)},
          {"by_part", each}};
}

static std::string labelOf(std::string key) {
  replaceAll(key, "_", " ");
  return key;
}

static std::string cellOf(const Json &value) {
  if (value.is_boolean())
    return value ? "yes" : "no";
  return value.is_string() ? shorten(value.get<std::string>()) : value.dump();
}

/// An object as lines of names and values, and its lists as tables.
static std::string forPeople(const Json &object) {
  constexpr size_t kLabel = 16, kCell = 12;
  auto padding = [](const std::string &text, size_t width) {
    return std::string(width - std::min(text.size(), width - 1), ' ');
  };
  auto rightAligned = [&](const std::string &text) {
    return padding(text, kCell) + text;
  };
  std::string text;
  for (const auto &member : object.items()) {
    const Json &value = member.value();
    std::string label = labelOf(member.key());
    if (value.is_object()) {
      text += '\n' + forPeople(value);
    } else if (!value.is_array()) {
      text += concat(label, padding(label, kLabel), cellOf(value), '\n');
    } else if (!value.empty()) {
      text += concat('\n', label, ":\n");
      for (const auto &cell : value[0].items())
        text += rightAligned(labelOf(cell.key()));
      for (const Json &row : value) {
        text += '\n';
        for (const Json &cell : row)
          text += rightAligned(cellOf(cell));
      }
      text += '\n';
    }
  }
  return text;
}

namespace {
/// What the two commands share.
struct Inspection {
  void addOptions(Command &command) {
    constexpr int64_t kMostParts = int64_t{1} << 20;
    command.addInteger("parts", "the number of parts (default: of ranks)",
                       parts, 1, kMostParts);
    command.addFlag("json", "print one JSON object", json);
    command.addReadOptions(options);
  }

  void load(const std::string &path, bool wantsColumns) {
    ProgressLine progress("Loading " + shorten(path));
    bool isPartitioned = !method.empty() || parts != 0;
    parts = parts ? parts : world.size;
    PartitionSpec spec(method.empty() ? "auto" : method, options.encoding);
    ColumnRequests requests{{}, wantsColumns};
    spec.addRequests(requests);
    graph = readGraph(path, options, requests, spec.homes(), &reading);
    if (!isPartitioned)
      return;
    owners = spec.place(graph, static_cast<int>(parts)).owners;
    if (!owners)
      owners = partitionByRanges(graph.homes(), graph.homes());
  }

  Json describePartition() const {
    return describe(measurePartition(graph, *owners, static_cast<int>(parts)));
  }

  void print(Json report, std::FILE *stream = stdout) const {
    if (json)
      report["read"] = reading.line;
    printOnce(
        json
            ? report.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n'
            : reading.line + '\n' + forPeople(report),
        stream);
  }

  ReadOptions options;
  Reading reading;
  std::string method;
  int64_t parts = 0;
  bool json = false;
  SortedGraph graph;
  std::optional<Integers> owners;
};
} // namespace

void runInfo(Command &command) {
  Inspection inspection;
  command.addText("partition", "SPEC",
                  "also rate this partition: auto, block, cyclic, random, "
                  "metis, scotch, hilbert or a file",
                  inspection.method);
  inspection.addOptions(command);
  auto words = command.words(1, 1);
  if (!words)
    return;
  inspection.load(words->front(), /*wantsColumns=*/true);
  Json report = describe(inspection.graph, inspection.reading.format);
  if (inspection.owners)
    report["partition"] = inspection.describePartition();
  inspection.print(report);
}

void runPartition(Command &command) {
  Inspection inspection;
  std::string path;
  inspection.method = "metis";
  command.addText(
      "partition", "SPEC",
      "metis (default), scotch, auto, block, cyclic, random or hilbert",
      inspection.method);
  command.addText("output", "FILE",
                  "one rank to a line in id order, as METIS writes it; a .csv, "
                  ".tsv or .json file has the ids too",
                  path);
  inspection.addOptions(command);
  auto words = command.words(1, 1);
  if (!words)
    return;
  if (path.empty() || (inspection.parts == 0 && world.size == 1))
    throw SharedError("give --parts N and --output FILE");
  checkTableName(path);
  OutputFile file(path);
  inspection.load(words->front(), /*wantsColumns=*/false);
  Json report = inspection.describePartition();

  Column ranks;
  ranks.name = "rank";
  ranks.values = std::move(*inspection.owners);
  LoadedGraph loaded = buildGraph(std::move(inspection.graph), {}, {});
  Syntax syntax = syntaxOf(path, Syntax::Blanks);
  OutputTable table(*loaded.graph, GM_NODE,
                    /*hasIds=*/syntax != Syntax::Blanks);
  table.add(outputColumnOf(ranks));
  int64_t escaped = table.write(file, syntax);
  OutputFile::commit({&file});
  noteEscapedTexts(escaped);
  inspection.print(report, path == "-" ? stderr : stdout);
}

} // namespace gm::rt
