//===- Builtins.h - The built-in functions and methods ----------*- C++ -*-===//

#ifndef GM_FRONTEND_GREENMARL_BUILTINS_H
#define GM_FRONTEND_GREENMARL_BUILTINS_H

#include "GreenMarl/Types.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"

#include <array>

namespace gm::greenmarl {

// clang-format off
enum class Builtin {
  Uniform, Rand, Log, Exp, Pow, Sqrt,
  Abs, CurrentLevel, ParentNode, ParentEdge,
  NumNodes, NumEdges, PickRandom, Filter, Simple, Undirected, Contract, NodeOf,
  IsGiven, Evaluate, Lanes, AddRow,
  OutDegree, InDegree, HasEdgeTo, HasEdgeFrom, PickRandomNbr, ToEdge,
  FromNode, ToNode,
  Length, Contains, BeginsWith, EndsWith, Equals,
  // Those of collections and maps, from here to the end.
  Size, Has, IsSubsetOf, Front, Back, PushBack, PushFront, Append, Prepend,
  PopBack, PopFront, Remove, Subtract, Intersect, Complement, Clear,
  MinKey, MaxKey, MinValue, MaxValue, HasMinValue, HasMaxValue, RemoveMin,
  RemoveMax,
};
// clang-format on

/// What a method does to its receiver. These are the specification's classes of
/// operations, but for `Reshape`, whose result depends on the order of calls.
enum class Change { None, Grow, Shrink, Reshape };

/// A type in a signature, which may depend on the receiver.
enum class Slot {
  None,
  Bool,
  Int,
  Long,
  Double,
  String,
  Node,
  Edge,
  Key,
  Value,
  Self
};

struct BuiltinInfo {
  /// A bit for each kind of receiver; `Type::Void` stands for none.
  unsigned receivers;
  /// Synonyms, with spaces between them.
  llvm::StringLiteral names;
  Builtin id;
  Slot result;
  std::array<Slot, 2> parameters = {};
  Change change = Change::None;

  unsigned getArity() const {
    return (parameters[0] != Slot::None) + (parameters[1] != Slot::None);
  }
};

/// Whether `name` is `classic`, or its PGX spelling with a small first letter.
bool isSpellingOf(llvm::StringRef name, llvm::StringRef classic);

/// The overloads with a name.
llvm::SmallVector<const BuiltinInfo *> findBuiltins(Type::Kind receiver,
                                                    llvm::StringRef name);

const BuiltinInfo &getBuiltin(Builtin id);

llvm::SmallVector<llvm::StringRef> listBuiltins(Type::Kind receiver);

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_BUILTINS_H
