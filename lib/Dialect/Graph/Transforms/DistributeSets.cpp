//===- DistributeSets.cpp - Sets as one flag per element ------------------===//
//
// The flags answer insert, erase and contains. The size is counted where it is
// used, if a loop over the set goes with each use. Otherwise it is kept in a
// cell that sequential changes adjust and parallel ones count anew. Whatever
// needs the items in order reads a copy, gathered just before.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_DISTRIBUTESETS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool isChangedInParallel(Value set, Operation *user) {
  ForeachOp loop = getOutermostForeach(user);
  return loop && Footprint(loop).mayWrite(set);
}

/// The ops that work on the set: loops stand in for its ranges.
static SmallVector<Operation *> getOperations(Value set) {
  llvm::SetVector<Operation *> ops;
  for (Operation *user : set.getUsers()) {
    if (isa<ItemsOp>(user))
      ops.insert_range(user->getUsers());
    else
      ops.insert(user);
  }
  return ops.takeVector();
}

/// Whether the set is only added to, replaced or visited in parallel, so that
/// its flags can be kept as a list.
static bool isListable(Value set) {
  return llvm::all_of(getOperations(set), [](Operation *op) {
    auto combination = dyn_cast<CombineOp>(op);
    return isa<InsertOp, ContainsOp, SizeOp, ClearOp>(op) ||
           (isa<ForeachOp>(op) && !getOutermostForeach(op)) ||
           (combination && combination.getHow() == Combination::Assign &&
            isa<SetType>(combination.getCollection().getType()) &&
            combination.getCollection().getDefiningOp<CollectionOp>() &&
            combination.getOther().getDefiningOp<CollectionOp>() &&
            combination.getOther().getType() ==
                combination.getCollection().getType());
  });
}

/// Whether a pass over the whole graph changes the set anyway, or each round
/// fills it from another set.
static bool isFilledInBulk(Value set) {
  return llvm::any_of(set.getUsers(), [&](Operation *user) {
    ForeachOp loop = getOutermostForeach(user);
    if (!isa<InsertOp, EraseOp>(user) || !loop)
      return false;
    auto items = loop.getRange().getDefiningOp<ItemsOp>();
    return isOverWholeGraph(loop) ||
           (items && items.getCollection().getType() == set.getType() &&
            isa<NodeType>(getKeyType(set.getType())) && getRoundsAround(loop) &&
            isListable(set) && isListable(items.getCollection()));
  });
}

/// The same, or whether it is assigned to or from such a set.
static bool isWorthDistributing(Value set) {
  return isFilledInBulk(set) ||
         (isListable(set) && llvm::any_of(set.getUsers(), [](Operation *user) {
            return isa<CombineOp>(user) &&
                   llvm::any_of(user->getOperands(), isFilledInBulk);
          }));
}

/// Whether each `graph.size` runs no more often than a loop over the set does.
static bool isCountedAtUse(Value set) {
  return llvm::all_of(set.getUsers(), [&](Operation *size) {
    if (!isa<SizeOp>(size))
      return true;
    Operation *rounds = size->getParentOfType<LoopLikeOpInterface>();
    return !rounds || (!getOutermostForeach(size) &&
                       llvm::any_of(getOperations(set), [&](Operation *op) {
                         return isa<ForeachOp, CombineOp, ClearOp>(op) &&
                                op->getParentOp() == rounds;
                       }));
  });
}

static bool isSingleAccess(Value set, Operation *op) {
  return isa<InsertOp, EraseOp, ContainsOp>(op) && op->getOperand(0) == set;
}

/// An op that flags cannot serve, or null.
static Operation *findObstacle(Value set) {
  for (Operation *op : getOperations(set)) {
    if (llvm::count(op->getOperands(), set) > 1 || isa<func::CallOp>(op) ||
        (!isSingleAccess(set, op) && isChangedInParallel(set, op)))
      return op;
  }
  return nullptr;
}

namespace {
class FlagSet {
public:
  FlagSet(CollectionOp op, Value graph) : set(op), graph(graph) {
    Writer b(op);
    Type item = getKeyType(set.getType());
    flags = b.make<PropertyOp>(PropertyType::get(item, b.getI1Type()), graph);
    flags.getDefiningOp()->setDiscardableAttrs(
        op->getDiscardableAttrDictionary());
    all = b.allOf(item, graph);
    cell = b.boolean(true);
    if (!isCountedAtUse(set))
      size = b.make<CollectionOp>(MapType::get(b.getI1Type(), b.getI64Type()));
  }

  /// This asks the other set for single items, so it comes first for all sets.
  void rewriteCombinations();
  void rewrite();

private:
  void change(Operation *op, bool present);
  void combine(CombineOp op);
  Value count(Writer &b);
  void iterate(Operation *loop);
  void fill(Writer &b, Value range, function_ref<Value(Value)> value);
  void recount(Writer b);
  Value gatherBefore(Operation *op);

  Value set, graph, flags, all, size, cell;
  llvm::SetVector<Operation *> changingLoops;
};
} // namespace

void FlagSet::fill(Writer &b, Value range, function_ref<Value(Value)> value) {
  b.forEach(range,
            [&](Value item) { b.make<StoreOp>(flags, item, value(item)); });
}

