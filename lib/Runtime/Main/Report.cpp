//===- Report.cpp - What an executable prints when it is done -------------===//

#include "Report.h"
#include "../Threads/EdgeCount.h"

#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

#include <cmath>
#include <fstream>

namespace gm::rt {

/// Unlike `getrusage`, this does not count what the parent held before `exec`.
static int64_t peakResidentBytes() {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);)
    if (line.starts_with("VmHWM:"))
      return toInteger(wordsOf(line)[1]).value_or(0) * 1024;
  return 0;
}

/// Collective: the slowest rank sets each time, and the runs are sorted.
static void combineTimes(Measurements &measured) {
  std::vector<double> &runs = measured.runSeconds;
  for (Phase *phase : {&measured.load, &measured.output})
    allReduceInPlace(&phase->seconds, 1, MPI_DOUBLE, MPI_MAX);
  allReduceInPlace(runs.data(), static_cast<int>(runs.size()), MPI_DOUBLE,
                   MPI_MAX);
  std::sort(runs.begin(), runs.end());
}

static double medianOf(const std::vector<double> &sorted) {
  return (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
}

static std::string secondsText(double seconds, double perSecond) {
  std::string text;
  appendScalar(text, GM_DOUBLE,
               toWord(std::round(seconds * perSecond) / perSecond));
  return text;
}

using Named = std::vector<std::pair<std::string, std::string>>;

static std::string jsonObject(const Named &members) {
  std::string text = "{";
  for (const auto &[name, value] : members) {
    appendJsonString(text += text.size() == 1 ? "" : ", ", name);
    (text += ": ") += value;
  }
  return text + '}';
}

/// Collective: the results, and then the written collections and tables.
static Named resultsOf(const Frame &frame, Syntax syntax) {
  Named named;
  auto add = [&](const Parameter &parameter, gm_word word) {
    std::vector<gm_word> words(world.rank == 0, word);
    std::string text =
        formatValues(parameter.type, words, frame.graphs, syntax).bytes;
    bool isNil = text.empty() && parameter.type.word != GM_STRING;
    named.emplace_back(parameter.name, isNil ? "NIL" : text);
  };
  const Signature &signature = frame.signature;
  auto addSizes = [&](const Parameter &parameter, const Named &sizes) {
    std::vector<std::string> texts;
    for (const auto &[noun, count] : sizes)
      texts.push_back(concat(noun, ": ", count));
    named.emplace_back(parameter.name, syntax == Syntax::Json
                                           ? jsonObject(sizes)
                                           : listOf(texts, ", "));
  };
  for (size_t i = 0; i < signature.results.size(); ++i) {
    const Parameter &result = signature.results[i];
    const Graph &graph = *frame.graphs[signature.numberOfResult(i)];
    if (result.isGraph())
      addSizes(result, {{"nodes", concat(graph.num_nodes)},
                        {"edges", concat(graph.num_edges)}});
    else if (!result.isProperty())
      add(result, frame.results[i]);
  }
  for (size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter &parameter = signature.parameters[i];
    if (parameter.type.kind == Type::Kind::Collection && parameter.written)
      add(parameter, frame.parameters[i]);
    if (parameter.isRelation())
      addSizes(parameter, {{"rows", concat(frame.rowsOf(i).countRows())}});
  }
  return named;
}

static const Graph &mainGraphOf(const Frame &frame,
                                const Invocation &invocation) {
  return *frame.graphs[invocation.graphs.empty()
                           ? 0
                           : invocation.graphs.begin()->first];
}

std::string jsonReport(const Frame &frame, const Invocation &invocation,
                       Measurements measured) {
  Named report, outputs;
  for (auto &result : resultsOf(frame, Syntax::Json))
    (result.first == "return" ? report : outputs).push_back(std::move(result));
  report.emplace_back("outputs", jsonObject(outputs));

  combineTimes(measured);
  const Graph &graph = mainGraphOf(frame, invocation);
  const Counters &counters = measured.counters;
  auto over = [](MPI_Op op, int64_t mine) {
    return concat(allReduce(mine, op));
  };
  constexpr double kNanoseconds = 1e9;
  Named stats{
      {"nodes", concat(graph.num_nodes)},
      {"edges", concat(graph.num_edges)},
      {"ranks", concat(world.size)},
      {"threads", concat(world.threads)},
      {"load_seconds", secondsText(measured.load.seconds, kNanoseconds)},
      {"run_seconds", secondsText(medianOf(measured.runSeconds), kNanoseconds)},
      {"supersteps", over(MPI_MAX, counters.supersteps)},
      {"barriers", over(MPI_MAX, counters.barriers)},
      {"messages", over(MPI_SUM, counters.messages)},
      {"bytes", over(MPI_SUM, counters.bytes)},
      {"rma_ops", over(MPI_SUM, counters.rmaOps)},
      {"peak_rss_bytes", over(MPI_MAX, peakResidentBytes())}};
  stats.emplace_back("output_seconds",
                     secondsText(measured.output.seconds, kNanoseconds));
  for (auto [name, counted] : {std::pair("load_", measured.load.counters),
                               {"output_", measured.output.counters}}) {
    stats.emplace_back(concat(name, "collectives"),
                       over(MPI_MAX, counted.supersteps + counted.barriers));
    stats.emplace_back(concat(name, "messages"),
                       over(MPI_SUM, counted.messages));
    stats.emplace_back(concat(name, "bytes"), over(MPI_SUM, counted.bytes));
  }
  if (edgeCount.isOn)
    stats.emplace_back("edges_visited", over(MPI_SUM, edgeCount.total));
  report.emplace_back("stats", jsonObject(stats));
  appendJsonString(report.emplace_back("read", "").second, frame.whatWasRead);
  return jsonObject(report) + '\n';
}

std::string resultLines(const Frame &frame) {
  constexpr size_t kLongest = 200;
  std::string text;
  for (auto &[name, value] : resultsOf(frame, Syntax::Plain)) {
    size_t cut = value.find(", ", kLongest);
    if (cut != std::string::npos)
      value = value.substr(0, cut) + ", ... (--json prints all)";
    text += concat(name, " = ", value, '\n');
  }
  return text;
}

constexpr int64_t kRowsShown = 10;

/// What follows the first rows of a table. `option` would write it.
static std::string describeRest(int64_t rows, const std::string &path,
                                const std::string &option) {
  if (!path.empty())
    return concat("Wrote ", countOf(rows, "row"), " to ", path, '\n');
  if (option.empty() || rows <= kRowsShown)
    return "";
  return concat("... and ", rows - kRowsShown, " more; ", option,
                "FILE writes all\n");
}

static std::string describeTable(const Frame &frame, size_t graph, gm_type key,
                                 const std::string &path) {
  OutputTable table = frame.tableOf(graph, key);
  bool isNodes = key == GM_NODE, isDerived = graph > frame.parameters.size();
  int64_t rows = isNodes ? table.graph.num_nodes : table.graph.num_edges;
  if (table.columns.empty() && (isNodes || !isDerived))
    return describeRest(rows, path, "");
  std::string option = isNodes ? "output" : "edge-output";
  option = isDerived
               ? concat(frame.signature.numbered(graph)->name, '.', option, '=')
               : concat("--", option, ' ');
  return '\n' + table.preview(kRowsShown) + describeRest(rows, path, option);
}

std::string summary(const Frame &frame, const Invocation &invocation,
                    Measurements measured) {
  combineTimes(measured);
  const Graph &graph = mainGraphOf(frame, invocation);
  constexpr double kPrecision = 1e4;
  std::string text = concat(
      frame.signature.name, ": ", countOf(graph.num_nodes, "node"), ", ",
      countOf(graph.num_edges, "edge"), ", ", countOf(world.size, "rank"),
      "; loaded in ", secondsText(measured.load.seconds, kPrecision),
      " s, ran in ", secondsText(medianOf(measured.runSeconds), kPrecision),
      " s\n", resultLines(frame));
  for (const auto *some : {&invocation.graphs, &invocation.derived})
    for (const auto &[index, files] : *some) {
      text += describeTable(frame, index, GM_NODE, files.output);
      text += describeTable(frame, index, GM_EDGE, files.edgeOutput);
    }
  for (size_t index = 0; index < frame.parameters.size(); ++index) {
    const Parameter &parameter = frame.signature.parameters[index];
    if (!parameter.isRelation())
      continue;
    RelationOutput rows = frame.rowsOf(index);
    text += '\n' + rows.preview(kRowsShown);
    text +=
        describeRest(rows.countRows(), invocation.arguments[index].value_or(""),
                     parameter.name + '=');
  }
  return text;
}

} // namespace gm::rt
