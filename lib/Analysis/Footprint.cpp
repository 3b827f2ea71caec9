//===- Footprint.cpp - Which handles an op reads and writes ---------------===//

#include "gm/Analysis/Footprint.h"

#include "gm/Support/Loops.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/LLVMIR/LLVMTypes.h"
#include "mlir/Interfaces/ViewLikeInterface.h"

using namespace mlir;
using namespace gm;

Value gm::getContainer(Value handle) {
  if (!graph::isCollection(handle.getType()))
    return handle;
  Value range = graph::getRangeOfItem(handle);
  Operation *source = (range ? range : handle).getDefiningOp();
  if (isa_and_nonnull<graph::ElementOp, graph::ItemOp, graph::PopOp,
                      graph::ItemsOp>(source))
    return getContainer(source->getOperand(0));
  return handle;
}

static auto graphParameters(func::FuncOp function) {
  return llvm::filter_to_vector(function.getArguments(), [](Value parameter) {
    return isa<graph::GraphType>(parameter.getType());
  });
}

Value gm::getGraphOf(Value property) {
  if (Operation *source = property.getDefiningOp())
    return source->getOperand(0);
  auto parameter = cast<BlockArgument>(property);
  auto function = cast<func::FuncOp>(parameter.getOwner()->getParentOp());
  auto of = function.getArgAttrOfType<DenseI64ArrayAttr>(
      parameter.getArgNumber(), graph::GraphDialect::kOfAttr);
  if (of && !of.empty())
    return function.getArgument(of[0]);
  auto graphs = graphParameters(function);
  return graphs.empty() ? Value() : graphs.front();
}

Value gm::getSoleGraph(Operation *op) {
  auto function = op->getParentOfType<func::FuncOp>();
  auto graphs = graphParameters(function);
  bool hasOther = containsOp<graph::EmptyOp, graph::DeriveOp>(function);
  return graphs.size() == 1 && !hasOther ? graphs.front() : Value();
}

static bool isAllocatedInside(Value memory, Operation *scope) {
  while (auto view = memory.getDefiningOp<ViewLikeOpInterface>())
    memory = view.getViewSource();
  Operation *source = memory.getDefiningOp();
  return source && scope->isAncestor(source) &&
         hasEffect<MemoryEffects::Allocate>(source, memory);
}

Operation *gm::findUnsharedWrite(Operation *scope) {
  for (Operation *op : collect<Operation *>(scope)) {
    Footprint own;
    own.addOwn(op);
    for (Value operand : op->getOperands())
      if (isa<BaseMemRefType, LLVM::LLVMPointerType>(operand.getType()) &&
          own.mayWrite(operand) && !isAllocatedInside(operand, scope))
        return op;
  }
  return nullptr;
}

void Footprint::add(Operation *root) {
  root->walk([&](Operation *op) { addOwn(op); });
}

void Footprint::addOwn(Operation *op) {
  auto withEffects = dyn_cast<MemoryEffectOpInterface>(op);
  if (!withEffects) {
    unknown |= !op->hasTrait<OpTrait::HasRecursiveMemoryEffects>() &&
               !isa<func::FuncOp>(op);
    return;
  }
  SmallVector<MemoryEffects::EffectInstance> effects;
  withEffects.getEffects(effects);
  for (const MemoryEffects::EffectInstance &effect : effects) {
    bool isRead = isa<MemoryEffects::Read>(effect.getEffect());
    SideEffects::Resource *resource = effect.getResource();
    if (Value handle = effect.getValue())
      (isRead ? reads : writes).insert(getContainer(handle));
    else if (isa<graph::RandomResource>(resource))
      drawsRandom = true;
    else if (isa<graph::OutsideResource>(resource))
      actsOutside = true;
    else if (isa<graph::FailureResource>(resource))
      mayStop = true;
    else if (!isa<OrderResource>(resource))
      unknown = true;
  }
}

bool Footprint::conflictsWith(const Footprint &other) const {
  auto disturbs = [](const Footprint &a, const Footprint &b) {
    return a.unknown || (a.actsOutside && (b.actsOutside || b.mayStop)) ||
           (a.drawsRandom && b.drawsRandom) ||
           llvm::any_of(a.writes, [&](Value v) { return b.mayTouch(v); });
  };
  return disturbs(*this, other) || disturbs(other, *this);
}
