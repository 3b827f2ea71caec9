//===- Loops.h - Questions about loops, and rewrites of them ----*- C++ -*-===//
//
// A "loop" here is a `graph.foreach` or a `graph.for`.
//
//===----------------------------------------------------------------------===//

#ifndef GM_SUPPORT_LOOPS_H
#define GM_SUPPORT_LOOPS_H

#include "gm/Support/Writer.h"

namespace gm {

/// All ops of one kind in `root`, outer ones first. Collecting them up front
/// leaves a pass free to rewrite as it goes.
template <typename Op>
llvm::SmallVector<Op> collect(mlir::Operation *root) {
  llvm::SmallVector<Op> ops;
  root->walk<mlir::WalkOrder::PreOrder>([&](Op op) { ops.push_back(op); });
  return ops;
}

template <typename... Ops>
bool containsOp(mlir::Operation *root) {
  return root
      ->walk([](mlir::Operation *op) {
        return llvm::isa<Ops...>(op) ? mlir::WalkResult::interrupt()
                                     : mlir::WalkResult::advance();
      })
      .wasInterrupted();
}

inline bool isDefinedInside(mlir::Value value, mlir::Operation *op) {
  return op->isAncestor(value.getParentBlock()->getParentOp());
}

inline graph::Reduction kindOf(mlir::Value accumulator) {
  return llvm::cast<graph::AccumulatorType>(accumulator.getType()).getKind();
}

/// What `normalize-zeros` made `term` from, or else `term`.
mlir::Value withSignedZero(mlir::Value term);

/// The outermost `graph.foreach` around `op`, or null.
graph::ForeachOp getOutermostForeach(mlir::Operation *op);

/// The `graph.foreach` ops that no other is around.
llvm::SmallVector<graph::ForeachOp> collectOutermost(mlir::Operation *root);

/// On a function that `spmdize` has converted.
constexpr llvm::StringLiteral kDistributedAttr = "spmd.distributed";

bool isDistributed(mlir::Operation *function);

/// Whether anything may look at `handle` after `op`, outside of it.
bool isUsedAfter(mlir::Value handle, mlir::Operation *op);

/// A node property for a pass's own use. It lives as long as the graph, so a
/// loop around its uses allocates nothing.
mlir::Value makeScratch(mlir::Value graph, mlir::Type value,
                        const llvm::Twine &name);

/// Whether a loop visits all nodes or all edges.
bool isOverWholeGraph(graph::ForeachOp loop);

/// The outermost sequential loop around `op` that `op` could move out of, if
/// `canLeave` holds for everything that it would leave; or else `op`.
mlir::Operation *
findHoistPoint(mlir::Operation *op,
               llvm::function_ref<bool(mlir::Operation *)> canLeave);

/// Runs the body of `loop` only for the items that satisfy `condition`.
void addFilter(
    mlir::Operation *loop,
    llvm::function_ref<mlir::Value(Writer &, mlir::Value)> condition);

/// Turns a loop over all edges into one over nodes and their out-edges.
void splitEdgeLoop(mlir::Operation *loop);

/// Erases the ops in `root` that have no effect and whose results are unused.
void eraseDeadOps(mlir::Operation *root);

} // namespace gm

#endif // GM_SUPPORT_LOOPS_H
