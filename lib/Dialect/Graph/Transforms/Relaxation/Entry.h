//===- Entry.h - What must hold before a worklist takes over ----*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ENTRY_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ENTRY_H

#include "Relaxation.h"

namespace gm::graph {

/// Builds a test of one node.
using NodeTest = std::function<mlir::Value(Writer &, mlir::Value)>;

/// The parts of a relaxation's invariant that do not follow from the code
/// before the rounds, so that the run has to test them.
llvm::SmallVector<NodeTest> findEntryTests(Relaxation &relaxation);

/// Whether an operand of an offer is in the range that the proof needs.
mlir::Value isInRange(Writer &b, mlir::Value operand, const Offers &offers);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ENTRY_H
