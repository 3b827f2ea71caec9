//===- ExpandSums.cpp - Sums with infinite terms, in any order ------------===//
//
// A partial sum that wraps may land on the integer that stands for an infinity,
// so an addition that absorbs is not associative. The terms are therefore added
// as they are, and a minimum beside the sum notes the infinite ones. It is
// taken over each term's *mark*, the term plus 1: that wraps +INF round to the
// least integer, and makes -INF the next.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_EXPANDSUMS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The result of a sum that began at `start`, and wrapped to `total`.
static Value finish(Writer &b, Value total, Value start, Value leastMark) {
  return b.make<AbsorbOp>(total, Values{start, b.plus(leastMark, -1)});
}

static void expandAccumulators(ForeachOp loop) {
  auto sums = llvm::filter_to_vector(loop.getAccumulators(), [](Value each) {
    return kindOf(each) == Reduction::Sum;
  });
  if (sums.empty())
    return;
  Writer b(loop);
  SmallVector<Type> types(ValueRange(loop.getAccumulators()).getTypes());
  Values inits(loop.getInits());
  for (BlockArgument sum : sums) {
    Type type = getValueType(sum.getType());
    types[sum.getArgNumber() - 1] =
        b.getType<AccumulatorType>(Reduction::Add, ArrayRef(type));
    types.push_back(b.getType<AccumulatorType>(Reduction::Min, ArrayRef(type)));
    inits.push_back(b.number(type, 0));
  }
  auto wider = b.make<ForeachOp>(loop.getRange(), types, inits);
  Values results(wider.getResults().drop_back(sums.size()));
  for (auto [sum, least] :
       llvm::zip(sums, wider.getAccumulators().take_back(sums.size()))) {
    for (Operation *user : sum.getUsers()) {
      Writer at(user);
      at.make<AccumulateOp>(least, at.plus(user->getOperand(1), 1));
    }
    Value &total = results[loop.getResultsOf(sum)[0].getResultNumber()];
    total =
        finish(b, total, loop.getInitsOf(sum)[0], wider.getResultsOf(least)[0]);
  }
  b.setInsertionPointToStart(wider.getBody());
  b.splice(*loop.getBody(),
           wider.getBody()->getArguments().drop_back(sums.size()));
  loop->replaceAllUsesWith(results);
  loop.erase();
}

//===----------------------------------------------------------------------===//
// Elements of properties and maps
//===----------------------------------------------------------------------===//

namespace {
/// A `graph.reduce` or a `graph.update` by `sum`.
struct Addition {
  static std::optional<Addition> match(Operation *op);

  Operation *op;
  Value handle, key, term;
};
} // namespace

std::optional<Addition> Addition::match(Operation *op) {
  if (auto sum = dyn_cast<ReduceOp>(op); sum && sum.getKind() == Reduction::Sum)
    return Addition{op, sum.getProperty(), sum.getKey(), sum.getValue()};
  if (auto sum = dyn_cast<UpdateOp>(op); sum && sum.getKind() == Reduction::Sum)
    return Addition{op, sum.getMap(), sum.getKey(), sum.getValue()};
  return std::nullopt;
}

static bool isMap(Value handle) { return isa<MapType>(handle.getType()); }

static Value read(Writer &b, Value handle, Value key) {
  return isMap(handle) ? b.make<GetOp>(handle, key) : b.load(handle, key);
}

static void update(Writer &b, Reduction kind, Value handle, Value key,
                   Value value) {
  if (isMap(handle))
    b.make<UpdateOp>(kind, handle, key, value);
  else if (kind == Reduction::Any)
    b.make<StoreOp>(handle, key, value);
  else
    b.make<ReduceOp>(kind, handle, key, value);
}

/// Whether an element is the loop's item or one of its out-edges, and no other
/// iteration has the same item.
static bool belongsToIteration(Value element, ForeachOp loop) {
  Value range = getRangeOfItem(element);
  if (auto row = range ? range.getDefiningOp<IncidentOp>() : nullptr;
      row && row.getDirection() == Direction::Out)
    element = row.getNode();
  auto items = loop.getRange().getDefiningOp<ItemsOp>();
  return element == loop.getItem() &&
         !(items && isa<SeqType>(items.getCollection().getType()));
}

/// Whether other iterations of the outermost `loop` may add to the element at
/// the same time. Inner loops, and those over one node's edges, run in order.
static bool isContended(const Addition &sum, ForeachOp loop) {
  if (!loop || isDefinedInside(sum.handle, loop) ||
      loop.getRange().getDefiningOp<IncidentOp>())
    return false;
  if (!isMap(sum.handle) && belongsToIteration(sum.key, loop))
    return false;
  // A loop that has no race, and does more than add, keeps each element to one
  // iteration. Only a traversal's level may also add to the levels beside it.
  bool onlyAdds = llvm::all_of(sum.handle.getUsers(), [&](Operation *user) {
    return !loop->isAncestor(user) || Addition::match(user);
  });
  return onlyAdds ||
         isa_and_nonnull<SourceOp, TargetOp>(sum.key.getDefiningOp());
}

