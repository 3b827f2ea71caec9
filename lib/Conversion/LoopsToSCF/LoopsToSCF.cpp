//===- LoopsToSCF.cpp - Loops as counted loops, accumulators as memory ----===//
//
// Every range is a pair of bounds and a way from the counter to the item. An
// accumulator takes updates from any depth, so it is a stack slot, which LLVM
// turns back into a register.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Conversion/Passes.h"
#include "gm/Support/Loops.h"
#include "llvm/ADT/TypeSwitch.h"

namespace gm {
#define GEN_PASS_DEF_LOOPSTOSCF
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;

using graph::Direction;
using graph::Reduction;
using Predicate = Writer::Predicate;

namespace {
struct Counted {
  Value first, end;
  std::function<Value(Value)> itemAt = [](Value counter) { return counter; };
};
} // namespace

static Counted overList(Writer &b, Value list,
                        const std::function<Value(Value, Value)> &convert) {
  return {b.index(0), b.make<memref::DimOp>(list, 0), [=, &b](Value counter) {
            return convert(b.make<memref::LoadOp>(list, counter), counter);
          }};
}

/// The row of a node that any rank may own. It lists the neighbours of an
/// out-row, so `graph.target` needs no second look-up.
static Counted overFetchedRow(Writer &b, graph::IncidentOp row, Value item) {
  Value graph = row.getGraph(), node = row.getNode();
  Value list = b.make<spmd::FetchRowOp>(row.getDirection(), graph, node);
  return overList(
      b, list,
      [=, &b, direction = row.getDirection()](Value word,
                                              Value counter) -> Value {
        if (direction == Direction::In)
          return b.make<graph::AtOp>(item.getType(), word);
        for (Operation *user : item.getUsers())
          if (isa<graph::TargetOp>(user))
            user->replaceAllUsesWith(b.make<graph::AtOp>(b.nodeType(), word));
        return b.make<graph::EdgeAtOp>(
            direction, graph, node,
            b.make<arith::IndexCastOp>(b.getI64Type(), counter));
      });
}

/// Starts a loop over the lists in which a range comes, and moves `b` into it.
static Value enterBatches(Writer &b, Operation *range) {
  auto batches = dyn_cast<spmd::BatchesOp>(range);
  if (batches)
    b.make<spmd::BeginBatchesOp>(batches.getGraph(), batches.getFrontier());
  Type list = spmd::getListType(b.getI32Type());
  auto loop = b.make<scf::WhileOp>(list, ValueRange());
  b.createBlock(&loop.getBefore());
  Operation *next = nullptr;
  if (batches)
    next = b.make<spmd::NextBatchOp>(batches.getGraph(), batches.getVia(),
                                     batches.getFetch());
  else if (isa<spmd::SweptOp>(range))
    next = b.make<spmd::NextPhaseOp>(range->getOperand(0));
  else
    next = b.make<spmd::TakeOp>(range->getOperand(0));
  b.make<scf::ConditionOp>(next->getResult(0), next->getResult(1));
  Block *body = b.createBlock(&loop.getAfter(), {}, list, b.getLoc());
  b.setInsertionPoint(b.make<scf::YieldOp>());
  return body->getArgument(0);
}

static Counted overSlots(Writer &b, Value list) {
  return overList(b, list, [&b](Value slot, Value) -> Value {
    return b.make<arith::IndexCastUIOp>(b.getIndexType(), slot);
  });
}

/// The op that begins the sweep in which a loop runs, or null.
static spmd::BeginSweepOp findSweep(Operation *loop) {
  auto parallel = loop->getParentOfType<spmd::ParallelOp>();
  if (!parallel ||
      !llvm::hasSingleElement(parallel.getOps<spmd::BeginSweepOp>()))
    return nullptr;
  return *parallel.getOps<spmd::BeginSweepOp>().begin();
}

/// Starts a loop over the pairs of bounds in `list`, and moves `b` into it.
static Counted enterRuns(Writer &b, Value list) {
  Counted bounds = overSlots(b, list);
  auto loop = b.make<scf::ForOp>(bounds.first, bounds.end, b.index(2));
  b.setInsertionPointToStart(loop.getBody());
  Value place = loop.getInductionVar();
  return {bounds.itemAt(place), bounds.itemAt(b.plus(place, 1))};
}

/// Starts a loop over the parts of `whole` that a `Next` op gives, and moves
/// `b` into it.
template <typename Next, typename... Operands>
static Counted enterParts(Writer &b, Counted whole, Operands... operands) {
  SmallVector<Type> bounds(2, b.getIndexType());
  auto loop = b.make<scf::WhileOp>(bounds, ValueRange());
  b.createBlock(&loop.getBefore());
  Operation *next = b.make<Next>(operands...);
  b.make<scf::ConditionOp>(next->getResult(0), next->getResults().drop_front());
  Block *body =
      b.createBlock(&loop.getAfter(), {}, bounds, {b.getLoc(), b.getLoc()});
  b.setInsertionPoint(b.make<scf::YieldOp>());
  return {body->getArgument(0), body->getArgument(1), std::move(whole.itemAt)};
}

static FailureOr<Counted> count(Writer &b, Operation *loop, Value item,
                                Value items = nullptr) {
  Operation *range = (items ? items : loop->getOperand(0)).getDefiningOp();
  auto unsupported = [&](Operation *) -> FailureOr<Counted> {
    return loop->emitOpError("has a range that needs --spmdize first");
  };
  if (!range)
    return unsupported(range);
  return TypeSwitch<Operation *, FailureOr<Counted>>(range)
      .Case([&](spmd::OwnedOp op) {
        return Counted{b.index(0), b.make<spmd::NumOwnedOp>(op.getGraph())};
      })
      .Case([&](spmd::StripsOp op) {
        auto tiles = b.make<spmd::NumTilesOp>(op.getDirection(), op.getGraph());
        return Counted{b.index(0), tiles.getStrips()};
      })
      .Case([&](spmd::OwnedMembersOp op) {
        return overSlots(b, b.make<spmd::ListMembersOp>(op.getFrontier()));
      })
      .Case([&](spmd::PortionsOp op) {
        return enterParts<spmd::NextPortionOp>(
            b, count(b, loop, item, op.getWhole()).value_or(Counted()));
      })
      .Case([&](spmd::InnerFirstOp op) {
        b.make<spmd::BeginRunsOp>(op.getGraph());
        return enterParts<spmd::NextRunOp>(b, Counted(), op.getGraph());
      })
      .Case([&](spmd::SweptOp op) -> FailureOr<Counted> {
        spmd::BeginSweepOp sweep = findSweep(loop);
        if (!sweep)
          return loop->emitOpError(
              "needs one 'spmd.begin_sweep' in its region");
        Value list = enterBatches(b, op);
        return sweep.getSchedule() == graph::Schedule::Laika
                   ? enterRuns(b, list)
                   : overSlots(b, list);
      })
      .Case<spmd::OwnedReadyOp, spmd::BatchesOp>(
          [&](Operation *op) { return overSlots(b, enterBatches(b, op)); })
      .Case([&](spmd::ListedOp op) {
        return overList(
            b, op.getList(), [&b, item](Value word, Value) -> Value {
              if (item.getType().isIndex())
                return b.make<arith::IndexCastOp>(item.getType(), word);
              return b.make<graph::AtOp>(item.getType(), word);
            });
      })
      .Case([&](spmd::RowOp op) {
        auto offset = [&](Value slot) -> Value {
          return b.make<spmd::OffsetOp>(op.getDirection(), op.getGraph(), slot);
        };
        return Counted{offset(op.getSlot()), offset(b.plus(op.getSlot(), 1))};
      })
      .Case(
          [&](graph::IntervalOp op) { return Counted{b.i64(0), op.getEnd()}; })
      .Case([&](graph::NodesOp op) {
        return Counted{b.i64(0), b.make<graph::NumNodesOp>(op.getGraph()),
                       [&b](Value position) -> Value {
                         return b.make<graph::AtOp>(b.nodeType(), position);
                       }};
      })
      .Case([&](graph::ItemsOp op) {
        Value collection = op.getCollection();
        return Counted{b.i64(0), b.make<graph::SizeOp>(collection),
                       [=, &b](Value index) -> Value {
                         return b.make<graph::ItemOp>(collection, index);
                       }};
      })
      .Case([&](graph::IncidentOp op) { return overFetchedRow(b, op, item); })
      .Default(unsupported);
}

//===----------------------------------------------------------------------===//
// Accumulators
//===----------------------------------------------------------------------===//

/// The accumulators that settle the loop: once each has left its identity, no
/// further iteration changes anything. Empty if there is no such point.
static Values findDeciders(graph::ForeachOp loop) {
  Footprint footprint(loop);
  // Whether the run stops must not depend on which items a rank skips. And
  // other ranks count on this one to take part in every batch.
  if (footprint.isObservable() || footprint.mayStop ||
      isa_and_nonnull<spmd::BatchesOp, spmd::SweptOp>(
          loop.getRange().getDefiningOp()))
    return {};
  Values deciders;
  for (Value handle : footprint.writes) {
    if (!llvm::is_contained(loop.getAccumulators(), handle) &&
        isDefinedInside(handle, loop))
      continue;
    if (!isa<graph::AccumulatorType>(handle.getType()) ||
        !getValueType(cast<graph::AccumulatorType>(handle.getType()))
             .isInteger(1) ||
        (kindOf(handle) != Reduction::Or && kindOf(handle) != Reduction::And))
      return {};
    deciders.push_back(handle);
  }
  return deciders;
}

static void lowerAccumulate(graph::AccumulateOp op, ValueRange cells) {
  Writer b(op);
  Reduction kind = kindOf(op.getAccumulator());
  Value current = b.make<memref::LoadOp>(cells[0]), value = op.getValues()[0];
  if (cells.size() > 1)
    return b.ifThen(b.improves(kind, current, value), [&] {
      for (auto [cell, stored] : llvm::zip(cells, op.getValues()))
        b.make<memref::StoreOp>(stored, cell);
    });
  Value next = b.combine(kind, current, value);
  // A parallel loop leaves the order of a sum open.
  if (auto sum = next.getDefiningOp<arith::AddFOp>();
      sum && next != value && !isInSweep(op))
    sum.setFastmath(arith::FastMathFlags::reassoc);
  b.make<memref::StoreOp>(next, cells[0]);
}

namespace {
class LoopLowering {
public:
  explicit LoopLowering(func::FuncOp function) : function(function) {}
  LogicalResult run();

private:
  void allocateCells(graph::ForeachOp loop);
  LogicalResult lower(graph::ForOp loop);
  LogicalResult lower(graph::ForeachOp loop);
  Value isUndecided(Writer &b, ValueRange deciders);

