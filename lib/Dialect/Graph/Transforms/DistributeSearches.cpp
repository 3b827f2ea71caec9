//===- DistributeSearches.cpp - Each search where it costs least ----------===//
//
// All ranks together take a few collectives for each level of a breadth-first
// search, however few nodes that has. One rank alone takes none, but reads the
// others' nodes one-sidedly. So where a loop starts many searches, a bounded
// probe tells the small ones from the large. Both versions are right for any
// search; the probe only decides the speed.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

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

/// Whether more than `limit` nodes and edges can be reached from `root`.
static Value probe(Writer &b, BfsOp search, Value root, Value limit) {
  Direction direction = search.getDirection();
  Value graph = search.getGraph();
  auto sizeOf = [&](Value node) {
    return b.plus(b.make<arith::ExtSIOp>(
                      b.getI64Type(), b.make<DegreeOp>(direction, graph, node)),
                  1);
  };
  return b.andThen(b.compare(Predicate::sgt, sizeOf(root), 1), [&] {
    Value seen = b.make<CollectionOp>(SetType::get(b.nodeType()));
    Value open = b.make<CollectionOp>(SeqType::get(b.nodeType()));
    auto reach = [&](Value node) {
      b.make<InsertOp>(End::Back, seen, node);
      b.make<InsertOp>(End::Back, open, node);
    };
    reach(root);
    Values work = b.whileLoop(
        b.i64(0),
        [&](ValueRange work) -> Value {
          return b.make<arith::AndIOp>(
              b.compare(Predicate::sle, work[0], limit),
              b.compare(Predicate::sgt, b.make<SizeOp>(open), 0));
        },
        [&](ValueRange work) {
          Value node = b.make<PopOp>(End::Front, open);
          Value total = b.make<arith::AddIOp>(work[0], sizeOf(node));
          b.ifThen(b.compare(Predicate::sle, total, limit), [&] {
            auto edges =
                b.make<ForOp>(b.make<IncidentOp>(direction, graph, node));
            b.setInsertionPointToStart(edges.getBody());
            Value next = b.farEnd(direction, graph, edges.getItem());
            b.ifThen(b.negate(b.make<ContainsOp>(seen, next)),
                     [&] { reach(next); });
            b.make<YieldOp>();
          });
          return Values{total};
        });
    return b.compare(Predicate::sgt, work[0], limit);
  });
}

namespace {
/// Guesses, before an iteration runs, whether it starts a large search.
class Forecast {
public:
  Forecast(Operation *loop, BfsOp search)
      : loop(loop), search(search),
        slicer(loop, loop->getRegion(0).getArguments(), [=](Operation *op) {
          return isa<LoadOp, DegreeOp, ContainsOp>(op) &&
                 !Footprint(op).mayStop;
        }) {}

  bool isPossible() { return slicer.canCompute(search.getRoot()); }
  /// `mapping` has the arguments of the loop's body. If the search starts at
  /// all, `isLarge` gets its root.
  Value guess(Writer &b, IRMapping mapping,
              function_ref<Value(Value)> isLarge) {
    SmallVector<Operation *> path;
    for (Operation *op = search; op->getParentOp() != loop;
         op = op->getParentOp())
      path.push_back(op);
    std::function<Value()> descend = [&]() -> Value {
      if (path.empty()) {
        Value root = slicer.clone(b, search.getRoot(), mapping);
        return b.andThen(b.isNotNil(root), [&] { return isLarge(root); });
      }
      Block *block = path.pop_back_val()->getBlock();
      auto branch = dyn_cast<scf::IfOp>(block->getParentOp());
      if (!branch || !slicer.canCompute(branch.getCondition()))
        return descend();
      Value holds = slicer.clone(b, branch.getCondition(), mapping);
      return b.andThen(block == branch.thenBlock() ? holds : b.negate(holds),
                       descend);
    };
    return descend();
  }

private:
  Operation *loop;
  BfsOp search;
  Slicer slicer;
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
  void splitScan(ForOp loop, BfsOp search);
  void splitParallel(ForeachOp loop, BfsOp search);
};
} // namespace

/// Returns what the copy yields.
static Values copyBody(Writer &b, Operation *loop, ValueRange arguments) {
  IRMapping mapping;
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
  for (auto [accumulator, value] :
       llvm::zip(once.getAccumulators(), copyBody(b, loop, arguments)))
    b.make<AccumulateOp>(accumulator, value);
  return once.getResults();
}

