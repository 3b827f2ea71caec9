//===- Scripts.cpp - Schedules as scripts of the transform dialect --------===//

#include "gm/Dialect/Graph/TransformOps/Scripts.h"

#include "gm/Support/Loops.h"
#include "gm/Support/Stage.h"
#include "mlir/Dialect/Transform/IR/TransformTypes.h"
#include "mlir/Dialect/Transform/Transforms/TransformInterpreterUtils.h"
#include "llvm/Support/FormatVariadic.h"

#include <set>

#define GET_OP_CLASSES
#include "gm/Dialect/Graph/TransformOps/TransformOps.h.inc"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

#define GET_OP_CLASSES
#include "gm/Dialect/Graph/TransformOps/TransformOps.cpp.inc"

using transform::TransformResults;
using transform::TransformRewriter;
using transform::TransformState;

/// 0 for an op without a place in a file.
static uint64_t getLine(Operation *op) {
  auto position = op->getLoc()->findInstanceOf<FileLineColLoc>();
  return position ? position.getLine() : 0;
}

//===----------------------------------------------------------------------===//
// The ops
//===----------------------------------------------------------------------===//

template <typename Loop, typename FindOp>
static DiagnosedSilenceableFailure find(FindOp op, StringRef noun,
                                        TransformResults &results,
                                        TransformState &state) {
  llvm::SetVector<Operation *> found;
  std::set<uint64_t> lines;
  for (Operation *scope : state.getPayloadOps(op.getScope()))
    for (Loop loop : collect<Loop>(scope)) {
      lines.insert(getLine(loop));
      if (!op.getLine() || op.getLine() == getLine(loop))
        found.insert(loop);
    }
  results.set(cast<OpResult>(op.getLoops()), found);
  if (!found.empty())
    return DiagnosedSilenceableFailure::success();
  if (lines.empty())
    return op.emitSilenceableError() << "there is no " << noun;
  return op.emitSilenceableError()
         << llvm::formatv(
                "no {0} starts on line {1}; the lines that have one are {2}",
                noun, *op.getLine(),
                llvm::make_range(lines.begin(), lines.end()))
                .str();
}

DiagnosedSilenceableFailure FindFixpointsOp::apply(TransformRewriter &,
                                                   TransformResults &results,
                                                   TransformState &state) {
  return find<FixpointOp>(*this, "fixed point", results, state);
}

DiagnosedSilenceableFailure FindTraversalsOp::apply(TransformRewriter &,
                                                    TransformResults &results,
                                                    TransformState &state) {
  return find<TraverseOp>(*this, "traversal", results, state);
}

DiagnosedSilenceableFailure SetScheduleOp::apply(TransformRewriter &rewriter,
                                                 TransformResults &,
                                                 TransformState &state) {
  auto ops = state.getPayloadOps(getLoops());
  for (Operation *op : ops) {
    auto loop = dyn_cast<ScheduledOpInterface>(op);
    std::string fault = loop ? loop.findFault(getChoices())
                             : "is neither a fixed point nor a traversal";
    if (fault.empty())
      continue;
    DiagnosedSilenceableFailure error = emitSilenceableError()
                                        << "the loop " << fault;
    error.attachNote(op->getLoc()) << "this is the loop";
    return error;
  }
  for (Operation *op : ops) {
    auto loop = cast<ScheduledOpInterface>(op);
    rewriter.modifyOpInPlace(op, [&] {
      loop.setScheduleAttr(getChoices().over(loop.getChoices()));
    });
  }
  return DiagnosedSilenceableFailure::success();
}

void SetScheduleOp::getEffects(Effects &effects) {
  transform::onlyReadsHandle(getLoopsMutable(), effects);
  transform::modifiesPayload(effects);
}

namespace {
struct GraphExtension : transform::TransformDialectExtension<GraphExtension> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(GraphExtension)
  using Base::Base;

