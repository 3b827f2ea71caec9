//===- LevelVisit.cpp - What a search asks of a node's parents ------------===//

#include "LevelVisit.h"

#include "../Agreement.h"
#include "gm/Analysis/Footprint.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool isSettledByVisit(LevelVisit &visit, Value property) {
  BfsOp search = visit.search;
  return !isDefinedInside(property, search) &&
         llvm::all_of(property.getUsers(), [&](Operation *user) {
           auto update = dyn_cast<UpdateOpInterface>(user);
           return !search->isAncestor(user) || isa<LoadOp>(user) ||
                  search.getBackward().isAncestor(user->getParentRegion()) ||
                  (update && update.getAccessKey() == visit.loop.getItem());
         });
}

static bool addEdgeLoop(LevelVisit &visit, ForeachOp edges) {
  visit.edgeLoops.push_back(edges);
  bool goesOut = visit.search.getDirection() == Direction::Out;
  for (Operation *end : edges.getItem().getUsers()) {
    if (goesOut ? !isa<SourceOp>(end) : !isa<TargetOp>(end))
      return false;
    for (Operation *user : end->getUsers()) {
      auto load = dyn_cast<LoadOp>(user);
      if (!load || !Agreement::canTest(load.getType()) ||
          !isSettledByVisit(visit, load.getProperty()))
        return false;
      visit.parentLoads.insert(load);
      visit.properties.insert(load.getProperty());
    }
  }
  // A second run must find what the first did, and change nothing more.
  Footprint footprint(edges);
  return llvm::all_of(collect<Operation *>(edges), [&](Operation *op) {
    if (auto update = dyn_cast<AccumulateOp>(op))
      return isSelecting(kindOf(update.getAccumulator()));
    if (auto update = dyn_cast<UpdateOpInterface>(op))
      return isa<StoreOp>(op) || isSelecting(update.getKind());
    if (auto load = dyn_cast<LoadOp>(op))
      return visit.parentLoads.contains(op) ||
             !footprint.mayWrite(load.getProperty());
    return op == edges || isa<scf::IfOp, SourceOp, TargetOp, DegreeOp>(op) ||
           isPure(op);
  });
}

std::optional<LevelVisit> LevelVisit::match(BfsOp search) {
  Region &forward = search.getForward();
  auto loops =
      llvm::filter_to_vector(forward.getOps<ForeachOp>(), [&](ForeachOp loop) {
        return loop.getRange() == forward.getArgument(0);
      });
  if (search.getBoth() || loops.size() != 1 || containsOp<BfsOp>(loops[0]) ||
      Footprint(search).unknown)
    return std::nullopt;
  LevelVisit visit{search, loops[0]};
  for (UpEdgesOp up : collect<UpEdgesOp>(visit.loop))
    for (Operation *user : up->getUsers()) {
      auto edges = dyn_cast<ForeachOp>(user);
      if (up.getLevel() != visit.loop.getRange() ||
          up.getNode() != visit.loop.getItem() || !edges ||
          !addEdgeLoop(visit, edges))
        return std::nullopt;
    }
  return visit;
}

void LevelVisit::replaceParents(Writer &b, const IRMapping &copies, Value count,
                                ValueRange values) const {
  for (Operation *load : parentLoads) {
    const auto *place = llvm::find(properties, load->getOperand(0));
    copies.lookup(load)->getResult(0).replaceAllUsesWith(
        values[place - properties.begin()]);
    copies.lookup(load)->erase();
  }
  Operation *copy = copies.lookup(static_cast<Operation *>(loop));
  OpBuilder::InsertionGuard guard(b);
  b.setInsertionPoint(copy);
  Value parents = b.make<IntervalOp>(count);
  for (Operation *original : edgeLoops) {
    auto edges = cast<ForeachOp>(copies.lookup(original));
    for (Operation *end : llvm::to_vector(edges.getItem().getUsers()))
      end->erase();
    edges->setOperand(0, parents);
    edges.getItem().setType(count.getType());
  }
  for (UpEdgesOp up : collect<UpEdgesOp>(copy))
    up.erase();
}
