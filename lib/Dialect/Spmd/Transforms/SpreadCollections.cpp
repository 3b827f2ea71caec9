//===- SpreadCollections.cpp - Large collections, spread by key -----------===//
//
// Whether a collection is spread is known only in the run, since a small one is
// quicker to keep on every rank. The ops that this pass adds do nothing until
// then. Collections that are assigned to each other form a *family*, and are
// spread all or none.
//
//===----------------------------------------------------------------------===//

#include "Inspector.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"

namespace gm::spmd {
#define GEN_PASS_DEF_SPREADCOLLECTIONS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::Combination;
using Family = llvm::SetVector<Value>;

/// Whether the collection is no element of another, and holds none.
static bool isFlat(Value value) {
  return graph::isCollection(value.getType()) && getContainer(value) == value &&
         graph::isScalar(graph::getKeyType(value.getType()));
}

/// The outermost parallel region or stretch of sequential code around a use of
/// `collection`, or else `op`. A collective can go before it.
static Operation *findStatement(Operation *op, Value collection) {
  Operation *statement = op;
  while ((op = op->getParentOp()) && !isDefinedInside(collection, op))
    if (isa<ParallelOp, SoloOp>(op) ||
        (isa<LoopLikeOpInterface>(op) && !containsOp<ParallelOp>(op)))
      statement = op;
  return statement;
}

static bool isPlainAssignment(Operation *op) {
  auto combine = dyn_cast<graph::CombineOp>(op);
  return combine && combine.getHow() == Combination::Assign &&
         isReplicated(op) && llvm::all_of(op->getOperands(), isFlat) &&
         llvm::all_equal(op->getOperandTypes());
}

static Family findFamily(Value collection) {
  Family family;
  family.insert(collection);
  for (size_t i = 0; i < family.size(); ++i)
    for (Operation *user : family[i].getUsers())
      if (isPlainAssignment(user))
        family.insert_range(user->getOperands());
  return family;
}

/// Whether a parallel loop can make this change to a spread collection.
static bool isDeferrable(OpOperand &use) {
  Operation *op = use.getOwner();
  auto combine = dyn_cast<graph::CombineOp>(op);
  if (use.getOperandNumber() != 0)
    return false;
  if (isa<graph::OrderType, graph::SeqType>(use.get().getType()))
    return isa<graph::InsertOp>(op) ||
           (combine && (combine.getHow() == Combination::Append ||
                        combine.getHow() == Combination::Prepend));
  return isa<graph::InsertOp, graph::EraseOp, graph::ClearOp, graph::UpdateOp,
             graph::CombineOp>(op);
}

static bool writes(OpOperand &use) {
  Footprint own;
  own.addOwn(use.getOwner());
  return own.mayWrite(use.get());
}

/// Whether `op` is how a distributed loop over a collection gets its item.
static bool isItemOfLoop(Operation *op, ParallelOp parallel) {
  graph::ForeachOp loop = getLoop(parallel);
  return loop && isa<graph::ItemOp>(op) &&
         op->getOperand(1) == loop.getItem() &&
         llvm::any_of(op->getUsers(), llvm::IsaPred<FindOp>);
}

/// Whether `op` runs only if the collection holds NIL, which is rare.
static bool isForNil(Operation *op) {
  auto branch = dyn_cast<scf::IfOp>(op->getParentOp());
  auto test = branch && op->getBlock() == branch.thenBlock()
                  ? branch.getCondition().getDefiningOp<graph::ContainsOp>()
                  : nullptr;
  return test && test.getItem().getDefiningOp<graph::NilOp>();
}

namespace {
/// What one statement does with a collection.
struct Needs {
  SmallVector<Operation *> lookUps;
  graph::ItemOp ownedItem;
  /// An op that needs all of it.
  Operation *whole = nullptr;
};
using Plan = llvm::MapVector<std::pair<Operation *, Value>, Needs>;

struct SpreadCollections
    : spmd::impl::SpreadCollectionsBase<SpreadCollections> {
  void runOnOperation() override;
  /// The op that keeps the family from being spread, and why; or null.
  std::pair<Operation *, StringRef> findObstacle(const Family &family);
  void serve(Operation *statement, Value collection, const Needs &needs);
  bool fetchAhead(ParallelOp parallel, Value collection,
                  ArrayRef<Operation *> lookUps);

  std::optional<Inspectors> inspectors;
  Family spread;
};
} // namespace

static void addUse(Plan &plan, OpOperand &use) {
  Operation *op = use.getOwner();
  Value collection = use.get();
  if (isa<graph::SizeOp, ShareOp, MergeOp, BroadcastCollectionOp, FreeOp,
          IsSpreadOp, WantKeyOp, FetchKeysOp, FetchOwnedOp, ReplicateOp>(op) ||
      isPlainAssignment(op) || (isa<graph::ClearOp>(op) && isReplicated(op)))
    return;
  if (isa<graph::ItemsOp>(op)) {
    for (Operation *loop : op->getUsers())
      plan[{findStatement(loop, collection), collection}].whole = loop;
    return;
  }
  Operation *statement = findStatement(op, collection);
  auto parallel = dyn_cast<ParallelOp>(statement);
  if (parallel && isDeferrable(use))
    return;
  Needs &needs = plan[{statement, collection}];
  if ((isa<graph::GetOp, graph::ContainsOp>(op) &&
       (parallel || statement == op)) ||
      (isa<graph::BestKeyOp>(op) && statement == op))
    needs.lookUps.push_back(op);
  else if (parallel && isItemOfLoop(op, parallel))
    needs.ownedItem = cast<graph::ItemOp>(op);
  else
    needs.whole = op;
}

static Plan makePlan(ArrayRef<Value> collections) {
  Plan plan;
  for (Value collection : collections) {
    for (OpOperand &use : collection.getUses())
      addUse(plan, use);
    // The caller gets all of a parameter.
    if (isa<BlockArgument>(collection))
      for (auto end : collection.getParentRegion()->getOps<func::ReturnOp>())
        plan[{end, collection}].whole = end;
  }
  return plan;
}

std::pair<Operation *, StringRef>
SpreadCollections::findObstacle(const Family &family) {
  SmallVector<MergeOp> merges;
  for (Value collection : family)
    for (OpOperand &use : collection.getUses()) {
      Operation *op = use.getOwner();
      if (auto merge = dyn_cast<MergeOp>(op))
        merges.push_back(merge);
      if (op->getParentOfType<ParallelOp>() && writes(use) &&
          !isDeferrable(use))
        return {op, "a parallel loop does more than add to it"};
    }
  for (auto &[key, needs] : makePlan(family.getArrayRef())) {
    if (!needs.whole || isForNil(key.first))
      continue;
    for (Operation *loop = key.first; loop; loop = loop->getParentOp())
      if (isa<LoopLikeOpInterface>(loop) &&
          llvm::any_of(merges, [&](MergeOp merge) {
            return loop->isAncestor(merge) &&
                   !isDefinedInside(merge.getContainer(), loop);
          }))
        return {needs.whole, "each round needs all of it here"};
  }
  return {nullptr, ""};
}

/// Makes the loop run over the items that this rank owns.
static void fetchOwnedItems(ParallelOp parallel, graph::ItemOp item) {
  graph::ForeachOp loop = getLoop(parallel);
  Value graph =
      cast<FindOp>(*llvm::find_if(item->getUsers(), llvm::IsaPred<FindOp>))
          .getGraph();
  Writer before(parallel);
  auto makeList = [&](Type type) -> Value {
    return before.make<graph::CollectionOp>(
        before.getType<graph::SeqType>(type));
  };
  Value items = makeList(item.getType()), indices;
  for (IterationOp iteration : collect<IterationOp>(loop)) {
    indices = indices ? indices : makeList(before.getI64Type());
    iteration->setOperand(
        0, Writer(iteration).make<graph::ItemOp>(indices, loop.getItem()));
  }
  before.make<FetchOwnedOp>(item.getCollection(), graph, items, indices);
  item->setOperand(0, items);
  Writer inside(loop);
  loop->setOperand(
      0, inside.make<graph::IntervalOp>(inside.make<graph::SizeOp>(items)));
}

bool SpreadCollections::fetchAhead(ParallelOp parallel, Value collection,
                                   ArrayRef<Operation *> lookUps) {
  Inspectors::Result made{nullptr, "its loop has been lowered"};
  if (getLoop(parallel))
    made = inspectors->make(
        parallel, lookUps,
        [&](Writer &b, Value key) { b.make<WantKeyOp>(collection, key); },
        [&](Operation *op) {
          return isa<graph::GetOp, graph::ContainsOp>(op) &&
                 op->getOperand(0) == collection;
        });
  if (!made.inspector) {
    Remarks(*this).missed(lookUps[0]->getLoc(),
                          "every rank gets all of " + describe(collection) +
                              " for this look-up, because " + made.fault);
    return false;
  }
  Writer b(parallel);
  b.ifThen(b.make<IsSpreadOp>(collection), [&] {
    made.inspector->moveBefore(b.make<FetchKeysOp>(collection, nullptr));
  });
  return true;
}

void SpreadCollections::serve(Operation *statement, Value collection,
                              const Needs &needs) {
  auto parallel = dyn_cast<ParallelOp>(statement);
  Writer b(statement);
  if (needs.whole && !isa<func::ReturnOp>(statement) && !isForNil(statement))
    Remarks(*this).missed(needs.whole->getLoc(), "every rank gets all of " +
                                                     describe(collection) +
                                                     " for this statement");
  if (needs.whole ||
      (parallel && !fetchAhead(parallel, collection, needs.lookUps))) {
    b.make<ReplicateOp>(collection);
  } else if (auto best = dyn_cast<graph::BestKeyOp>(statement)) {
    b.make<FetchKeysOp>(collection, best.getKindAttr());
  } else if (!parallel) {
    b.make<WantKeyOp>(collection, statement->getOperand(1));
    b.make<FetchKeysOp>(collection, nullptr);
  }
}

void SpreadCollections::runOnOperation() {
  inspectors.emplace(&getContext());
  spread.clear();
  DenseSet<Value> seen;
  for (MergeOp merge : collect<MergeOp>(getOperation())) {
    Value collection = merge.getContainer();
    if (isFlat(collection) && !seen.contains(collection)) {
      Family family = findFamily(collection);
      seen.insert_range(family);
      if (auto [op, why] = findObstacle(family); op) {
        Remarks(*this).missed(op->getLoc(), "every rank keeps all of " +
                                                describe(collection) +
                                                ", because " + why);
        continue;
      }
      spread.insert_range(family);
      Remarks(*this).passed(merge.getLoc(),
                            describe(collection) +
                                " is spread by key once it is large");
    }
    merge.setSpread(spread.contains(collection));
  }
  for (auto &[key, needs] : makePlan(spread.getArrayRef()))
    if (needs.ownedItem && !needs.whole)
      fetchOwnedItems(cast<ParallelOp>(key.first), needs.ownedItem);

  // An inspector may itself look into another collection.
  DenseSet<std::pair<Operation *, Value>> served;
  for (bool isNew = true; std::exchange(isNew, false);)
    for (auto &[key, needs] : makePlan(spread.getArrayRef()))
      if (served.insert(key).second) {
        serve(key.first, key.second, needs);
        isNew = true;
      }
}
