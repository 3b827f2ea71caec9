//===- Access.cpp - Where the element of an access lives ------------------===//

#include "gm/Analysis/Access.h"

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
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

static LocalityInterface *interfaceOf(Operation *op) {
  return dyn_cast_if_present<LocalityInterface>(op->getDialect());
}

Operation *gm::getParallelScope(Operation *op) {
  Operation *around = op->getParentOp();
  for (; !around->hasTrait<OpTrait::IsIsolatedFromAbove>();
       around = around->getParentOp())
    if (auto *dialect = interfaceOf(around);
        dialect && dialect->isParallelScope(around))
      return around;
  if (isDistributed(around))
    return nullptr;
  return getParallelLoopAround(op);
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
    return Locality::ofEdgeInRow(incident.getDirection());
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
  if (!graph::isElement(load.getAccessKey().getType()))
    return {};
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
  Operation *op = element.getDefiningOp();
  if (!op)
    return {};
  if (auto *dialect = interfaceOf(op))
    if (std::optional<Locality> known = dialect->locateResult(op))
      return *known;
  return TypeSwitch<Operation *, Locality>(op)
      .Case([&](graph::SourceOp source) {
        return ofEndpoint(source.getEdge(), Direction::In, scope);
      })
      .Case([&](graph::TargetOp target) {
        return ofEndpoint(target.getEdge(), Direction::Out, scope);
      })
      .Case(
          [&](graph::AccessOpInterface load) { return ofLoaded(load, scope); })
      .Default(Locality{});
}

Locality gm::getLocality(Value element, Operation *user) {
  return locate(element, getParallelScope(user));
}
