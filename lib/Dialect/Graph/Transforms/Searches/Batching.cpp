//===- Batching.cpp - Searches that only count their levels ---------------===//

#include "Batching.h"

#include "LevelVisit.h"
#include "MultiSource.h"
#include "Searches.h"
#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

/// If a condition compares the visited node with the root: its value there.
static std::optional<bool> matchRootTest(Value condition, Value node,
                                         Value root) {
  auto test = condition.getDefiningOp<arith::CmpIOp>();
  if (!test || (test.getPredicate() != Predicate::eq &&
                test.getPredicate() != Predicate::ne))
    return std::nullopt;
  auto has = [&](Value wanted) {
    return llvm::any_of(test->getOperands(), [&](Value side) {
      auto position = side.getDefiningOp<PositionOp>();
      return position && position.getElement() == wanted;
    });
  };
  if (!has(node) || !has(root))
    return std::nullopt;
  return test.getPredicate() == Predicate::eq;
}

//===----------------------------------------------------------------------===//
// The proof
//===----------------------------------------------------------------------===//

/// Whether the visit of the root, or of another node, stores the node's element
/// before it reads it. Nothing if `block` does neither.
static std::optional<bool> storesFirst(LevelVisit &visit, Block &block,
                                       Value property, bool isRoot) {
  for (Operation &op : block) {
    if (llvm::none_of(property.getUsers(), [&](Operation *user) {
          return op.isAncestor(user) && !visit.parentLoads.contains(user);
        }))
      continue;
    Region *runs = nullptr;
    if (auto branch = dyn_cast<scf::IfOp>(op)) {
      std::optional<bool> atRoot = matchRootTest(
          branch.getCondition(), visit.loop.getItem(), visit.search.getRoot());
      if (atRoot)
        runs = &op.getRegion(*atRoot != isRoot);
    } else if (isa<ForeachOp>(op) && !isRoot) {
      runs = &op.getRegion(0);
    }
    if (!runs)
      return isa<StoreOp>(op);
    for (Block &inner : *runs)
      if (std::optional<bool> found =
              storesFirst(visit, inner, property, isRoot))
        return found;
  }
  return std::nullopt;
}

/// Whether the iteration itself gives the root's element its value.
static bool setsRoot(Operation *loop, BfsOp search, Value property) {
  for (Operation *op = search; op != loop; op = op->getParentOp())
    for (Operation *earlier = op; (earlier = earlier->getPrevNode());) {
      if (earlier == property.getDefiningOp())
        return true;
      if (!Footprint(earlier).mayWrite(property))
        continue;
      if (auto store = dyn_cast<StoreOp>(earlier))
        return store.getKey() == search.getRoot();
      return getGraphOfNodeLoop(earlier) &&
             overwrites(cast<ParallelLoop>(earlier), property);
    }
  return false;
}

/// Whether a property only hands one value from each level to the next.
static bool isPerLevel(Operation *loop, LevelVisit &visit, Value property) {
  auto isPrivate = [&](Operation *user) {
    if (!visit.search->isAncestor(user))
      return isa<StoreOp>(user);
    auto access = dyn_cast<AccessOpInterface>(user);
    return visit.parentLoads.contains(user) ||
           (access && access.getAccessKey() == visit.loop.getItem());
  };
  auto stores = [&](bool isRoot) {
    return storesFirst(visit, *visit.loop.getBody(), property, isRoot)
        .value_or(false);
  };
  return property.getDefiningOp<PropertyOp>() &&
         !isDefinedInside(property, visit.search) &&
         getValueType(property.getType()).isIntOrFloat() &&
         llvm::all_of(property.getUsers(), isPrivate) && stores(false) &&
         (stores(true) || setsRoot(loop, visit.search, property));
}

/// The properties that the visit uses at its node or at a parent.
static llvm::SetVector<Value> getProperties(LevelVisit &visit) {
  llvm::SetVector<Value> properties = visit.properties;
  for (AccessOpInterface access : collect<AccessOpInterface>(visit.loop))
    if (access.getAccessKey() == visit.loop.getItem())
      properties.insert(access.getProperty());
  return properties;
}

/// Whether `n` equal terms can be given to an accumulator as one.
static bool takesMultiples(Value accumulator) {
  auto types = cast<AccumulatorType>(accumulator.getType()).getTypes();
  Reduction kind = kindOf(accumulator);
  return types.size() == 1 && types[0].isIntOrFloat() &&
         kind != Reduction::Mul &&
         (kind != Reduction::Sum || accumulator.hasOneUse()) &&
         llvm::all_of(accumulator.getUsers(), llvm::IsaPred<AccumulateOp>);
}

