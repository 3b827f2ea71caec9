//===- ScheduleSweeps.cpp - Sequential loops that can run in parallel -----===//
//
// The language leaves the order of a `For` over all nodes open. If an iteration
// writes only its own node and looks no further than its neighbours, the result
// depends only on the order of the two ends of each edge.
//
// A carried value that is only folded with one operation becomes an
// accumulator: the iteration starts from the identity, and contributes what it
// yields.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"
#include "llvm/ADT/TypeSwitch.h"

namespace gm::graph {
#define GEN_PASS_DEF_SCHEDULESWEEPS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// Follows a yielded value back to the value that the loop carries.
class Fold {
public:
  Fold(Value carried, OpOperand &yielded) : carried(carried) {
    uses.insert(&yielded);
    holds = follow(yielded.get()) && llvm::all_of(links, [&](Value link) {
              return llvm::all_of(link.getUses(), [&](OpOperand &use) {
                return uses.contains(&use);
              });
            });
  }

  /// Whether nothing but the fold looks at the value.
  bool holds = false;
  std::optional<Reduction> kind;

private:
  bool follow(Value value);
  bool follow(OpOperand &use) { return uses.insert(&use), follow(use.get()); }
  bool followCombination(Operation *op, Reduction by);
  bool followAbsorption(AbsorbOp absorb);
  bool followSelect(arith::SelectOp select);
  bool dependsOnCarried(Value value);
  bool agrees(Reduction by) { return *(kind = kind.value_or(by)) == by; }

  Value carried;
  DenseSet<Value> links;
  DenseSet<OpOperand *> uses;
  DenseSet<Value> dependents;
};
} // namespace

bool Fold::dependsOnCarried(Value value) {
  if (dependents.empty())
    for (Values left{carried}; !left.empty();) {
      Value next = left.pop_back_val();
      if (!dependents.insert(next).second)
        continue;
      for (OpOperand &use : next.getUses()) {
        Operation *user = use.getOwner();
        unsigned number = use.getOperandNumber();
        if (user->hasTrait<OpTrait::IsTerminator>()) {
          if (number < user->getParentOp()->getNumResults())
            left.push_back(user->getParentOp()->getResult(number));
        } else if (isa<ForOp, ForeachOp>(user) && number > 0) {
          left.push_back(user->getResult(number - 1));
          if (auto inner = dyn_cast<ForOp>(user))
            left.push_back(inner.getBody()->getArgument(number));
        } else {
          llvm::append_range(left, user->getResults());
        }
      }
    }
  return dependents.contains(value);
}

bool Fold::followCombination(Operation *op, Reduction by) {
  bool first = dependsOnCarried(op->getOperand(0));
  return agrees(by) && follow(op->getOpOperand(first ? 0 : 1));
}

bool Fold::followAbsorption(AbsorbOp absorb) {
  auto sum = absorb.getSum().getDefiningOp<arith::AddIOp>();
  return sum && sum->hasOneUse() && followCombination(sum, Reduction::Sum) &&
         llvm::all_of(absorb.getTermsMutable(), [&](OpOperand &term) {
           return llvm::is_contained(sum->getOperands(), term.get()) &&
                  (!dependsOnCarried(term.get()) || follow(term));
         });
}

/// A choice between two links, or the better of a link and a new value.
bool Fold::followSelect(arith::SelectOp select) {
  OpOperand &yes = select.getTrueValueMutable();
  OpOperand &no = select.getFalseValueMutable();
  if (!dependsOnCarried(select.getCondition()))
    return follow(yes) && follow(no);
  Operation *test = select.getCondition().getDefiningOp();
  std::optional<bool> isLess;
  if (auto real = dyn_cast_if_present<arith::CmpFOp>(test)) {
    using enum arith::CmpFPredicate;
    if (real.getPredicate() == OLT || real.getPredicate() == OGT)
      isLess = real.getPredicate() == OLT;
  } else if (auto integer = dyn_cast_if_present<arith::CmpIOp>(test)) {
    using enum arith::CmpIPredicate;
    if (integer.getPredicate() == slt || integer.getPredicate() == sgt)
      isLess = integer.getPredicate() == slt;
  }
  if (!isLess || !test->hasOneUse() || select.getType().isInteger(1))
    return false;
  unsigned side = test->getOperand(0) == yes.get() ? 0 : 1;
  if (test->getOperand(side) != yes.get() ||
      test->getOperand(1 - side) != no.get())
    return false;
  uses.insert(&test->getOpOperand(1 - side));
  return agrees(*isLess == (side == 0) ? Reduction::Min : Reduction::Max) &&
         follow(no);
}

