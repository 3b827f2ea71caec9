//===- Pipelines.h - The way from the graph dialect to LLVM -----*- C++ -*-===//

#ifndef GM_PIPELINES_PIPELINES_H
#define GM_PIPELINES_PIPELINES_H

#include "gm/Support/Stage.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Pass/PassOptions.h"

namespace gm {

struct LowerToMPIOptions : mlir::PassPipelineOptions<LowerToMPIOptions> {
  Option<unsigned> level{
      *this, "O",
      llvm::cl::desc("0: one-sided access only, 1: also the communication "
                     "passes, 2: everything"),
      llvm::cl::init(2)};
  ListOption<std::string> disable{*this, "disable",
                                  llvm::cl::desc("Optimisations to leave out")};
  Option<std::string> until{
      *this, "until",
      llvm::cl::desc("The last stage: source, graph, spmd, bulk, rma, runtime "
                     "or llvm"),
      llvm::cl::init("llvm")};

  Option<std::string> schedule{
      *this, "schedule",
      llvm::cl::desc("A script of the transform dialect that sets schedules")};
  Option<std::string> sweep{
      *this, "sweep",
      llvm::cl::desc("The order of sequential loops over all nodes: serial, "
                     "chromatic, dag or laika"),
      llvm::cl::init("serial")};
  Option<bool> async{
      *this, "async",
      llvm::cl::desc("Run monotone fixed points without rounds")};

  // The extension points. Each takes a textual pipeline on functions.
  Option<std::string> onGraph{
      *this, "on-graph",
      llvm::cl::desc("Passes to run before the graph optimisations")};
  Option<std::string> afterSpmdize{
      *this, "after-spmdize",
      llvm::cl::desc("Passes to run before the communication passes")};
  Option<std::string> beforeRma{
      *this, "before-rma",
      llvm::cl::desc("Passes to run on the accesses that are still remote")};
  Option<std::string> beforeLLVM{
      *this, "before-llvm",
      llvm::cl::desc("Passes to run on scf, memref and runtime calls")};
};

/// Adds the passes that lead from the stage before to `stage`. They leave alone
/// a module that has got there.
mlir::LogicalResult buildStage(mlir::OpPassManager &pm, Stage stage,
                               const LowerToMPIOptions &options,
                               llvm::raw_ostream &errors);

/// Takes a module at any stage. Fails, with the reason on `errors`, if an
/// option names something that does not exist.
mlir::LogicalResult buildLowerToMPI(mlir::OpPassManager &pm,
                                    const LowerToMPIOptions &options,
                                    llvm::raw_ostream &errors);

/// The names that `disable` takes, in the order in which they run.
llvm::SmallVector<llvm::StringRef> getOptimizations();

/// Our dialects, and the upstream ones that the pipeline uses.
void registerDialects(mlir::DialectRegistry &registry);
/// Our passes, the upstream ones that the pipeline uses, and `--lower-to-mpi`.
void registerPasses();

} // namespace gm

#endif // GM_PIPELINES_PIPELINES_H
