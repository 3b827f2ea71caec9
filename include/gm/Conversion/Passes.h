//===- Passes.h - Conversions between dialects ------------------*- C++ -*-===//

#ifndef GM_CONVERSION_PASSES_H
#define GM_CONVERSION_PASSES_H

#include "gm/Dialect/Exec/IR/ExecOps.h"
#include "gm/Support/Stage.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/LLVMIR/LLVMDialect.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

namespace gm {

#define GEN_PASS_DECL
#define GEN_PASS_REGISTRATION
#include "gm/Conversion/Passes.h.inc"

/// On the module: the C++ source of the foreign fragments, which must be
/// compiled and linked with the object.
constexpr llvm::StringLiteral kForeignSourceAttr = "gm.foreign_source";

/// On the module: the string literals, each at its number.
constexpr llvm::StringLiteral kStringsAttr = "gm.strings";

constexpr llvm::StringLiteral kSignatureSymbol = "gm_program_signature";

} // namespace gm

#endif // GM_CONVERSION_PASSES_H
