//===- Stage.h - How far the IR has been lowered ----------------*- C++ -*-===//

#ifndef GM_SUPPORT_STAGE_H
#define GM_SUPPORT_STAGE_H

#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/IR/BuiltinOps.h"
#include "mlir/Pass/Pass.h"

namespace gm {

/// What the IR is like at the points where the pipeline can stop.
enum class Stage : uint8_t {
  Source,  ///< Plain loops for one memory, as a front end gives them.
  Graph,   ///< Fixed points and traversals, each with its schedule.
  Spmd,    ///< Ownership is explicit, and each remote access is an op.
  Bulk,    ///< What can be exchanged in bulk is.
  Rma,     ///< The rest is one-sided, with its barriers.
  Runtime, ///< `scf`, `memref` and calls.
  LLVM
};

std::optional<Stage> parseStage(llvm::StringRef name);
llvm::StringRef getStageName(Stage stage);

/// The latest stage that the attributes of a function or its module name, or
/// those of a module or its functions.
Stage getStage(mlir::Operation *op);
/// For the stages from `Bulk` on. The earlier ones are marked on each function.
void setStage(mlir::ModuleOp module, Stage stage);

/// Says why, and fails, unless `function` is at one of the stages.
mlir::LogicalResult checkStage(mlir::Operation *function, llvm::StringRef pass,
                               Stage first, Stage last);

/// A pass on functions that refuses IR from outside a range of stages.
template <Stage First, Stage Last>
class StagePass : public mlir::OperationPass<mlir::func::FuncOp> {
protected:
  using OperationPass::canScheduleOn;
  using OperationPass::OperationPass;

  bool canScheduleOn(mlir::Operation *op) const override {
    return llvm::isa<mlir::func::FuncOp>(op) &&
           succeeded(checkStage(op, getArgument(), First, Last));
  }
};

} // namespace gm

#endif // GM_SUPPORT_STAGE_H