  void init() {
    declareDependentDialect<GraphDialect>();
    registerTransformOps<FindFixpointsOp, FindTraversalsOp, SetScheduleOp>();
  }
};
} // namespace

void graph::registerTransformOps(DialectRegistry &registry) {
  registry.insert<transform::TransformDialect>();
  registry.addExtensions<GraphExtension>();
}

//===----------------------------------------------------------------------===//
// Running and printing scripts
//===----------------------------------------------------------------------===//

namespace {
struct ApplySchedule : PassWrapper<ApplySchedule, OperationPass<ModuleOp>> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(ApplySchedule)
  explicit ApplySchedule(StringRef path) { script = path.str(); }
  ApplySchedule(const ApplySchedule &other) : PassWrapper(other) {}

  StringRef getArgument() const override { return "apply-schedule"; }
  StringRef getDescription() const override {
    return "Run a script of the transform dialect that sets schedules";
  }
  void getDependentDialects(DialectRegistry &registry) const override {
    registerTransformOps(registry);
  }
  void runOnOperation() override {
    if (failed(apply(getOperation())))
      signalPassFailure();
  }
  LogicalResult apply(ModuleOp module);

  Option<std::string> script{*this, "script", llvm::cl::desc("The file")};
};
} // namespace

LogicalResult ApplySchedule::apply(ModuleOp module) {
  if (getStage(module) != Stage::Graph)
    return emitError(module.getLoc(),
                     "a schedule needs the loops that raise-loops finds: at "
                     "-O2, in a source or in IR up to the stage 'graph'");
  OwningOpRef<ModuleOp> parsed;
  if (failed(transform::detail::parseTransformModuleFromFile(&getContext(),
                                                             script, parsed)))
    return failure();
  if (!parsed)
    return emitError(module.getLoc(), "apply-schedule needs a script");
  auto entry = transform::detail::findTransformEntryPoint(*parsed, nullptr);
  return failure(!entry || failed(transform::applyTransformNamedSequence(
                               module, entry, nullptr, {})));
}

std::unique_ptr<Pass> graph::createApplySchedule(StringRef script) {
  return std::make_unique<ApplySchedule>(script);
}

void graph::printSchedules(ModuleOp module, raw_ostream &os) {
  // An inlined procedure or a search puts several loops on one line.
  llvm::MapVector<std::pair<StringRef, uint64_t>,
                  SmallVector<ScheduledOpInterface>>
      lines;
  for (auto loop : collect<ScheduledOpInterface>(module))
    lines[{isa<FixpointOp>(loop) ? "fixpoints" : "traversals", getLine(loop)}]
        .push_back(loop);

  os << "module attributes {transform.with_named_sequence} {\n"
        "  transform.named_sequence @__transform_main(%program: "
        "!transform.any_op {transform.readonly}) {\n";
  for (auto &[place, loops] : lines) {
    std::string handle =
        llvm::formatv("%{0}{1}", place.first.drop_back(), place.second);
    os << llvm::formatv("    {0} = transform.graph.{1} in %program line {2}\n",
                        handle, place.first, place.second);
    auto schedules =
        llvm::map_to_vector(loops, [](auto loop) { return loop.getChoices(); });
    bool splits = !llvm::all_equal(schedules);
    if (splits)
      os << llvm::formatv(
          "    {0}.each:{1} = transform.split_handle {0} : "
          "(!transform.any_op) -> ({2})\n",
          handle, loops.size(),
          llvm::join(SmallVector<StringRef>(loops.size(), "!transform.any_op"),
                     ", "));
    for (size_t i = 0; i < (splits ? loops.size() : 1); ++i) {
      os << "    transform.graph.schedule " << handle;
      if (splits)
        os << ".each#" << i;
      std::string text = llvm::formatv("{0}", Attribute(schedules[i]));
      os << ' ' << text.substr(text.find('<')) << '\n';
    }
  }
  os << "    transform.yield\n  }\n}\n";
}
