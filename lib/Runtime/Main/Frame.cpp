//===- Frame.cpp - The parameters of a run, as words ----------------------===//

#include "Frame.h"
#include "../Collections/Relation.h"
#include "VectorValues.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/IO/Progress.h"
#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

Frame::Frame(const Signature &signature, const Invocation &invocation)
    : signature(signature), graphs(signature.numNumbers()),
      parameters(signature.parameters.size()),
      results(signature.results.size()), invocation(invocation),
      columns(parameters.size()) {
  PartitionSpec partition(invocation.partition, invocation.encoding);
  for (const auto &[index, files] : invocation.graphs)
    load(index, files, partition);
  // Without a graph, a node can only be NIL.
  for (Graph *&graph : graphs)
    if (!graph)
      graph = static_cast<Graph *>(gm_empty_graph());
  hasNarrowNodes = !onAnyRank(std::getenv("GM_WIDE_NODES") != nullptr) &&
                   std::ranges::all_of(graphs, [](Graph *graph) {
                     return graph->num_nodes <= INT32_MAX;
                   });
}

Frame::~Frame() {
  // Freeing windows is collective, and other ranks may not be failing.
  if (std::uncaught_exceptions() != 0) {
    for (std::unique_ptr<Graph> &graph : ownedGraphs)
      std::ignore = graph.release();
    return;
  }
  releaseResults();
  for (size_t index = 0; index < parameters.size() && !isFirstTime; ++index)
    release(index);
  for (std::unique_ptr<Graph> &graph : ownedGraphs)
    releaseGraph(*graph);
}

/// Whether a column is read as text, and converted once there is a graph.
static bool isReadAsText(const Type &value) { return value.word >= GM_NODE; }

/// `askers` receives the parameter of each request.
ColumnRequests Frame::requestsOf(size_t graph,
                                 std::vector<size_t> &askers) const {
  ColumnRequests requests;
  requests.sharesOptions = invocation.graphs.size() > 1;
  std::vector<size_t> edgeInputs;
  for (size_t index = 0; index < parameters.size(); ++index) {
    const Parameter &parameter = signature.parameters[index];
    if (!parameter.isProperty() || parameter.type.key().graph != graph)
      continue;
    if (parameter.fallback && !invocation.arguments[index])
      continue;
    const Type &value = parameter.type.value();
    ColumnRequest &request = requests.list.emplace_back();
    request.name = parameter.name;
    request.choice = invocation.arguments[index].value_or("");
    request.key = parameter.type.key().word;
    request.type = isReadAsText(value) ? GM_STRING : value.word;
    request.isRequired = !parameter.written;
    request.isUnread = !parameter.read;
    request.takesEmpty = isReadAsText(value) && value.word != GM_STRING &&
                         value.kind != Type::Kind::Vector;
    request.takesIds = request.key == GM_NODE && !parameter.written &&
                       lowerCase(parameter.name) == "id";
    if (request.key == GM_EDGE && !parameter.written)
      edgeInputs.push_back(askers.size());
    askers.push_back(index);
  }
  if (edgeInputs.size() == 1)
    requests.list[edgeInputs[0]].takesWeight = true;
  return requests;
}

void Frame::load(size_t graph, const GraphFiles &files,
                 PartitionSpec &partition) {
  ProgressLine progress("Loading " + shorten(files.path));
  std::vector<size_t> askers;
  ColumnRequests requests = requestsOf(graph, askers);
  GraphNeeds needs;
  if (graph < parameters.size())
    needs = signature.parameters[graph].needs;
  for (size_t asker : askers)
    needs |= signature.parameters[asker].needs;
  partition.addRequests(requests, needs.laikaSweep);
  Reading reading;
  SortedGraph sorted =
      readGraph(files.path, files.read, requests, partition.homes(), &reading);
  whatWasRead += (whatWasRead.empty() ? "" : ". ") + reading.line;
  Placement placement = partition.place(sorted, world.size);

  // An edge is named by its two ends.
  needs.outRows |= !files.edgeOutput.empty() || signature.mentionsEdges();
  LoadedGraph loaded =
      buildGraph(std::move(sorted), std::move(placement), needs);
  for (std::vector<Column> *some : {&loaded.nodeColumns, &loaded.edgeColumns})
    for (Column &column : *some)
      if (std::cmp_less(column.request, askers.size()))
        columns[askers[column.request]] = std::move(column);
  graphs[graph] = ownedGraphs.emplace_back(std::move(loaded.graph)).get();
  prepareGraph(*graphs[graph]);
}

