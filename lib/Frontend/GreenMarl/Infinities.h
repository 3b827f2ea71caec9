//===- Infinities.h - Which integers may be infinite ------------*- C++ -*-===//
//
// An integer's +INF and -INF are its type's extremes. A hash may have those
// bits by chance, so a sum looks for them only in the terms that an infinity
// can reach: from `INF`, an input, a real or foreign code, through assignments,
// calls, sums and choices. A product, a quotient or a remainder is finite.
//
// A finite sum that overflows wraps, unless it extends a *path*: its value
// comes from the target of a minimum or a maximum, and is offered to one. That
// sum saturates, so that a better path never gets a worse length, and the order
// in which paths are tried does not show.
//
// The analysis ignores the order of statements, and has one answer for all
// calls of a procedure.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_INFINITIES_H
#define GM_FRONTEND_GREENMARL_INFINITIES_H

#include "GreenMarl/AST.h"
#include "llvm/ADT/DenseSet.h"

namespace gm::greenmarl {

class Infinities {
public:
  /// Something that holds integers: an expression, a symbol or an assignment,
  /// and whether the keys of its map are meant.
  using Holder = std::pair<const void *, unsigned>;

  /// Finds none, for a tree that spells out its infinities as Palgol's does.
  Infinities() = default;
  Infinities(const Program &program, const Procedure &entry);

  bool mayBeInfinite(const Expr *expr) const {
    return infinite.contains({expr, 0});
  }
  bool mayBeInfinite(const Symbol *symbol) const {
    return infinite.contains({symbol, 0});
  }
  /// For a sum, or for a `+=`.
  bool extendsPath(const Expr *sum) const { return paths.contains({sum, 0}); }
  bool extendsPath(const AssignStmt *sum) const {
    return paths.contains({sum, 0});
  }

private:
  llvm::DenseSet<Holder> infinite, paths;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_INFINITIES_H
