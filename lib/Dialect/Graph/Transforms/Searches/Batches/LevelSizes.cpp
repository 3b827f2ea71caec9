//===- LevelSizes.cpp - Searches that only count their levels -------------===//
//
// A search for closeness or eccentricity does the same at all nodes of a level,
// and leaves nothing at them. Its outcome follows from the sizes of its levels.
// So the batch needs only a bit for each search at each node, and each
// iteration makes one visit for a level in place of one for each node.
//
//===----------------------------------------------------------------------===//

#include "../LevelVisit.h"
#include "../Searches.h"
#include "Batch.h"
#include "MultiSource.h"
#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

//===----------------------------------------------------------------------===//
// The proof
//===----------------------------------------------------------------------===//

/// Whether a property only hands one value from each level to the next.
static bool isPerLevel(Operation *loop, LevelVisit &visit, Value property) {
  auto isPrivate = [&](Operation *user) {
    if (!visit.search->isAncestor(user))
      return isa<StoreOp>(user);
    auto access = dyn_cast<AccessOpInterface>(user);
    return visit.parentLoads.contains(user) ||
           (access && access.getAccessKey() == visit.loop.getItem());
  };
  return property.getDefiningOp<PropertyOp>() &&
         !isDefinedInside(property, visit.search) &&
         getValueType(property.getType()).isIntOrFloat() &&
         llvm::all_of(property.getUsers(), isPrivate) &&
         seesOnlyOwnValues(loop, visit.search, property, /*isUniform=*/true);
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

static bool countsLevels(Operation *loop, BfsOp search) {
  if (!search.getNavigator().empty() || !search.getBackward().empty())
    return false;
  std::optional<LevelVisit> visit = LevelVisit::match(search);
  if (!visit)
    return false;
  Value node = visit->loop.getItem();
  for (Operation *user : visit->loop.getRange().getUsers())
    if (user != visit->loop &&
        !(isa<UpEdgesOp>(user) && visit->loop->isAncestor(user)))
      return false;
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
      return false;
  }
  for (Value property : getProperties(*visit))
    if (!isPerLevel(loop, *visit, property))
      return false;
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
      return false;
  }
  return true;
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

namespace {
class LevelSizes : public Batch {
public:
  explicit LevelSizes(BfsOp search) : Batch(search, kMostLanes) {}

private:
  std::string describe() const override {
    return "up to 64 searches run at once, and the body runs once for each of "
           "their levels";
  }
  void declare(Writer &b) override {
    sizes = b.make<CollectionOp>(SeqType::get(b.getI64Type()));
    setSourceName(sizes, "sizes of the levels");
  }
  void inspect(Writer &b, Value roots, Value lanes) override;
  Values execute(Writer &b, const IRMapping &copies, Value lane,
                 Value lanes) override {
    return replay(b, LevelVisit::match(getCopy(copies)).value(), sizes, lane,
                  lanes);
  }

  /// A row for each level, with the number of nodes that each search has there,
  /// and last a row of zeros.
  Value sizes;
};
} // namespace

void LevelSizes::inspect(Writer &b, Value roots, Value lanes) {
  MultiSource searches(b, search, roots, lanes, width);
  b.make<ClearOp>(sizes);
  b.count(b.i64(0), lanes,
          [&](Value) { b.make<InsertOp>(End::Back, sizes, b.i64(1)); });
  b.whileLoop(
      {}, [&](ValueRange) { return searches.goesOn(); },
      [&](ValueRange) {
        for (Value count : searches.descend())
          b.make<InsertOp>(End::Back, sizes, count);
        b.count(lanes, b.i64(width),
                [&](Value) { b.make<PopOp>(End::Back, sizes); });
        return Values();
      });
}

std::unique_ptr<Batch> graph::batchByLevelSizes(Operation *loop, BfsOp search) {
  return countsLevels(loop, search) ? std::make_unique<LevelSizes>(search)
                                    : nullptr;
}