int64_t Frame::lengthOf(const Parameter &parameter) const {
  const std::string &text = parameter.type.value().length;
  std::optional<size_t> index = signature.find(text);
  int64_t length = index ? parseArgument(signature.parameters[*index],
                                         *invocation.arguments[*index], graphs)
                         : std::stoll(text);
  if (length < 0 || length > GM_MOST_LANES)
    throw SharedError(concat(text, " is the length of the vectors of ",
                             quote(parameter.name),
                             ", so it must be from 0 to ", int{GM_MOST_LANES}));
  return length;
}

gm_word Frame::makeProperty(size_t index) {
  const Type &type = signature.parameters[index].type, &value = type.value();
  Graph &graph = *graphs[type.key().graph];
  gm_type key = type.key().word;
  gm_table *table = nullptr;
  gm_property *property = nullptr;
  if (value.kind == Type::Kind::Collection)
    table = gm_table_new(&graph, key, value.collection, value.key().word);
  else if (value.kind == Type::Kind::Vector)
    property = gm_vectors_new(&graph, key, value.key().word,
                              lengthOf(signature.parameters[index]));
  else
    property = newProperty(graph, key, value.word);
  if (signature.parameters[index].fallback)
    property->is_omitted = !invocation.arguments[index];
  gm_word made = table ? reinterpret_cast<gm_word>(table)
                       : reinterpret_cast<gm_word>(property);
  if (!columns[index])
    return made;
  const Column &column = *columns[index];
  if (!isReadAsText(value)) {
    column.storeAs(value.word, property->values);
    return made;
  }

  std::vector<int64_t> texts = distinctValues(column.values);
  std::vector<int64_t> lines = column.texts->linesOf(texts);
  Blame blame = [&](size_t i, const std::string &message) {
    return InputError(concat(column.describe(), ": ", message),
                      lines[i] ? concat(column.file, ':', lines[i])
                               : column.file);
  };
  WordIndex places(texts);
  if (value.kind == Type::Kind::Vector) {
    int64_t lanes = property->lanes;
    std::vector<gm_word> numbers =
        parseVectors(value.key(), lanes, column.textsOf(texts), blame);
    for (size_t at = 0; at < column.values.size(); ++at)
      for (int64_t lane = 0; lane < lanes; ++lane)
        storeWord(value.key().word, property->values, at * lanes + lane,
                  numbers[places[column.values[at]] * lanes + lane]);
    return made;
  }
  std::vector<gm_word> words =
      parseValues(value, column.textsOf(texts), graphs, blame);
  graph.forEachOwned(key, [&](gm_word element, int64_t at) {
    gm_word word = words[places[column.values[at]]];
    if (property)
      storeWord(value.word, property->values, at, word);
    else
      gm_collection_combine(gm_table_element(table, element, ""), GM_ASSIGN,
                            reinterpret_cast<gm_collection *>(word));
  });
  for (gm_word word : words)
    freeValue(value, word);
  return made;
}

void Frame::release(size_t index) {
  const Type &type = signature.parameters[index].type;
  if (type.kind == Type::Kind::Relation)
    delete reinterpret_cast<gm_relation *>(parameters[index]);
  else if (type.kind != Type::Kind::Property)
    freeValue(type, parameters[index]);
  else if (type.value().kind == Type::Kind::Collection)
    gm_table_free(reinterpret_cast<gm_table *>(parameters[index]));
  else
    freeProperty(reinterpret_cast<gm_property *>(parameters[index]));
}

