//===- Pipelines.cpp - The way from the graph dialect to LLVM -------------===//

#include "gm/Pipelines/Pipelines.h"

#include "IfStage.h"
#include "gm/Dialect/Graph/TransformOps/Scripts.h"
#include "mlir/Pass/PassRegistry.h"

using namespace mlir;
using namespace gm;

namespace {
using Extension = LowerToMPIOptions::Option<std::string> LowerToMPIOptions::*;

struct Step {
  /// A textual pipeline on functions, or with `onModule` on the module.
  StringRef passes;
  /// The lowest level that runs it. Above 0 it is an optimisation, and `passes`
  /// is its name.
  unsigned level = 0;
  /// What runs in its place when it is off.
  StringRef fallback = "";
  bool onModule = false;
  Extension extension = nullptr;
  /// For passes that depend on the options in another way.
  std::string (*choose)(const LowerToMPIOptions &) = nullptr;
};

struct StageSteps {
  Stage stage;
  std::vector<Step> steps;
  /// Passes that follow, and also run on IR that is at this stage already.
  Extension after = nullptr;
};
} // namespace

static Step onModule(StringRef passes) {
  return {.passes = passes, .onModule = true};
}

static Step extension(Extension option) {
  return {.passes = "", .extension = option};
}

static std::string chooseSweeps(const LowerToMPIOptions &options) {
  return "schedule-sweeps{schedule=" + options.sweep + "}";
}

static std::string chooseFacts(const LowerToMPIOptions &options) {
  return "raise-loops{disabled=" + llvm::join(options.disable, ",") + "}";
}

static std::string chooseAsynchrony(const LowerToMPIOptions &options) {
  return options.async ? "run-asynchronously" : "";
}

static ArrayRef<StageSteps> getStages() {
  const Step cleanUp{"canonicalize,loop-invariant-code-motion,cse"};
  static const StageSteps stages[] = {
      {Stage::Source, {}},
      {Stage::Graph,
       {onModule("inline,symbol-dce"),
        {"describe-parameters"},
        extension(&LowerToMPIOptions::onGraph),
        {"specialize-defaults", 1},
        {"expand-deferred"},
        {"distribute-searches", 2},
        {"skip-up-edges", 2},
        {"expand-traversals"},
        {"privatize-properties"},
        {"distribute-sets"},
        cleanUp,
        {"hoist-reductions", 1},
        {.passes = "", .choose = chooseSweeps},
        {"expand-sums"},
        {"normalize-zeros"},
        {"forward-loads", 2},
        cleanUp,
        {"split-loops", 2},
        {"canonicalize"},
        {.passes = "raise-loops", .level = 2, .choose = chooseFacts},
        {"choose-schedules"}}},
      {Stage::Spmd,
       {{"prioritize-fixed-points", 2},
        {"infer-levels", 2},
        {"infer-frontiers", 2},
        cleanUp,
        {"derive-frontiers", 2},
        {"choose-direction", 2},
        {"lower-traversals"},
        cleanUp,
        {"hoist-terms", 2},
        {"clean-properties", 2},
        {"fuse-loops", 2},
        {"forward-loads", 2},
        cleanUp,
        {"skip-reverse-edges", 2},
        {"compact-sets", 2},
        {"spmdize"},
        {"cse"}},
       &LowerToMPIOptions::afterSpmdize},
      {Stage::Bulk,
       {{"solo-regions", 1},
        {"spread-collections", 1},
        {"chain-access", 1},
        {"fetch-rows", 1},
        {"intersect-rows", 2},
        {"batch-reads", 1},
        {"aggregate-writes", 1, "aggregate-writes{only-frontiers}"},
        {"mirror-reads", 1},
        {"mirror-vectors", 1},
        {"broadcast-reads", 1},
        {"refresh-changes", 2},
        {"update-in-place", 2},
        {"tile-gathers", 2},
        {.passes = "", .choose = chooseAsynchrony},
        {"queue-lazily", 2}},
       &LowerToMPIOptions::beforeRma},
      {Stage::Rma,
       {{"cache-reads", 1},
        {"page-properties", 1},
        {"remote-to-rma"},
        {"spread-strings", 1},
        {"merge-supersteps", 1},
        {"place-barriers"},
        {"overlap-exchanges", 2},
        {"thread-loops", 1},
        {"share-rows", 2},
        {"pack-flags", 2}}},
      {Stage::Runtime,
       {{"prefetch-rows", 2},
        {"prefetch-neighbors", 2},
        {"convert-loops-to-scf"},
        {"place-checkpoints"},
        onModule("emit-signature,convert-spmd-to-runtime"),
        cleanUp,
        onModule("duplicate-function-elimination"),
        {"version-kernels", 2}},
       &LowerToMPIOptions::beforeLLVM},
      {Stage::LLVM,
       {onModule("outline-parts,convert-scf-to-cf,convert-to-llvm,"
                 "reconcile-unrealized-casts")}}};
  return stages;
}

