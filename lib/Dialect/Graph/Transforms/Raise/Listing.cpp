//===- Listing.cpp - Frontiers that can be kept as lists ------------------===//
//
// A `graph.frontier` can only be set or wholly reset. Flags can become one if
// each write either sets a flag, or is part of a loop that gives every node a
// new one.
//
//===----------------------------------------------------------------------===//

#include "Facts.h"

#include "gm/Support/Remarks.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

llvm::SetVector<Value> graph::getSwapGroup(Value flags) {
  llvm::SetVector<Value> group;
  group.insert(flags);
  for (size_t i = 0; i < group.size(); ++i)
    for (Operation *user : group[i].getUsers())
      if (isa<SwapOp>(user))
        group.insert_range(user->getOperands());
  return group;
}

bool graph::onlySets(OpOperand &use) {
  auto update = cast<UpdateOpInterface>(use.getOwner());
  if (use.getOperandNumber() == 0 && update.getKind() != Reduction::Any)
    return update.getKind() == Reduction::Or;
  return llvm::all_of(llvm::zip(update.getProperties(), update.getValues()),
                      [&](auto column) {
                        return std::get<0>(column) != use.get() ||
                               matchPattern(std::get<1>(column), m_One());
                      });
}

ParallelLoop graph::getOverwriter(OpOperand &use) {
  ParallelLoop loop = getParallelLoopAround(use.getOwner());
  return loop && overwrites(loop, use.get()) ? loop : nullptr;
}

Verdict graph::proveListable(Value flags, Operation *loop) {
  if (isFrontier(flags))
    return std::nullopt;
  for (Value member : getSwapGroup(flags)) {
    if (!member.getDefiningOp<PropertyOp>())
      return Obstacle{loop, describe(member) + " is a parameter"};
    for (OpOperand &use : member.getUses()) {
      Operation *user = use.getOwner();
      if (!isa<LoadOp, SwapOp, WhereOp>(user) &&
          !(isa<UpdateOpInterface>(user) &&
            (onlySets(use) || getOverwriter(use))))
        return Obstacle{user, describe(member) +
                                  " may be cleared here for a single node"};
    }
  }
  return std::nullopt;
}

/// The nodes of a level are found among those just written. So every write must
/// be one that can be followed. It must also give all its nodes one value, or
/// else most rounds would look at all nodes anyway.
static Verdict proveLevelsListable(Value level, TraverseOp loop) {
  Operation *rounds = getRoundsAround(loop);
  if (!rounds || isDefinedInside(level, rounds))
    return Obstacle{loop, describe(level) + " is new in each round"};
  for (Operation *op : collect<Operation *>(rounds)) {
    Footprint own;
    own.addOwn(op);
    if (!own.mayWrite(level))
      continue;
    auto update = dyn_cast<UpdateOpInterface>(op);
    ParallelLoop writer = getParallelLoopAround(op);
    if (!update || update.getProperty() != level || !writer ||
        (update.getKind() != Reduction::Any &&
         !isSelecting(update.getKind())) ||
        !Slicer(writer, getLoadsAtItem(writer, level))
             .canCompute(update.getUpdateValue()))
      return Obstacle{op, "this does not give all one value"};
  }
  return std::nullopt;
}

Verdict graph::proveListable(TraverseOp loop) {
  if (getGraphOfNodeLoop(loop))
    return Obstacle{loop, "no flag or level that could be listed filters it"};
  auto where = loop.getRange().getDefiningOp<WhereOp>();
  if (!where)
    return std::nullopt;
  if (!where.getValue().getType().isInteger(1))
    return proveLevelsListable(where.getProperty(), loop);
  if (!matchPattern(where.getValue(), m_One()))
    return Obstacle{loop, "its flags may be false"};
  return proveListable(where.getProperty(), loop);
}
