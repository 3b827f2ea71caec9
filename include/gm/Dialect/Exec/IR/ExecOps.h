//===- ExecOps.h - The exec dialect -----------------------------*- C++ -*-===//

#ifndef GM_DIALECT_EXEC_IR_EXECOPS_H
#define GM_DIALECT_EXEC_IR_EXECOPS_H

#include "gm/Dialect/Spmd/IR/SpmdOps.h"

#include "gm/Dialect/Exec/IR/ExecDialect.h.inc"
#include "gm/Dialect/Exec/IR/ExecEnums.h.inc"
#include "gm/Dialect/Exec/IR/ExecInterfaces.h.inc"

namespace gm::exec {

class YieldOp;

/// What a range's items are, if threads can divide it. `range` may be null.
std::optional<Work> getWork(mlir::Value range);

/// Whether a range takes its slots from a list, and so not in ascending runs.
bool isListed(mlir::Value range);

} // namespace gm::exec

#define GET_OP_CLASSES
#include "gm/Dialect/Exec/IR/ExecOps.h.inc"

#endif // GM_DIALECT_EXEC_IR_EXECOPS_H
