//===- Model.h - What a loop does to one abstract node ----------*- C++ -*-===//
//
// An abstract interpreter that keeps a list of states. Where a comparison may
// go several ways it takes them all, and it feeds a site offers of every grade
// until no new state turns up. So the list covers whatever a real node may do.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_MODEL_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_MODEL_H

#include "Symbols.h"

namespace gm::graph {

using Bindings = llvm::SmallDenseMap<mlir::Value, Symbol, 8>;

struct NodeState {
  bool operator==(const NodeState &) const = default;

  /// The node's elements by property, and what it has given each accumulator.
  Bindings cells;
  /// SSA values.
  Bindings values;

  // What the program should find out, and the model knows from the start.

  /// The value at the start of the round: `Old`, or a flag.
  Symbol old;
  /// A site at which an offer improves that, or -1.
  int bestSite = -1;
  bool hasSeenBest = false;
  /// Whether the node makes offers in this round, and in the next.
  bool hasTurn = false, isDue = false;
};
using NodeStates = llvm::SmallVector<NodeState, 0>;

class Model {
public:
  explicit Model(Offers &offers)
      : grading(offers), o(offers), b(offers.rounds) {}

  /// Runs the spread or a pointwise loop, and leaves its accumulators' cells.
  NodeStates runLoop(ForeachOp loop, const NodeStates &states);
  /// Runs an op of sequential code that writes nothing.
  void runScalar(mlir::Operation *op);
  Symbol get(mlir::Value value) { return get(NodeState(), value); }
  /// The node's value after the round.
  Symbol getNewValue(const NodeState &state);
  Symbol flag(bool value) { return Symbol::of(b.getBoolAttr(value)); }

  Grading grading;
  Bindings scalars;
  /// The first thing that the model could not follow.
  Verdict obstacle;

private:
  /// An offer on its way to a site. Without a grade, a gate holds it back.
  struct Arrival {
    int site = -1;
    Grade grade = Grade::None;
    Symbol value = {};
  };

  void fail(mlir::Operation *op, const llvm::Twine &why);
  void add(NodeStates &states, NodeState state);
  Symbol get(const NodeState &state, mlir::Value value);
  std::optional<Symbol> getOffer(const NodeState &state, const Site &site,
                                 Grade grade);

  /// Binds `results` to what the block yields: as values, or else as cells.
  NodeStates run(mlir::Block &block, const NodeState &state,
                 mlir::ValueRange results = {}, bool areCells = false);
  void run(mlir::Operation *op, NodeState state, NodeStates &out);
  Symbol evaluate(mlir::Operation *op, const NodeState &state);
  void runComparison(mlir::Operation *op, const NodeState &state,
                     NodeStates &out);
  void reduce(mlir::Operation *op, Reduction kind, mlir::ValueRange cells,
              mlir::ValueRange operands, NodeState state, NodeStates &out);
  void runAccumulate(AccumulateOp op, NodeState state, NodeStates &out);
  void runUpdate(UpdateOpInterface op, const NodeState &state, NodeStates &out);
  void runInnerLoop(mlir::Operation *loop, NodeState state, NodeStates &out);
  /// The states after any number of offers at the given sites.
  NodeStates receive(llvm::ArrayRef<int> sites, mlir::Operation *loop,
                     const NodeState &state);
  NodeStates deliver(Arrival next, const Gate *closed, mlir::Operation *loop,
                     NodeState state);

  Offers &o;
  mlir::Builder b;
  /// The value that stands for the node in the code being run.
  mlir::Value node;
  Arrival arrival;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_MODEL_H
