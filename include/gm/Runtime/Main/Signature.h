//===- Signature.h - What a compiled procedure takes and gives --*- C++ -*-===//
//
// docs/architecture.md has the schema of the JSON.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_MAIN_SIGNATURE_H
#define GM_RUNTIME_MAIN_SIGNATURE_H

#include "gm/Runtime/Graph/Graph.h"

#include <optional>
#include <string>

namespace gm::rt {

struct Type {
  enum class Kind { Scalar, Collection, Property, Graph, Vector, Relation };

  /// As Green-Marl spells it.
  std::string spelling() const;
  /// Whether a value of it is or holds a `scalar`.
  bool holds(gm_type scalar) const;
  bool isMap() const {
    return kind == Kind::Collection && collection == GM_MAP;
  }

  /// The item of a collection or a vector, or the key of a map or a property.
  const Type &key() const { return parts.front(); }
  const Type &value() const { return parts.back(); }

  Kind kind = Kind::Scalar;
  /// How a word holds it.
  gm_type word = GM_COLLECTION;
  gm_collection_kind collection = GM_SEQ;
  /// Of a node or an edge: the index of its graph in `Graphs`.
  size_t graph = 0;
  bool undirected = false;
  std::vector<Type> parts;
  /// Of a relation's columns, which are its parts.
  std::vector<std::string> names;
  /// Of a vector: a number, or the name of a parameter.
  std::string length;
};

struct Parameter {
  bool isGraph() const { return type.kind == Type::Kind::Graph; }
  bool isProperty() const { return type.kind == Type::Kind::Property; }
  bool isRelation() const { return type.kind == Type::Kind::Relation; }

  std::string name;
  Type type;
  bool read = false;
  bool written = false;
  /// Of a graph; or what a property adds to those, where it is given.
  GraphNeeds needs;
  /// As a user would type it.
  std::optional<std::string> fallback;
};

struct Signature {
  /// Throws `InputError` if it is malformed, or from another version.
  static Signature parse(std::string_view json);

  /// The number of the parameter or of the result that is a graph, or nothing.
  std::optional<size_t> find(std::string_view name) const;
  /// The first graph parameter, if there is one.
  std::optional<size_t> firstGraph() const;
  /// Whether edges go in or come out as values, or with written properties.
  bool mentionsEdges() const;
  /// Graphs are numbered as the parameters, with a spare number after those,
  /// and then as the results. This is what has a number, or null for the spare
  /// one.
  const Parameter *numbered(size_t index) const;
  size_t numberOfResult(size_t index) const {
    return parameters.size() + 1 + index;
  }
  size_t numNumbers() const { return numberOfResult(results.size()); }

  std::string name, doc;
  std::vector<std::string> strings;
  /// A rank looks only into the strings that it was given.
  bool spreadsStrings = false;
  std::vector<Parameter> parameters;
  std::vector<Parameter> results;
  /// How many loops can be saved, and where and why others cannot.
  int checkpointLoops = 0;
  std::vector<std::pair<std::string, std::string>> checkpointObstacles;
};

} // namespace gm::rt

#endif // GM_RUNTIME_MAIN_SIGNATURE_H
