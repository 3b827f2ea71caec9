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

/// An op whose result is a node or an edge, and never NIL.
template <typename Op>
class NeverNil : public mlir::OpTrait::TraitBase<Op, NeverNil> {};

/// An op that stops the run if it is given NIL in place of a node or an edge.
template <typename Op>
class StopsAtNil : public mlir::OpTrait::TraitBase<Op, StopsAtNil> {};

using Effects = llvm::SmallVectorImpl<mlir::MemoryEffects::EffectInstance>;

void addEffect(Effects &effects, mlir::MemoryEffects::Effect *effect,
               mlir::MutableOperandRange operands);
/// Adds the effect of stopping the run, if `element` may be NIL.
void addStopAtNil(Effects &effects, mlir::Value element);

/// Judges by the value's definition alone, and so holds wherever it is used.
bool mayBeNil(mlir::Value value);

/// Whether an op has no regions, and no effect but that it may stop the run.
bool onlyMayStop(mlir::Operation *op);

/// For such an op, an equal one that always runs before it, or null. This is
/// the common subexpression that upstream CSE does not see for the effect.
mlir::Operation *findEarlierTwin(mlir::Operation *op);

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

using ParallelLoop = ParallelLoopOpInterface;

/// Where an accumulator's values are among its loop's results.
unsigned getFirstValueOf(mlir::BlockArgument accumulator);
unsigned getNumValuesOf(mlir::BlockArgument accumulator);

class AdvanceOp;
class ConditionOp;
class FixpointOp;
class YieldOp;

} // namespace gm::graph

#define GET_OP_CLASSES
#include "gm/Dialect/Graph/IR/GraphOps.h.inc"

namespace gm::graph {

inline bool isFrontier(mlir::Value property) {
  return property.getDefiningOp<FrontierOp>() != nullptr;
}

/// The ops that derive `graph` from `ancestor`, the last first; or none.
llvm::SmallVector<DeriveOp> findDerivation(mlir::Value graph,
                                           mlir::Value ancestor);

/// The range that `item` iterates over, or null if it is no loop's item.
mlir::Value getRangeOfItem(mlir::Value item);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_IR_GRAPHOPS_H
