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

Phase measure(const std::function<void()> &work) {
  barrier();
  world.counters = {};
  double start = MPI_Wtime();
  work();
  return {MPI_Wtime() - start, world.counters};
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

/// Collective: the values, and then the sizes of the graphs and tables.
static Named resultsOf(const Frame &frame, Syntax syntax) {
  Named named;
  for (auto [parameter, word] : frame.values()) {
    std::vector<gm_word> words(world.rank == 0, word);
    std::string text =
        cellsOf(seriesOf(parameter->type, words, frame.graphs), syntax).bytes;
    bool isNil = text.empty() && parameter->type.word != GM_STRING;
    named.emplace_back(parameter->name, isNil ? "NIL" : text);
  }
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
  }
  for (size_t i = 0; i < signature.parameters.size(); ++i) {
    const Parameter &parameter = signature.parameters[i];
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

std::string jsonStatistics(const Graph &graph, Measurements measured) {
  combineTimes(measured);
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
  return jsonObject(stats);
}

std::string jsonReport(const Frame &frame, const Invocation &invocation,
                       const std::string &whatWasRead, Measurements measured) {
  Named report, outputs;
  for (auto &result : resultsOf(frame, Syntax::Json))
    (result.first == "return" ? report : outputs).push_back(std::move(result));
  report.emplace_back("outputs", jsonObject(outputs));
  report.emplace_back("stats", jsonStatistics(mainGraphOf(frame, invocation),
                                              std::move(measured)));
  appendJsonString(report.emplace_back("read", "").second, whatWasRead);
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

/// The first rows of a table, and what follows them. `option` would write it.
static std::string describeTable(const OutputTable &table, const TopRows &top,
                                 const std::string &path,
                                 const std::string &option,
                                 bool isShown = true) {
  int64_t rows = table.countRows();
  int64_t shown = path.empty() && rows <= top.count ? rows : kRowsShown;
  std::string text = isShown ? '\n' + table.preview(shown) : "";
  if (!path.empty())
    return concat(text, "Wrote ", countOf(rows, "row"), " to ", path, '\n');
  if (!isShown || rows <= shown)
    return text;
  return concat(text, "... and ", rows - shown, " more; ", option,
                "FILE writes all\n");
}

static std::string describeElements(const Frame &frame, const TopRows &top,
                                    size_t graph, gm_type key,
                                    const std::string &path) {
  bool isNodes = key == GM_NODE, isDerived = graph > frame.parameters.size();
  std::string option = isNodes ? "output" : "edge-output";
  option = isDerived
               ? concat(frame.signature.numbered(graph)->name, '.', option, '=')
               : concat("--", option, ' ');
  return describeTable(frame.tableOf(graph, key, top), top, path, option,
                       frame.writes(graph, key) || (!isNodes && isDerived));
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
      text +=
          describeElements(frame, invocation.top, index, GM_NODE, files.output);
      text += describeElements(frame, invocation.top, index, GM_EDGE,
                               files.edgeOutput);
    }
  for (size_t index = 0; index < frame.parameters.size(); ++index) {
    const Parameter &parameter = frame.signature.parameters[index];
    if (parameter.isRelation())
      text += describeTable(frame.rowsOf(index, invocation.top), invocation.top,
                            invocation.arguments[index].value_or(""),
                            parameter.name + '=');
  }
  return text;
}

} // namespace gm::rt
