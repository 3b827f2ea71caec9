//===- Signature.cpp - What a compiled procedure takes and gives ----------===//

#include "gm/Runtime/Main/Signature.h"

#include "gm/Runtime/Graph/Errors.h"
#include "gm/Runtime/IO/Scalars.h"
#include "gm/Runtime/IO/Text.h"

#include <nlohmann/json.hpp>

namespace gm::rt {

using Json = nlohmann::json;

/// In the order of `gm_collection_kind`.
constexpr std::array kCollectionNames{"Set", "Order", "Seq", "Map"};

std::string Type::spelling() const {
  if (kind == Kind::Scalar)
    return std::string(typeName(word));
  if (kind == Kind::Graph)
    return undirected ? "UGraph" : "Graph";
  if (kind == Kind::Property)
    return concat(key().spelling(), "_Prop<", value().spelling(), '>');
  if (kind == Kind::Vector)
    return concat("Vect<", key().spelling(), ">[", length, ']');
  if (kind == Kind::Relation) {
    std::vector<std::string> columns = names;
    for (size_t i = 0; i < parts.size(); ++i)
      columns[i] += ": " + parts[i].spelling();
    return concat("Table<", listOf(columns, ", "), '>');
  }
  if (isMap())
    return concat("Map<", key().spelling(), ", ", value().spelling(), '>');
  if (key().kind == Kind::Collection)
    return concat("Collection<", key().spelling(), '>');
  return concat(key().spelling(), '_', kCollectionNames[collection]);
}

bool Type::holds(gm_type scalar) const {
  if (kind == Kind::Property)
    return value().holds(scalar);
  return word == scalar ||
         std::any_of(parts.begin(), parts.end(),
                     [&](const Type &part) { return part.holds(scalar); });
}

namespace {
struct GraphNumbers {
  size_t usual, numParameters;
};
} // namespace

static Type parseType(const Json &json, GraphNumbers graphs) {
  Type type;
  std::string kind = json.at("kind");
  for (const char *part : {"item", "key", "value"})
    if (json.contains(part))
      type.parts.push_back(parseType(json[part], graphs));
  for (const Json &column : json.value("columns", Json())) {
    type.names.push_back(column.at("name"));
    type.parts.push_back(parseType(column.at("type"), graphs));
  }
  bool hasGraph = json.contains("graph") && json["graph"].is_number_unsigned();
  type.graph = hasGraph ? json["graph"].get<size_t>() : graphs.usual;
  type.graph += hasGraph && type.graph >= graphs.numParameters;
  type.undirected = json.value("undirected", false);
  type.length = json.value("length", "");
  using enum Type::Kind;
  for (auto [name, known] : {std::pair("graph", Graph),
                             {"property", Property},
                             {"vector", Vector},
                             {"relation", Relation}})
    if (kind == name) {
      type.kind = known;
      return type;
    }
  for (int word = GM_BOOL; word < GM_COLLECTION; ++word) {
    if (kind == lowerCase(typeName(static_cast<gm_type>(word)))) {
      type.word = static_cast<gm_type>(word);
      return type;
    }
  }
  for (size_t index = 0; index < kCollectionNames.size(); ++index) {
    if (kind == lowerCase(kCollectionNames[index])) {
      type.kind = Type::Kind::Collection;
      type.collection = static_cast<gm_collection_kind>(index);
      return type;
    }
  }
  throw InputError(concat("the program has the unknown type ", quote(kind)));
}

static GraphNeeds parseNeeds(const Json &names) {
  GraphNeeds needs;
  for (const Json &name : names) {
    const auto *known =
        std::find_if(kNamedNeeds.begin(), kNamedNeeds.end(), [&](auto named) {
          return name.get<std::string>() == named.first;
        });
    if (known == kNamedNeeds.end())
      throw InputError(
          concat("the program has the unknown need ", name.dump()));
    needs.*known->second = true;
  }
  return needs;
}

static std::vector<Parameter> parseList(const Json &list, GraphNumbers graphs) {
  std::vector<Parameter> parameters;
  for (const Json &json : list) {
    parameters.push_back(
        {json.at("name"), parseType(json.at("type"), graphs),
         json.value("read", false), json.value("written", false),
         parseNeeds(json.value("needs", Json::array())), std::nullopt});
    if (json.contains("default"))
      parameters.back().fallback = json["default"];
  }
  return parameters;
}

Signature Signature::parse(std::string_view text) {
  try {
    Json json = Json::parse(text);
    if (json.at("abi") != int{GM_ABI_VERSION})
      throw InputError("the program was compiled for another version of the "
                       "runtime; compile it again");
    Signature signature;
    signature.name = json.at("name");
    signature.strings = json.value("strings", std::vector<std::string>());
    signature.doc = json.value("doc", "");
    GraphNumbers graphs{0, json.at("parameters").size()};
    signature.parameters = parseList(json.at("parameters"), graphs);
    graphs.usual = signature.firstGraph().value_or(0);
    signature.parameters = parseList(json.at("parameters"), graphs);
    signature.results = parseList(json.value("results", Json::array()), graphs);
    signature.spreadsStrings = json.value("spreads_strings", false);
    signature.checkpointLoops = json.value("checkpoint_loops", 0);
    for (const Json &obstacle : json.value("checkpoint_obstacles", Json()))
      signature.checkpointObstacles.emplace_back(obstacle.at("where"),
                                                 obstacle.at("reason"));
    return signature;
  } catch (const Json::exception &error) {
    throw InputError(
        concat("the program's signature is malformed: ", error.what()));
  }
}

std::optional<size_t> Signature::find(std::string_view wanted) const {
  for (size_t index = 0; index < parameters.size(); ++index)
    if (parameters[index].name == wanted)
      return index;
  for (size_t index = 0; index < results.size(); ++index)
    if (results[index].isGraph() && results[index].name == wanted)
      return numberOfResult(index);
  return std::nullopt;
}

const Parameter *Signature::numbered(size_t index) const {
  if (index < parameters.size())
    return &parameters[index];
  return index == parameters.size() ? nullptr
                                    : &results[index - numberOfResult(0)];
}

bool Signature::mentionsEdges() const {
  auto mentions = [](const Parameter &each) {
    return each.type.holds(GM_EDGE) || (each.isProperty() && each.written &&
                                        each.type.key().word == GM_EDGE);
  };
  return std::any_of(parameters.begin(), parameters.end(), mentions) ||
         std::any_of(results.begin(), results.end(), mentions);
}

std::optional<size_t> Signature::firstGraph() const {
  for (size_t index = 0; index < parameters.size(); ++index)
    if (parameters[index].isGraph())
      return index;
  return std::nullopt;
}

} // namespace gm::rt