Verdict graph::proveCountsLevels(Operation *loop, BfsOp search) {
  if (!search.getNavigator().empty() || !search.getBackward().empty())
    return Obstacle{search, "it has a navigator or a way back"};
  std::optional<LevelVisit> visit = LevelVisit::match(search);
  if (!visit)
    return Obstacle{search, "it matters which parents a node has"};
  Value node = visit->loop.getItem();
  for (Operation *user : visit->loop.getRange().getUsers())
    if (user != visit->loop &&
        !(isa<UpEdgesOp>(user) && visit->loop->isAncestor(user)))
      return Obstacle{user, "this looks at another level"};
  for (OpOperand &use : node.getUses()) {
    Operation *user = use.getOwner();
    bool isAnonymous =
        isa<PositionOp>(user)
            ? llvm::all_of(user->getUsers(),
                           [&](Operation *test) {
                             return isa<arith::CmpIOp>(test) &&
                                    matchRootTest(test->getResult(0), node,
                                                  search.getRoot());
                           })
            : isa<UpEdgesOp, AccessOpInterface>(user) &&
                  use.getOperandNumber() == 1;
    if (!isAnonymous)
      return Obstacle{user, "this tells the nodes of a level apart"};
  }
  for (Value property : getProperties(*visit))
    if (!isPerLevel(loop, *visit, property))
      return Obstacle{search,
                      describe(property) +
                          " may differ within a level, or is read later"};
  for (Operation *op : collect<Operation *>(visit->loop)) {
    Footprint own;
    own.addOwn(op);
    auto inner = dyn_cast<ForeachOp>(op);
    auto update = dyn_cast<UpdateOpInterface>(op);
    bool scales =
        inner
            ? (op == visit->loop || llvm::is_contained(visit->edgeLoops, op)) &&
                  llvm::all_of(inner.getAccumulators(), takesMultiples)
        : update
            ? update.getAccessKey() == node && update.getValues().size() == 1
            : isa<AccumulateOp>(op) ||
                  (own.writes.empty() && !own.isObservable());
    if (!scales)
      return Obstacle{op, "this has to run for each node"};
  }
  return std::nullopt;
}

//===----------------------------------------------------------------------===//
// One visit for a level
//===----------------------------------------------------------------------===//

static void accumulate(AccumulateOp op, const Cell &cell, Value times) {
  Writer b(op);
  Value term = op.getValues()[0];
  Type type = term.getType();
  Reduction kind = kindOf(op.getAccumulator());
  if (kind != Reduction::Add && kind != Reduction::Sum)
    return cell.update(b, kind, term);
  if (type.isFloat())
    times = b.make<arith::SIToFPOp>(type, times);
  else if (type != times.getType())
    times = b.make<arith::TruncIOp>(type, times);
  Value old = cell.get(b);
  Value total =
      b.combine(Reduction::Add, old, b.combine(Reduction::Mul, term, times));
  if (kind == Reduction::Sum)
    total = b.make<AbsorbOp>(total, Values{old, term});
  cell.update(b, Reduction::Any, total);
}

/// Replaces a parallel loop, whose `count` iterations all do the same and do
/// not use their item, by sequential code.
static void runOnce(ForeachOp loop, Value count) {
  Writer b(loop);
  SmallVector<Cell> cells;
  for (auto [accumulator, init] :
       llvm::zip(loop.getAccumulators(), loop.getInits())) {
    cells.emplace_back(b, init);
    for (Operation *user : llvm::to_vector(accumulator.getUsers())) {
      accumulate(cast<AccumulateOp>(user), cells.back(), count);
      user->erase();
    }
  }
  b.ifThen(b.compare(Predicate::sgt, count, 0),
           [&] { b.splice(*loop.getBody(), loop.getBody()->getArguments()); });
  loop->replaceAllUsesWith(
      llvm::map_to_vector(cells, [&](const Cell &c) { return c.get(b); }));
  loop.erase();
}

