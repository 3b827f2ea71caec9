//===- MergeSupersteps.cpp - Independent exchanges in one round -----------===//
//
// Between two exchanges of a block, every op either depends on the first, or is
// depended on by the second, or neither. If none does both, the ops sort into
// those before and those after, and the two exchanges meet.
//
//===----------------------------------------------------------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

namespace gm::spmd {
#define GEN_PASS_DEF_MERGESUPERSTEPS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using Ops = SmallVector<Operation *>;

static bool isExchange(Operation *op) {
  return op->hasTrait<Exchange>() || isa<SuperstepOp>(op);
}

//===----------------------------------------------------------------------===//
// Refreshes that change nothing
//===----------------------------------------------------------------------===//

static bool outdatesMirrors(Operation *root, Value property) {
  return llvm::any_of(collect<Operation *>(root), [&](Operation *op) {
    Footprint own;
    own.addOwn(op);
    return own.mayWrite(property) && !isa<RefreshOp>(op);
  });
}

static bool isRedundant(RefreshOp refresh) {
  Value property = refresh.getProperty();
  for (Operation *op = refresh; !isDefinedInside(property, op);
       op = op->getParentOp()) {
    if (isa<LoopLikeOpInterface>(op) && outdatesMirrors(op, property))
      return false;
    for (Operation *earlier = op; (earlier = earlier->getPrevNode());) {
      if (auto other = dyn_cast<RefreshOp>(earlier);
          other && other.getProperty() == property)
        return true;
      if (outdatesMirrors(earlier, property))
        return false;
    }
  }
  return false;
}

//===----------------------------------------------------------------------===//
// Merging
//===----------------------------------------------------------------------===//

/// What `op` does, as far as a later op must wait for it or it for an earlier
/// one. A refresh need not wait for readers, who do not count on stale mirrors.
static Footprint footprintOf(Operation *op, bool isLater) {
  if (!isExchange(op))
    return Footprint(op);
  Footprint footprint;
  op->walk([&](Operation *part) {
    auto refresh = dyn_cast<RefreshOp>(part);
    if (refresh && isLater)
      footprint.reads.insert_range(refresh->getOperands());
    else
      footprint.addOwn(part);
  });
  return footprint;
}

/// Whether `second` must wait for `first`. Exchanges look at owned values
/// alone.
static bool dependsOn(Operation *second, Operation *first) {
  return llvm::any_of(getInputs(second),
                      [&](Value v) { return v.getDefiningOp() == first; }) ||
         footprintOf(first, isExchange(second))
             .conflictsWith(footprintOf(second, true));
}

/// The ops between two that must stay after `first`; none if `second` is such
/// an op.
static std::optional<Ops> findFollowers(Operation *first, Operation *second,
                                        ArrayRef<Operation *> between) {
  Ops followers{first};
  auto follows = [&](Operation *op) {
    return llvm::any_of(
        followers, [&](Operation *earlier) { return dependsOn(op, earlier); });
  };
  for (Operation *op : between)
    if (follows(op))
      followers.push_back(op);
  if (follows(second))
    return std::nullopt;
  followers.erase(followers.begin());
  return followers;
}

static Ops opsBetween(Operation *first, Operation *end) {
  Ops ops;
  while ((first = first->getNextNode()) != end)
    ops.push_back(first);
  return ops;
}

/// Moves the parts of an exchange to `b`, and returns what its results become.
static Values moveParts(Writer &b, Operation *exchange) {
  if (auto superstep = dyn_cast<SuperstepOp>(exchange))
    return b.splice(*superstep.getBody(), {});
  return b.clone(*exchange)->getResults();
}

/// Whether an op holds a loop with collectives. A checkpoint there needs all
/// exchanges before it to be over.
static bool holdsRounds(Operation *op) {
  return llvm::any_of(collect<LoopLikeOpInterface>(op), [](Operation *loop) {
    return llvm::any_of(collect<Operation *>(loop), isCollective);
  });
}

static Operation *tryMerging(Operation *first, Operation *second) {
  Ops between = opsBetween(first, second);
  if (llvm::any_of(between, holdsRounds))
    return nullptr;
  std::optional<Ops> followers = findFollowers(first, second, between);
  if (!followers)
    return nullptr;
  Writer b(second);
  if (isa<AllReduceOp>(second))
    b.setLoc(first->getLoc());
  SmallVector<Type> types(first->getResultTypes());
  llvm::append_range(types, second->getResultTypes());
  auto merged = b.make<SuperstepOp>(types);
  for (Operation *op : *followers)
    op->moveBefore(second);
  b.createBlock(&merged.getRegion());
  Values results = moveParts(b, first);
  llvm::append_range(results, moveParts(b, second));
  b.make<YieldOp>(results);
  first->replaceAllUsesWith(
      merged.getResults().take_front(first->getNumResults()));
  second->replaceAllUsesWith(
      merged.getResults().take_back(second->getNumResults()));
  first->erase();
  second->erase();
  return merged;
}

static void mergeIn(Block &block, size_t maxDistance, Remarks remarks) {
  Operation *previous = nullptr;
  for (Operation *op :
       llvm::filter_to_vector(llvm::make_pointer_range(block), isExchange)) {
    Location loc = op->getLoc();
    Operation *merged =
        previous && opsBetween(previous, op).size() <= maxDistance
            ? tryMerging(previous, op)
            : nullptr;
    if (merged)
      remarks.passed(
          loc, "this shares a round of messages with the exchange before");
    previous = merged ? merged : op;
  }
}

//===----------------------------------------------------------------------===//
// Iteration fusion
//===----------------------------------------------------------------------===//

/// Whether a later run of the rounds might see what this one leaves in
/// `handle`. A route, a chain's value and a term are made anew before each use.
static bool carriesOver(Value handle, Operation *writer, Operation *rounds) {
  if (handle.getParentBlock() == rounds->getBlock() || isExchange(writer))
    return false;
  auto parallel = dyn_cast<ParallelOp>(writer);
  graph::ForeachOp loop = parallel ? getLoop(parallel) : nullptr;
  return !loop || !loop.getRange().getDefiningOp<OwnedOp>() ||
         Footprint(writer).mayRead(handle) ||
         llvm::none_of(loop.getBody()->getOps<StoreOp>(), [&](StoreOp store) {
           return store.getProperty() == handle &&
                  store.getKey() == loop.getItem();
         });
}

/// Whether running `op` once more after the last round cannot be told.
static bool isHarmless(Operation *op, Operation *rounds) {
  Footprint footprint = footprintOf(op, /*isLater=*/true);
  if (footprint.isObservable() || footprint.mayStop ||
      containsOp<scf::WhileOp, graph::FixpointOp>(op))
    return false;
  return llvm::all_of(footprint.writes, [&](Value handle) {
    return isDefinedInside(handle, op) ||
           (handle.getDefiningOp() && !isDefinedInside(handle, rounds) &&
            !carriesOver(handle, op, rounds) &&
            llvm::all_of(handle.getUsers(), [&](Operation *user) {
              return rounds->isAncestor(user);
            }));
  });
}

/// The block's first exchange with the ops that it needs, if they can run
/// before the round has begun.
static Ops findOpening(Block &block, Operation *rounds) {
  auto exchange =
      llvm::find_if(block, [](Operation &op) { return isExchange(&op); });
  if (exchange == block.end())
    return {};
  Ops opening{&*exchange};
  for (Operation *op = &*exchange; (op = op->getPrevNode());)
    if (llvm::any_of(opening,
                     [&](Operation *later) { return dependsOn(later, op); }))
      opening.insert(opening.begin(), op);
  auto isAvailable = [&](Value input) {
    return !isDefinedInside(input, rounds) ||
           llvm::is_contained(opening, input.getDefiningOp());
  };
  for (Operation *op : opening)
    if (!isHarmless(op, rounds) || !llvm::all_of(getInputs(op), isAvailable) ||
        (!isPure(op) && !llvm::all_of(op->getResultTypes(), graph::isScalar)))
      return {};
  return opening;
}

/// Makes what the opening computes reach the rest of the round through memory.
static void spillResults(Ops &opening, Operation *rounds) {
  auto isOutside = [&](OpOperand &use) {
    return llvm::none_of(
        opening, [&](Operation *op) { return op->isAncestor(use.getOwner()); });
  };
  Operation *last = opening.back();
  for (Operation *op : Ops(opening))
    for (Value result : op->getResults()) {
      if (llvm::none_of(result.getUses(), isOutside))
        continue;
      Writer entry(&rounds->getParentOfType<func::FuncOp>().front().front());
      Value cell =
          entry.make<memref::AllocaOp>(MemRefType::get({}, result.getType()));
      result.replaceUsesWithIf(Writer::after(op).make<memref::LoadOp>(cell),
                               isOutside);
      opening.push_back(
          Writer::after(last).make<memref::StoreOp>(result, cell));
    }
}

/// Moves the opening of a round to the end of the one before, where an
/// all-reduce can ride on it.
static bool fuseIterations(LoopLikeOpInterface rounds) {
  auto exchangesIn = [](Block *block) {
    return llvm::filter_to_vector(llvm::make_pointer_range(*block), isExchange);
  };
  if (!isa<scf::WhileOp, graph::FixpointOp>(rounds))
    return false;
  Block *before = &rounds->getRegion(0).front();
  Block *after = &rounds->getRegion(1).front();
  // The last all-reduce is the loop's test, or comes just before it.
  auto isPlain = [](Block *block) {
    return llvm::all_of(block->without_terminator(),
                        [](Operation &op) { return isPure(&op); });
  };
  Block *closing = isPlain(before) ? after : before;
  Block *opened = isPlain(after) ? before : after;
  Ops exchanges = exchangesIn(closing), opening = findOpening(*opened, rounds);
  if (exchanges.empty() || opening.empty() ||
      !isa<AllReduceOp>(exchanges.back()) || exchanges.back() == opening.back())
    return false;
  for (Operation *op : opening)
    if (isPure(op) && !llvm::all_of(op->getUsers(), [&](Operation *user) {
          return llvm::any_of(
              opening, [&](Operation *part) { return part->isAncestor(user); });
        }))
      return false;
  Ops between = opsBetween(exchanges.back(), closing->getTerminator());
  llvm::append_range(between, ArrayRef(opening).drop_back());
  if (!findFollowers(exchanges.back(), opening.back(), between))
    return false;

  spillResults(opening, rounds);
  if (closing == opened) {
    Writer b(rounds);
    IRMapping mapping;
    for (Operation *op : opening)
      b.clone(*op, mapping);
  }
  for (Operation *op : opening)
    op->moveBefore(closing->getTerminator());
  return true;
}

namespace {
struct MergeSupersteps : spmd::impl::MergeSuperstepsBase<MergeSupersteps> {
  using Base::Base;

  void runOnOperation() override {
    Remarks remarks(*this);
    for (RefreshOp refresh : collect<RefreshOp>(getOperation()))
      if (!isa<SuperstepOp>(refresh->getParentOp()) && isRedundant(refresh))
        refresh.erase();
    mergeAll();
    for (auto rounds : collect<LoopLikeOpInterface>(getOperation()))
      if (fuseIterations(rounds))
        remarks.passed(
            rounds.getLoc(),
            "the test for the end rides on the next round's first exchange");
    mergeAll();
  }

  void mergeAll() {
    SmallVector<Block *> blocks;
    getOperation()->walk([&](Block *block) {
      if (!isa<SuperstepOp>(block->getParentOp()))
        blocks.push_back(block);
    });
    for (Block *block : blocks)
      mergeIn(*block, maxDistance, Remarks(*this));
  }
};
} // namespace
