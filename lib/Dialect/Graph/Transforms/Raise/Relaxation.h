//===- Relaxation.h - Rounds that converge in any order ---------*- C++ -*-===//
//
// In a relaxation, each round's flagged nodes offer values to others by one
// selecting reduction, and those that improve are flagged for the next. If a
// better value never leads to a worse offer, the rounds end at the least fixed
// point, and so does any other order that gives every improved node its turn.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RAISE_RELAXATION_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RAISE_RELAXATION_H

#include "Facts.h"

namespace gm::graph {

struct Relaxation {
  /// Null unless the loop makes offers along with a flag, under a filter.
  static std::optional<Relaxation> find(mlir::scf::WhileOp rounds);
  /// Whether the order of the nodes cannot be seen.
  Verdict prove();
  /// Whether a better value never makes a worse offer. `prove` includes this.
  Verdict proveMonotone();
  /// After that proof: replaces the rounds by the one form of an unordered
  /// fixed point.
  void rewrite();
  /// Whether a copy is known to equal its source when the first offers are
  /// made.
  bool startsEqual(const Assignment &copy);

  mlir::scf::WhileOp rounds;
  /// The loop that makes the offers.
  ForeachOp loop;
  Reduction kind;
  /// What the offers are reduced into, and its payload.
  Values columns;
  /// The flags that filter the loop, and those that it sets.
  mlir::Value active, improved;

  // What `prove` finds.

  /// The copies of columns that each round makes.
  llvm::SmallVector<Assignment> copies;
  /// What the offers are computed from: the first column or a copy of it.
  mlir::Value current;
  /// Conditions that hold whenever the offer that they guard improves.
  Values redundant;
  /// Stores that set `improved` under such a condition, in place of a payload.
  llvm::SmallVector<StoreOp> flagStores;
  /// The results of the rounds that are used, with their values at the end.
  llvm::SmallVector<std::pair<mlir::OpResult, int64_t>> outcome;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RAISE_RELAXATION_H
