//===- Slice.cpp - The ops that compute a value ---------------------------===//

#include "gm/Support/Slice.h"

#include "gm/Support/Loops.h"
#include "mlir/Transforms/RegionUtils.h"

using namespace mlir;
using namespace gm;

Values gm::getInputs(Operation *op) {
  llvm::SetVector<Value> inputs(op->operand_begin(), op->operand_end());
  getUsedValuesDefinedAbove(op->getRegions(), inputs);
  return Values(inputs.getArrayRef());
}

bool Slicer::isInput(Value value) const {
  return !isDefinedInside(value, scope) || llvm::is_contained(inputs, value);
}

bool Slicer::canCompute(Value value) {
  Operation *op = value.getDefiningOp();
  if (isInput(value) || !op)
    return isInput(value);
  if (auto found = verdicts.find(op); found != verdicts.end())
    return found->second;
  auto fits = [&](Operation *part) {
    return isa<scf::IfOp>(part) ||
           (part->getNumRegions() == 0 && isPure(part)) ||
           (isAllowed && isAllowed(part));
  };
  bool verdict =
      llvm::all_of(gm::collect<Operation *>(op), fits) &&
      llvm::all_of(getInputs(op), [&](Value v) { return canCompute(v); });
  return verdicts[op] = verdict;
}

void Slicer::collect(Value value, llvm::SetVector<Operation *> &ops) {
  Operation *op = value.getDefiningOp();
  if (isInput(value) || ops.contains(op))
    return;
  for (Value input : getInputs(op))
    collect(input, ops);
  ops.insert(op);
}

SmallVector<Operation *> Slicer::getOps(Value value) {
  llvm::SetVector<Operation *> ops;
  collect(value, ops);
  return ops.takeVector();
}

Value Slicer::clone(Writer &b, Value value, IRMapping &mapping) {
  for (Operation *op : getOps(value))
    if (!mapping.contains(op->getResult(0)))
      b.clone(*op, mapping);
  return mapping.lookupOrDefault(value);
}
