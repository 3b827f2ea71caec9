//===- Scripts.h - Schedules as scripts of the transform dialect -*- C++
//-*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMOPS_SCRIPTS_H
#define GM_DIALECT_GRAPH_TRANSFORMOPS_SCRIPTS_H

#include "mlir/IR/BuiltinOps.h"
#include "mlir/Pass/Pass.h"

namespace gm::graph {

/// The transform dialect, with the ops `transform.graph.*`.
void registerTransformOps(mlir::DialectRegistry &registry);

/// The pass `apply-schedule`, which runs the script in a file on raised IR.
std::unique_ptr<mlir::Pass> createApplySchedule(llvm::StringRef script = "");

/// Prints a script that gives each loop the schedule that it has.
void printSchedules(mlir::ModuleOp module, llvm::raw_ostream &os);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMOPS_SCRIPTS_H
