//===- Dependences.h - What an iteration's outcome depends on ---*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_DEPENDENCES_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_DEPENDENCES_H

#include "Frontiers.h"

namespace gm::graph {

/// For a loop over all nodes that is repeated in rounds. An iteration can be
/// skipped if none of these elements has changed since it last ran, and it then
/// passed no `Repeat`.
struct Dependences {
  /// A place where an iteration does or reads what is not followed from round
  /// to round, so that it has to run again.
  struct Repeat {
    /// The op before which that is known, and whether it happens.
    mlir::Operation *place;
    mlir::Value condition;
    Obstacle cause;
    /// Whether that is something that it does, and not something that it reads.
    bool isEffect;
  };

  /// `changing` is the footprint of `rounds`. This adds ops for the conditions.
  Dependences(ParallelLoop loop, mlir::Operation *rounds,
              const Footprint &changing);

  /// Why every iteration would run again, if it would.
  Verdict findConstantRepeat() const;

  ParallelLoop loop;
  /// Only properties that the rounds write.
  llvm::SmallSetVector<mlir::Value, 4> ownReads, ownWrites, neighborReads[2];
  llvm::SmallVector<Repeat> repeats;
  /// The loop only counts, sums integers or tests its nodes. Each node's share
  /// of the result can then be kept, and needs no `Repeat`.
  bool isQuery;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SCHEDULE_DEPENDENCES_H
