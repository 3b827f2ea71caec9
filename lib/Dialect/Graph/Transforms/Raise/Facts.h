//===- Facts.h - What can be proved about a traversal -----------*- C++ -*-===//
//
// `raise-loops` records the outcome of each proof on the op. A pass that
// applies a schedule takes the details that it needs from the same proof, so a
// fact that was edited into the IR cannot make it miscompile.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RAISE_FACTS_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RAISE_FACTS_H

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Support/Slice.h"

namespace gm::graph {

struct Obstacle {
  mlir::Operation *op;
  /// A clause that can follow "because".
  std::string why;
};
/// Empty if the fact holds.
using Verdict = std::optional<Obstacle>;

//===----------------------------------------------------------------------===//
// `listable`
//===----------------------------------------------------------------------===//

/// The flags, and all that they are swapped with.
llvm::SetVector<mlir::Value> getSwapGroup(mlir::Value flags);

/// Whether this use of flags, by an update, can only make one true.
bool onlySets(mlir::OpOperand &use);

/// The loop that gives every node a new flag by this use, or null.
ParallelLoop getOverwriter(mlir::OpOperand &use);

/// Whether the flags that filter `loop` can become a `graph.frontier`.
Verdict proveListable(mlir::Value flags, mlir::Operation *loop);
Verdict proveListable(TraverseOp loop);

//===----------------------------------------------------------------------===//
// `pushes`, `reversible`, `idempotent` and `gathers`
//===----------------------------------------------------------------------===//

/// A parallel loop over the edges of a traversal's node.
struct EdgeLoop {
  ForeachOp loop;
  Direction direction;
  /// Null if the loop does not ask for it.
  mlir::Value farEnd;
};

/// Those that no other loop in the traversal is around.
llvm::SmallVector<EdgeLoop> getEdgeLoops(TraverseOp loop);

bool updatesFarEnds(TraverseOp loop);
Verdict proveReversible(TraverseOp loop);

/// Whether the loop reduces numbers that it reads, and so could use tiles.
bool isReduction(const EdgeLoop &edges);
/// For such a loop: whether its terms can be taken ahead of the traversal.
Verdict proveGather(TraverseOp loop, const EdgeLoop &edges);
/// Whether a push does nothing but send each node's own numbers along all of
/// its edges, so that its pull is such a loop.
Verdict proveScatter(TraverseOp loop);

/// The proof that all that matters to a node is whether some member of the
/// frontier points at it. That holds if what a member does along an edge
/// depends only on the far end, and doing it twice is the same as once.
class Idempotence {
public:
  explicit Idempotence(TraverseOp loop) : loop(loop), footprint(loop) {}
  Verdict prove();

  /// What can be computed from the member alone, or from a far end alone.
  Slicer ofMember();
  Slicer ofFarEnd(const EdgeLoop &edges, bool mayReadChanging);

  /// Values that do depend on the member. One edge stands for all only in a
  /// round where the members agree on them.
  llvm::SetVector<mlir::Value> offers;
  /// The edge loops in which an update stores the member itself.
  llvm::SmallPtrSet<mlir::Operation *, 2> namingMember;

private:
  mlir::Operation *findObstacle(const EdgeLoop &edges, mlir::Block &block);
  bool allows(const EdgeLoop &edges, UpdateOpInterface update);

  TraverseOp loop;
  Footprint footprint;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RAISE_FACTS_H
