//===- ExpandTraversals.cpp - Traversals as loops -------------------------===//
//
// Both forms of breadth-first traversal number their levels from 2. A node's
// depth is 0 until it is reached and -1 if the navigator rejected it, so
// neither is ever taken for the level above.
//
//===----------------------------------------------------------------------===//

#include "../Schedule/Frontiers.h"
#include "Searches.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_EXPANDTRAVERSALS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

constexpr int64_t kRootDepth = 2;
constexpr int64_t kRejected = -1;

static Values prepend(Value first, ValueRange rest) {
  Values values{first};
  llvm::append_range(values, rest);
  return values;
}

/// Runs a region of a traversal, which may be absent, on the carried values.
static Values visit(Writer &b, Region &region, Value first,
                    ValueRange carried) {
  if (region.empty())
    return carried;
  return b.splice(region.front(), prepend(first, carried));
}

static Value navigate(Writer &b, Region &navigator, Value node,
                      ValueRange carried) {
  return navigator.empty() ? b.boolean(true)
                           : visit(b, navigator, node, carried).front();
}

//===----------------------------------------------------------------------===//
// Depth first
//===----------------------------------------------------------------------===//

/// The loop's state is the current node and the index of its next edge, which
/// is 0 on entering it. The stacks hold the same for its ancestors.
static Values expandDfs(Writer &b, DfsOp op) {
  // Flags are quicker than a set, but take a pass over all nodes to make.
  bool usesFlags = runsOnce(op);
  Value seen =
      usesFlags
          ? Value(b.make<PropertyOp>(
                PropertyType::get(b.nodeType(), b.getI1Type()), op.getGraph()))
          : b.make<CollectionOp>(SetType::get(b.nodeType()));
  setSourceName(seen, "visited nodes");
  auto isSeen = [&](Value node) {
    return usesFlags ? b.load(seen, node) : b.make<ContainsOp>(seen, node);
  };
  auto see = [&](Value node) {
    if (usesFlags)
      b.make<StoreOp>(seen, node, b.boolean(true));
    else
      b.make<InsertOp>(End::Back, seen, node);
  };
  Value nodes = b.make<CollectionOp>(SeqType::get(b.nodeType()));
  Value cursors = b.make<CollectionOp>(SeqType::get(b.getI64Type()));
  see(op.getRoot());

  auto step = [&](ValueRange state) {
    Value node = state[0], cursor = state[1];
    Values carried = b.ifElse(
        b.compare(Predicate::eq, cursor, 0),
        [&] { return visit(b, op.getForward(), node, state.drop_front(2)); },
        [&] { return Values(state.drop_front(2)); });
    Value edge =
        b.make<EdgeAtOp>(op.getDirection(), op.getGraph(), node, cursor);
    auto follow = [&] {
      Value next = b.farEnd(op.getDirection(), op.getGraph(), edge);
      Value descends = b.andThen(b.negate(isSeen(next)), [&] {
        see(next);
        return navigate(b, op.getNavigator(), next, carried);
      });
      Value later = b.plus(cursor, 1);
      Values place = b.ifElse(
          descends,
          [&] {
            b.make<InsertOp>(End::Back, nodes, node);
            b.make<InsertOp>(End::Back, cursors, later);
            return Values{next, b.i64(0)};
          },
          [&] { return Values{node, later}; });
      llvm::append_range(place, carried);
      return place;
    };
    auto leave = [&] {
      Values after = visit(b, op.getBackward(), node, carried);
      Value parent = b.make<PopOp>(End::Back, nodes);
      return prepend(parent, prepend(b.make<PopOp>(End::Back, cursors), after));
    };
    return b.ifElse(b.isNotNil(edge), follow, leave);
  };
  Values last = b.whileLoop(
      prepend(op.getRoot(), prepend(b.i64(0), op.getInits())),
      [&](ValueRange state) { return b.isNotNil(state[0]); }, step);
  return ValueRange(last).drop_front(2);
}

//===----------------------------------------------------------------------===//
// Breadth first
//===----------------------------------------------------------------------===//

namespace {
/// The rounds of a breadth-first traversal. A subclass keeps the levels.
class BfsExpansion {
public:
  BfsExpansion(Writer &b, BfsOp op) : b(b), op(op) {}
  virtual ~BfsExpansion() = default;
  Values expand();

protected:
  virtual Value depthOf(Writer &at, Value node) = 0;
  virtual Value currentLevel() = 0;
  /// Makes the next level current, and keeps this one if `keep`.
  virtual void descend(Value depth, ValueRange carried, bool keep) = 0;
  virtual void ascend() = 0;
  SmallVector<Direction, 2> getDirections() {
    if (op.getBoth())
      return {Direction::Out, Direction::In};
    return {op.getDirection()};
  }

