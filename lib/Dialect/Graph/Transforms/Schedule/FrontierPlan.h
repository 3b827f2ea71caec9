//===- FrontierPlan.h - Work follows change ---------------------*- C++ -*-===//
//
// An iteration whose inputs are as they were would only store what is there
// already. So a repeated loop over all nodes need visit only those that are
// *due*: where an element that it uses has changed, at the node or at a
// neighbour. This is change propagation (Acar, 2005), with a frontier for each
// loop, and it leaves the rounds and their values as they were.
//
// Invariant: a node that is neither due for a loop nor beside one of that
// loop's changed nodes would change nothing if the loop visited it first.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERPLAN_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERPLAN_H

#include "Dependences.h"

namespace gm::graph {

/// A loop that is to visit only its due nodes.
struct Follower {
  Dependences uses;
  mlir::Value due = nullptr;
  /// By the direction in which the loop reads: the changed nodes whose
  /// neighbours are not yet marked as due.
  mlir::Value changed[2] = {};
};

class FrontierPlan {
public:
  FrontierPlan(mlir::Operation *rounds, llvm::ArrayRef<ParallelLoop> scans)
      : rounds(rounds), scans(scans) {}
  Verdict plan();
  void rewrite(int64_t pullPercent);

  llvm::SmallVector<Follower, 0> followers;
  /// Why the other scans stay as they are.
  llvm::SmallVector<Obstacle> leftOut;

private:
  /// The frontiers that a change of `property` adds its node to. A loop need
  /// not repeat a store that it has just made itself.
  Values getTargets(mlir::Value property, mlir::Operation *owner = nullptr);
  void mark(Writer &b, mlir::ValueRange targets, mlir::Value node);
  void markMembers(Writer b, mlir::Value frontier, mlir::ValueRange targets);
  void watchOwn(ParallelLoop loop, mlir::Value property);
  void watchLoop(ParallelLoop loop);
  void watchSequential(mlir::Operation *op);
  void keepShares(ForeachOp query);
  void restrict(Follower &follower, int64_t pullPercent);

  mlir::Operation *rounds;
  llvm::ArrayRef<ParallelLoop> scans;
  llvm::SetVector<mlir::Value> followed;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_FRONTIERPLAN_H
