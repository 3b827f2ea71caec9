//===- GraphTypes.h - The graph dialect and its types -----------*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_IR_GRAPHTYPES_H
#define GM_DIALECT_GRAPH_IR_GRAPHTYPES_H

#include "mlir/IR/BuiltinAttributes.h"
#include "mlir/IR/BuiltinTypes.h"
#include "mlir/IR/Dialect.h"
#include "mlir/IR/OpImplementation.h"

#include "gm/Dialect/Graph/IR/GraphDialect.h.inc"
#include "gm/Dialect/Graph/IR/GraphEnums.h.inc"
#define GET_ATTRDEF_CLASSES
#include "gm/Dialect/Graph/IR/GraphAttributes.h.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Graph/IR/GraphTypes.h.inc"

namespace gm::graph {

/// i1, i32, i64, f32, f64, a node, an edge or a string.
bool isScalar(mlir::Type type);
/// A vector of i32, i64, f32 or f64, with one dimension.
bool isVector(mlir::Type type);
/// A node or an edge.
bool isElement(mlir::Type type);
/// A set, an order, a sequence or a map.
bool isCollection(mlir::Type type);
/// A property whose values are collections.
bool isTable(mlir::Type type);
/// A property whose values are `memref`s of numbers, with one dynamic size.
bool holdsVectors(mlir::Type type);
/// The type of those numbers.
mlir::Type getLaneType(mlir::Type property);

/// The key of a property or a map, or the item of a collection or a range.
mlir::Type getKeyType(mlir::Type handle);
/// The value of a property, a map or an accumulator.
mlir::Type getValueType(mlir::Type handle);

PropertyType getFrontierType(mlir::MLIRContext *context);

/// Whether reducing a value in twice is the same as once. These kinds select
/// one of their operands, and so can carry a payload.
inline bool isSelecting(Reduction kind) {
  return kind == Reduction::Min || kind == Reduction::Max ||
         kind == Reduction::And || kind == Reduction::Or;
}

inline Direction opposite(Direction direction) {
  return direction == Direction::Out ? Direction::In : Direction::Out;
}

/// Checks that `kind` applies to `type`, with or without a payload.
mlir::LogicalResult
verifyReduction(llvm::function_ref<mlir::InFlightDiagnostic()> emitError,
                Reduction kind, mlir::Type type, bool hasPayload);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_IR_GRAPHTYPES_H
