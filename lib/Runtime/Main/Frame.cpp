//===- Frame.cpp - The parameters of a run, as words ----------------------===//

#include "Frame.h"
#include "../Collections/Relation.h"

#include "gm/Runtime/Execution/Execution.h"
#include "gm/Runtime/IO/Text.h"

namespace gm::rt {

Frame::Frame(const Signature &signature, const ArgumentTexts &arguments,
             Inputs given)
    : signature(signature), graphs(given.graphs),
      parameters(signature.parameters.size()),
      results(signature.results.size()), arguments(arguments),
      inputs(std::move(given)) {
  // Without a graph, a node can only be NIL.
  for (Graph *&graph : graphs)
    if (!graph)
      graph = static_cast<Graph *>(gm_empty_graph());
}

Frame::~Frame() {
  // Freeing windows is collective, and other ranks may not be failing.
  if (std::uncaught_exceptions() != 0)
    return;
  releaseResults();
  for (size_t index = 0; index < parameters.size() && !isFirstTime; ++index)
    release(index);
}

int64_t Frame::lengthOf(const Parameter &parameter) const {
  const std::string &text = parameter.type.value().length;
  std::optional<size_t> index = signature.find(text);
  int64_t length = index ? parseArgument(signature.parameters[*index],
                                         *arguments[*index], graphs)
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
    property->is_omitted = !arguments[index];
  gm_word made = table ? reinterpret_cast<gm_word>(table)
                       : reinterpret_cast<gm_word>(property);
  if (inputs.columns[index])
    storeColumn(type, made, *inputs.columns[index], graphs);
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
      parameters[index] = parseArgument(parameter, *arguments[index], graphs);
    if (isLastTime || !parameter.written)
      inputs.columns[index].reset();
  }
  isFirstTime = false;
}

bool TopRows::mayTake(const std::string &name, const Type &type) const {
  return count != 0 && type.kind == Type::Kind::Scalar &&
         type.word <= GM_DOUBLE &&
         (column.empty() || lowerCase(column) == lowerCase(name));
}

std::vector<std::pair<const Parameter *, gm_word>>
Frame::writtenProperties(size_t graph, gm_type key) const {
  std::vector<std::pair<const Parameter *, gm_word>> written;
  bool isDerived = graph > parameters.size();
  const std::vector<gm_word> &handles = isDerived ? results : parameters;
  for (size_t index = 0; index < handles.size(); ++index) {
    const Parameter &parameter =
        (isDerived ? signature.results : signature.parameters)[index];
    if (parameter.isProperty() && parameter.written &&
        parameter.type.key().graph == graph && parameter.type.key().word == key)
      written.emplace_back(&parameter, handles[index]);
  }
  return written;
}

bool Frame::writes(size_t graph, gm_type key) const {
  return !writtenProperties(graph, key).empty();
}

OutputTable Frame::tableOf(size_t graph, gm_type key,
                           const TopRows &top) const {
  OutputTable table(*graphs[graph], key);
  if (key == GM_EDGE && inputs.inputRows.contains(graph))
    table.followInput(inputs.inputRows.at(graph));
  for (bool hasOrder = false;
       const auto &[parameter, handle] : writtenProperties(graph, key)) {
    const Type &value = parameter->type.value();
    if (top.mayTake(parameter->name, value) && !std::exchange(hasOrder, true))
      table.keepTop(top.count, table.columns.size(), top.ascending);
    table.add({parameter->name,
               [this, &value, property = handle](const RowBatch &rows) {
                 return seriesOfProperty(value, property, rows, graphs);
               }});
  }
  return table;
}

OutputTable Frame::rowsOf(size_t index, const TopRows &top) const {
  const Type &type = signature.parameters[index].type;
  const std::vector<gm_word> &words =
      reinterpret_cast<gm_relation *>(parameters[index])->sorted;
  OutputTable table(std::ssize(words) / std::ssize(type.parts));
  bool hasOrder = false;
  for (size_t column = 0; column < type.parts.size(); ++column) {
    if (top.mayTake(type.names[column], type.parts[column]) &&
        !std::exchange(hasOrder, true))
      table.keepTop(top.count, column, top.ascending);
    table.add({type.names[column],
               [this, &type, &words, column](const RowBatch &rows) {
                 std::vector<gm_word> own(rows.indices.size());
                 for (size_t i = 0; i < own.size(); ++i)
                   own[i] = words[rows.indices[i] * type.parts.size() + column];
                 return seriesOf(type.parts[column], std::move(own), graphs);
               }});
  }
  return table;
}

std::vector<std::pair<const Parameter *, gm_word>> Frame::values() const {
  std::vector<std::pair<const Parameter *, gm_word>> all;
  for (size_t index = 0; index < results.size(); ++index)
    if (const Parameter &result = signature.results[index];
        !result.isGraph() && !result.isProperty())
      all.emplace_back(&result, results[index]);
  for (size_t index = 0; index < parameters.size(); ++index)
    if (const Parameter &parameter = signature.parameters[index];
        parameter.type.kind == Type::Kind::Collection && parameter.written)
      all.emplace_back(&parameter, parameters[index]);
  return all;
}

} // namespace gm::rt
