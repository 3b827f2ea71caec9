//===- OutlineParts.cpp - A long function as calls of shorter ones --------===//
//
// All calls are inlined, so a program is one function. Lowering its control
// flow, and much of LLVM, take time in the square of a function's length.
//
// A stack slot that one part alone uses moves into that part, where LLVM can
// still turn it into a register. Generated code stores into a slot before it
// loads, so nothing is lost between two calls of the part.
//
//===----------------------------------------------------------------------===//

#include "gm/Conversion/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Slice.h"

namespace gm {
#define GEN_PASS_DEF_OUTLINEPARTS
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;

static bool isSlot(Operation *op) {
  return isa_and_nonnull<memref::AllocaOp, LLVM::AllocaOp>(op);
}

static bool isConstant(Operation *op) {
  return op && op->getNumOperands() == 0 && op->getNumResults() == 1 &&
         op->getNumRegions() == 0 && isPure(op);
}

/// Whether an op may go to the start of its block, or of a part that uses it.
static bool floats(Operation *op) {
  return isConstant(op) ||
         (isSlot(op) && llvm::all_of(op->getOperands(), [](Value size) {
            return isConstant(size.getDefiningOp());
          }));
}

/// A test of whether a use is inside `body`, or of whether it is outside.
static auto isUseIn(Region &body, bool inside) {
  return [&body, inside](OpOperand &use) {
    return body.isAncestor(use.getOwner()->getParentRegion()) == inside;
  };
}

static llvm::SetVector<Value> findInputs(Region &body) {
  llvm::SetVector<Value> inputs;
  body.walk([&](Operation *op) {
    for (Value operand : op->getOperands())
      if (!body.isAncestor(operand.getParentRegion()))
        inputs.insert(operand);
  });
  return inputs;
}

/// Whether an address, and every one computed from it, is used only in `body`.
/// One that a region yields or the part returns may go anywhere.
static bool staysIn(Region &body, Value address) {
  return llvm::all_of(address.getUses(), [&](OpOperand &use) {
    Operation *user = use.getOwner();
    if (!isUseIn(body, true)(use) || user->hasTrait<OpTrait::IsTerminator>() ||
        user->getNumRegions() != 0)
      return false;
    return !isMemoryEffectFree(user) ||
           llvm::all_of(user->getResults(),
                        [&](Value next) { return staysIn(body, next); });
  });
}

/// Gives a part its own constants and slots, and returns what else it needs.
static llvm::SetVector<Value> localize(Region &body) {
  Block &entry = body.front();
  for (Value input : findInputs(body))
    if (Operation *slot = input.getDefiningOp();
        isSlot(slot) && floats(slot) && staysIn(body, input))
      slot->moveBefore(&entry, entry.begin());

  llvm::SetVector<Value> inputs = findInputs(body);
  IRMapping mapping;
  auto b = OpBuilder::atBlockBegin(&entry);
  inputs.remove_if([&](Value input) {
    if (isConstant(input.getDefiningOp()))
      b.clone(*input.getDefiningOp(), mapping);
    return mapping.contains(input);
  });
  for (Value input : inputs)
    mapping.map(input, entry.addArgument(input.getType(), input.getLoc()));
  // By the part's ops: a constant may have uses all over the function.
  body.walk([&](Operation *op) {
    for (OpOperand &use : op->getOpOperands())
      use.set(mapping.lookupOrDefault(use.get()));
  });
  return inputs;
}

namespace {
class Outliner {
public:
  Outliner(ModuleOp module, size_t partSize)
      : symbols(module), partSize(partSize) {}

  /// Returns how many ops the block has afterwards, at any depth.
  size_t shorten(Block &block);

private:
  size_t shorten(Operation *op);
  void outline(ArrayRef<Operation *> ops);

