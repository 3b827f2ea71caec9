//===- Types.cpp - Green-Marl's types -------------------------------------===//

#include "GreenMarl/Types.h"

#include "GreenMarl/AST.h"

namespace gm::greenmarl {

const Type *TypeTable::get(const Type &type) {
  for (const Type *part : {type.key, type.value})
    if (part && part->is(Type::Invalid))
      return part;
  return &*types.insert(type).first;
}

std::string Type::str(bool withGraphs) const {
  auto bound = [&](const std::string &name, const Type *element) {
    return withGraphs ? name + "(" + element->graph->name.str() + ")" : name;
  };
  switch (kind) {
  case Invalid:
  case Void:
    return "no value";
  case Bool:
    return "Bool";
  case Int:
    return "Int";
  case Long:
    return "Long";
  case Float:
    return "Float";
  case Double:
    return "Double";
  case String:
    return "String";
  case Node:
    return bound("Node", this);
  case Edge:
    return bound("Edge", this);
  case Graph:
    return graph->isUndirected ? "UGraph" : "Graph";
  case Property:
    return bound(key->str() + "_Prop<" + value->str(withGraphs) + ">", key);
  case Set:
    return bound(key->str() + "_Set", key);
  case Order:
    return bound(key->str() + "_Order", key);
  case Seq:
    if (key->isScalar() && !key->isElement())
      return "Seq<" + key->str() + ">";
    return key->isElement() ? bound(key->str() + "_Seq", key)
                            : "Collection<" + key->str(withGraphs) + ">";
  case Map:
    return "Map<" + key->str(withGraphs) + ", " + value->str(withGraphs) + ">";
  case Vector:
    return "Vect<" + key->str() + ">";
  case Table: {
    std::string text = "Table<";
    for (const Type *rest = this; rest; rest = rest->value)
      text += rest->key->str(withGraphs) + (rest->value ? ", " : ">");
    return text;
  }
  case Infinity:
    return "INF";
  case Nil:
    return "NIL";
  case Foreign:
    return "foreign code";
  }
  llvm_unreachable("unknown type");
}

} // namespace gm::greenmarl
