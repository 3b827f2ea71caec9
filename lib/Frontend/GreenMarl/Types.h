//===- Types.h - Green-Marl's types -----------------------------*- C++ -*-===//
//
// Types are interned, so equal types have equal addresses. A node or an edge
// type includes its graph; other types belong to a graph through their parts.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_TYPES_H
#define GM_FRONTEND_GREENMARL_TYPES_H

#include <compare>
#include <set>
#include <string>

namespace gm::greenmarl {

struct Symbol;

struct Type {
  enum Kind {
    /// That of an expression with a reported error. It fits everywhere.
    Invalid,
    Void,
    Bool,
    // Numbers, each of which converts without a cast to those after it.
    Int,
    Long,
    Float,
    Double,
    String,
    Node,
    Edge,
    Graph,
    Property,
    Set,
    Order,
    /// Also `Collection<...>`, which is a sequence of collections.
    Seq,
    Map,
    /// Of numbers. Its length is no part of the type.
    Vector,
    /// `key` is its first column, and `value` a table of the others, or null.
    Table,
    // These three take a proper type from where they are used.
    Infinity,
    Nil,
    Foreign,
  };

  Kind kind = Invalid;
  /// Of a node or an edge. A graph's type names the graph itself.
  const Symbol *graph = nullptr;
  /// The key of a property or a map, or the item of a collection or a vector.
  const Type *key = nullptr;
  const Type *value = nullptr;

  auto operator<=>(const Type &) const = default;

  bool is(Kind other) const { return kind == other; }
  bool isInteger() const { return kind == Int || kind == Long; }
  bool isReal() const { return kind == Float || kind == Double; }
  bool isNumber() const { return isInteger() || isReal(); }
  bool isElement() const { return kind == Node || kind == Edge; }
  bool isScalar() const { return kind >= Bool && kind <= Edge; }
  bool isCollection() const { return kind >= Set && kind <= Seq; }
  bool isContainer() const { return isCollection() || kind == Map; }
  /// The type of its values if it is a property, and else itself.
  const Type *held() const { return kind == Property ? value : this; }
  bool isOpen() const { return kind >= Infinity; }

  /// As a user writes it.
  std::string str(bool withGraphs = false) const;
};

class TypeTable {
public:
  /// A type with an invalid part is itself invalid.
  const Type *get(const Type &type);
  const Type *get(Type::Kind kind, const Symbol *graph = nullptr) {
    return get(Type{kind, graph});
  }

private:
  std::set<Type> types;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_TYPES_H