SmallVector<StringRef> gm::getOptimizations() {
  llvm::SetVector<StringRef> names;
  for (const StageSteps &stage : getStages())
    for (const Step &step : stage.steps)
      if (step.level > 0)
        names.insert(step.passes);
  return SmallVector<StringRef>(names.getArrayRef());
}

static LogicalResult verifyOptions(const LowerToMPIOptions &options,
                                   raw_ostream &errors) {
  SmallVector<StringRef> names = getOptimizations();
  for (const std::string &name : options.disable)
    if (!llvm::is_contained(names, name)) {
      errors << "'" << name
             << "' is not a pass that can be disabled; those are "
             << llvm::join(names, ", ") << "\n";
      return failure();
    }
  if (!llvm::is_contained({"serial", "chromatic", "dag", "laika"},
                          StringRef(options.sweep))) {
    errors << "'" << options.sweep
           << "' is not a sweep; those are serial, chromatic, dag and laika\n";
    return failure();
  }
  if (!parseStage(options.until)) {
    errors << "'" << options.until << "' is not a stage\n";
    return failure();
  }
  return success();
}

static LogicalResult addStep(OpPassManager &pm, const Step &step,
                             const LowerToMPIOptions &options,
                             raw_ostream &errors) {
  std::string passes = step.passes.str();
  if (step.level > options.level || llvm::is_contained(options.disable, passes))
    passes = step.fallback;
  else if (step.choose)
    passes = step.choose(options);
  else if (step.extension)
    passes = options.*step.extension;
  if (passes.empty())
    return success();
  return parsePassPipeline(passes, step.onModule ? pm : pm.nest("func.func"),
                           errors);
}

LogicalResult gm::buildStage(OpPassManager &pm, Stage stage,
                             const LowerToMPIOptions &options,
                             raw_ostream &errors) {
  auto addUpTo = [&](Stage latest, ArrayRef<Step> steps) {
    OpPassManager nested(ModuleOp::getOperationName());
    for (const Step &step : steps)
      if (failed(addStep(nested, step, options, errors)))
        return failure();
    if (!nested.empty())
      pm.addPass(std::make_unique<IfStage>(latest, stage, std::move(nested)));
    return success();
  };
  unsigned number = llvm::to_underlying(stage);
  const StageSteps &steps = getStages()[number];
  if (failed(verifyOptions(options, errors)) ||
      failed(addUpTo(static_cast<Stage>(number - 1), steps.steps)))
    return failure();
  if (stage == Stage::Graph && !options.schedule.empty())
    pm.addPass(graph::createApplySchedule(options.schedule));
  return steps.after ? addUpTo(stage, extension(steps.after)) : success();
}

LogicalResult gm::buildLowerToMPI(OpPassManager &pm,
                                  const LowerToMPIOptions &options,
                                  raw_ostream &errors) {
  for (const StageSteps &stage : getStages()) {
    if (failed(buildStage(pm, stage.stage, options, errors)))
      return failure();
    if (stage.stage == parseStage(options.until))
      break;
  }
  return success();
}
