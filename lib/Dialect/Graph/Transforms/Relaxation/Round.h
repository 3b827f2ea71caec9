//===- Round.h - One round, for all abstract nodes --------------*- C++ -*-===//
//
// In a *busy* round some node improves, and in a *quiet* one none does. That is
// all that the sequential code between the loops can learn from their results.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUND_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUND_H

#include "Model.h"

namespace gm::graph {

/// Runs from the start of the region that has the spread, and from all states
/// that the relaxation's invariant allows.
class Round {
public:
  Round(Relaxation &relaxation, bool isBusy);

  /// What holds at every node now.
  Holding describeHolding(mlir::Value property);
  bool satisfies(mlir::Value property, const Holding &holding);
  void fail(mlir::Operation *op, const llvm::Twine &why) {
    if (!model.obstacle)
      model.obstacle = Obstacle{op, why.str()};
  }
  template <typename Test>
  bool everywhere(Test test) {
    return llvm::all_of(states, test);
  }

  Model model;
  NodeStates states;

private:
  void start();
  void run(mlir::Block &block, mlir::ValueRange results = {});
  void runLoop(ForeachOp loop);
  Symbol combine(ForeachOp loop, mlir::BlockArgument accumulator);
  void runCondition(mlir::scf::ConditionOp condition);

  Relaxation &r;
  Offers &o;
  bool isBusy;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUND_H
