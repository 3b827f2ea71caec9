//===- Assumptions.cpp - What follows if some flags are known -------------===//

#include "gm/Analysis/Assumptions.h"

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;

using Known = std::optional<int64_t>;

void Assumptions::assume(Value value, Known number) {
  assumed[value] = number;
  derived.clear();
}

Known Assumptions::evaluate(Value value) {
  for (auto *table : {&assumed, &derived})
    if (auto found = table->find(value); found != table->end())
      return found->second;
  auto result = dyn_cast<OpResult>(value);
  Known number = result ? derive(result) : std::nullopt;
  return derived[value] = number;
}

Known Assumptions::derive(OpResult result) {
  bool isFlag = result.getType().isInteger(1);
  if (APInt number; matchPattern(result, m_ConstantInt(&number)))
    return isFlag ? number.getBoolValue() : number.getSExtValue();
  Operation *op = result.getOwner();
  auto operand = [&](unsigned i) { return evaluate(op->getOperand(i)); };
  auto choose = [&](Value ifTrue, Value ifFalse) -> Known {
    if (Known condition = operand(0))
      return evaluate(*condition ? ifTrue : ifFalse);
    return evaluate(ifTrue) == evaluate(ifFalse) ? evaluate(ifTrue) : Known();
  };
  // `decisive` is the operand that settles an `and` or an `or`.
  auto logic = [&](int64_t decisive) -> Known {
    if (!isFlag)
      return std::nullopt;
    if (operand(0) == decisive || operand(1) == decisive)
      return decisive;
    return operand(0) && operand(1) ? Known(!decisive) : std::nullopt;
  };
  return TypeSwitch<Operation *, Known>(op)
      .Case([&](arith::AndIOp) { return logic(0); })
      .Case([&](arith::OrIOp) { return logic(1); })
      .Case([&](arith::XOrIOp) {
        return operand(0) && operand(1) ? Known(*operand(0) ^ *operand(1))
                                        : Known();
      })
      .Case([&](arith::ExtUIOp extend) {
        return extend.getIn().getType().isInteger(1) ? operand(0) : Known();
      })
      .Case([&](arith::CmpIOp compare) -> Known {
        bool isEqual = compare.getPredicate() == arith::CmpIPredicate::eq;
        if (!operand(0) || !operand(1) ||
            (!isEqual && compare.getPredicate() != arith::CmpIPredicate::ne))
          return std::nullopt;
        return (operand(0) == operand(1)) == isEqual;
      })
      .Case([&](arith::SelectOp select) {
        return choose(select.getTrueValue(), select.getFalseValue());
      })
      .Case([&](scf::IfOp branch) {
        unsigned number = result.getResultNumber();
        return choose(branch.thenYield().getOperand(number),
                      branch.elseYield().getOperand(number));
      })
      .Default(Known());
}

/// Whether skipping the op, if its results are unused, cannot be told.
static bool onlyReads(Operation *op) {
  auto withEffects = dyn_cast<MemoryEffectOpInterface>(op);
  if (!withEffects)
    return op->hasTrait<OpTrait::HasRecursiveMemoryEffects>() &&
           !isa<scf::WhileOp>(op);
  SmallVector<MemoryEffects::EffectInstance> effects;
  withEffects.getEffects(effects);
  return llvm::all_of(effects, [](const MemoryEffects::EffectInstance &effect) {
    return isa<MemoryEffects::Read, MemoryEffects::Allocate>(
        effect.getEffect());
  });
}

bool Assumptions::isIdle(Operation *op) {
  using graph::Reduction;
  if (auto update = dyn_cast<graph::AccumulateOp>(op)) {
    Reduction kind = update.getAccumulator().getType().getKind();
    Value value = update.getValues()[0];
    if (kind == Reduction::Add || kind == Reduction::Or)
      return evaluate(value) == 0;
    return evaluate(value) == 1 &&
           (kind == Reduction::Mul ||
            (kind == Reduction::And && value.getType().isInteger(1)));
  }
  if (auto branch = dyn_cast<scf::IfOp>(op))
    if (Known condition = evaluate(branch.getCondition())) {
      Region &taken = branch->getRegion(*condition ? 0 : 1);
      return llvm::all_of(taken.getOps(),
                          [&](Operation &inner) { return isIdle(&inner); });
    }
  return onlyReads(op) && llvm::all_of(op->getRegions(), [&](Region &region) {
           return llvm::all_of(region.getOps(), [&](Operation &inner) {
             return isIdle(&inner);
           });
         });
}

bool Assumptions::keeps(Value yielded, Value carried) {
  auto branch = yielded.getDefiningOp<scf::IfOp>();
  Known condition = branch ? evaluate(branch.getCondition()) : Known();
  if (!condition)
    return yielded == carried;
  scf::YieldOp taken = *condition ? branch.thenYield() : branch.elseYield();
  return keeps(taken.getOperand(cast<OpResult>(yielded).getResultNumber()),
               carried);
}

bool Assumptions::isIdle(Block &block) {
  if (auto loop = dyn_cast<graph::ForOp>(block.getParentOp()))
    for (auto [yielded, carried] :
         llvm::zip(loop.getYieldedValues(), loop.getRegionIterArgs()))
      if (!keeps(yielded, carried))
        return false;
  return llvm::all_of(block, [&](Operation &op) { return isIdle(&op); });
}

bool gm::isGuardedBy(Operation *loop, ValueRange flag) {
  Assumptions assumptions;
  for (Value value : flag)
    assumptions.assume(value, 0);
  return assumptions.isIdle(loop->getRegion(0).front());
}