Value FlagSet::count(Writer &b) {
  return b.reduceEach(
      all, Reduction::Add, b.i64(0), [&](Value item, Value sum) {
        Value one = b.make<arith::ExtUIOp>(b.getI64Type(), b.load(flags, item));
        b.make<AccumulateOp>(sum, one);
      });
}

void FlagSet::recount(Writer b) {
  if (size)
    b.make<UpdateOp>(Reduction::Any, size, cell, count(b));
}

static Value isItem(Writer &b, Value item) {
  return mayBeNil(item) ? b.isNotNil(item) : b.boolean(true);
}

Value FlagSet::gatherBefore(Operation *op) {
  ForeachOp around = getOutermostForeach(op);
  Writer b(around ? around : op);
  Value copy = b.make<CollectionOp>(set.getType());
  b.forEach(all, [&](Value item) {
    b.ifThen(b.load(flags, item),
             [&] { b.make<InsertOp>(End::Back, copy, item); });
  });
  return copy;
}

void FlagSet::change(Operation *op, bool present) {
  Writer b(op);
  Value item = op->getOperand(1), flag = b.boolean(present);
  b.ifThen(isItem(b, item), [&] {
    if (ForeachOp loop = getOutermostForeach(op))
      changingLoops.insert(loop);
    else if (size)
      b.ifThen(b.compare(Writer::Predicate::ne, b.load(flags, item), flag),
               [&] {
                 b.make<UpdateOp>(Reduction::Add, size, cell,
                                  b.i64(present ? 1 : -1));
               });
    b.make<StoreOp>(flags, item, flag);
  });
}

void FlagSet::combine(CombineOp op) {
  Writer b(op);
  fill(b, all, [&](Value item) -> Value {
    Value theirs = b.make<ContainsOp>(op.getOther(), item);
    Value mine = b.load(flags, item);
    switch (op.getHow()) {
    case Combination::Assign:
      return theirs;
    case Combination::Subtract:
      return b.make<arith::AndIOp>(mine, b.negate(theirs));
    case Combination::Intersect:
      return b.make<arith::AndIOp>(mine, theirs);
    case Combination::Toggle:
      return b.make<arith::XOrIOp>(mine, theirs);
    default:
      return b.make<arith::OrIOp>(mine, theirs);
    }
  });
  recount(b);
}

void FlagSet::iterate(Operation *loop) {
  if (isa<ForeachOp>(loop) && !getOutermostForeach(loop)) {
    loop->setOperand(0, all);
    addFilter(loop, [&](Writer &b, Value item) { return b.load(flags, item); });
    return;
  }
  Value copy = gatherBefore(loop);
  loop->setOperand(0, Writer(loop).make<ItemsOp>(copy));
}

void FlagSet::rewriteCombinations() {
  for (Operation *op : getOperations(set))
    if (isa<CombineOp>(op) && op->getOperand(0) == set) {
      combine(cast<CombineOp>(op));
      op->erase();
    }
}

void FlagSet::rewrite() {
  for (Operation *op : getOperations(set)) {
    Writer b(op);
    if (isa<ForeachOp, ForOp>(op)) {
      iterate(op);
      continue;
    }
    if (op->getOperand(0) != set || isa<ItemOp, IsSubsetOp>(op)) {
      op->replaceUsesOfWith(set, gatherBefore(op));
      continue;
    }
    if (auto contains = dyn_cast<ContainsOp>(op)) {
      Value item = contains.getItem();
      contains.replaceAllUsesWith(
          b.andThen(isItem(b, item), [&] { return b.load(flags, item); }));
    } else if (isa<SizeOp>(op)) {
      op->replaceAllUsesWith(
          Values{size ? b.make<GetOp>(size, cell) : count(b)});
    } else if (isa<ClearOp>(op)) {
      fill(b, all, [&](Value) { return b.boolean(false); });
      if (size)
        b.make<ClearOp>(size);
    } else {
      change(op, isa<InsertOp>(op));
    }
    op->erase();
  }
  for (Operation *loop : changingLoops)
    recount(Writer::after(loop));
  for (Operation *range : llvm::to_vector(set.getUsers()))
    range->erase();
  set.getDefiningOp()->erase();
}

namespace {
struct DistributeSets : graph::impl::DistributeSetsBase<DistributeSets> {
  void runOnOperation() override {
    Remarks remarks(*this);
    SmallVector<std::pair<CollectionOp, Value>> chosen;
    for (CollectionOp set : collect<CollectionOp>(getOperation())) {
      if (!isa<SetType>(set.getType()) || getOutermostForeach(set) ||
          !isWorthDistributing(set))
        continue;
      Value graph = getSoleGraph(set);
      if (Operation *obstacle = graph ? findObstacle(set) : set) {
        remarks.missed(obstacle->getLoc(),
                       "every rank keeps all of " + describe(set) +
                           ", because " +
                           (graph ? "this needs the whole set while it changes"
                                  : "the procedure has several graphs"));
        continue;
      }
      remarks.passed(set.getLoc(), describe(set) + " is spread over the ranks, "
                                                   "as one flag per element");
      chosen.emplace_back(set, graph);
    }
    SmallVector<FlagSet> sets;
    for (auto [set, graph] : chosen)
      sets.emplace_back(set, graph);
    llvm::for_each(sets, std::mem_fn(&FlagSet::rewriteCombinations));
    llvm::for_each(sets, std::mem_fn(&FlagSet::rewrite));
  }
};
} // namespace
