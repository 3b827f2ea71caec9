//===- Inputs.cpp - What a run starts from --------------------------------===//

#include "Inputs.h"

#include "gm/Runtime/IO/Text.h"
#include "gm/Runtime/Main/CommandLine.h"

namespace gm::rt {

void completeArguments(const Signature &signature, ArgumentTexts &arguments) {
  std::vector<std::string> missing;
  for (size_t index = 0; index < arguments.size(); ++index) {
    const Parameter &parameter = signature.parameters[index];
    const Type &type = parameter.type;
    std::optional<std::string> &argument = arguments[index];
    bool isCollection = type.kind == Type::Kind::Collection;
    if (isCollection && !argument)
      argument = "";
    if (!argument && !parameter.isProperty())
      argument = parameter.fallback;
    if (!argument && type.kind == Type::Kind::Scalar)
      missing.push_back(
          concat(quote(parameter.name), " (", type.spelling(), ')'));
    if (!argument)
      continue;
    if (argument->empty() && !isCollection && type.word != GM_STRING)
      throw SharedError(concat("argument ", quote(parameter.name),
                               ": there is nothing after the '='"));
    if (!parameter.isRelation() && !parameter.isProperty())
      freeValue(type, parseArgument(parameter, *argument, {}));
  }
  if (!missing.empty())
    throw SharedError(concat(
        "missing argument", missing.size() > 1 ? "s " : " ", listOf(missing),
        "; give ", missing.size() > 1 ? "each" : "it", " as NAME=VALUE"));
}

void refuseUnknownParameter(const Signature &signature,
                            const std::string &name) {
  const std::vector<Parameter> &parameters = signature.parameters;
  std::vector<std::string> names;
  for (size_t i = 0; i < parameters.size(); ++i)
    if (i != signature.firstGraph() && parameters[i].name != "return")
      names.push_back(parameters[i].name);
  std::string hint = suggestionFor(name, names);
  if (hint.empty() && !names.empty())
    hint = "; it has " + listOf(names);
  throw SharedError(
      concat(signature.name, " has no parameter ", quote(name), hint));
}

Wishes::Wishes(const Signature &signature, const ArgumentTexts &arguments,
               size_t graph) {
  if (graph < signature.parameters.size())
    needs = signature.parameters[graph].needs;
  // An edge is named by its two ends.
  needs.outRows |= signature.mentionsEdges();
  std::vector<size_t> edgeInputs;
  for (size_t index = 0; index < signature.parameters.size(); ++index) {
    const Parameter &parameter = signature.parameters[index];
    if (!parameter.isProperty() || parameter.type.key().graph != graph)
      continue;
    if (parameter.fallback && !arguments[index])
      continue;
    const Type &value = parameter.type.value();
    ColumnRequest &request = requests.list.emplace_back();
    request.name = parameter.name;
    request.choice = arguments[index].value_or("");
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
    needs |= parameter.needs;
    writesEdges |= request.key == GM_EDGE && parameter.written;
  }
  if (edgeInputs.size() == 1)
    requests.list[edgeInputs[0]].takesWeight = true;
}

} // namespace gm::rt