  Writer &b;
  BfsOp op;

private:
  Values visitLevel(Region &region, Value depth, ValueRange carried);
};

/// Levels are frontiers, spread over the ranks.
class SharedBfs : public BfsExpansion {
public:
  SharedBfs(Writer &b, BfsOp op)
      : BfsExpansion(b, op),
        reached(makeFrontier(b, op.getGraph(), "reached nodes")),
        current(makeFrontier(b, op.getGraph(), "level")),
        next(makeFrontier(b, op.getGraph(), "next level")) {
    b.make<StoreOp>(reached, op.getRoot(), b.boolean(true));
    b.make<StoreOp>(current, op.getRoot(), b.boolean(true));
    // Without this pass over all nodes, a traversal costs only what it visits.
    if (containsOp<UpEdgesOp, DownEdgesOp>(op)) {
      depths = b.make<PropertyOp>(
          PropertyType::get(b.nodeType(), b.getI32Type()), op.getGraph());
      setSourceName(depths, "depth");
      b.make<StoreOp>(depths, op.getRoot(), b.i32(kRootDepth));
    }
  }

private:
  Value depthOf(Writer &at, Value node) override {
    return at.load(depths, node);
  }
  Value currentLevel() override { return b.make<MembersOp>(current); }
  void ascend() override { b.make<RestoreOp>(current); }

  void descend(Value depth, ValueRange carried, bool keep) override {
    Value graph = op.getGraph(), yes = b.boolean(true);
    b.forEach(currentLevel(), [&](Value node) {
      for (Direction direction : getDirections())
        b.forEach(b.make<IncidentOp>(direction, graph, node), [&](Value edge) {
          b.make<ReduceOp>(Reduction::Or, reached,
                           b.farEnd(direction, graph, edge), yes, next, yes);
        });
    });
    if (keep)
      b.make<SaveOp>(current);
    b.make<ResetOp>(current);
    bool admitsAll = op.getNavigator().empty();
    if (!admitsAll || depths)
      b.forEach(b.make<MembersOp>(next), [&](Value node) {
        Value admitted = navigate(b, op.getNavigator(), node, carried);
        if (!admitsAll)
          b.ifThen(admitted,
                   [&] { b.make<StoreOp>(current, node, b.boolean(true)); });
        if (depths)
          b.make<StoreOp>(
              depths, node,
              b.make<arith::SelectOp>(admitted, depth, b.i32(kRejected)));
      });
    if (admitsAll)
      b.make<SwapOp>(current, next);
    else
      b.make<ResetOp>(next);
  }

  Value reached, current, next, depths;
};

/// Levels are sequences in one rank's memory.
class LocalBfs : public BfsExpansion {
public:
  LocalBfs(Writer &b, BfsOp op) : BfsExpansion(b, op) {
    Type level = SeqType::get(b.nodeType());
    current = b.make<CollectionOp>(level);
    next = b.make<CollectionOp>(level);
    above = b.make<CollectionOp>(SeqType::get(level));
    depths = b.make<CollectionOp>(MapType::get(b.nodeType(), b.getI32Type()));
    b.make<InsertOp>(End::Back, current, op.getRoot());
    b.make<UpdateOp>(Reduction::Any, depths, op.getRoot(), b.i32(kRootDepth));
  }

private:
  Value depthOf(Writer &at, Value node) override {
    return at.make<GetOp>(depths, node);
  }
  Value currentLevel() override { return b.make<ItemsOp>(current); }
  void ascend() override {
    b.make<CombineOp>(Combination::Assign, current,
                      b.make<PopOp>(End::Back, above));
  }

  /// A `graph.for`, because each step must see what earlier ones reached.
  void inTurn(Value range, function_ref<void(Value)> body) {
    auto loop = b.make<ForOp>(range);
    OpBuilder::InsertionGuard guard(b);
    b.setInsertionPointToStart(loop.getBody());
    body(loop.getItem());
    b.make<YieldOp>();
  }

