//===- Builtins.cpp - The built-in functions and methods ------------------===//

#include "GreenMarl/Builtins.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace gm::greenmarl {

constexpr unsigned kFree = 1U << Type::Void;
constexpr unsigned kGraph = 1U << Type::Graph;
constexpr unsigned kNode = 1U << Type::Node;
constexpr unsigned kEdge = 1U << Type::Edge;
constexpr unsigned kString = 1U << Type::String;
constexpr unsigned kSet = 1U << Type::Set;
constexpr unsigned kOrdered = 1U << Type::Order | 1U << Type::Seq;
constexpr unsigned kMap = 1U << Type::Map;
constexpr unsigned kProperty = 1U << Type::Property;
constexpr unsigned kVector = 1U << Type::Vector;
constexpr unsigned kTable = 1U << Type::Table;

using enum Slot;
using B = Builtin;

// clang-format off
static constexpr BuiltinInfo kBuiltins[] = {
  {kFree, "Uniform", B::Uniform, Double},
  {kFree, "Rand", B::Rand, Int},
  {kFree, "Rand", B::Rand, Long, {Long}},
  {kFree, "Log", B::Log, Double, {Double}},
  {kFree, "Exp", B::Exp, Double, {Double}},
  {kFree, "Pow", B::Pow, Double, {Double, Double}},
  {kFree, "Sqrt", B::Sqrt, Double, {Double}},

  {kGraph, "NumNodes", B::NumNodes, Int},
  {kGraph, "NumEdges", B::NumEdges, Int},
  {kGraph, "PickRandom", B::PickRandom, Node},

  {kProperty, "IsGiven", B::IsGiven, Bool},
  {kVector, "Length Size", B::Lanes, Int},

  // The checker has a rule of its own for each of these.
  {kFree, "Abs", B::Abs, None},
  {kFree | kNode, "CurrentBFSLevel CurrentLevel", B::CurrentLevel, None},
  {kFree | kNode, "BFSParentNode ParentNode", B::ParentNode, None},
  {kFree | kNode, "BFSParentEdge ParentEdge", B::ParentEdge, None},
  {kGraph, "Filter", B::Filter, None},
  {kGraph, "Simple", B::Simple, None},
  {kGraph, "Undirected", B::Undirected, None},
  {kGraph, "Contract", B::Contract, None},
  {kGraph, "NodeOf", B::NodeOf, None},
  {kProperty, "Evaluate", B::Evaluate, None},
  {kTable, "Add", B::AddRow, None, {}, Change::Grow},

  {kNode, "Degree OutDegree NumNbrs NumOutNbrs", B::OutDegree, Int},
  {kNode, "InDegree NumInNbrs", B::InDegree, Int},
  {kNode, "HasEdgeTo", B::HasEdgeTo, Bool, {Node}},
  {kNode, "HasEdgeFrom IsNbrFrom", B::HasEdgeFrom, Bool, {Node}},
  {kNode, "PickRandomNbr", B::PickRandomNbr, Node},
  {kNode, "ToEdge Edge", B::ToEdge, Edge},

  {kEdge, "FromNode", B::FromNode, Node},
  {kEdge, "ToNode", B::ToNode, Node},

  {kString, "Length", B::Length, Int},
  {kString, "Contains", B::Contains, Bool, {String}},
  {kString, "BeginsWith", B::BeginsWith, Bool, {String}},
  {kString, "EndsWith", B::EndsWith, Bool, {String}},
  {kString, "Equals", B::Equals, Bool, {String, Bool}},

  {kSet | kOrdered | kMap, "Size", B::Size, Int},
  {kSet | kOrdered | kMap, "Clear", B::Clear, None, {}, Change::Shrink},
  {kSet | kOrdered, "Has", B::Has, Bool, {Key}},

  {kSet, "Add", B::PushBack, None, {Key}, Change::Grow},
  {kSet, "Add Union", B::Append, None, {Self}, Change::Grow},
  {kSet | kMap, "Remove", B::Remove, None, {Key}, Change::Shrink},
  {kSet, "Remove", B::Subtract, None, {Self}, Change::Shrink},
  {kSet, "Intersect", B::Intersect, None, {Self}, Change::Reshape},
  {kSet, "Complement", B::Complement, None, {Self}, Change::Reshape},
  {kSet, "IsSubsetOf", B::IsSubsetOf, Bool, {Self}},

  {kOrdered, "Front", B::Front, Key},
  {kOrdered, "Back", B::Back, Key},
  {kOrdered, "PushBack Push", B::PushBack, None, {Key}, Change::Grow},
  {kOrdered, "PushBack Push", B::Append, None, {Self}, Change::Grow},
  {kOrdered, "PushFront", B::PushFront, None, {Key}, Change::Grow},
  {kOrdered, "PushFront", B::Prepend, None, {Self}, Change::Grow},
  {kOrdered, "PopFront Pop", B::PopFront, Key, {}, Change::Reshape},
  {kOrdered, "PopBack", B::PopBack, Key, {}, Change::Reshape},

  {kMap, "HasKey", B::Has, Bool, {Key}},
  {kMap, "GetMinKey", B::MinKey, Key},
  {kMap, "GetMaxKey", B::MaxKey, Key},
  {kMap, "GetMinValue", B::MinValue, Value},
  {kMap, "GetMaxValue", B::MaxValue, Value},
  {kMap, "HasMinValue", B::HasMinValue, Bool, {Key}},
  {kMap, "HasMaxValue", B::HasMaxValue, Bool, {Key}},
  {kMap, "MAP_REMOVE_MIN", B::RemoveMin, None, {}, Change::Reshape},
  {kMap, "MAP_REMOVE_MAX", B::RemoveMax, None, {}, Change::Reshape},
};
// clang-format on

bool isSpellingOf(StringRef name, StringRef classic) {
  return toUpper(name.front()) == classic.front() &&
         name.drop_front() == classic.drop_front();
}

SmallVector<const BuiltinInfo *> findBuiltins(Type::Kind receiver,
                                              StringRef name) {
  SmallVector<const BuiltinInfo *> found;
  for (const BuiltinInfo &info : kBuiltins)
    if (info.receivers & 1U << receiver)
      for (StringRef classic : split(info.names, ' '))
        if (isSpellingOf(name, classic))
          found.push_back(&info);
  return found;
}

const BuiltinInfo &getBuiltin(Builtin id) {
  return *find_if(kBuiltins,
                  [&](const BuiltinInfo &info) { return info.id == id; });
}

SmallVector<StringRef> listBuiltins(Type::Kind receiver) {
  SmallVector<StringRef> names;
  for (const BuiltinInfo &info : kBuiltins)
    if (info.receivers & 1U << receiver)
      info.names.split(names, ' ');
  return names;
}

} // namespace gm::greenmarl