bool Fold::follow(Value value) {
  if (!links.insert(value).second || value == carried)
    return true;
  if (auto argument = dyn_cast<BlockArgument>(value)) {
    auto inner = dyn_cast<ForOp>(argument.getOwner()->getParentOp());
    return inner && argument.getArgNumber() > 0 &&
           links.contains(inner.getResult(argument.getArgNumber() - 1));
  }
  unsigned number = cast<OpResult>(value).getResultNumber();
  auto by = [&](Reduction reduction) {
    return
        [=, this](Operation *op) { return followCombination(op, reduction); };
  };
  bool isFlag = value.getType().isInteger(1);
  return TypeSwitch<Operation *, bool>(value.getDefiningOp())
      .Case<arith::AddIOp>(by(Reduction::Add))
      .Case<arith::MulIOp>(by(Reduction::Mul))
      .Case<arith::MinSIOp>(by(Reduction::Min))
      .Case<arith::MaxSIOp>(by(Reduction::Max))
      .Case([&](arith::AndIOp op) { return isFlag && by(Reduction::And)(op); })
      .Case([&](arith::OrIOp op) { return isFlag && by(Reduction::Or)(op); })
      .Case([&](AbsorbOp absorb) { return followAbsorption(absorb); })
      .Case([&](arith::SelectOp select) { return followSelect(select); })
      .Case([&](scf::IfOp branch) {
        return follow(branch.thenYield()->getOpOperand(number)) &&
               follow(branch.elseYield()->getOpOperand(number));
      })
      .Case([&](ForOp inner) {
        return follow(inner->getOpOperand(number + 1)) &&
               follow(inner.getBody()->getTerminator()->getOpOperand(number));
      })
      .Case([&](ForeachOp inner) {
        for (BlockArgument accumulator : inner.getAccumulators()) {
          Reduction of = kindOf(accumulator);
          bool isExact = isSelecting(of) || (of != Reduction::Any &&
                                             isa<IntegerType>(value.getType()));
          if (llvm::equal(inner.getResultsOf(accumulator), ValueRange(value)))
            return isExact && agrees(of) &&
                   follow(inner->getOpOperand(number + 1));
        }
        return false;
      })
      .Default(false);
}

/// A parallel copy of `loop`, or null if it carries more than folds.
static ForeachOp cloneInParallel(ForOp loop) {
  Writer b(loop);
  SmallVector<Type> types;
  for (auto [carried, yielded] :
       llvm::zip(loop.getRegionIterArgs(),
                 loop.getBody()->getTerminator()->getOpOperands())) {
    Fold fold(carried, yielded);
    Type type = carried.getType();
    if (!fold.holds || !fold.kind || !type.isIntOrFloat())
      return nullptr;
    types.push_back(b.getType<AccumulatorType>(*fold.kind, ArrayRef(type)));
  }
  auto copy = b.make<ForeachOp>(loop.getRange(), types, loop.getInitArgs());
  b.setInsertionPointToStart(copy.getBody());
  IRMapping mapping;
  mapping.map(loop.getItem(), copy.getItem());
  for (auto [carried, type] : llvm::zip(loop.getRegionIterArgs(), types))
    mapping.map(carried, b.identity(cast<AccumulatorType>(type).getKind(),
                                    carried.getType()));
  for (Operation &op : loop.getBody()->without_terminator())
    b.clone(op, mapping);
  for (auto [accumulator, yielded] :
       llvm::zip(copy.getAccumulators(), loop.getYieldedValues()))
    b.make<AccumulateOp>(accumulator, mapping.lookupOrDefault(yielded));
  return copy;
}

