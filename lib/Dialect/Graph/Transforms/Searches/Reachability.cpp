//===- Reachability.cpp - Searches whose levels nobody sees ---------------===//

#include "Reachability.h"

#include "LevelVisit.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Whether the carried values only go through the loop's accumulators, which
/// give the same in any order.
static bool onlyAccumulates(Block &forward, ForeachOp loop) {
  ValueRange carried = forward.getArguments().drop_front();
  auto commutes = [&](BlockArgument accumulator) {
    return getNumValuesOf(accumulator) == 1 &&
           kindOf(accumulator) != Reduction::Any &&
           kindOf(accumulator) != Reduction::Sum;
  };
  return llvm::hasSingleElement(forward.without_terminator()) &&
         llvm::all_of(forward.getArguments(),
                      [](Value argument) { return argument.hasOneUse(); }) &&
         llvm::equal(carried, loop.getInits()) &&
         llvm::equal(loop.getResults(),
                     forward.getTerminator()->getOperands()) &&
         llvm::all_of(loop.getAccumulators(), commutes);
}

/// Whether the navigator may be asked early, and more than once.
static bool isSteady(Region &navigator, const Footprint &visits) {
  Value node = navigator.getArgument(0);
  auto isSteadyOp = [&](Operation *op) {
    Footprint own;
    own.addOwn(op);
    // A node is asked about before its own visit.
    bool readsOwn = isa<LoadOp>(op) && op->getOperand(1) == node;
    return readsOwn ||
           (!own.mayStop && !own.isObservable() && own.writes.empty() &&
            !own.conflictsWith(visits) && !isa<LoopLikeOpInterface>(op));
  };
  return llvm::all_of(navigator.getArguments().drop_front(),
                      [](Value carried) { return carried.use_empty(); }) &&
         llvm::all_of(navigator.front(), [&](Operation &op) {
           return llvm::all_of(collect<Operation *>(&op), isSteadyOp);
         });
}

static bool hidesOrder(BfsOp search, ForeachOp loop) {
  Footprint visits(loop);
  auto isOwn = [&](Value handle) {
    return isDefinedInside(handle, loop) ||
           (isa<PropertyType>(handle.getType()) && !isTable(handle.getType()) &&
            touchesOnlyAtItem(loop, handle));
  };
  return search.getBackward().empty() &&
         onlyAccumulates(search.getForward().front(), loop) &&
         !visits.isObservable() && llvm::all_of(visits.writes, isOwn) &&
         (search.getNavigator().empty() ||
          isSteady(search.getNavigator(), visits));
}

/// These are plain rounds, of which `raise-loops` proves that they are
/// unordered.
static Value findReached(Writer &b, BfsOp search, Value nodes) {
  Value graph = search.getGraph(), yes = b.boolean(true);
  auto makeFlags = [&](StringRef name) {
    Value flags = b.make<PropertyOp>(
        PropertyType::get(b.nodeType(), b.getI1Type()), graph);
    setSourceName(flags, name);
    return flags;
  };
  Value reached = makeFlags("reached nodes"), level = makeFlags("level"),
        next = makeFlags("next level");
  b.make<StoreOp>(reached, search.getRoot(), yes);
  b.make<StoreOp>(level, search.getRoot(), yes);
  auto follow = [&](Value edge) {
    Value node = b.farEnd(search.getDirection(), graph, edge);
    Values arguments{node};
    llvm::append_range(arguments, search.getInits());
    Region &navigator = search.getNavigator();
    b.ifThen(navigator.empty() ? yes
                               : b.splice(navigator.front(), arguments)[0],
             [&] {
               b.make<ReduceOp>(Reduction::Or, reached, node, yes, next, yes);
             });
  };
  b.whileLoop(
      {},
      [&](ValueRange) {
        return b.reduceEach(nodes, Reduction::Or, b.boolean(false),
                            [&](Value node, Value any) {
                              b.make<AccumulateOp>(any, b.load(level, node));
                            });
      },
      [&](ValueRange) {
        b.forEach(nodes, [&](Value node) {
          b.ifThen(b.load(level, node), [&] {
            b.forEach(b.make<IncidentOp>(search.getDirection(), graph, node),
                      follow);
          });
        });
        b.forEach(nodes, [&](Value node) {
          b.make<StoreOp>(level, node, b.load(next, node));
          b.make<StoreOp>(next, node, b.boolean(false));
        });
        return Values();
      });
  return reached;
}

bool graph::dropLevels(BfsOp search) {
  if (search.getBoth())
    return false;
  std::optional<LevelVisit> visit = LevelVisit::match(search);
  if (!visit || !hidesOrder(search, visit->loop))
    return false;
  Writer b(search);
  b.assertNotNil(search.getRoot(), "traversal from NIL");
  Values arguments{b.make<NodesOp>(search.getGraph())};
  Value reached = findReached(b, search, arguments[0]);
  llvm::append_range(arguments, search.getInits());
  search->replaceAllUsesWith(b.splice(search.getForward().front(), arguments));
  addFilter(visit->loop,
            [&](Writer &at, Value node) { return at.load(reached, node); });
  search.erase();
  return true;
}
