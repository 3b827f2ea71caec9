//===- Passes.h - Passes on the spmd dialect --------------------*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_PASSES_H
#define GM_DIALECT_SPMD_TRANSFORMS_PASSES_H

#include "gm/Dialect/Spmd/IR/SpmdOps.h"
#include "gm/Support/Stage.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::spmd {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_PASSES_H
