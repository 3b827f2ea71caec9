//===- Run.cpp - Running a procedure that is known by name ----------------===//

#include "gm/Runtime/Library/Run.h"

#include "../Main/Report.h"
#include "State.h"

#include <dlfcn.h>
#include <set>

namespace gm::rt {

/// All members are collective.
class NamedRun {
public:
  NamedRun(const Procedure &procedure, const RunOptions &options)
      : procedure(procedure), options(options),
        signature(Signature::parse(procedure.signature)),
        texts(signature.parameters.size()), inputs(signature) {}

  Outcome run(const gm::Graph &first,
              const std::map<std::string, Argument> &arguments);

private:
  void take(const std::string &name, const Argument &argument);
  void bindGraphs();
  void addTable(const std::string &name, ResultTable::Kind kind, bool isDerived,
                const OutputTable &table);
  void collect(const Frame &frame);

  const Procedure &procedure;
  const RunOptions &options;
  const Signature signature;
  ArgumentTexts texts;
  /// By the index of the parameter.
  std::map<size_t, std::shared_ptr<GraphState>> graphs;
  std::map<size_t, const TableView *> tables;
  Inputs inputs;
  Outcome outcome;
};

void NamedRun::take(const std::string &name, const Argument &argument) {
  std::optional<size_t> index = signature.find(name);
  if (!index || *index >= texts.size() || graphs.contains(*index))
    refuseUnknownParameter(signature, name);
  const Parameter &parameter = signature.parameters[*index];
  const auto *graph = std::get_if<gm::Graph>(&argument);
  const auto *table = std::get_if<TableView>(&argument);
  if (parameter.isRelation() || parameter.isGraph() != (graph != nullptr) ||
      (table && !parameter.isProperty()))
    throw SharedError(concat(
        "argument ", quote(name), ": this is no ", parameter.type.spelling(),
        parameter.isRelation() ? ", which is a result" : ""));
  if (graph)
    graphs[*index] = created(graph->state);
  else if (table)
    tables[*index] = table;
  if (!graph)
    texts[*index] =
        table ? "argument " + quote(name) : std::get<std::string>(argument);
}

void NamedRun::bindGraphs() {
  std::set<GraphState *> seen;
  for (size_t index = 0; index < texts.size(); ++index) {
    const Parameter &parameter = signature.parameters[index];
    if (parameter.isGraph() && !graphs.contains(index))
      throw SharedError(
          concat("the graph ", quote(parameter.name), " is missing"));
    if (parameter.isGraph() && !seen.insert(graphs[index].get()).second)
      throw SharedError(concat("the graph ", quote(parameter.name),
                               " is also another argument; load it twice"));
  }
  for (const auto &[index, state] : graphs) {
    Wishes wishes(signature, texts, index);
    ExtraColumns extras;
    for (size_t asker : wishes.askers) {
      gm_type key = signature.parameters[asker].type.key().word;
      if (tables.contains(asker))
        (key == GM_NODE ? extras.ofNodes : extras.ofEdges)
            .push_back(readExtraColumn(*tables[asker], *texts[asker], key,
                                       state->resident->sorted));
    }
    const BoundColumns &bound = state->bind(
        wishes, extras,
        index < texts.size() && signature.parameters[index].type.undirected);
    inputs.graphs[index] = bound.graph;
    for (size_t request = 0; request < wishes.askers.size(); ++request)
      inputs.columns[wishes.askers[request]] = bound.columns[request];
    if (bound.inputRows)
      inputs.inputRows[index] = *bound.inputRows;
  }
}

void NamedRun::addTable(const std::string &name, ResultTable::Kind kind,
                        bool isDerived, const OutputTable &table) {
  std::vector<Series> columns = table.collect();
  for (Series &column : columns) {
    column.settleTypes();
    if (options.gathers && world.size > 1 && kind != ResultTable::Kind::Edges)
      column = column.allGather();
  }
  outcome.tables.push_back(
      {name, kind, isDerived, table.names(), std::move(columns)});
}

void NamedRun::collect(const Frame &frame) {
  using Kind = ResultTable::Kind;
  for (auto [parameter, word] : frame.values())
    outcome.values
        .emplace_back(parameter->name,
                      seriesOf(parameter->type, {word}, frame.graphs))
        .second.settleTypes();
  for (size_t number = 0; number < signature.numNumbers(); ++number) {
    const Parameter *each = signature.numbered(number);
    if (each && each->isRelation())
      addTable(each->name, Kind::Rows, false, frame.rowsOf(number));
    if (!each || !each->isGraph())
      continue;
    bool isDerived = number > texts.size();
    if (isDerived || frame.writes(number, GM_NODE) ||
        number == signature.firstGraph())
      addTable(each->name, Kind::Nodes, isDerived,
               frame.tableOf(number, GM_NODE));
    if (isDerived || frame.writes(number, GM_EDGE))
      addTable(each->name, Kind::Edges, isDerived,
               frame.tableOf(number, GM_EDGE));
  }
}

Outcome NamedRun::run(const gm::Graph &first,
                      const std::map<std::string, Argument> &arguments) {
  std::string bytes = concat(procedure.signature, options.gathers,
                             currentSession()->options.seed);
  for (const auto &[name, argument] : arguments) {
    const auto *text = std::get_if<std::string>(&argument);
    bytes += concat(name, argument.index(), text ? *text : "", '\0');
  }
  requireAlike(bytes, concat("the arguments of ", signature.name).c_str());
  startStrings(signature.strings, signature.spreadsStrings);
  size_t mainGraph = signature.firstGraph().value_or(texts.size());
  graphs[mainGraph] = created(first.state);
  for (const auto &[name, argument] : arguments)
    take(name, argument);
  completeArguments(signature, texts);

  Measurements measured;
  std::optional<Frame> frame;
  measured.load = measure([&] {
    bindGraphs();
    frame.emplace(signature, texts, std::move(inputs)).reset(true);
  });
  Phase phase = measure([&] {
    enter(procedure, frame->parameters.data(), frame->results.data());
  });
  measured.runSeconds = {phase.seconds};
  measured.counters = phase.counters;
  frame->takeResults();
  measured.output = measure([&] { collect(*frame); });
  outcome.statistics = jsonStatistics(*frame->graphs[mainGraph], measured);
  // No failure may leave the frame's destructor.
  world.sharesFailures = false;
  return std::move(outcome);
}

} // namespace gm::rt

namespace gm {

Result<Procedure> loadProcedure(const std::string &path) {
  void *library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void *signature = library ? dlsym(library, "gm_program_signature") : nullptr;
  void *entry = signature ? dlsym(library, "gm_program_entry") : nullptr;
  if (!entry)
    return Error{rt::concat("error: ", dlerror())};
  return Procedure{static_cast<const char *>(signature),
                   reinterpret_cast<decltype(Procedure::entry)>(entry)};
}

Result<Outcome> run(const Procedure &procedure, const Graph &graph,
                    const std::map<std::string, Argument> &arguments,
                    const RunOptions &options) {
  Outcome outcome;
  Status status = rt::guarded([&] {
    outcome = rt::NamedRun(procedure, options).run(graph, arguments);
  });
  if (!status)
    return status.error();
  return outcome;
}

} // namespace gm