/// Why `op` cannot be part of a sweep, or nothing.
static StringRef findFault(Operation *op, ForeachOp loop) {
  auto kindOf = [&](Value element) { return getLocality(element, op).kind; };
  auto isNear = [&](Value element) {
    return kindOf(element) == Locality::Owned ||
           kindOf(element) == Locality::Neighbor;
  };
  constexpr StringLiteral kFar = "it looks beyond its neighbours";
  if (auto update = dyn_cast<UpdateOpInterface>(op))
    return update.getAccessKey() == loop.getItem()
               ? ""
               : "it writes more than its own node";
  if (auto load = dyn_cast<LoadOp>(op))
    return isNear(load.getKey()) ||
                   (kindOf(load.getKey()) == Locality::Uniform &&
                    !Footprint(loop).mayWrite(load.getProperty()))
               ? ""
               : kFar;
  if (auto row = dyn_cast<IncidentOp>(op))
    return row.getNode() == loop.getItem() ? "" : kFar;
  if (isa<DegreeOp, SourceOp, TargetOp>(op))
    return isNear(op->getOperand(1)) ? "" : kFar;
  if (isa<HasEdgeOp, EdgeAtOp, NodesOp, EdgesOp>(op) ||
      (isa<ForOp, ForeachOp>(op) &&
       !op->getOperand(0).getDefiningOp<IncidentOp>()))
    return kFar;
  Footprint own;
  own.addOwn(op);
  if (own.isObservable())
    return "its order shows in what it prints or draws";
  auto isPrivate = [&](Value handle) { return isDefinedInside(handle, loop); };
  if (isa<PropertyOp>(op) || !llvm::all_of(own.writes, isPrivate) ||
      llvm::any_of(own.reads, [](Value v) { return isTable(v.getType()); }))
    return "it changes or borrows a collection";
  return "";
}

static bool readsWrittenNeighbor(ForeachOp loop) {
  Footprint footprint(loop);
  return llvm::any_of(collect<LoadOp>(loop), [&](LoadOp load) {
    return load.getKey() != loop.getItem() &&
           footprint.mayWrite(load.getProperty());
  });
}

/// A plain parallel loop would leave the order of those open.
static bool combinesReals(ForeachOp loop) {
  return llvm::any_of(collect<AccumulateOp>(loop), [](AccumulateOp term) {
    return isa<FloatType>(term.getValues()[0].getType()) &&
           !isSelecting(kindOf(term.getAccumulator()));
  });
}

namespace {
struct ScheduleSweeps : graph::impl::ScheduleSweepsBase<ScheduleSweeps> {
  using Base::Base;

  void runOnOperation() override {
    order = symbolizeSchedule(schedule);
    if (!order && schedule != "serial") {
      getOperation().emitError("the schedules are serial, chromatic, dag and "
                               "laika, not '" +
                               schedule + "'");
      return signalPassFailure();
    }
    // Inner loops first, so that no loop is erased before its turn.
    SmallVector<ForOp> loops = collect<ForOp>(getOperation());
    for (ForOp loop : llvm::reverse(loops))
      if (loop.getRange().getDefiningOp<NodesOp>() && !loop.getReversed() &&
          !getOutermostForeach(loop) && containsOp<StoreOp, ReduceOp>(loop))
        consider(loop);
  }

  void refuse(Location loc, const Twine &why) {
    if (order)
      Remarks(*this).refused(loc, "this loop keeps id order, because " + why);
  }

  void consider(ForOp loop) {
    ForeachOp copy = cloneInParallel(loop);
    if (!copy)
      return refuse(loop.getLoc(),
                    "a variable depends on the order; only minima, maxima, and "
                    "sums of integers do not");
    for (Operation *op : collect<Operation *>(copy))
      if (StringRef why = op == copy ? "" : findFault(op, copy); !why.empty()) {
        refuse(op->getLoc(), why);
        return copy.erase();
      }
    if (!order) {
      Remarks(*this).missed(
          loop.getLoc(), "this loop runs in id order; --sweep=chromatic, dag "
                         "or laika would run it in parallel");
      return copy.erase();
    }
    if (readsWrittenNeighbor(copy) || combinesReals(copy)) {
      Value graph = loop.getRange().getDefiningOp<NodesOp>().getGraph();
      copy->setOperand(0, Writer(copy).make<SweepOp>(*order, graph));
    }
    Remarks(*this).passed(loop.getLoc(), "this loop runs in parallel, in the " +
                                             schedule + " order");
    loop->replaceAllUsesWith(copy);
    loop.erase();
  }

  std::optional<Schedule> order;
};
} // namespace