  func::FuncOp function;
  /// The stack slots of each accumulator.
  DenseMap<Value, Values> cells;
  DenseMap<Operation *, Values> deciders;
};
} // namespace

void LoopLowering::allocateCells(graph::ForeachOp loop) {
  auto threads = loop->getParentOfType<spmd::ThreadsOp>();
  Writer entry(&(threads ? *threads.getBody() : function.front()).front());
  Writer before(loop);
  Writer after = Writer::after(loop);
  for (BlockArgument accumulator : loop.getAccumulators()) {
    Values &own = cells[accumulator];
    for (auto [init, result] : llvm::zip(loop.getInitsOf(accumulator),
                                         loop.getResultsOf(accumulator))) {
      own.push_back(
          entry.make<memref::AllocaOp>(MemRefType::get({}, init.getType())));
      before.make<memref::StoreOp>(init, own.back());
      result.replaceAllUsesWith(after.make<memref::LoadOp>(own.back()));
    }
    for (Operation *user : llvm::to_vector(accumulator.getUsers())) {
      if (auto update = dyn_cast<graph::AccumulateOp>(user))
        lowerAccumulate(update, own);
      else
        user->replaceAllUsesWith(Writer(user).make<memref::LoadOp>(own[0]));
      user->erase();
    }
  }
}

Value LoopLowering::isUndecided(Writer &b, ValueRange accumulators) {
  Value open = b.boolean(false);
  for (Value accumulator : accumulators) {
    Value flag = b.make<memref::LoadOp>(cells[accumulator][0]);
    open = b.make<arith::OrIOp>(
        open, kindOf(accumulator) == Reduction::Or ? b.negate(flag) : flag);
  }
  return open;
}

LogicalResult LoopLowering::lower(graph::ForeachOp loop) {
  Writer b(loop);
  FailureOr<Counted> range = count(b, loop, loop.getItem());
  if (failed(range))
    return failure();
  auto body = [&](Value counter) {
    Values arguments(loop.getBody()->getArguments());
    arguments[0] = range->itemAt(counter);
    b.splice(*loop.getBody(), arguments);
  };
  if (deciders[loop].empty()) {
    b.count(range->first, range->end, body);
  } else {
    b.whileLoop(
        range->first,
        [&](ValueRange counter) -> Value {
          Value open = isUndecided(b, deciders[loop]);
          return b.make<arith::AndIOp>(
              open, b.compare(Predicate::slt, counter[0], range->end));
        },
        [&](ValueRange counter) {
          body(counter[0]);
          return Values{b.plus(counter[0], 1)};
        });
  }
  loop.erase();
  return success();
}

LogicalResult LoopLowering::lower(graph::ForOp loop) {
  Writer b(loop);
  FailureOr<Counted> range = count(b, loop, loop.getItem());
  if (failed(range))
    return failure();
  Value one = b.number(range->end.getType(), 1);
  auto counted =
      b.make<scf::ForOp>(range->first, range->end, one, loop.getInitArgs(),
                         [](OpBuilder &, Location, Value, ValueRange) {});
  b.setInsertionPointToStart(counted.getBody());
  Values arguments(counted.getBody()->getArguments());
  if (loop.getReversed()) {
    Value last = b.plus(b.make<arith::AddIOp>(range->first, range->end), -1);
    arguments[0] = b.make<arith::SubIOp>(last, arguments[0]);
  }
  arguments[0] = range->itemAt(arguments[0]);
  b.make<scf::YieldOp>(b.splice(*loop.getBody(), arguments));
  loop->replaceAllUsesWith(counted);
  loop.erase();
  return success();
}

LogicalResult LoopLowering::run() {
  auto parallelLoops = collect<graph::ForeachOp>(function);
  for (graph::ForeachOp loop : parallelLoops)
    deciders[loop] = findDeciders(loop);
  for (graph::ForeachOp loop : parallelLoops)
    allocateCells(loop);
  // Inner loops first, while the accumulators of outer ones still exist.
  auto loops = collect<LoopLikeOpInterface>(function);
  for (Operation *op : llvm::reverse(loops)) {
    if (auto loop = dyn_cast<graph::ForeachOp>(op); loop && failed(lower(loop)))
      return failure();
    if (auto loop = dyn_cast<graph::ForOp>(op); loop && failed(lower(loop)))
      return failure();
  }
  return success();
}

/// Later ones first, so that the runtime's pools hand out the same memory for
/// the same handle in every round.
static void freeAtBlockEnds(func::FuncOp function) {
  auto ops = collect<Operation *>(function);
  for (Operation *op : llvm::reverse(ops))
    if (isa<graph::PropertyOp, graph::FrontierOp, graph::CollectionOp,
            spmd::RouteOp>(op) &&
        llvm::none_of(op->getUsers(), llvm::IsaPred<spmd::FreeOp>))
      Writer(op->getBlock()->getTerminator())
          .make<spmd::FreeOp>(op->getResult(0));
}

namespace {
struct LoopsToSCF : gm::impl::LoopsToSCFBase<LoopsToSCF> {
  void runOnOperation() override {
    if (failed(LoopLowering(getOperation()).run()))
      return signalPassFailure();
    eraseDeadOps(getOperation());
    freeAtBlockEnds(getOperation());
  }
};
} // namespace
