//===- Schedules.cpp - Schedules, and which ones the facts allow ----------===//

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "mlir/IR/DialectImplementation.h"
#include "llvm/ADT/TypeSwitch.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace gm::graph;

#define GET_ATTRDEF_CLASSES
#include "gm/Dialect/Graph/IR/GraphAttributes.cpp.inc"

void GraphDialect::registerAttributes() { addAttributes<LoopScheduleAttr>(); }

LogicalResult
LoopScheduleAttr::verify(function_ref<InFlightDiagnostic()> emitError,
                         std::optional<NodeOrder>,
                         std::optional<int64_t> budget, std::optional<Flow>,
                         std::optional<int64_t> percent,
                         std::optional<FrontierForm>, std::optional<Tiling>) {
  if (budget && *budget < 1)
    return emitError() << "'budget' must be positive";
  if (percent && (*percent < 0 || *percent > 100))
    return emitError() << "'pull_percent' must be from 0 to 100";
  return success();
}

LoopScheduleAttr LoopScheduleAttr::over(LoopScheduleAttr base) const {
  auto either = [](auto own, auto other) { return own ? own : other; };
  return get(getContext(), either(getOrder(), base.getOrder()),
             either(getBudget(), base.getBudget()),
             either(getDirection(), base.getDirection()),
             either(getPullPercent(), base.getPullPercent()),
             either(getFrontier(), base.getFrontier()),
             either(getTiling(), base.getTiling()));
}

/// Why a loop cannot `act`, which needs a fact that it lacks.
static std::string lacks(StringRef fact, StringRef act,
                         DictionaryAttr obstacles) {
  auto why = obstacles ? obstacles.getAs<StringAttr>(fact) : nullptr;
  return llvm::formatv("cannot {0}, because {1}", act,
                       why ? why.str() : "it lacks the fact " + fact.str());
}

std::string FixpointOp::findFault(LoopScheduleAttr choices) {
  if (choices.getDirection() || choices.getPullPercent() ||
      choices.getFrontier() || choices.getTiling())
    return "is a fixed point, and takes only an order and a budget; the "
           "traversals in it take the other choices";
  if (choices.getOrder() == NodeOrder::Buckets && !getUnordered())
    return lacks("unordered", "run in buckets", getObstaclesAttr());
  return "";
}

std::string TraverseOp::findFault(LoopScheduleAttr choices) {
  if (choices.getOrder() || choices.getBudget())
    return "is a traversal; the fixed point around it takes the order and the "
           "budget";
  std::optional<Flow> direction = choices.getDirection();
  if (direction && direction != Flow::Pull && !getPushes())
    return "cannot push, because it updates no neighbour";
  bool canPull =
      getReversible() || (direction == Flow::Hybrid && getIdempotent());
  if (direction && direction != Flow::Push && getPushes() && !canPull)
    return lacks("reversible", "pull", getObstaclesAttr());
  if (choices.getFrontier() == FrontierForm::Sparse && !getListable())
    return lacks("listable", "have a sparse frontier", getObstaclesAttr());
  if (choices.getTiling() == Tiling::Tiles && !getGathers())
    return lacks("gathers", "go tile by tile", getObstaclesAttr());
  return "";
}
