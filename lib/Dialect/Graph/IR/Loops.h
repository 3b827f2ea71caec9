//===- Loops.h - What the generated code of loops calls ---------*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_IR_LOOPS_H
#define GM_DIALECT_GRAPH_IR_LOOPS_H

#include "gm/Dialect/Graph/IR/GraphOps.h"

namespace gm::graph {

/// The body takes the item, and then values of `argumentTypes`.
void buildLoop(mlir::OperationState &state, mlir::Value range,
               mlir::ValueRange inits, mlir::TypeRange argumentTypes);

/// A loop reads the collection or the frontier that its range describes, and
/// needs the node whose edges it takes.
void addRangeEffects(mlir::Value range, Effects &effects);

mlir::ParseResult parseParallelLoop(mlir::OpAsmParser &parser,
                                    mlir::OperationState &state);
void printParallelLoop(mlir::OpAsmPrinter &printer, ParallelLoop loop);
mlir::LogicalResult verifyParallelLoop(ParallelLoop loop);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_IR_LOOPS_H
