//===- Passes.h - Passes that make the exec dialect -------------*- C++ -*-===//

#ifndef GM_DIALECT_EXEC_TRANSFORMS_PASSES_H
#define GM_DIALECT_EXEC_TRANSFORMS_PASSES_H

#include "gm/Dialect/Exec/IR/ExecOps.h"
#include "gm/Support/Stage.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::exec {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"

} // namespace gm::exec

#endif // GM_DIALECT_EXEC_TRANSFORMS_PASSES_H
