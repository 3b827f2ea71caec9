//===- CheckpointOps.h - Saving and restoring a loop ------------*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_IR_CHECKPOINTOPS_H
#define GM_DIALECT_SPMD_IR_CHECKPOINTOPS_H

#include "gm/Dialect/Spmd/IR/SpmdOps.h"

#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/CheckpointOps.h.inc"

namespace gm::spmd {

/// On a function: the parts that have no checkpoints, as pairs of a position
/// and a reason.
constexpr llvm::StringLiteral kObstaclesAttr = "spmd.checkpoint_obstacles";

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_IR_CHECKPOINTOPS_H
