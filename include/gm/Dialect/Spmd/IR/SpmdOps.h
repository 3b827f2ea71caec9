//===- SpmdOps.h - The spmd dialect -----------------------------*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_IR_SPMDOPS_H
#define GM_DIALECT_SPMD_IR_SPMDOPS_H

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "gm/Dialect/Spmd/IR/SpmdDialect.h.inc"
#include "gm/Dialect/Spmd/IR/SpmdEnums.h.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdTypes.h.inc"

namespace gm::spmd {

/// The order in which ranks meet in collectives.
struct NetworkResource : mlir::SideEffects::Resource::Base<NetworkResource> {
  llvm::StringRef getName() final { return "Network"; }
};

/// Whether all ranks run `op` in step: it is in no `parallel` or `solo` region.
bool isReplicated(mlir::Operation *op);

mlir::LogicalResult verifyCollective(mlir::Operation *op);

/// An op that all ranks must reach together.
template <typename Op>
class Collective : public mlir::OpTrait::TraitBase<Op, Collective> {
public:
  static mlir::LogicalResult verifyTrait(mlir::Operation *op) {
    return verifyCollective(op);
  }
};

/// A collective that can share a superstep with others.
template <typename Op>
class Exchange : public mlir::OpTrait::TraitBase<Op, Exchange> {};

/// Has the trait `Collective`, or is a `graph` op that the runtime treats as
/// collective.
bool isCollective(mlir::Operation *op);

/// The rounds of bulk exchange that `op` takes; 0 for a part of a superstep.
unsigned countSupersteps(mlir::Operation *op);

inline graph::PropertyType getPointersType(mlir::MLIRContext *context) {
  mlir::Type node = graph::NodeType::get(context);
  return graph::PropertyType::get(node, node);
}

inline mlir::MemRefType getListType(mlir::Type item) {
  return mlir::MemRefType::get({mlir::ShapedType::kDynamic}, item);
}

class YieldOp;

} // namespace gm::spmd

#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdOps.h.inc"

#endif // GM_DIALECT_SPMD_IR_SPMDOPS_H
