//===- Kernel.h - Giving a loop to threads ----------------------*- C++ -*-===//
//
// An iteration is the single writer of its own node and out-edges. Only a
// property that is written anywhere else needs atomic updates.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_EXEC_TRANSFORMS_KERNEL_H
#define GM_DIALECT_EXEC_TRANSFORMS_KERNEL_H

#include "gm/Dialect/Exec/IR/ExecOps.h"

namespace gm::exec {

/// Moves `loop` into a new kernel with the same results, and no clauses.
KernelOp wrapInKernel(graph::ForeachOp loop, mlir::Value count);

/// Lists the properties in which the threads of a kernel may meet.
void addClauses(KernelOp kernel, graph::ForeachOp loop);

/// Whether `index` is the loop's slot, or one of that slot's out-edges.
bool isOwnIndex(mlir::Value index, graph::ForeachOp loop);

} // namespace gm::exec

#endif // GM_DIALECT_EXEC_TRANSFORMS_KERNEL_H
