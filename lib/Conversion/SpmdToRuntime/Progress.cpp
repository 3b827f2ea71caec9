//===- Progress.cpp - Spans for the profile, and checkpoints --------------===//

#include "Lowering.h"

#include "gm/Runtime/ProgressABI.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

/// Empty for an op that neither works in parallel nor communicates as a rule.
static std::string describeSpan(Operation *op) {
  bool isSpan = op->hasTrait<spmd::Collective>() || isa<graph::AdvanceOp>(op);
  if (!isSpan || isa<spmd::RouteOp, spmd::CloseOp, spmd::ShareOp>(op) ||
      isa<spmd::SuperstepOp>(op->getParentOp()) || !spmd::isReplicated(op))
    return "";
  auto superstep = dyn_cast<spmd::SuperstepOp>(op);
  if (!superstep)
    return op->getName().stripDialect().str();
  llvm::SetVector<StringRef> parts;
  for (Operation &part : superstep.getBody()->without_terminator())
    parts.insert(part.getName().stripDialect());
  return llvm::join(parts, "+");
}

void lowering::markSpans(const TypeConverter &types, ModuleState &state) {
  SmallVector<std::pair<Operation *, std::string>> spans;
  state.module.walk([&](Operation *op) {
    if (std::string what = describeSpan(op); !what.empty())
      spans.emplace_back(op, std::move(what));
  });
  for (const auto &[op, what] : spans) {
    Emitter e(op->getLoc(), OpBuilder(op), types, state);
    e.call(GM_CALLEE(gm_span_begin), {e.where(), e.text(what)});
    e.setInsertionPointAfter(op);
    e.call(GM_CALLEE(gm_span_end));
  }
}

static gm_handle_kind kindOfHandle(Type type) {
  if (isa<spmd::RouteType>(type))
    return GM_ROUTE_HANDLE;
  if (graph::isCollection(type))
    return GM_COLLECTION_HANDLE;
  return graph::isTable(type) ? GM_TABLE_HANDLE : GM_PROPERTY_HANDLE;
}

static Values lowerResume(Emitter &e, exec::ResumeOp op, ValueRange) {
  std::string kinds;
  for (Type type : op.getHandles().getTypes())
    kinds += static_cast<char>(kindOfHandle(type));
  Value values = e.words(e.converted(op.getValues()));
  e.call(GM_CALLEE(gm_resume),
         {op.getLoop(), e.where(), e.words(e.converted(op.getHandles())),
          e.text(kinds), kinds.size(), values, op.getNumResults()});
  return e.readWords(values, op.getResultTypes());
}

void lowering::addCheckpointPatterns(Patterns &patterns) {
  patterns.add<exec::ResumeOp>(lowerResume);
  patterns.add<exec::NoCheckpointOp>([](Emitter &, auto, auto) {});
  patterns.add<exec::CheckpointOp>([](Emitter &e, auto, ValueRange values) {
    Value due = e.call(GM_CALLEE(gm_checkpoint_due));
    e.ifThen(e.resize(due, e.getI1Type()), [&] {
      e.call(GM_CALLEE(gm_checkpoint), {e.words(values), values.size()});
    });
  });
}