static void addInPlace(const Addition &sum) {
  Writer b(sum.op);
  Value old = read(b, sum.handle, sum.key);
  Value total = b.make<AbsorbOp>(b.make<arith::AddIOp>(old, sum.term),
                                 Values{old, sum.term});
  update(b, Reduction::Any, sum.handle, sum.key, total);
}

/// A handle like `like`, all zero. A property is that again after each loop.
static Value makeScratchLike(Value like, ForeachOp loop, StringRef role) {
  Value scratch;
  if (isMap(like)) {
    scratch = Writer(loop).make<CollectionOp>(like.getType());
  } else {
    Value graph = getGraphOf(like);
    scratch = Writer::afterValue(graph).make<PropertyOp>(like.getType(), graph);
  }
  StringAttr name = getSourceName(like);
  setSourceName(scratch, role + (name ? name.getValue() : "a sum"));
  return scratch;
}

/// Whether it pays to note the nodes that get a term: the loop is repeated, and
/// may reach few of them.
static bool isSparse(ForeachOp loop, ArrayRef<Addition> sums) {
  auto isConditional = [&](const Addition &sum) {
    auto branch = sum.op->getParentOfType<scf::IfOp>();
    return branch && loop->isAncestor(branch);
  };
  return !isMap(sums[0].handle) && isa<NodeType>(sums[0].key.getType()) &&
         getRoundsAround(loop) &&
         (!isOverWholeGraph(loop) || llvm::all_of(sums, isConditional));
}

static void addAfterLoop(ForeachOp loop, ArrayRef<Addition> sums) {
  Value handle = sums[0].handle;
  Type type = getValueType(handle.getType());
  Value terms = makeScratchLike(handle, loop, "terms of ");
  Value marks = makeScratchLike(handle, loop, "infinite terms of ");
  Writer b = Writer::after(loop);
  Value reached;
  if (isSparse(loop, sums))
    reached = makeScratch(getGraphOf(handle), b.getI1Type(), "has a term");

  for (const Addition &sum : sums) {
    Writer at(sum.op);
    update(at, Reduction::Add, terms, sum.key, sum.term);
    if (reached)
      update(at, Reduction::Any, reached, sum.key, at.boolean(true));
    Value mark = at.plus(sum.term, 1);
    int64_t least = llvm::minIntN(type.getIntOrFloatBitWidth());
    at.ifThen(at.compare(Writer::Predicate::sle, mark, least + 1),
              [&] { update(at, Reduction::Min, marks, sum.key, mark); });
  }

  auto merge = [&](Value key) {
    Value old = read(b, handle, key);
    Value total = b.make<arith::AddIOp>(old, read(b, terms, key));
    update(b, Reduction::Any, handle, key,
           finish(b, total, old, read(b, marks, key)));
  };
  if (isMap(handle)) {
    auto keys = b.make<ForOp>(b.make<ItemsOp>(terms));
    b.setInsertionPointToStart(keys.getBody());
    merge(keys.getItem());
    b.make<YieldOp>();
    return;
  }
  Value all = b.allOf(sums[0].key.getType(), getGraphOf(handle));
  b.forEach(all, [&](Value key) {
    b.ifThen(reached ? b.load(reached, key) : b.boolean(true), [&] {
      merge(key);
      for (Value scratch : {terms, marks})
        b.make<StoreOp>(scratch, key, b.number(type, 0));
    });
  });
  if (reached)
    b.forEach(all, [&](Value node) {
      b.make<StoreOp>(reached, node, b.boolean(false));
    });
}

namespace {
struct ExpandSums : graph::impl::ExpandSumsBase<ExpandSums> {
  void runOnOperation() override {
    for (ForeachOp loop : collect<ForeachOp>(getOperation()))
      expandAccumulators(loop);

    SmallVector<Addition> all, alone;
    llvm::MapVector<std::pair<ForeachOp, Value>, SmallVector<Addition>> shared;
    getOperation().walk([&](Operation *op) {
      std::optional<Addition> sum = Addition::match(op);
      if (!sum)
        return;
      ForeachOp loop = getOutermostForeach(op);
      all.push_back(*sum);
      (isContended(*sum, loop) ? shared[{loop, sum->handle}] : alone)
          .push_back(*sum);
    });
    llvm::for_each(alone, addInPlace);
    for (auto &[place, sums] : shared)
      addAfterLoop(place.first, sums);
    for (const Addition &sum : all)
      sum.op->erase();
  }
};
} // namespace
