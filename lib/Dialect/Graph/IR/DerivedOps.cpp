//===- DerivedOps.cpp - Graphs made from other graphs ---------------------===//

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "mlir/IR/Builders.h"

using namespace mlir;
using namespace gm::graph;

SmallVector<DeriveOp> gm::graph::findDerivation(Value graph, Value ancestor) {
  SmallVector<DeriveOp> steps;
  for (; graph != ancestor; graph = steps.back().getGraph())
    if (!steps.emplace_back(graph.getDefiningOp<DeriveOp>()))
      return {};
  return steps;
}

static LogicalResult verifySequential(Operation *op) {
  if (op->getParentOfType<ParallelLoop>())
    return op->emitOpError("cannot be in a parallel loop");
  return success();
}

LogicalResult DeriveOp::verify() {
  Builder b(*this);
  Type node = b.getType<NodeType>(), flag = b.getI1Type();
  auto isAbsentOr = [](Value property, Type key, Type value) {
    return !property || property.getType() == PropertyType::get(key, value);
  };
  if (getKind() == Derivation::Filter) {
    if (!isAbsentOr(getNodes(), node, flag) ||
        !isAbsentOr(getEdges(), b.getType<EdgeType>(), flag))
      return emitOpError("filters by Boolean properties of nodes and edges");
  } else if (getKind() == Derivation::Contract) {
    if (!getNodes() || !isAbsentOr(getNodes(), node, node) || getEdges())
      return emitOpError("contracts by one node property of nodes");
  } else if (getNodes() || getEdges()) {
    return emitOpError("takes no property for this kind");
  }
  return verifySequential(*this);
}

LogicalResult TransferOp::verify() {
  Type value = getTo().getType().getValue();
  if (!isScalar(value))
    return emitOpError("moves only scalars");
  if (failed(verifyReduction([&] { return emitOpError(); }, getKind(), value,
                             /*hasPayload=*/false)))
    return failure();
  return verifySequential(*this);
}