/// Runs the search's forward region for a level of `size` nodes, whose elements
/// are in `cells`.
static Values visitLevel(Writer &b, LevelVisit &visit, Value size, Value isRoot,
                         ValueRange carried,
                         const DenseMap<Value, Cell> &cells) {
  Values above = llvm::map_to_vector(
      visit.properties, [&](Value each) { return cells.at(each).get(b); });
  Value isBelow = b.negate(isRoot);
  Value parents = b.make<arith::ExtUIOp>(b.getI64Type(), isBelow);
  Block &forward = visit.search.getForward().front();
  IRMapping copies;
  copies.map(forward.getArguments().drop_front(), carried);
  for (Operation &op : forward.without_terminator())
    b.clone(op, copies);
  visit.replaceParents(b, copies, parents, above);

  auto loop = cast<ForeachOp>(copies.lookup(visit.loop.getOperation()));
  for (Operation *user : llvm::to_vector(loop.getItem().getUsers())) {
    if (auto load = dyn_cast<LoadOp>(user))
      load.replaceAllUsesWith(cells.at(load.getProperty()).get(Writer(load)));
    else if (auto update = dyn_cast<UpdateOpInterface>(user))
      cells.at(update.getProperty())
          .update(Writer(user), update.getKind(), update.getUpdateValue());
    for (Operation *test : llvm::to_vector(user->getUsers())) {
      auto compare = cast<arith::CmpIOp>(test);
      compare.replaceAllUsesWith(
          compare.getPredicate() == Predicate::eq ? isRoot : isBelow);
      compare.erase();
    }
    user->erase();
  }
  for (ForeachOp edges : llvm::drop_begin(collect<ForeachOp>(loop)))
    runOnce(edges, parents);

  // The loop's results are about to be replaced, in this op too.
  Operation *yield = b.clone(*forward.getTerminator(), copies);
  runOnce(loop, size);
  Values yielded(yield->getOperands());
  yield->erase();
  return yielded;
}

/// Runs the search on the column `lane` of a table with `lanes` columns.
static Values replay(Writer &b, LevelVisit visit, Value sizes, Value lane,
                     Value lanes) {
  DenseMap<Value, Cell> cells;
  for (Value property : getProperties(visit))
    cells[property] = Cell(b, b.load(property, visit.search.getRoot()));
  Values start{lane};
  llvm::append_range(start, visit.search.getInits());
  Values last = b.whileLoop(
      start,
      [&](ValueRange state) {
        return b.compare(Predicate::sgt, b.make<ItemOp>(sizes, state[0]), 0);
      },
      [&](ValueRange state) {
        Values next{b.make<arith::AddIOp>(state[0], lanes)};
        Value size = b.make<ItemOp>(sizes, state[0]);
        Value isRoot = b.compare(Predicate::eq, state[0], lane);
        llvm::append_range(next, visitLevel(b, visit, size, isRoot,
                                            state.drop_front(), cells));
        return next;
      });
  return ValueRange(last).drop_front();
}

void graph::runInBatches(BfsOp search, Value roots, unsigned fewest) {
  Writer before = Writer::afterValue(roots), b(search);
  Value sizes = before.make<CollectionOp>(SeqType::get(b.getI64Type()));
  Value waiting = before.make<CollectionOp>(SeqType::get(b.getI64Type()));
  setSourceName(sizes, "sizes of the levels");
  setSourceName(waiting, "searches of the batch");
  b.assertNotNil(search.getRoot(), "traversal from NIL");
  Value left = b.make<SizeOp>(roots);
  b.ifThen(b.make<arith::AndIOp>(
               b.compare(Predicate::eq, b.make<SizeOp>(waiting), 0),
               b.compare(Predicate::sge, left, std::max(fewest, 1U))),
           [&] {
             Value lanes = b.make<arith::MinSIOp>(left, b.i64(kMostLanes));
             countLevels(b, search.getGraph(), search.getDirection(), roots,
                         lanes, sizes);
             b.count(b.i64(0), lanes, [&](Value lane) {
               b.make<InsertOp>(End::Back, waiting, lane);
             });
           });
  Value numWaiting = b.make<SizeOp>(waiting);
  search->replaceAllUsesWith(b.ifElse(
      b.compare(Predicate::sgt, numWaiting, 0),
      [&] {
        Value lane = b.make<PopOp>(End::Front, waiting);
        return replay(b, LevelVisit::match(search).value(), sizes, lane,
                      b.make<arith::AddIOp>(lane, numWaiting));
      },
      [&] {
        b.make<PopOp>(End::Front, roots);
        return Values(b.clone(*search)->getResults());
      }));
  search.erase();
}
