//===- GraphOps.h - The ops of the graph dialect ----------------*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_IR_GRAPHOPS_H
#define GM_DIALECT_GRAPH_IR_GRAPHOPS_H

#include "gm/Dialect/Graph/IR/GraphTypes.h"
#include "mlir/Bytecode/BytecodeOpInterface.h"
#include "mlir/IR/PatternMatch.h"
#include "mlir/Interfaces/ControlFlowInterfaces.h"
#include "mlir/Interfaces/InferTypeOpInterface.h"
#include "mlir/Interfaces/LoopLikeInterface.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"

#include "gm/Dialect/Graph/IR/GraphInterfaces.h.inc"

namespace gm::graph {

/// The state of the random built-ins.
struct RandomResource : mlir::SideEffects::Resource::Base<RandomResource> {
  llvm::StringRef getName() final { return "Random"; }
};
/// Standard output, and whatever foreign code touches.
struct OutsideResource : mlir::SideEffects::Resource::Base<OutsideResource> {
  llvm::StringRef getName() final { return "Outside"; }
};
/// Whether the run has failed. Such writes may be reordered among themselves.
struct FailureResource : mlir::SideEffects::Resource::Base<FailureResource> {
  llvm::StringRef getName() final { return "Failure"; }
};

/// A range whose loop takes the items out of the op's operand.
template <typename Op>
class ConsumedRange : public mlir::OpTrait::TraitBase<Op, ConsumedRange> {};

mlir::LogicalResult verifyReduction(UpdateOpInterface op);

/// `with(%property = %value : <key, value>, ...)`, or nothing.
mlir::ParseResult parsePayload(
    mlir::OpAsmParser &parser,
    llvm::SmallVectorImpl<mlir::OpAsmParser::UnresolvedOperand> &properties,
    llvm::SmallVectorImpl<mlir::Type> &propertyTypes,
    llvm::SmallVectorImpl<mlir::OpAsmParser::UnresolvedOperand> &values,
    llvm::SmallVectorImpl<mlir::Type> &valueTypes);
void printPayload(mlir::OpAsmPrinter &printer, mlir::Operation *op,
                  mlir::OperandRange properties, mlir::TypeRange propertyTypes,
                  mlir::OperandRange values, mlir::TypeRange valueTypes);

class YieldOp;

} // namespace gm::graph

#define GET_OP_CLASSES
#include "gm/Dialect/Graph/IR/GraphOps.h.inc"

namespace gm::graph {

inline bool isFrontier(mlir::Value property) {
  return property.getDefiningOp<FrontierOp>() != nullptr;
}

/// The range that `item` iterates over, or null if it is no loop's item.
mlir::Value getRangeOfItem(mlir::Value item);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_IR_GRAPHOPS_H
