//===- DistributeSearches.cpp - Each search where it costs least ----------===//
//
// All ranks together take a few collectives for each level of a breadth-first
// search, however few nodes that has. One rank alone takes none, but reads the
// others' nodes one-sidedly. So where a loop starts many searches, a bounded
// probe tells the small ones from the large. Both versions are right for any
// search; the probe only decides the speed.
//
//===----------------------------------------------------------------------===//

#include "Batches/Batch.h"
#include "Forecast.h"
#include "Reachability.h"
#include "Searches.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_DISTRIBUTESEARCHES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

/// The one search in a loop's body, if its levels are parallel loops and no
/// other loop is around it.
static BfsOp findSearch(Operation *loop) {
  auto searches = collect<BfsOp>(loop);
  if (searches.size() != 1 ||
      searches[0]->getParentOfType<LoopLikeOpInterface>() != loop)
    return nullptr;
  BfsOp search = searches[0];
  if (search.getBoth())
    return nullptr;
  for (Region *region : {&search.getForward(), &search.getBackward()})
    if (!region->empty() &&
        !llvm::all_of(region->getArgument(0).getUsers(),
                      llvm::IsaPred<UpEdgesOp, DownEdgesOp, ForeachOp>))
      return nullptr;
  // Sums with infinities end in a pass over all nodes, and random numbers
  // depend on which loops are parallel.
  bool hasSum = llvm::any_of(collect<ReduceOp>(loop), [](ReduceOp update) {
    return update.getKind() == Reduction::Sum;
  });
  Footprint footprint(loop);
  return hasSum || footprint.drawsRandom || footprint.unknown ? nullptr
                                                              : search;
}

namespace {
/// If a loop's searches run in batches: how, and the sequence of their roots.
struct Plan {
  std::unique_ptr<Batch> batch;
  Value roots;
};

struct DistributeSearches
    : graph::impl::DistributeSearchesBase<DistributeSearches> {
  using Base::Base;
  void runOnOperation() override;
  Value makeLimit(Writer &b, BfsOp search) {
    // A search by all ranks may also clear a property, at 256 nodes to an edge.
    return b.plus(
        b.make<arith::ShRSIOp>(b.make<NumNodesOp>(search.getGraph()), b.i64(8)),
        smallSearch);
  }
  Plan planBatches(ForOp loop, BfsOp search, Value limit);
  /// For a search that all ranks share, and that is large or runs only once.
  /// Rewrites its copy, if `copies` has one.
  void runLarge(BfsOp search, const Plan &plan, const IRMapping &copies = {});
  void splitScan(ForOp loop, BfsOp search);
  void splitParallel(ForeachOp loop, BfsOp search);
};
} // namespace

/// Returns what the copy yields.
static Values copyBody(Writer &b, Operation *loop, ValueRange arguments,
                       IRMapping &mapping) {
  mapping.map(loop->getRegion(0).getArguments(), arguments);
  for (Operation &op : loop->getRegion(0).front())
    if (isa<YieldOp>(op))
      return llvm::map_to_vector(op.getOperands(), [&](Value value) {
        return mapping.lookupOrDefault(value);
      });
    else
      b.clone(op, mapping);
  return {};
}

/// Copies the body into a parallel loop of one iteration, which makes the loops
/// and the properties in it that iteration's own.
static Values copyBodyAlone(Writer &b, ForOp loop, ValueRange arguments) {
  ValueRange carried = arguments.drop_front();
  auto types = llvm::map_to_vector(carried.getTypes(), [&](Type type) -> Type {
    return b.getType<AccumulatorType>(Reduction::Any, ArrayRef(type));
  });
  auto once = b.make<ForeachOp>(b.make<IntervalOp>(b.i64(1)), types, carried);
  OpBuilder::InsertionGuard guard(b);
  b.setInsertionPointToStart(once.getBody());
  IRMapping copies;
  for (auto [accumulator, value] :
       llvm::zip(once.getAccumulators(), copyBody(b, loop, arguments, copies)))
    b.make<AccumulateOp>(accumulator, value);
  return once.getResults();
}

