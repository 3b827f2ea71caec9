//===- Remarks.cpp - What a pass did, or why it could not -----------------===//

#include "gm/Support/Remarks.h"

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "mlir/IR/Remarks.h"
#include "mlir/Interfaces/FunctionInterfaces.h"

using namespace mlir;
using namespace gm;

constexpr StringLiteral kName = graph::GraphDialect::kNameAttr;

void Remarks::passed(Location loc, const Twine &text) const {
  remark::passed(loc, remark::RemarkOpts::name("").category(category))
      << text.str();
}

void Remarks::refused(Location loc, const Twine &text) const {
  missed(loc, text);
  emitRemark(loc, text);
}

void Remarks::missed(Location loc, const Twine &text) const {
  remark::missed(loc, remark::RemarkOpts::name("").category(category))
      << text.str();
}

StringAttr gm::getSourceName(Value handle) {
  if (Operation *op = handle.getDefiningOp())
    return op->getAttrOfType<StringAttr>(kName);
  auto argument = cast<BlockArgument>(handle);
  if (auto function =
          dyn_cast<FunctionOpInterface>(argument.getOwner()->getParentOp()))
    return function.getArgAttrOfType<StringAttr>(argument.getArgNumber(),
                                                 kName);
  return nullptr;
}

void gm::setSourceName(Value handle, const Twine &name) {
  handle.getDefiningOp()->setAttr(kName,
                                  StringAttr::get(handle.getContext(), name));
}

std::string gm::describe(Value handle) {
  if (StringAttr name = getSourceName(handle))
    return "'" + name.str() + "'";
  // A property that nothing allocates is part of the graph, as its degrees are.
  if (Operation *op = handle.getDefiningOp(); op && isPure(op))
    return "the " + op->getName().stripDialect().rtrim('s').str();
  return isa<graph::PropertyType>(handle.getType()) ? "a property"
                                                    : "a collection";
}