  void descend(Value depth, ValueRange carried, bool keep) override {
    auto reach = [&](Value node) {
      b.ifThen(b.compare(Predicate::eq, depthOf(b, node), 0), [&] {
        Value admitted = navigate(b, op.getNavigator(), node, carried);
        b.make<UpdateOp>(
            Reduction::Any, depths, node,
            b.make<arith::SelectOp>(admitted, depth, b.i32(kRejected)));
        b.ifThen(admitted, [&] { b.make<InsertOp>(End::Back, next, node); });
      });
    };
    inTurn(currentLevel(), [&](Value node) {
      for (Direction direction : getDirections())
        inTurn(b.make<IncidentOp>(direction, op.getGraph(), node),
               [&](Value edge) {
                 reach(b.farEnd(direction, op.getGraph(), edge));
               });
    });
    if (keep)
      b.make<InsertOp>(End::Back, above, current);
    b.make<CombineOp>(Combination::Assign, current, next);
    b.make<ClearOp>(next);
  }

  Value current, next, above, depths;
};
} // namespace

Values BfsExpansion::visitLevel(Region &region, Value depth,
                                ValueRange carried) {
  bool isForward = &region == &op.getForward();
  for (Operation *edges : llvm::to_vector(region.getArgument(0).getUsers())) {
    if (!isa<UpEdgesOp, DownEdgesOp>(edges))
      continue;
    bool isUp = isa<UpEdgesOp>(edges);
    bool isAgainst = isUp ? cast<UpEdgesOp>(edges).getAgainst()
                          : cast<DownEdgesOp>(edges).getAgainst();
    Direction direction =
        isUp != isAgainst ? opposite(op.getDirection()) : op.getDirection();
    for (Operation *loop : llvm::to_vector(edges->getUsers()))
      addFilter(loop, [&](Writer &at, Value edge) {
        Value wanted = isUp        ? at.plus(depth, -1)
                       : isForward ? at.i32(0)
                                   : at.plus(depth, 1);
        Value node = at.farEnd(direction, op.getGraph(), edge);
        return at.compare(Predicate::eq, depthOf(at, node), wanted);
      });
    edges->replaceAllUsesWith(Writer(edges).make<IncidentOp>(
        direction, op.getGraph(), edges->getOperand(1)));
    edges->erase();
  }
  return visit(b, region, currentLevel(), carried);
}

Values BfsExpansion::expand() {
  bool returns = !op.getBackward().empty();
  Values state = b.whileLoop(
      prepend(b.i32(kRootDepth), op.getInits()),
      [&](ValueRange) { return b.isNonEmpty(currentLevel()); },
      [&](ValueRange state) {
        Values carried =
            visitLevel(op.getForward(), state[0], state.drop_front());
        Value below = b.plus(state[0], 1);
        descend(below, carried, returns);
        return prepend(below, carried);
      });
  if (returns)
    state = b.whileLoop(
        state,
        [&](ValueRange state) {
          return b.compare(Predicate::sgt, state[0], kRootDepth);
        },
        [&](ValueRange state) {
          ascend();
          Value depth = b.plus(state[0], -1);
          return prepend(
              depth, visitLevel(op.getBackward(), depth, state.drop_front()));
        });
  return ValueRange(state).drop_front();
}

/// Whether only outermost parallel loops visit the levels.
static bool canShare(BfsOp op) {
  auto isParallel = [](Operation *user) {
    return isa<UpEdgesOp, DownEdgesOp>(user) ||
           (isa<ForeachOp>(user) && !getOutermostForeach(user));
  };
  for (Region *region : {&op.getForward(), &op.getBackward()})
    if (!region->empty() &&
        !llvm::all_of(region->getArgument(0).getUsers(), isParallel))
      return false;
  return !getOutermostForeach(op);
}

namespace {
struct ExpandTraversals : graph::impl::ExpandTraversalsBase<ExpandTraversals> {
  void runOnOperation() override {
    // Outer ones first: a navigator may end up inside a parallel loop.
    for (Operation *op :
         llvm::filter_to_vector(collect<Operation *>(getOperation()),
                                llvm::IsaPred<BfsOp, DfsOp>)) {
      Writer b(op);
      b.assertNotNil(op->getOperand(1), "traversal from NIL");
      op->replaceAllUsesWith(expand(b, op));
      op->erase();
    }
  }

  Values expand(Writer &b, Operation *op) {
    auto bfs = dyn_cast<BfsOp>(op);
    if (!bfs)
      return expandDfs(b, cast<DfsOp>(op));
    if (!canShare(bfs)) {
      Remarks(*this).missed(op->getLoc(),
                            "one rank runs each such traversal, because it is "
                            "inside a parallel loop or its body is sequential");
      return LocalBfs(b, bfs).expand();
    }
    Remarks(*this).passed(op->getLoc(), "all ranks visit each level together");
    return SharedBfs(b, bfs).expand();
  }
};
} // namespace
