//===- Effects.h - What a piece of a program touches ------------*- C++ -*-===//
//
// A procedure's accesses are listed in the order of its text, so those of a
// statement are a slice of the list. Handles never alias, so two accesses can
// only meet if they have the same symbol.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_EFFECTS_H
#define GM_FRONTEND_GREENMARL_EFFECTS_H

#include "GreenMarl/Phases.h"

namespace gm::greenmarl {

/// Where an element lies, seen from a node, an edge or an item.
enum class Place { Self, OutEdge, InEdge, Above, Below, Anywhere };

struct Access {
  enum Kind { Read, Write, Reduce, Defer, Grow, Shrink, Reshape };

  Kind kind;
  /// A scalar, a property, a collection or a map.
  const Symbol *symbol;
  SMLoc loc;
  /// The element is at `place` from this. Null for all of `symbol`.
  const Expr *key = nullptr;
  Place place = Place::Self;
  const AssignStmt *assignment = nullptr;
  /// That of the assignment, unless it is in a callee.
  const LoopStmt *bound = nullptr;
  /// Whether it only implements another access, and so is never reported.
  bool isImplied = false;

  Place seenFrom(const Symbol *anchor) const;
};

/// The rest take a loop's accesses to what is declared outside it.

/// Reports what breaks the rules of deferred writes and of `@`.
void checkBindings(const LoopStmt &loop, ArrayRef<Access> accesses,
                   Diagnostics &diags);

/// Reports the races of a parallel loop, and decides how it runs.
void scheduleLoop(LoopStmt &loop, ArrayRef<Access> accesses,
                  Diagnostics &diags);

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_EFFECTS_H
