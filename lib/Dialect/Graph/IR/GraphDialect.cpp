//===- GraphDialect.cpp - Registration, and the generated op code ---------===//

#include "Loops.h"

#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "mlir/Transforms/InliningUtils.h"

using namespace mlir;
using namespace gm::graph;

#include "gm/Dialect/Graph/IR/GraphDialect.cpp.inc"
#include "gm/Dialect/Graph/IR/GraphInterfaces.cpp.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Graph/IR/GraphOps.cpp.inc"

namespace {
struct GraphInliner : DialectInlinerInterface {
  using DialectInlinerInterface::DialectInlinerInterface;

  bool isLegalToInline(Region *, Region *source, bool,
                       IRMapping &) const final {
    return source->hasOneBlock();
  }
  bool isLegalToInline(Operation *, Region *, bool, IRMapping &) const final {
    return true;
  }
};
} // namespace

void GraphDialect::initialize() {
  registerTypes();
  registerAttributes();
  addOperations<
#define GET_OP_LIST
#include "gm/Dialect/Graph/IR/GraphOps.cpp.inc"
      >();
  addInterfaces<GraphInliner>();
}

Operation *GraphDialect::materializeConstant(OpBuilder &builder,
                                             Attribute value, Type type,
                                             Location loc) {
  if (isElement(type))
    return NilOp::create(builder, loc, type);
  return arith::ConstantOp::materialize(builder, value, type, loc);
}
