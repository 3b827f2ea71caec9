//===- Relaxation.h - Rounds that converge in any order ---------*- C++ -*-===//
//
// In a relaxation, each round's flagged nodes offer values to others by one
// selecting reduction, and those that improve are flagged for the next. If a
// better value never leads to a worse offer, the rounds end at the least fixed
// point, and so does any other order that gives every improved node its turn.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_H

#include "gm/Analysis/Statements.h"

namespace gm::graph {

struct Obstacle {
  mlir::Operation *op;
  std::string why;
};

struct Relaxation {
  /// Null unless the loop makes offers along with a flag, under a filter.
  static std::optional<Relaxation> find(mlir::scf::WhileOp rounds);
  /// Why the order may matter, if it may.
  std::optional<Obstacle> prove();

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
  /// Whether a node offers all its neighbours the same.
  bool isUniform = true;

private:
  std::optional<Obstacle> proveMonotone();
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_H
