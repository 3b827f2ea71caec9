//===- Vectorizer.h - One copy of a visit for many searches -----*- C++ -*-===//
//
// A number that may differ between the searches of a batch is *varying*, and
// becomes a vector with a lane for each. All else stays as it is, so the lanes
// share the node, its edges and their loads. A branch on a varying condition
// runs both ways, each under a *mask* of the lanes that take it (as in Pharr
// and Mark's ispc, 2012). Code runs only if its mask has a lane.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_VECTORIZER_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_VECTORIZER_H

#include "Batch.h"

namespace gm::graph {

class Vectorizer {
public:
  using Value = mlir::Value;
  using Operation = mlir::Operation;

  explicit Vectorizer(int64_t width) : width(width) {}

  /// Finds what else in `op` is varying, and whether all can be vectorized.
  Verdict analyze(Operation *op);

  /// Emits the ops of a block, and gives the vectors of what it yields.
  Values emit(Writer &b, mlir::Block &block, Value mask);
  void emit(Writer &b, Operation *op, Value mask);
  /// Reduces a vector into a node's element of a vector property.
  void update(Writer &b, Reduction kind, Value property, Value node,
              Value vector, Value mask);

  mlir::VectorType typeOf(mlir::Type lane) const {
    return mlir::VectorType::get(width, lane);
  }
  /// The vector of any number or Boolean of the original.
  Value widen(Writer &b, Value original);
  /// Between vectors and their lanes, one vector after the other.
  Values pack(Writer &b, mlir::ValueRange lanes);
  Values unpack(Writer &b, mlir::ValueRange vectors);
  /// Between a mask and the low bits of an `i64`.
  Value toMask(Writer &b, Value word);
  Value toWord(Writer &b, Value mask);

  /// To be seeded with the varying inputs, and with the properties that each
  /// search has its own of. Ops that compute a seed are left out.
  llvm::DenseSet<Value> varying;
  /// The new value of each original: a vector for one that is varying.
  mlir::IRMapping mapping;
  /// For a loop over a level, or over up- or down-edges: the lanes in which an
  /// item belongs to the original's range.
  std::function<Value(Value range, Value item)> lanesOf;

private:
  Verdict analyzeOwn(Operation *op);
  Values runMasked(Writer &b, Value mask, mlir::ValueRange otherwise,
                   llvm::function_ref<Values()> code);
  Value narrow(Writer &b, Operation *loop, Value item, Value mask);
  Values emitBranch(Writer &b, mlir::scf::IfOp branch, Value mask);
  Values emitParallel(Writer &b, ForeachOp loop, Value mask);
  Values emitSequential(Writer &b, ForOp loop, Value mask);
  void emitAccumulate(Writer &b, AccumulateOp op, Value mask);
  void emitUpdate(Writer &b, Operation *op, Reduction kind, Value mask);
  Values emitArithmetic(Writer &b, Operation *op, Value mask);

  const int64_t width;
  /// The ops that cannot simply be copied.
  llvm::DenseSet<Operation *> changing;
  /// What `toMask` has made each mask from.
  llvm::DenseMap<Value, Value> words;
  /// For each accumulator, one of vectors or else one for each lane.
  llvm::DenseMap<Value, Values> accumulators;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_VECTORIZER_H
