//===- SpreadStrings.cpp - Which ranks need the text of a string ----------===//
//
// Copying a string, comparing two for equality and using one as a key need only
// their words. So a column's texts can stay with the owners, unless some op
// looks into a string that may have come from another rank.
//
//===----------------------------------------------------------------------===//

#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_SPREADSTRINGS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;

static bool holdsStrings(Type type) {
  return type.walk([](graph::StringType) { return WalkResult::interrupt(); })
      .wasInterrupted();
}

static bool isUnchangedInput(Value handle) {
  auto parameter = dyn_cast<BlockArgument>(handle);
  auto function =
      parameter ? dyn_cast<func::FuncOp>(parameter.getOwner()->getParentOp())
                : nullptr;
  if (!function || graph::isScalar(handle.getType()))
    return bool(function);
  auto access = function.getArgAttrOfType<StringAttr>(
      parameter.getArgNumber(), graph::GraphDialect::kAccessAttr);
  return access && !access.getValue().contains('w');
}

/// Whether the rank that has this value surely knows its texts.
static bool isKnown(Value value) {
  Operation *source = value.getDefiningOp();
  if (!holdsStrings(value.getType()) || isUnchangedInput(value) ||
      isa_and_nonnull<graph::StringOp, graph::LabelOp>(source))
    return true;
  if (isa_and_nonnull<arith::SelectOp>(source))
    return llvm::all_of(source->getOperands(), isKnown);
  // A property that is never refreshed is loaded only at owned elements.
  auto load = dyn_cast_if_present<spmd::LoadOp>(source);
  return load && isUnchangedInput(load.getProperty()) &&
         llvm::none_of(load.getProperty().getUsers(),
                       llvm::IsaPred<spmd::RefreshOp, spmd::BeginSweepOp>);
}

static bool looksIntoOperands(Operation *op) {
  if (auto match = dyn_cast<graph::MatchOp>(op))
    return match.getRelation() != graph::StringRelation::Equal;
  // The last five order a map's entries, or the payloads of equal values.
  return isa<graph::LengthOp, graph::PrintOp, graph::WarnOp, graph::ErrorOp,
             graph::ForeignOp, graph::AddRowOp, graph::ItemOp, graph::ItemsOp,
             graph::AccumulateOp, graph::BestKeyOp, spmd::AllReduceOp>(op) ||
         !llvm::is_contained(
             {"graph", "spmd", "exec", "scf", "arith", "memref", "func"},
             op->getName().getDialectNamespace());
}

/// A place where a rank may look into a string that it was not given.
static std::optional<Location> findNeedForAllStrings(func::FuncOp function) {
  for (Operation *op : collect<Operation *>(function))
    if (looksIntoOperands(op) && !llvm::all_of(op->getOperands(), isKnown))
      return op->getLoc();
  // A map is written out in the order of its keys.
  for (Value parameter : function.getArguments())
    if (graph::isCollection(parameter.getType()) && !isKnown(parameter))
      return function.getLoc();
  return std::nullopt;
}

namespace {
struct SpreadStrings : spmd::impl::SpreadStringsBase<SpreadStrings> {
  void runOnOperation() override {
    func::FuncOp function = getOperation();
    if (llvm::none_of(function.getArgumentTypes(), [](Type type) {
          return isa<graph::PropertyType>(type) && holdsStrings(type);
        }))
      return;
    if (std::optional<Location> need = findNeedForAllStrings(function))
      return Remarks(*this).missed(
          *need, "every rank gets all texts of the input, because this may "
                 "look into one from another rank");
    function->setAttr(spmd::kSpreadsStringsAttr, UnitAttr::get(&getContext()));
  }
};
} // namespace
