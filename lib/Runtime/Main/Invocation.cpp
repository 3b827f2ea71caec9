//===- Invocation.cpp - What the user asks of an executable ---------------===//

#include "Invocation.h"
#include "Help.h"
#include "Values.h"

#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Main/CommandLine.h"

#include <unistd.h>

namespace gm::rt {

/// The lines of the file as one list. A line of an id list is one item whatever
/// it holds, unless it has commas or quotes.
static std::string readList(const std::string &path, const Type &type,
                            const std::string &encoding) {
  std::string list;
  for (const std::string &each : readLines(path, encoding)) {
    std::string line(trim(each));
    if (line.empty() || line == "#" || line.starts_with("# "))
      continue;
    bool isWhole = line.find_first_of("[{\"") != std::string::npos;
    std::vector<std::string_view> words = wordsOf(line);
    if (type.isMap() && line.find(':') == std::string::npos && !isWhole) {
      size_t mark = line.find_first_of(",\t");
      mark = mark == std::string::npos ? line.rfind(' ') : mark;
      if (mark != std::string::npos)
        line[mark] = ':';
    } else if (type.key().word == GM_EDGE || type.key().word == GM_COLLECTION) {
      if (!isWhole && line.find("->") == std::string::npos) {
        replaceAll(line, " ", ",");
        replaceAll(line, "\t", ",");
        line = concat('[', line, ']');
      }
    } else if (std::all_of(words.begin(), words.end(), isPlainInteger)) {
      line = listOf({words.begin(), words.end()}, ",");
    }
    list += concat(list.empty() ? "" : ",", line);
  }
  return list;
}

namespace {
class InvocationParser {
public:
  explicit InvocationParser(const Signature &signature)
      : signature(signature), parameters(signature.parameters),
        firstGraph(signature.firstGraph().value_or(parameters.size())) {
    invocation.arguments.resize(parameters.size());
  }

  std::optional<Invocation> parse(int argc, char **argv);

private:
  void addOptions(CommandLine &commandLine);
  void addCheckpointOptions(CommandLine &commandLine);
  void checkOptions();
  void checkTop() const;
  GraphFiles &filesOf(size_t graph) {
    return (graph > parameters.size() ? invocation.derived
                                      : invocation.graphs)[graph];
  }
  void takeWord(const std::string &word);
  bool takeGraphFile(const std::string &name, const std::string &value);
  void placeOutput(gm_type key, std::string GraphFiles::*field);
  bool writes(size_t graph, gm_type key) const;
  void checkOutputPath(const std::string &path) const;
  void checkOutputs(size_t graph, const GraphFiles &files) const;
  void checkGraphs();
  void checkArguments();

