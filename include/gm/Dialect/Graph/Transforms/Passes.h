//===- Passes.h - Passes on the graph dialect ---------------------*- C++
//-*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H
#define GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Pass/Pass.h"

namespace gm::graph {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_PASSES_H
