//===- SpmdOps.h - The spmd dialect -----------------------------*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_IR_SPMDOPS_H
#define GM_DIALECT_SPMD_IR_SPMDOPS_H

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "gm/Dialect/Spmd/IR/SpmdDialect.h.inc"
#include "gm/Dialect/Spmd/IR/SpmdEnums.h.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdTypes.h.inc"

namespace gm::spmd {

/// How an op involves other ranks.
enum class Reach : uint8_t {
  /// Not at all: it touches only this rank's elements and mirrors.
  Local,
  /// It may access their elements, while they do not take part.
  OneSided,
  /// It exchanges messages with ranks that are in the same parallel region.
  InStep,
  /// All ranks must run it together, in replicated code.
  Collective,
  /// It has not said. It counts as one-sided, and no pass moves it.
  Unknown
};

template <Reach Constant>
struct Reaches {
  template <typename Op>
  struct Impl : mlir::OpTrait::TraitBase<Op, Impl> {
    static Reach getReach() { return Constant; }
  };
};

/// What an op declares; for a loop, what its range does. Without a declaration
/// an op is local only if its effects are known, and it has no operand by which
/// it could find another rank's memory.
Reach getReach(mlir::Operation *op);

inline bool mayBeOneSided(mlir::Operation *op) {
  Reach reach = getReach(op);
  return reach == Reach::OneSided || reach == Reach::Unknown;
}

/// Whether all ranks run `op` in step: it is in no `parallel` or `solo` region.
bool isReplicated(mlir::Operation *op);

mlir::LogicalResult verifyCollective(mlir::Operation *op);

/// Checks that a list of accumulator types fits `values` and the op's results.
mlir::LogicalResult verifyReductions(mlir::Operation *op,
                                     mlir::ArrayAttr reductions,
                                     mlir::ValueRange values);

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

#include "gm/Dialect/Spmd/IR/SpmdInterfaces.h.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdOps.h.inc"

#endif // GM_DIALECT_SPMD_IR_SPMDOPS_H
