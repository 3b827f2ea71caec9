//===- Stops.cpp - Ops that stop the run at NIL ---------------------------===//
//
// Such an op declares a write, so every pass that respects effects leaves it
// under its conditions. Most elements come from a loop and cannot be NIL; an op
// on one of those declares nothing more than its access.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "mlir/Dialect/Arith/IR/Arith.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

bool graph::mayBeNil(Value value) {
  if (!isElement(value.getType()))
    return false;
  if (Operation *source = value.getDefiningOp())
    return !source->hasTrait<NeverNil>();
  if (Value range = getRangeOfItem(value)) {
    auto items = range.getDefiningOp<ItemsOp>();
    return items && !isa<SetType>(items.getCollection().getType());
  }
  auto argument = cast<BlockArgument>(value);
  return argument.getArgNumber() != 0 ||
         !isa_and_nonnull<BfsOp, DfsOp>(argument.getOwner()->getParentOp());
}

void graph::addEffect(Effects &effects, MemoryEffects::Effect *effect,
                      MutableOperandRange operands) {
  for (OpOperand &operand : operands)
    effects.emplace_back(effect, &operand);
}

void graph::addStopAtNil(Effects &effects, Value element) {
  if (mayBeNil(element))
    effects.emplace_back(MemoryEffects::Write::get(), FailureResource::get());
}

bool graph::onlyMayStop(Operation *op) {
  auto withEffects = dyn_cast<MemoryEffectOpInterface>(op);
  if (!withEffects || op->getNumRegions() != 0)
    return false;
  SmallVector<MemoryEffects::EffectInstance> effects;
  withEffects.getEffects(effects);
  return !effects.empty() && llvm::all_of(effects, [](const auto &effect) {
    return isa<FailureResource>(effect.getResource());
  });
}

Operation *graph::findEarlierTwin(Operation *op) {
  auto elements = llvm::filter_to_vector(op->getOperands(), mayBeNil);
  if (elements.empty() || !onlyMayStop(op))
    return nullptr;
  for (Operation *other : elements.front().getUsers()) {
    if (other->getName() != op->getName())
      continue;
    Operation *later = other->getBlock()->findAncestorOpInBlock(*op);
    if (later && other->isBeforeInBlock(later) &&
        OperationEquivalence::isEquivalentTo(
            other, op, OperationEquivalence::exactValueMatch, nullptr,
            OperationEquivalence::IgnoreLocations))
      return other;
  }
  return nullptr;
}

/// Of a read whose value nobody wants, only the check remains.
LogicalResult LoadOp::canonicalize(LoadOp op, PatternRewriter &rewriter) {
  if (!op->use_empty() || !mayBeNil(op.getKey()))
    return failure();
  Location loc = op.getLoc();
  Value position = PositionOp::create(rewriter, loc, op.getKey());
  Value zero = arith::ConstantIntOp::create(rewriter, loc, 0, 64);
  AssertOp::create(rewriter, loc,
                   arith::CmpIOp::create(rewriter, loc,
                                         arith::CmpIPredicate::sge, position,
                                         zero),
                   "property of NIL");
  rewriter.eraseOp(op);
  return success();
}

namespace {
struct ReuseEarlierTwin : OpTraitRewritePattern<StopsAtNil> {
  using OpTraitRewritePattern::OpTraitRewritePattern;

  LogicalResult matchAndRewrite(Operation *op,
                                PatternRewriter &rewriter) const override {
    Operation *twin = findEarlierTwin(op);
    if (twin)
      rewriter.replaceOp(op, twin);
    return success(twin != nullptr);
  }
};
} // namespace

void GraphDialect::getCanonicalizationPatterns(
    RewritePatternSet &patterns) const {
  patterns.add<ReuseEarlierTwin>(getContext());
}
