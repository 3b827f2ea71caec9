//===- Call.cpp - Calling a procedure from an application -----------------===//

#include "State.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

using Arguments = std::vector<Call::Argument>;

static void appendBytes(std::string &bytes, const Batch &batch) {
  for (int64_t word : batch.words)
    bytes += concat(word, ',');
  for (const std::string &text : batch.texts)
    bytes += concat(text.size(), ':', text);
  for (const Batch &part : batch.parts)
    appendBytes(bytes, part);
}

static void checkProperty(const Signature &signature,
                          const Arguments &arguments, size_t index) {
  const Parameter &parameter = signature.parameters[index];
  const std::shared_ptr<PropertyState> &property = arguments[index].property;
  std::string name = quote(parameter.name);
  if (created(property)->owner != arguments[parameter.type.key().graph].graph)
    throw InputError(
        concat("the property ", name, " belongs to another graph"));
  // Compiled code takes its parameters to be distinct.
  for (size_t other = 0; other < index; ++other)
    if (arguments[other].property == property)
      throw InputError(concat("one property is passed as both ",
                              quote(signature.parameters[other].name), " and ",
                              name));
}

/// Collective: the graph of each parameter.
static Graphs checkArguments(const Signature &signature,
                             const Arguments &arguments) {
  const std::vector<Parameter> &parameters = signature.parameters;
  if (arguments.size() != parameters.size())
    throw InputError(
        concat("the header of ", signature.name, " does not match its object"));
  Graphs graphs(parameters.size() + 1, static_cast<Graph *>(gm_empty_graph()));
  std::string bytes = signature.name;
  // Edges are named by their ends.
  std::vector<GraphNeeds> needs(graphs.size(), {.outRows = true});
  for (size_t index = 0; index < parameters.size(); ++index) {
    const Parameter &parameter = parameters[index];
    if (parameter.isGraph()) {
      const SortedGraph &graph =
          created(arguments[index].graph)->resident->sorted;
      if (parameter.type.undirected && !graph.symmetric)
        throw InputError(
            concat("the graph ", quote(parameter.name), " must be undirected"));
      needs[index] |= parameter.needs;
    } else if (parameter.isProperty() && !arguments[index].isOmitted) {
      checkProperty(signature, arguments, index);
      needs[parameter.type.key().graph] |= parameter.needs;
    }
    appendBytes(bytes += arguments[index].isOmitted ? '-' : ';',
                arguments[index].value);
  }
  requireAlike(bytes, concat("the arguments of ", signature.name).c_str());
  // One graph may be two arguments, and be built anew for the second.
  for (size_t index = 0; index < parameters.size(); ++index)
    if (arguments[index].graph)
      arguments[index].graph->provide(needs[index]);
  for (size_t index = 0; index < parameters.size(); ++index)
    if (arguments[index].graph)
      graphs[index] = &arguments[index].graph->built();
  return graphs;
}

/// A property that says that the program should take its default.
static gm_word standIn(const Type &type, const Graphs &graphs) {
  gm_property *property = newProperty(*graphs[type.key().graph],
                                      type.key().word, type.value().word);
  property->is_omitted = 1;
  return reinterpret_cast<gm_word>(property);
}

static std::vector<gm_word> lendArguments(const Signature &signature,
                                          const Arguments &arguments,
                                          const Graphs &graphs) {
  // The object's literals are indices into the table.
  startStrings(signature.strings, /*spreads=*/false);
  std::vector<gm_word> words(arguments.size());
  // Values may be refused, so nothing is lent before all are known.
  for (size_t i = 0; i < words.size(); ++i)
    if (!arguments[i].graph && !signature.parameters[i].isProperty())
      words[i] =
          toWords(signature.parameters[i].type, arguments[i].value, graphs)[0];
  for (size_t i = 0; i < words.size(); ++i) {
    if (arguments[i].graph)
      words[i] = reinterpret_cast<gm_word>(static_cast<gm_graph *>(graphs[i]));
    else if (arguments[i].property)
      words[i] =
          arguments[i].property->lend(signature.parameters[i].type.value());
    else if (arguments[i].isOmitted)
      words[i] = standIn(signature.parameters[i].type, graphs);
  }
  return words;
}

void enter(const Procedure &procedure, const gm_word *parameters,
           gm_word *results) {
  const SessionOptions &options = currentSession()->options;
  beginRun(options.seed, options.output);
  gm_barrier();
  world.sharesFailures = options.returnsRunErrors;
  procedure.entry(parameters, results);
  gm_barrier();
  world.sharesFailures = true;
}

Status Call::run() {
  Signature signature;
  bool isRunning = false;
  Status status = guarded([&] {
    signature = Signature::parse(procedure.signature);
    Graphs graphs = checkArguments(signature, arguments);
    std::vector<gm_word> words = lendArguments(signature, arguments, graphs);
    std::vector<gm_word> results(signature.results.size());

    isRunning = true;
    enter(procedure, words.data(), results.data());
    isRunning = false;

    for (size_t i = 0; i < results.size(); ++i)
      outputs.push_back(
          toBatch(signature.results[i].type, {results[i]}, graphs));
    for (size_t i = 0; i < words.size(); ++i) {
      const Parameter &parameter = signature.parameters[i];
      if (arguments[i].isOmitted)
        freeProperty(reinterpret_cast<gm_property *>(words[i]));
      else if (parameter.isProperty())
        arguments[i].property->collect();
      if (parameter.type.kind == Type::Kind::Collection && parameter.written)
        outputs.push_back(toBatch(parameter.type, {words[i]}, graphs));
      freeValue(parameter.type, words[i]);
    }
  });
  for (size_t i = 0; isRunning && i < arguments.size(); ++i)
    if (arguments[i].property && signature.parameters[i].written)
      arguments[i].property->abandon();
  return status;
}

} // namespace gm::rt