/// With a `limit`, only the large searches are listed.
Plan DistributeSearches::planBatches(ForOp loop, BfsOp search, Value limit) {
  Remarks remarks(*this);
  Forecast forecast(loop, search);
  BatchOrObstacle choice =
      Obstacle{search, "their roots are not known before the loop"};
  if (!loop.getReversed() && forecast.isExact()) {
    if (auto counting = batchByLevelSizes(loop, search))
      choice = std::move(counting);
    else if (lanes < 2)
      return {};
    else
      choice = batchInVectors(loop, search, std::min(lanes.getValue(), 64U));
  }
  if (auto *obstacle = std::get_if<Obstacle>(&choice)) {
    remarks.missed(obstacle->op->getLoc(),
                   "the searches run one after the other, because " +
                       obstacle->why);
    return {};
  }
  std::unique_ptr<Batch> batch = std::move(std::get<0>(choice));
  remarks.passed(search.getLoc(), batch->describe());
  Writer b(loop);
  Value roots = b.make<CollectionOp>(SeqType::get(b.nodeType()));
  setSourceName(roots, "roots");
  auto note = [&](Value item) {
    forecast.guess(b, item, [&](Value root) {
      Value isLarge = limit ? probe(b, search, root, limit) : b.boolean(true);
      b.ifThen(isLarge, [&] { b.make<InsertOp>(End::Back, roots, root); });
      return isLarge;
    });
  };
  if (loop.getRange().getDefiningOp<NodesOp>()) {
    b.forEach(loop.getRange(), note);
    return {std::move(batch), roots};
  }
  auto items = b.make<ForOp>(loop.getRange());
  b.setInsertionPointToStart(items.getBody());
  note(items.getItem());
  b.make<YieldOp>();
  return {std::move(batch), roots};
}

void DistributeSearches::runLarge(BfsOp search, const Plan &plan,
                                  const IRMapping &copies) {
  Location loc = search.getLoc();
  if (plan.batch)
    plan.batch->apply(copies, plan.roots, fewestBatched);
  else if (dropLevels(cast<BfsOp>(copies.lookupOrDefault(&*search))))
    Remarks(*this).passed(loc, "nothing sees the levels, so the search finds "
                               "its nodes first and visits them all at once");
}

/// The inner loop needs no collective, so one rank runs it up to the next large
/// search. A state has a node's position, and the carried values.
void DistributeSearches::splitScan(ForOp loop, BfsOp search) {
  Writer b(loop);
  Value end =
      b.make<NumNodesOp>(loop.getRange().getDefiningOp()->getOperand(0));
  Value limit = makeLimit(b, search);
  Plan plan = planBatches(loop, search, limit);
  IRMapping copies;
  auto isLeft = [&](ValueRange state) {
    return b.compare(Predicate::slt, state[0], end);
  };
  auto getArguments = [&](ValueRange state) {
    Values arguments(state);
    arguments[0] = b.make<AtOp>(b.nodeType(), state[0]);
    return arguments;
  };
  auto step = [&](ValueRange state, ValueRange carried) {
    Values next{b.plus(state[0], 1)};
    llvm::append_range(next, carried);
    return next;
  };
  auto isSmall = [&](ValueRange state) {
    return b.andThen(isLeft(state), [&] {
      return b.negate(
          Forecast(loop, search).guess(b, getArguments(state), [&](Value root) {
            return probe(b, search, root, limit);
          }));
    });
  };
  Values start{b.i64(0)};
  llvm::append_range(start, loop.getInitArgs());
  Values last = b.whileLoop(start, isLeft, [&](ValueRange outer) {
    Values state = b.whileLoop(outer, isSmall, [&](ValueRange inner) {
      return step(inner, copyBodyAlone(b, loop, getArguments(inner)));
    });
    return b.ifElse(
        isLeft(state),
        [&] {
          return step(state, copyBody(b, loop, getArguments(state), copies));
        },
        [&] { return state; });
  });
  runLarge(search, plan, copies);
  loop->replaceAllUsesWith(ValueRange(last).drop_front());
  loop.erase();
}

/// Makes what `root` reduces into `accumulator` go to `cell`.
static void reduceIntoCell(Operation *root, Value accumulator,
                           const Cell &cell) {
  auto getUpdates = [&](Operation *scope) {
    return llvm::filter_to_vector(
        collect<AccumulateOp>(scope),
        [&](AccumulateOp op) { return op.getAccumulator() == accumulator; });
  };
  for (ForeachOp loop : collectOutermost(root)) {
    if (getUpdates(loop).empty())
      continue;
    Writer b(loop);
    SmallVector<Type> types(ValueRange(loop.getAccumulators()).getTypes());
    types.push_back(accumulator.getType());
    Values inits(loop.getInits());
    // A cell that is only ever reduced into does not order the searches.
    Reduction kind = kindOf(accumulator);
    Type type = getValueType(accumulator.getType());
    bool hasIdentity = type.isIntOrFloat() && kind != Reduction::Sum;
    inits.push_back(hasIdentity ? b.identity(kind, type) : cell.get(b));
    auto wider = b.make<ForeachOp>(loop.getRange(), types, inits);
    wider->setAttrs(loop->getAttrDictionary());
    cell.update(b, hasIdentity ? kind : Reduction::Any,
                wider.getResults().back());
    b.setInsertionPointToStart(wider.getBody());
    b.splice(*loop.getBody(), wider.getBody()->getArguments().drop_back());
    for (AccumulateOp update : getUpdates(wider))
      update.getAccumulatorMutable().assign(wider.getAccumulators().back());
    loop->replaceAllUsesWith(wider.getResults().drop_back());
    loop.erase();
  }
  for (AccumulateOp update : getUpdates(root)) {
    cell.update(Writer(update), kindOf(accumulator), update.getValues()[0]);
    update.erase();
  }
}

