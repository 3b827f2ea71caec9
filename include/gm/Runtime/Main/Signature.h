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
  enum class Kind { Scalar, Collection, Property, Graph };

  /// As Green-Marl spells it.
  std::string spelling() const;
  /// Whether a value of it is or holds a `scalar`.
  bool holds(gm_type scalar) const;
  bool isMap() const {
    return kind == Kind::Collection && collection == GM_MAP;
  }

  /// A collection's item, or the key of a map or a property.
  const Type &key() const { return parts.front(); }
  const Type &value() const { return parts.back(); }

  Kind kind = Kind::Scalar;
  /// How a word holds it.
  gm_type word = GM_COLLECTION;
  gm_collection_kind collection = GM_SEQ;
  /// Of a node or an edge: the index of its graph among the parameters.
  size_t graph = 0;
  bool undirected = false;
  std::vector<Type> parts;
};

struct Parameter {
  bool isGraph() const { return type.kind == Type::Kind::Graph; }
  bool isProperty() const { return type.kind == Type::Kind::Property; }

  std::string name;
  Type type;
  bool read = false;
  bool written = false;
  GraphNeeds needs;
};

struct Signature {
  /// Throws `InputError` if it is malformed, or from another version.
  static Signature parse(std::string_view json);

  /// The index of the parameter, or nothing.
  std::optional<size_t> find(std::string_view name) const;
  /// The first graph parameter, if there is one.
  std::optional<size_t> firstGraph() const;
  /// Whether edges go in or come out as values, or with written properties.
  bool mentionsEdges() const;

  std::string name;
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
