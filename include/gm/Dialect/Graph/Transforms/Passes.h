//===- Passes.h - Passes on the graph dialect -------------------*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H
#define GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "gm/Support/Stage.h"

namespace gm::graph {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"

/// What the pass `lower-traversals` does.
void lowerTraversals(mlir::func::FuncOp function);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H
