//===- Access.cpp - Where the element of an access lives ------------------===//

#include "gm/Analysis/Access.h"

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/IR/SpmdOps.h"
#include "gm/Support/Loops.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using graph::Direction;

std::string Locality::str() const {
  switch (kind) {
  case Owned:
    return "owned";
  case Neighbor:
    return ("neighbor(" + stringifyDirection(direction) + ")").str();
  case Chain:
    return "chain(" + std::to_string(depth) + ")";
  case Uniform:
    return "uniform";
  case Anywhere:
    break;
  }
  return "anywhere";
}

Operation *gm::getParallelScope(Operation *op) {
  if (auto parallel = op->getParentOfType<spmd::ParallelOp>())
    return parallel;
  auto function = op->getParentWithTrait<OpTrait::IsIsolatedFromAbove>();
  if (function->hasAttr(spmd::SpmdDialect::kDistributedAttr))
    return nullptr;
  return getOutermostForeach(op);
}

/// An out-edge lives with the node that it is listed at, and an in-edge with
/// the neighbour.
static Locality ofEdgeInRow(Direction direction) {
  return {direction == Direction::Out ? Locality::Owned : Locality::Neighbor,
          direction};
}

static Locality locate(Value element, Operation *scope);

static Locality ofItem(Value item, Value range, Operation *scope) {
  if (cast<BlockArgument>(item).getOwner()->getParentOp() == scope) {
    Operation *source = range.getDefiningOp();
    bool owned = isa<graph::NodeType>(item.getType()) ||
                 isa_and_nonnull<graph::EdgesOp>(source);
    return {owned ? Locality::Owned : Locality::Anywhere};
  }
  auto incident = range.getDefiningOp<graph::IncidentOp>();
  if (incident && locate(incident.getNode(), scope).kind == Locality::Owned)
    return ofEdgeInRow(incident.getDirection());
  return {};
}

/// `far` is the direction in which this end of `edge` is the neighbour.
static Locality ofEndpoint(Value edge, Direction far, Operation *scope) {
  Locality of = locate(edge, scope);
  if (of.kind != Locality::Owned && of.kind != Locality::Neighbor)
    return {of.kind == Locality::Uniform ? of.kind : Locality::Anywhere};
  return {of.direction == far ? Locality::Neighbor : Locality::Owned, far};
}

static Locality ofLoaded(graph::AccessOpInterface load, Operation *scope) {
  if (isa<spmd::LoadOp>(load))
    return {Locality::Chain, Direction::Out, 1};
  Locality key = locate(load.getAccessKey(), scope);
  if (key.kind == Locality::Anywhere ||
      isDefinedInside(load.getProperty(), scope))
    return {};
  if (key.kind != Locality::Uniform)
    return {Locality::Chain, Direction::Out, key.depth + 1};
  return Footprint(scope).mayWrite(load.getProperty()) ? Locality{} : key;
}

static Locality locate(Value element, Operation *scope) {
  if (!scope || !isDefinedInside(element, scope))
    return {Locality::Uniform};
  if (Value range = graph::getRangeOfItem(element))
    return ofItem(element, range, scope);
  if (!element.getDefiningOp())
    return {};
  return TypeSwitch<Operation *, Locality>(element.getDefiningOp())
      .Case([](spmd::NodeOp node) -> Locality {
        if (auto neighbor = node.getSlot().getDefiningOp<spmd::NeighborOp>())
          return {Locality::Neighbor, neighbor.getDirection()};
        return {Locality::Owned};
      })
      .Case([](spmd::EdgeOp edge) { return ofEdgeInRow(edge.getDirection()); })
      .Case([&](graph::SourceOp source) {
        return ofEndpoint(source.getEdge(), Direction::In, scope);
      })
      .Case([&](graph::TargetOp target) {
        return ofEndpoint(target.getEdge(), Direction::Out, scope);
      })
      .Case<graph::LoadOp, spmd::LoadOp, spmd::RemoteLoadOp>(
          [&](auto load) { return ofLoaded(load, scope); })
      .Default(Locality{});
}

Locality gm::getLocality(Value element, Operation *user) {
  return locate(element, getParallelScope(user));
}

Value gm::getLocalIndex(OpBuilder &builder, Value element) {
  if (auto node = element.getDefiningOp<spmd::NodeOp>())
    return node.getSlot();
  auto edge = element.getDefiningOp<spmd::EdgeOp>();
  if (edge.getDirection() == Direction::Out)
    return edge.getPosition();
  return spmd::EdgeMirrorOp::create(builder, edge.getLoc(), edge.getGraph(),
                                    edge.getPosition());
}