/// The parallel loop puts off its large searches, which then run in turn.
void DistributeSearches::splitParallel(ForeachOp loop, BfsOp search) {
  Writer b(loop);
  Value limit = makeLimit(b, search);
  Value large = b.make<CollectionOp>(SeqType::get(b.nodeType()));
  setSourceName(large, "large searches");
  auto items = loop.getRange().getDefiningOp<ItemsOp>();
  Value areFew =
      items ? b.compare(Predicate::sle, b.make<SizeOp>(items.getCollection()),
                        fewSearches)
            : b.boolean(false);

  b.setInsertionPointAfter(loop);
  SmallVector<Cell> cells;
  for (Value init : loop.getInits())
    cells.emplace_back(b, init);
  auto inTurn = b.make<ForOp>(b.make<ItemsOp>(large));
  for (auto [result, cell] : llvm::zip(loop.getResults(), cells)) {
    result.replaceAllUsesWith(cell.get(b));
    cell.update(Writer(inTurn), Reduction::Any, result);
  }
  b.setInsertionPointToStart(inTurn.getBody());
  Values arguments(loop.getBody()->getArguments());
  arguments[0] = inTurn.getItem();
  IRMapping copies;
  copyBody(b, loop, arguments, copies);
  b.make<YieldOp>();
  for (auto [accumulator, cell] : llvm::zip(loop.getAccumulators(), cells))
    reduceIntoCell(inTurn, accumulator, cell);

  BfsOp copy = collect<BfsOp>(inTurn)[0];
  runLarge(copy, planBatches(inTurn, copy, nullptr));

  Forecast forecast(loop, search);
  addFilter(loop, [&](Writer &at, Value item) {
    Value isLarge = forecast.guess(at, item, [&](Value root) {
      return at.negate(at.andThen(at.negate(areFew), [&] {
        return at.negate(probe(at, search, root, limit));
      }));
    });
    at.ifThen(isLarge, [&] { at.make<InsertOp>(End::Back, large, item); });
    return at.negate(isLarge);
  });
}

void DistributeSearches::runOnOperation() {
  for (BfsOp search :
       llvm::filter_to_vector(collect<BfsOp>(getOperation()), runsOnce))
    runLarge(search, {});
  auto loops = llvm::filter_to_vector(
      collect<Operation *>(getOperation()), [](Operation *op) {
        return isa<ForOp, ForeachOp>(op) && !getOutermostForeach(op) &&
               findSearch(op);
      });
  Remarks remarks(*this);
  for (Operation *loop : loops) {
    BfsOp search = findSearch(loop);
    Operation *range = loop->getOperand(0).getDefiningOp();
    if (!isa<NodeType>(loop->getRegion(0).getArgument(0).getType()) ||
        !isa_and_nonnull<NodesOp, ItemsOp>(range) ||
        !Forecast(loop, search).isPossible())
      continue;
    if (auto scan = dyn_cast<ForOp>(loop)) {
      // A loop over the whole graph in each iteration costs more than a search.
      if (!isa<NodesOp>(range) || scan.getReversed() ||
          llvm::any_of(collect<ForeachOp>(scan), isOverWholeGraph)) {
        if (Plan plan = planBatches(scan, search, nullptr); plan.batch)
          runLarge(search, plan);
        continue;
      }
      remarks.passed(search.getLoc(),
                     "one rank runs the small searches, and all "
                     "ranks share each large one");
      splitScan(scan, search);
      continue;
    }
    auto parallel = cast<ForeachOp>(loop);
    auto isPlain = [](Value accumulator) {
      return kindOf(accumulator) != Reduction::Any &&
             getNumValuesOf(cast<BlockArgument>(accumulator)) == 1;
    };
    // A navigator may keep a search small where the probe finds it large.
    if (!search.getNavigator().empty() ||
        !llvm::all_of(parallel.getAccumulators(), isPlain))
      continue;
    remarks.passed(search.getLoc(),
                   "the large searches are put off, and all ranks share them");
    splitParallel(parallel, search);
  }
}
