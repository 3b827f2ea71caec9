//===- Stage.cpp - How far the IR has been lowered ------------------------===//

#include "gm/Support/Stage.h"

#include "gm/Support/Loops.h"

using namespace mlir;
using namespace gm;

using graph::GraphDialect;

constexpr StringLiteral kNames[] = {"source", "graph",   "spmd", "bulk",
                                    "rma",    "runtime", "llvm"};

std::optional<Stage> gm::parseStage(StringRef name) {
  const StringLiteral *found = llvm::find(kNames, name);
  if (found == std::end(kNames))
    return std::nullopt;
  return static_cast<Stage>(found - kNames);
}

StringRef gm::getStageName(Stage stage) {
  return kNames[llvm::to_underlying(stage)];
}

static Stage getOwnStage(Operation *op) {
  if (auto name = op->getAttrOfType<StringAttr>(GraphDialect::kStageAttr))
    return parseStage(name).value_or(Stage::Source);
  if (isDistributed(op))
    return Stage::Spmd;
  return op->hasAttr(GraphDialect::kRaisedAttr) ? Stage::Graph : Stage::Source;
}

Stage gm::getStage(Operation *op) {
  Stage stage = getOwnStage(op);
  if (auto module = dyn_cast<ModuleOp>(op)) {
    for (Operation &function : module)
      stage = std::max(stage, getOwnStage(&function));
  } else if (Operation *module = op->getParentOp()) {
    stage = std::max(stage, getOwnStage(module));
  }
  return stage;
}

void gm::setStage(ModuleOp module, Stage stage) {
  module->setAttr(GraphDialect::kStageAttr,
                  StringAttr::get(module.getContext(), getStageName(stage)));
}

LogicalResult gm::checkStage(Operation *function, StringRef pass, Stage first,
                             Stage last) {
  Stage stage = getStage(function);
  if ((first <= stage && stage <= last) || function->getRegion(0).empty())
    return success();
  InFlightDiagnostic error = emitError(function->getLoc())
                             << "--" << pass << " takes IR at the stage '"
                             << getStageName(first) << "'";
  if (first != last)
    error << " up to '" << getStageName(last) << "'";
  error << ", but this function is at '" << getStageName(stage) << "'";
  if (stage < Stage::Spmd && first >= Stage::Spmd)
    error << "; run --spmdize first";
  else if (stage == Stage::Graph)
    error << "; run --lower-traversals first";
  return error;
}