void Frame::takeResults() {
  hasResults = true;
  for (size_t index = 0; index < results.size(); ++index)
    if (signature.results[index].isGraph())
      graphs[signature.numberOfResult(index)] =
          &unwrap(reinterpret_cast<gm_graph *>(results[index]));
  for (size_t index = 0; index < parameters.size(); ++index)
    if (signature.parameters[index].isRelation())
      reinterpret_cast<gm_relation *>(parameters[index])->sort();
}

void Frame::releaseResults() {
  if (!std::exchange(hasResults, false))
    return;
  for (size_t index = 0; index < results.size(); ++index)
    if (signature.results[index].isProperty())
      freeProperty(reinterpret_cast<gm_property *>(results[index]));
  for (size_t index = 0; index < results.size(); ++index)
    if (signature.results[index].isGraph())
      gm_graph_free(reinterpret_cast<gm_graph *>(results[index]));
}

static gm_word makeRelation(const Type &type) {
  std::vector<gm_type> types(type.parts.size());
  std::ranges::transform(type.parts, types.begin(), &Type::word);
  return reinterpret_cast<gm_word>(new gm_relation(std::move(types)));
}

void Frame::reset(bool isLastTime) {
  releaseResults();
  for (size_t index = 0; index < parameters.size(); ++index) {
    const Parameter &parameter = signature.parameters[index];
    if (!isFirstTime && !parameter.written && !parameter.isRelation())
      continue;
    if (!isFirstTime)
      release(index);
    if (parameter.isGraph())
      parameters[index] =
          reinterpret_cast<gm_word>(static_cast<gm_graph *>(graphs[index]));
    else if (parameter.isProperty())
      parameters[index] = makeProperty(index);
    else if (parameter.isRelation())
      parameters[index] = makeRelation(parameter.type);
    else
      parameters[index] =
          parseArgument(parameter, *invocation.arguments[index], graphs);
    if (isLastTime || !parameter.written)
      columns[index].reset();
  }
  isFirstTime = false;
}

OutputTable Frame::tableOf(size_t graph, gm_type key) const {
  OutputTable table{*graphs[graph], key, {}};
  bool isDerived = graph > parameters.size();
  const std::vector<gm_word> &handles = isDerived ? results : parameters;
  for (size_t index = 0; index < handles.size(); ++index) {
    const Parameter &parameter =
        (isDerived ? signature.results : signature.parameters)[index];
    const Type &type = parameter.type;
    if (!parameter.isProperty() || !parameter.written ||
        type.key().graph != graph || type.key().word != key)
      continue;
    auto cells = [this, &value = type.value(), handle = handles[index]](
                     const RowBatch &rows, Syntax syntax) {
      if (value.kind == Type::Kind::Vector)
        return formatVectors(value.key().word,
                             *reinterpret_cast<gm_property *>(handle),
                             rows.indices, syntax);
      std::vector<gm_word> words(rows.indices.size());
      for (size_t i = 0; i < words.size(); ++i)
        words[i] =
            value.kind == Type::Kind::Collection
                ? reinterpret_cast<gm_word>(
                      gm_table_element(reinterpret_cast<gm_table *>(handle),
                                       rows.elements[i], ""))
                : loadWord(value.word,
                           reinterpret_cast<gm_property *>(handle)->values,
                           rows.indices[i]);
      return formatValues(value, words, graphs, syntax);
    };
    table.columns.push_back({parameter.name, cells});
  }
  return table;
}

RelationOutput Frame::rowsOf(size_t index) const {
  return {signature.parameters[index].type,
          reinterpret_cast<gm_relation *>(parameters[index])->sorted, graphs};
}

} // namespace gm::rt
