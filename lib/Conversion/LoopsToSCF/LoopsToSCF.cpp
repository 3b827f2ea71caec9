//===- LoopsToSCF.cpp - Loops as counted loops, accumulators as memory ----===//
//
// Every range is a pair of bounds and a way from the counter to the item. An
// accumulator takes updates from any depth, so it is a stack slot, which LLVM
// turns back into a register.
//
//===----------------------------------------------------------------------===//

#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "mlir/IR/Matchers.h"
#include "mlir/Transforms/DialectConversion.h"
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
/// A writer for a pattern.
struct Rewriting : Writer {
  Rewriting(Operation *op, ConversionPatternRewriter &rewriter)
      : Writer(op->getLoc(), rewriter), rewriter(rewriter) {}

  ConversionPatternRewriter &rewriter;
};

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
static Counted overFetchedRow(Rewriting &b, graph::IncidentOp row, Value item) {
  Value graph = row.getGraph(), node = row.getNode();
  Value list = b.make<spmd::FetchRowOp>(row.getDirection(), graph, node);
  if (row.getDirection() == Direction::In)
    return overList(b, list, [=, &b](Value word, Value) -> Value {
      return b.make<graph::AtOp>(item.getType(), word);
    });
  // A node's out-edges have consecutive positions.
  Value first = b.make<graph::PositionOp>(
      b.make<graph::EdgeAtOp>(Direction::Out, graph, node, b.i64(0)));
  return overList(b, list, [=, &b](Value word, Value counter) -> Value {
    for (Operation *user : item.getUsers())
      if (isa<graph::TargetOp>(user))
        b.rewriter.replaceOp(user, b.make<graph::AtOp>(b.nodeType(), word));
    Value index = b.make<arith::IndexCastOp>(b.getI64Type(), counter);
    return b.make<graph::AtOp>(item.getType(),
                               b.make<arith::AddIOp>(first, index));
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
    next = b.make<exec::TakeOp>(range->getOperand(0));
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

/// Starts a loop over the pairs of bounds in `list`, and moves `b` into it.
static Counted enterRuns(Writer &b, Value list) {
  Counted bounds = overSlots(b, list);
  auto loop = b.make<scf::ForOp>(bounds.first, bounds.end, b.index(2));
  b.setInsertionPointToStart(loop.getBody());
  Value place = loop.getInductionVar();
  return {bounds.itemAt(place), bounds.itemAt(b.plus(place, 1))};
}

/// Starts a loop over parts of a range, and moves `b` into it. `next` takes the
/// end of the last part, and gives whether there is another, and its bounds.
static Counted enterParts(Writer &b, function_ref<Values(Value)> next) {
  SmallVector<Type> bounds(2, b.getIndexType());
  auto loop = b.make<scf::WhileOp>(bounds, b.index(0));
  Block *head = b.createBlock(&loop.getBefore(), {}, bounds[0], b.getLoc());
  Values part = next(head->getArgument(0));
  b.make<scf::ConditionOp>(part[0], ArrayRef(part).drop_front());
  Block *body =
      b.createBlock(&loop.getAfter(), {}, bounds, {b.getLoc(), b.getLoc()});
  b.setInsertionPoint(b.make<scf::YieldOp>(body->getArgument(1)));
  return {body->getArgument(0), body->getArgument(1)};
}

/// In a kernel, threads take `whole` in portions, and one alone takes it all.
static Counted shareOut(Writer &b, Operation *loop, Counted whole) {
  auto kernel = dyn_cast<exec::KernelOp>(loop->getParentOp());
  if (!kernel)
    return whole;
  Value isAlone = b.compare(Predicate::eq, kernel.getCount(), 1);
  Counted portion = enterParts(b, [&](Value done) {
    return b.ifElse(
        isAlone,
        [&] {
          return Values{b.compare(Predicate::slt, done, whole.end), done,
                        whole.end};
        },
        [&] { return Values(b.make<exec::NextPortionOp>().getResults()); });
  });
  return {portion.first, portion.end, std::move(whole.itemAt)};
}

static FailureOr<Counted> count(Rewriting &b, Operation *loop, Value item) {
  Operation *range = loop->getOperand(0).getDefiningOp();
  auto unsupported = [&](Operation *) -> FailureOr<Counted> {
    return loop->emitOpError("has a range that needs --spmdize first");
  };
  if (!range)
    return unsupported(range);
  return TypeSwitch<Operation *, FailureOr<Counted>>(range)
      .Case([&](spmd::OwnedOp op) {
        return shareOut(b, loop,
                        {b.index(0), b.make<spmd::NumOwnedOp>(op.getGraph())});
      })
      .Case([&](exec::StripsOp op) {
        auto tiles = b.make<exec::NumTilesOp>(op.getDirection(), op.getGraph());
        return shareOut(b, loop, {b.index(0), tiles.getStrips()});
      })
      .Case([&](spmd::OwnedMembersOp op) {
        Value list = b.make<spmd::ListMembersOp>(op.getFrontier());
        return shareOut(b, loop, overSlots(b, list));
      })
      .Case([&](exec::InnerFirstOp op) {
        b.make<exec::BeginRunsOp>(op.getGraph());
        return enterParts(b, [&](Value) {
          return Values(b.make<exec::NextRunOp>(op.getGraph()).getResults());
        });
      })
      .Case([&](spmd::SweptOp op) -> FailureOr<Counted> {
        spmd::BeginSweepOp sweep = spmd::findSweep(loop);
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
        Value first = offset(op.getSlot());
        Value end = offset(b.plus(op.getSlot(), 1));
        if (!isa<exec::KernelOp>(loop->getParentOp()))
          return Counted{first, end};
        return shareOut(b, loop,
                        {b.index(0), b.make<arith::SubIOp>(end, first),
                         [=, &b](Value counter) -> Value {
                           return b.make<arith::AddIOp>(first, counter);
                         }});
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
// Hints for a loop over a row
//===----------------------------------------------------------------------===//

/// LLVM would vectorise and unroll a loop over a row, though it must fetch the
/// neighbours' values one by one. Each remainder loop is then one more branch
/// on the row's length, which no processor predicts.
static void keepPlain(scf::ForOp edges) {
  MLIRContext *context = edges.getContext();
  auto yes = BoolAttr::get(context, true);
  auto plain = LLVM::LoopAnnotationAttr::get(
      context, {},
      LLVM::LoopVectorizeAttr::get(context, /*disable=*/yes, {}, {}, {}, {}, {},
                                   {}),
      {},
      LLVM::LoopUnrollAttr::get(context, /*disable=*/yes, {}, {}, {}, {}, {},
                                {}),
      {}, {}, {}, {}, {}, {}, {}, {}, {}, {}, {});
  edges->setAttr("loop_annotation", plain);
}

static bool visitsNeighbors(Value item) {
  return llvm::any_of(item.getUsers(), llvm::IsaPred<spmd::NeighborOp>);
}

/// Widening an integer keeps `INF`, by two selects. An edge's value is hardly
/// ever that, so branches cost less.
static void expectFinite(arith::CmpIOp test) {
  auto load = test.getLhs().getDefiningOp<spmd::LoadOp>();
  APInt limit;
  if (!load || !graph::getRangeOfItem(load.getKey()) ||
      !visitsNeighbors(load.getKey()) ||
      test.getPredicate() != arith::CmpIPredicate::eq ||
      !matchPattern(test.getRhs(), m_ConstantInt(&limit)) ||
      limit.getBitWidth() == 1 ||
      !(limit.isMaxSignedValue() || limit.isMinSignedValue()))
    return;
  Writer b = Writer::after(test);
  auto hint = b.make<LLVM::ExpectOp>(test, b.boolean(false));
  test.getResult().replaceAllUsesExcept(hint, hint);
}

//===----------------------------------------------------------------------===//
// Patterns
//===----------------------------------------------------------------------===//

namespace {
/// What the patterns need of the IR as it was, in whichever order they run.
struct Accumulators {
  explicit Accumulators(func::FuncOp function);

  /// The stack slots of each accumulator.
  DenseMap<Value, Values> cells;
  DenseMap<Operation *, Values> deciders;
};

template <typename Op>
struct Lower : OpConversionPattern<Op> {
  Lower(MLIRContext *context, const Accumulators &accumulators)
      : OpConversionPattern<Op>(context), accumulators(accumulators) {}

  LogicalResult
  matchAndRewrite(Op op, typename Op::Adaptor,
                  ConversionPatternRewriter &rewriter) const override {
    Rewriting b(op, rewriter);
    return lower(b, op);
  }
  LogicalResult lower(Rewriting &b, Op op) const;

  const Accumulators &accumulators;
};
} // namespace

Accumulators::Accumulators(func::FuncOp function) {
  for (auto loop : collect<graph::ForeachOp>(function)) {
    deciders[loop] = spmd::findDeciders(loop);
    auto kernel = loop->getParentOfType<exec::KernelOp>();
    Writer entry(&(kernel ? *kernel.getBody() : function.front()).front());
    for (BlockArgument accumulator : loop.getAccumulators())
      for (Type type : loop.getResultsOf(accumulator).getTypes())
        cells[accumulator].push_back(
            entry.make<memref::AllocaOp>(MemRefType::get({}, type)));
  }
}

template <>
LogicalResult Lower<graph::AccumulateOp>::lower(Rewriting &b,
                                                graph::AccumulateOp op) const {
  const Values &cells = accumulators.cells.at(op.getAccumulator());
  Reduction kind = kindOf(op.getAccumulator());
  Value current = b.make<memref::LoadOp>(cells[0]), value = op.getValues()[0];
  if (cells.size() > 1) {
    b.ifThen(b.improves(kind, current, value), [&] {
      for (auto [cell, stored] : llvm::zip(cells, op.getValues()))
        b.make<memref::StoreOp>(stored, cell);
    });
  } else {
    Value next = b.combine(kind, current, value);
    // A parallel loop leaves the order of a sum open.
    if (auto sum = next.getDefiningOp<arith::AddFOp>();
        sum && next != value && !spmd::isInSweep(op))
      sum.setFastmath(arith::FastMathFlags::reassoc);
    b.make<memref::StoreOp>(next, cells[0]);
  }
  b.rewriter.eraseOp(op);
  return success();
}

template <>
LogicalResult Lower<graph::CurrentOp>::lower(Rewriting &b,
                                             graph::CurrentOp op) const {
  Value cell = accumulators.cells.at(op.getAccumulator())[0];
  b.rewriter.replaceOp(op, b.make<memref::LoadOp>(cell));
  return success();
}

/// Moves the body of a loop to `b`, for one value of its counter. `others`
/// stand for its arguments after the item.
static void moveBody(Rewriting &b, Block &body, const Counted &range,
                     Value counter, ValueRange others) {
  Values arguments{range.itemAt(counter)};
  llvm::append_range(arguments, others);
  for (Operation *user : body.getArgument(0).getUsers())
    if (auto ahead = dyn_cast<exec::AheadOp>(user)) {
      OpBuilder::InsertionGuard guard(b);
      b.setInsertionPoint(ahead);
      Value later = b.plus(counter, static_cast<int64_t>(ahead.getDistance()));
      b.rewriter.replaceOp(ahead, range.itemAt(b.make<arith::MinSIOp>(
                                      later, b.plus(range.end, -1))));
    }
  if (auto counted = dyn_cast<scf::ForOp>(b.getBlock()->getParentOp());
      counted && visitsNeighbors(body.getArgument(0)))
    keepPlain(counted);
  b.rewriter.inlineBlockBefore(&body, b.getBlock(), b.getInsertionPoint(),
                               arguments);
}

template <>
LogicalResult Lower<graph::ForeachOp>::lower(Rewriting &b,
                                             graph::ForeachOp loop) const {
  Values cells, firstCells;
  for (Value accumulator : loop.getAccumulators()) {
    llvm::append_range(cells, accumulators.cells.at(accumulator));
    firstCells.push_back(accumulators.cells.at(accumulator)[0]);
  }
  for (auto [init, cell] : llvm::zip_equal(loop.getInits(), cells))
    b.make<memref::StoreOp>(init, cell);
  FailureOr<Counted> range = count(b, loop, loop.getItem());
  if (failed(range))
    return failure();

  auto body = [&](Value counter) {
    moveBody(b, *loop.getBody(), *range, counter, firstCells);
  };
  const Values &deciders = accumulators.deciders.at(loop);
  auto goesOn = [&](ValueRange counter) -> Value {
    Value open = b.boolean(false);
    for (Value decider : deciders) {
      Value flag = b.make<memref::LoadOp>(accumulators.cells.at(decider)[0]);
      open = b.make<arith::OrIOp>(
          open, kindOf(decider) == Reduction::Or ? b.negate(flag) : flag);
    }
    return b.make<arith::AndIOp>(
        open, b.compare(Predicate::slt, counter[0], range->end));
  };
  if (deciders.empty())
    b.count(range->first, range->end, body);
  else
    b.whileLoop(range->first, goesOn, [&](ValueRange counter) {
      body(counter[0]);
      return Values{b.plus(counter[0], 1)};
    });

  b.setInsertionPoint(loop);
  b.rewriter.replaceOp(loop, llvm::map_to_vector(cells, [&](Value cell) {
                         return Value(b.make<memref::LoadOp>(cell));
                       }));
  return success();
}

template <>
LogicalResult Lower<graph::ForOp>::lower(Rewriting &b,
                                         graph::ForOp loop) const {
  FailureOr<Counted> range = count(b, loop, loop.getItem());
  if (failed(range))
    return failure();
  Value one = b.number(range->end.getType(), 1);
  auto counted =
      b.make<scf::ForOp>(range->first, range->end, one, loop.getInitArgs(),
                         [](OpBuilder &, Location, Value, ValueRange) {});
  b.setInsertionPointToStart(counted.getBody());
  Value counter = counted.getInductionVar();
  if (loop.getReversed()) {
    Value last = b.plus(b.make<arith::AddIOp>(range->first, range->end), -1);
    counter = b.make<arith::SubIOp>(last, counter);
  }
  moveBody(b, *loop.getBody(), *range, counter, counted.getRegionIterArgs());
  b.rewriter.replaceOp(loop, counted);
  return success();
}

template <>
LogicalResult Lower<graph::FixpointOp>::lower(Rewriting &b,
                                              graph::FixpointOp op) const {
  auto loop = b.make<scf::WhileOp>(op.getResultTypes(), op.getStartValues());
  b.rewriter.inlineRegionBefore(op.getTest(), loop.getBefore(),
                                loop.getBefore().end());
  b.rewriter.inlineRegionBefore(op.getRound(), loop.getAfter(),
                                loop.getAfter().end());
  b.rewriter.replaceOp(op, loop);
  return success();
}

template <>
LogicalResult Lower<graph::ConditionOp>::lower(Rewriting &b,
                                               graph::ConditionOp op) const {
  b.rewriter.replaceOp(
      op, b.make<scf::ConditionOp>(op.getCondition(), op.getValues()));
  return success();
}

template <>
LogicalResult Lower<graph::YieldOp>::lower(Rewriting &b,
                                           graph::YieldOp op) const {
  b.rewriter.replaceOp(op, b.make<scf::YieldOp>(op.getValues()));
  return success();
}

//===----------------------------------------------------------------------===//
// The pass
//===----------------------------------------------------------------------===//

/// Later ones first, so that the runtime's pools hand out the same memory for
/// the same handle in every round.
static void freeAtBlockEnds(func::FuncOp function) {
  auto ops = collect<Operation *>(function);
  for (Operation *op : llvm::reverse(ops))
    if (isa<graph::PropertyOp, graph::FrontierOp, graph::CollectionOp,
            graph::VectorsOp, graph::SubgraphOp, graph::DeriveOp,
            spmd::RouteOp>(op) &&
        llvm::none_of(op->getUsers(),
                      llvm::IsaPred<spmd::FreeOp, func::ReturnOp>))
      Writer(op->getBlock()->getTerminator())
          .make<spmd::FreeOp>(op->getResult(0));
    else if (isa<memref::AllocOp>(op) &&
             llvm::none_of(op->getUsers(), llvm::IsaPred<memref::DeallocOp>))
      Writer(op->getBlock()->getTerminator())
          .make<memref::DeallocOp>(op->getResult(0));
}

template <typename... Ops>
static void lowerAll(RewritePatternSet &patterns, ConversionTarget &target,
                     const Accumulators &accumulators) {
  patterns.add<Lower<Ops>...>(patterns.getContext(), accumulators);
  target.addIllegalOp<Ops...>();
}

namespace {
struct LoopsToSCF : gm::impl::LoopsToSCFBase<LoopsToSCF> {
  void runOnOperation() override {
    func::FuncOp function = getOperation();
    if (function.isExternal())
      return;
    llvm::for_each(collect<arith::CmpIOp>(function), expectFinite);
    Accumulators accumulators(function);
    RewritePatternSet patterns(&getContext());
    ConversionTarget target(getContext());
    target.markUnknownOpDynamicallyLegal([](Operation *) { return true; });
    target.addIllegalOp<exec::AheadOp>();
    lowerAll<graph::AccumulateOp, graph::ConditionOp, graph::CurrentOp,
             graph::FixpointOp, graph::ForeachOp, graph::ForOp, graph::YieldOp>(
        patterns, target, accumulators);
    if (failed(applyPartialConversion(function, target, std::move(patterns))))
      return signalPassFailure();
    eraseDeadOps(function);
    freeAtBlockEnds(function);
  }
};
} // namespace