/// The inner loop needs no collective, so one rank runs it up to the next large
/// search. A state has a node's position, and the carried values.
void DistributeSearches::splitScan(ForOp loop, BfsOp search) {
  Writer b(loop);
  Value end =
      b.make<NumNodesOp>(loop.getRange().getDefiningOp()->getOperand(0));
  Value limit = makeLimit(b, search);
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
      IRMapping mapping;
      mapping.map(loop.getBody()->getArguments(), getArguments(state));
      return b.negate(Forecast(loop, search).guess(b, mapping, [&](Value root) {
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
        [&] { return step(state, copyBody(b, loop, getArguments(state))); },
        [&] { return state; });
  });
  loop->replaceAllUsesWith(ValueRange(last).drop_front());
  loop.erase();
}

/// Makes what `root` reduces into `accumulator` go to the entry of a map.
static void reduceIntoEntry(Operation *root, Value accumulator, Value map,
                            Value key) {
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
    inits.push_back(b.make<GetOp>(map, key));
    auto wider = b.make<ForeachOp>(loop.getRange(), types, inits);
    wider->setAttrs(loop->getAttrDictionary());
    b.make<UpdateOp>(Reduction::Any, map, key, wider.getResults().back());
    b.setInsertionPointToStart(wider.getBody());
    b.splice(*loop.getBody(), wider.getBody()->getArguments().drop_back());
    for (AccumulateOp update : getUpdates(wider))
      update.getAccumulatorMutable().assign(wider.getAccumulators().back());
    loop->replaceAllUsesWith(wider.getResults().drop_back());
    loop.erase();
  }
  for (AccumulateOp update : getUpdates(root)) {
    Writer(update).make<UpdateOp>(kindOf(accumulator), map, key,
                                  update.getValues()[0]);
    update.erase();
  }
}

/// The parallel loop puts off its large searches, which then run in turn.
void DistributeSearches::splitParallel(ForeachOp loop, BfsOp search) {
  Writer b(loop);
  Value limit = makeLimit(b, search), key = b.boolean(true);
  Value large = b.make<CollectionOp>(SeqType::get(b.nodeType()));
  setSourceName(large, "large searches");
  auto items = loop.getRange().getDefiningOp<ItemsOp>();
  Value areFew =
      items ? b.compare(Predicate::sle, b.make<SizeOp>(items.getCollection()),
                        fewSearches)
            : b.boolean(false);

  b.setInsertionPointAfter(loop);
  Values maps;
  for (Value result : loop.getResults())
    maps.push_back(
        b.make<CollectionOp>(MapType::get(key.getType(), result.getType())));
  auto inTurn = b.make<ForOp>(b.make<ItemsOp>(large));
  for (auto [result, map] : llvm::zip(loop.getResults(), maps)) {
    result.replaceAllUsesWith(b.make<GetOp>(map, key));
    Writer(inTurn).make<UpdateOp>(Reduction::Any, map, key, result);
  }
  b.setInsertionPointToStart(inTurn.getBody());
  Values arguments(loop.getBody()->getArguments());
  arguments[0] = inTurn.getItem();
  copyBody(b, loop, arguments);
  b.make<YieldOp>();
  for (auto [accumulator, map] : llvm::zip(loop.getAccumulators(), maps))
    reduceIntoEntry(inTurn, accumulator, map, key);

  Forecast forecast(loop, search);
  Value oldItem = loop.getItem();
  addFilter(loop, [&](Writer &at, Value item) {
    IRMapping mapping;
    mapping.map(oldItem, item);
    Value isLarge = forecast.guess(at, mapping, [&](Value root) {
      return at.negate(at.andThen(at.negate(areFew), [&] {
        return at.negate(probe(at, search, root, limit));
      }));
    });
    at.ifThen(isLarge, [&] { at.make<InsertOp>(End::Back, large, item); });
    return at.negate(isLarge);
  });
}

void DistributeSearches::runOnOperation() {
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
        !Forecast(loop, search).isPossible())
      continue;
    if (auto scan = dyn_cast<ForOp>(loop)) {
      // A loop over the whole graph in each iteration costs more than a search.
      if (!isa_and_nonnull<NodesOp>(range) || scan.getReversed() ||
          llvm::any_of(collect<ForeachOp>(scan), isOverWholeGraph))
        continue;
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
    if (!isa_and_nonnull<NodesOp, ItemsOp>(range) ||
        !search.getNavigator().empty() ||
        !llvm::all_of(parallel.getAccumulators(), isPlain))
      continue;
    remarks.passed(search.getLoc(), "the large searches run in turn, and all "
                                    "ranks share each");
    splitParallel(parallel, search);
  }
}
