//===- IfStage.h - Passes for IR that has not passed a stage ----*- C++ -*-===//

#ifndef GM_PIPELINES_IFSTAGE_H
#define GM_PIPELINES_IFSTAGE_H

#include "gm/Support/Stage.h"
#include "mlir/Pass/PassManager.h"

namespace gm {

/// Runs a pipeline on a module unless that is past a stage. This is how the one
/// pipeline takes IR from any stage, though each pass takes only some.
class IfStage
    : public mlir::PassWrapper<IfStage, mlir::OperationPass<mlir::ModuleOp>> {
public:
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(IfStage)
  IfStage() = default;
  IfStage(Stage latest, Stage reached, mlir::OpPassManager pipeline)
      : pipeline(std::move(pipeline)) {
    upTo = getStageName(latest).str();
    reaches = getStageName(reached).str();
    llvm::raw_string_ostream os(text.getValue());
    this->pipeline.printAsTextualPipeline(os);
  }
  IfStage(const IfStage &other)
      : PassWrapper(other), pipeline(other.pipeline) {}

  llvm::StringRef getArgument() const override { return "if-stage"; }
  llvm::StringRef getDescription() const override {
    return "Run a pipeline unless the module is past a stage";
  }

  mlir::LogicalResult
  initializeOptions(llvm::StringRef options,
                    llvm::function_ref<mlir::LogicalResult(const llvm::Twine &)>
                        onError) override {
    if (failed(Pass::initializeOptions(options, onError)))
      return mlir::failure();
    mlir::FailureOr<mlir::OpPassManager> parsed = mlir::parsePassPipeline(text);
    if (failed(parsed) || !parseStage(upTo) || !parseStage(reaches))
      return onError("if-stage needs two stages and a pipeline");
    pipeline = *parsed;
    return mlir::success();
  }

  void getDependentDialects(mlir::DialectRegistry &registry) const override {
    pipeline.getDependentDialects(registry);
  }

  void runOnOperation() override {
    if (getStage(getOperation()) > parseStage(upTo))
      return markAllAnalysesPreserved();
    if (failed(runPipeline(pipeline, getOperation())))
      return signalPassFailure();
    if (Stage stage = parseStage(reaches).value_or(Stage::Source);
        stage >= Stage::Bulk)
      setStage(getOperation(), stage);
  }

private:
  Option<std::string> upTo{*this, "up-to",
                           llvm::cl::desc("The latest stage that it takes")};
  Option<std::string> reaches{*this, "reaches",
                              llvm::cl::desc("The stage that it leads to")};
  Option<std::string> text{*this, "pipeline",
                           llvm::cl::desc("As in builtin.module(cse)")};
  mlir::OpPassManager pipeline{mlir::ModuleOp::getOperationName()};
};

} // namespace gm

#endif // GM_PIPELINES_IFSTAGE_H