  SymbolTable symbols;
  size_t partSize;
  unsigned numParts = 0;
};
} // namespace

void Outliner::outline(ArrayRef<Operation *> ops) {
  auto caller = ops.front()->getParentOfType<func::FuncOp>();
  Location loc = ops.front()->getLoc();
  OpBuilder b(ops.back()->getNextNode());
  OpBuilder detached(b.getContext());
  auto part = func::FuncOp::create(
      detached, loc, (caller.getName() + ".part" + Twine(numParts++)).str(),
      b.getFunctionType({}, {}));
  Block &entry = *part.addEntryBlock();
  symbols.insert(part);
  for (Operation *op : ops)
    op->moveBefore(&entry, entry.end());

  auto isOutside = isUseIn(part.getBody(), false);
  Values results;
  for (Operation *op : ops)
    for (Value result : op->getResults())
      if (llvm::any_of(result.getUses(), isOutside))
        results.push_back(result);
  detached.setInsertionPointToEnd(&entry);
  func::ReturnOp::create(detached, loc, results);
  llvm::SetVector<Value> inputs = localize(part.getBody());

  part.setType(b.getFunctionType(entry.getArgumentTypes(),
                                 ValueRange(results).getTypes()));
  part.setPrivate();
  part.setNoInline(true);
  part->setDiscardableAttrs(caller->getDiscardableAttrDictionary());
  part->setAttr("passthrough", b.getStrArrayAttr({"noinline"}));
  part->setAttr("llvm.linkage",
                b.getAttr<LLVM::LinkageAttr>(LLVM::Linkage::Internal));
  auto call = func::CallOp::create(b, loc, part, inputs.getArrayRef());
  for (auto [result, returned] : llvm::zip(results, call.getResults()))
    result.replaceUsesWithIf(returned, isOutside);
}

size_t Outliner::shorten(Operation *op) {
  // What threads share is decided by where a slot is, so theirs stay put.
  if (!isa<scf::SCFDialect>(op->getDialect()))
    return collect<Operation *>(op).size();
  size_t size = 1;
  for (Region &region : op->getRegions())
    for (Block &block : region)
      size += shorten(block);
  return size;
}

size_t Outliner::shorten(Block &block) {
  auto ops = llvm::filter_to_vector(
      llvm::make_pointer_range(block.without_terminator()),
      [](Operation *op) { return !floats(op); });
  auto sizes =
      llvm::map_to_vector(ops, [&](Operation *op) { return shorten(op); });
  size_t total = llvm::sum_of(sizes);
  if (total < 2 * partSize || llvm::any_of(ops, isSlot))
    return total;
  for (Operation *op :
       llvm::filter_to_vector(llvm::make_pointer_range(block), floats))
    op->moveBefore(ops.front());

  // For each op, the slots that it uses; for each slot, its last such op.
  SmallVector<Values> slots(ops.size());
  DenseMap<Value, size_t> lastUses;
  for (size_t i = 0; i < ops.size(); ++i)
    for (Value input : getInputs(ops[i]))
      if (isSlot(input.getDefiningOp())) {
        slots[i].push_back(input);
        lastUses[input] = i;
      }

  // A part ends, if it can, where it has no slot in common with the next.
  size_t first = 0, size = 0, reach = 0, calls = 0;
  for (size_t i = 0; i < ops.size(); ++i) {
    size += sizes[i];
    for (Value slot : slots[i])
      reach = std::max(reach, lastUses[slot]);
    if (size < (reach > i ? 2 * partSize : partSize) && i + 1 < ops.size())
      continue;
    outline(ArrayRef(ops).slice(first, i + 1 - first));
    first = i + 1;
    size = reach = 0;
    ++calls;
  }
  return calls;
}

namespace {
struct OutlineParts : gm::impl::OutlinePartsBase<OutlineParts> {
  using Base::Base;

  void runOnOperation() override {
    Outliner outliner(getOperation(), partSize);
    for (auto function : llvm::to_vector(getOperation().getOps<func::FuncOp>()))
      if (function.getBody().hasOneBlock() && !function.getNoInline())
        outliner.shorten(function.front());
  }
};
} // namespace