  const Signature &signature;
  const std::vector<Parameter> &parameters;
  size_t firstGraph;
  Invocation invocation;
  /// What the options say, which name no graph.
  GraphFiles options;
  bool wantsHelp = false, wantsVersion = false, hasInterval = false;
};
} // namespace

void InvocationParser::addOptions(CommandLine &commandLine) {
  constexpr int64_t kMostRuns = 1'000'000;
  commandLine.heading("Output");
  commandLine.addText(
      "output", "FILE",
      "the written node properties, as .csv, .tsv, .json or .parquet; - "
      "is CSV on standard output",
      options.output);
  commandLine.addText("edge-output", "FILE", "the same for edge properties",
                      options.edgeOutput);
  commandLine.add(
      "edge-order", "id|input",
      "edge results by their ends (default), or as the input's rows, "
      "with the number of each from 0",
      [&](const std::string &given) {
        if (!isOneOf(given, {"id", "input"}))
          throw InputError("expected id or input, found " + quote(given));
        options.read.numbersRows = given == "input";
      });
  commandLine.addInteger("top",
                         "only the N rows with the greatest result, in order",
                         invocation.top.count, 1);
  commandLine.addText("by", "COLUMN", "that result (default: the first number)",
                      invocation.top.column);
  commandLine.addFlag("ascending", "those with the least instead",
                      invocation.top.ascending);
  commandLine.addFlag("json", "print results and statistics as one JSON object",
                      invocation.json);
  commandLine.heading("Running");
  commandLine.addText("partition", "SPEC",
                      "auto (default), block, cyclic, random, metis, scotch, "
                      "hilbert, or a file with one rank per node",
                      invocation.partition);
  commandLine.addThreads(invocation.threads);
  commandLine.addText("transport", "NAME",
                      "how ranks exchange in bulk: messages (default) or rma",
                      invocation.transport);
  commandLine.addInteger("seed", "the seed of random built-ins (default 1)",
                         invocation.seed, INT64_MIN);
  commandLine.addInteger("repeat", "run N times, and report the median time",
                         invocation.repeat, 1, kMostRuns);
  commandLine.addFlag("help", "print this", wantsHelp);
  commandLine.addFlag("version", "print the version", wantsVersion);
  commandLine.heading("Profiling");
  commandLine.addFlag(
      "profile", "print time and traffic by source line, on standard error",
      invocation.profile);
  commandLine.addText("trace", "FILE",
                      "write a timeline for Perfetto or chrome://tracing",
                      invocation.trace);
  addCheckpointOptions(commandLine);
  commandLine.addReadOptions(options.read);
}

void InvocationParser::addCheckpointOptions(CommandLine &commandLine) {
  CheckpointOptions &checkpoints = invocation.checkpoints;
  commandLine.heading("Checkpoints");
  commandLine.addText("checkpoint", "DIR",
                      "save the run there from time to time",
                      checkpoints.directory);
  commandLine.add(
      "checkpoint-every", "SECONDS",
      "the time between two checkpoints (default 600)",
      [&](const std::string &text) {
        double seconds = toNumber(text, DecimalMark::Point).value_or(-1);
        if (!(seconds >= 0))
          throw InputError(concat("expected seconds, found ", quote(text)));
        checkpoints.intervalSeconds = seconds;
        hasInterval = true;
      });
  commandLine.addFlag("resume", "continue from the checkpoint, if there is one",
                      checkpoints.resumes);
}

void InvocationParser::checkOptions() {
  bool saves = !invocation.checkpoints.directory.empty();
  if (!saves && (hasInterval || invocation.checkpoints.resumes))
    throw SharedError(concat(hasInterval ? "--checkpoint-every" : "--resume",
                             " needs --checkpoint DIR"));
  if (saves && invocation.repeat > 1)
    throw SharedError("--checkpoint and --repeat cannot be combined");
  if (invocation.trace == "-")
    throw SharedError("--trace needs a file, not standard output");
}

void InvocationParser::checkTop() const {
  const TopRows &top = invocation.top;
  if (top.count == 0 && (top.ascending || !top.column.empty()))
    throw SharedError(
        concat(top.ascending ? "--ascending" : "--by", " needs --top N"));
  std::vector<std::string> numbers;
  bool isFound = top.count == 0;
  auto consider = [&](const std::string &name, const Type &type) {
    isFound |= top.mayTake(name, type);
    if (TopRows{1, "", false}.mayTake(name, type))
      numbers.push_back(name);
  };
  for (const auto *some : {&parameters, &signature.results}) {
    for (const Parameter &each : *some) {
      if (each.isProperty() && each.written)
        consider(each.name, each.type.value());
      for (size_t i = 0; i < each.type.names.size(); ++i)
        consider(each.type.names[i], each.type.parts[i]);
    }
  }
  if (!isFound && numbers.empty())
    throw SharedError(
        concat("--top: ", signature.name, " writes no column of numbers"));
  if (!isFound)
    throw SharedError(concat("--by: ", quote(top.column),
                             " is no column of numbers that ", signature.name,
                             " writes; choose ", listOf(numbers, " or ")));
}

/// `H.nodes=FILE` and the like.
bool InvocationParser::takeGraphFile(const std::string &name,
                                     const std::string &value) {
  size_t dot = name.find('.');
  std::optional<size_t> index = signature.find(name.substr(0, dot));
  if (!index || !signature.numbered(*index)->isGraph())
    return false;
  GraphFiles &files = filesOf(*index);
  std::map<std::string, std::string *> fields{
      {".output", &files.output}, {".edge-output", &files.edgeOutput}};
  if (*index < parameters.size())
    fields.insert({{"", &files.path}, {".nodes", &files.read.nodesPath}});
  else if (dot == std::string::npos)
    throw SharedError(concat(quote(name), " is a result; write it with ", name,
                             ".output=FILE and ", name, ".edge-output=FILE"));
  auto field = fields.find(name.substr(std::min(dot, name.size())));
  if (field == fields.end())
    return false;
  if (!std::exchange(*field->second, value).empty())
    throw SharedError(concat(quote(name), " is given twice"));
  return true;
}

void InvocationParser::takeWord(const std::string &word) {
  size_t mark = word.find('=');
  std::string name = word.substr(0, mark), value = word.substr(mark + 1);
  bool isNamed = mark != std::string::npos;
  if (isNamed && takeGraphFile(name, value))
    return;
  if (std::optional<size_t> index = signature.find(name); index && isNamed) {
    if (std::exchange(invocation.arguments[*index], value))
      throw SharedError(concat(quote(name), " is given twice"));
    return;
  }
  // A path may hold "=" too.
  std::string &path = invocation.graphs[firstGraph].path;
  if (path.empty() && (!isNamed || name.find('/') != std::string::npos ||
                       onAnyRank(access(word.c_str(), F_OK) == 0))) {
    path = word;
    return;
  }
  if (!isNamed)
    throw SharedError(concat("expected NAME=VALUE after the graph, found ",
                             quote(word),
                             onAnyRank(access(word.c_str(), F_OK) == 0)
                                 ? "; for several files, name their folder or "
                                   "put the pattern in quotes"
                                 : ""));
  refuseUnknownParameter(signature, name);
}

/// An output option serves the first graph that has something to write. Without
/// one, `--output` serves the first table.
void InvocationParser::placeOutput(gm_type key,
                                   std::string GraphFiles::*field) {
  if ((options.*field).empty())
    return;
  std::optional<size_t> graph;
  for (size_t index = 0; index < signature.numNumbers() && !graph; ++index)
    if (writes(index, key))
      graph = index;
  size_t table = std::ranges::find_if(parameters, &Parameter::isRelation) -
                 parameters.begin();
  bool isTaken =
      !graph && key == GM_NODE && table < parameters.size()
          ? std::exchange(invocation.arguments[table], options.*field)
                .has_value()
          : !std::exchange(filesOf(graph.value_or(firstGraph)).*field,
                           options.*field)
                 .empty();
  if (isTaken)
    throw SharedError(concat("the ", key == GM_NODE ? "node" : "edge",
                             " output is named twice"));
}

/// The nodes and edges of a graph that is a result are themselves results.
bool InvocationParser::writes(size_t graph, gm_type key) const {
  if (graph > parameters.size())
    return signature.numbered(graph)->isGraph();
  return std::ranges::any_of(parameters, [&](const Parameter &parameter) {
    return parameter.isProperty() && parameter.written &&
           parameter.type.key().word == key &&
           parameter.type.key().graph == graph;
  });
}

void InvocationParser::checkOutputPath(const std::string &path) const {
  checkTableName(path);
  if (invocation.json && path == "-")
    throw SharedError("--json and an output to '-' both need standard output; "
                      "send the table to a file");
}

/// A table of bare ids would pass for the results that are in the other table.
void InvocationParser::checkOutputs(size_t graph,
                                    const GraphFiles &files) const {
  checkOutputPath(files.output);
  checkOutputPath(files.edgeOutput);
  if (files.output.empty() == files.edgeOutput.empty())
    return;
  bool wantsNodes = !files.output.empty();
  if (writes(graph, wantsNodes ? GM_NODE : GM_EDGE) ||
      !writes(graph, wantsNodes ? GM_EDGE : GM_NODE))
    return;
  std::string option = wantsNodes ? "edge-output" : "output";
  throw SharedError(
      concat(signature.name, " writes only ", wantsNodes ? "edge" : "node",
             " properties, so a table of ", wantsNodes ? "nodes" : "edges",
             " would have no values; say ",
             graph == firstGraph
                 ? concat("--", option, " FILE")
                 : concat(parameters[graph].name, '.', option, "=FILE")));
}

void InvocationParser::checkGraphs() {
  placeOutput(GM_NODE, &GraphFiles::output);
  placeOutput(GM_EDGE, &GraphFiles::edgeOutput);
  for (size_t index = 0; index < parameters.size(); ++index)
    if (parameters[index].isGraph())
      invocation.graphs.try_emplace(index);
  for (auto &[index, files] : invocation.graphs) {
    if (files.path.empty() && index == firstGraph)
      throw SharedError("the graph's file is missing; --help shows the usage");
    if (files.path.empty())
      throw SharedError(concat("the graph ", quote(parameters[index].name),
                               " is missing; give it as ",
                               parameters[index].name, "=FILE"));
    checkOutputs(index, files);
    std::string nodes = files.read.nodesPath;
    files.read = options.read;
    if (index != firstGraph || !nodes.empty())
      files.read.nodesPath = nodes;
    files.read.undirected |=
        index < parameters.size() && parameters[index].type.undirected;
  }
  for (size_t index = 0; index < signature.results.size(); ++index)
    if (size_t graph = signature.numberOfResult(index);
        signature.results[index].isGraph())
      checkOutputs(graph, filesOf(graph));
}

void InvocationParser::checkArguments() {
  for (size_t index = 0; index < parameters.size(); ++index) {
    const Type &type = parameters[index].type;
    std::optional<std::string> &argument = invocation.arguments[index];
    if (argument && type.kind == Type::Kind::Collection &&
        argument->starts_with('@'))
      argument = readList(invocation.lists.emplace_back(argument->substr(1)),
                          type, invocation.encoding);
    if (argument && parameters[index].isRelation())
      checkOutputPath(*argument);
  }
  completeArguments(signature, invocation.arguments);
}

std::optional<Invocation> InvocationParser::parse(int argc, char **argv) {
  CommandLine commandLine;
  addOptions(commandLine);
  std::vector<std::string> names(parameters.size());
  std::ranges::transform(parameters, names.begin(), &Parameter::name);
  std::vector<std::string> words = commandLine.parse(argc, argv, names);
  if (wantsHelp || wantsVersion) {
    printOnce(wantsHelp ? helpFor(signature, argv[0], commandLine)
                        : concat(signature.name, ", compiled by ",
                                 productVersion(), '\n'));
    return std::nullopt;
  }
  if (invocation.transport != "messages" && invocation.transport != "rma")
    throw SharedError(concat("--transport: expected messages or rma, found ",
                             quote(invocation.transport)));
  for (const std::string &word : words)
    takeWord(word);
  invocation.encoding = options.read.encoding;
  checkOptions();
  checkTop();
  checkGraphs();
  checkArguments();
  return std::move(invocation);
}

std::optional<Invocation> parseInvocation(const Signature &signature, int argc,
                                          char **argv) {
  return InvocationParser(signature).parse(argc, argv);
}

} // namespace gm::rt
