//===- Spmdize.cpp - Ownership made explicit ------------------------------===//
//
// The item of a distributed loop is replaced by `spmd.node` of a slot. From
// there the body is rewritten top down: whatever the access analysis finds to
// be owned is again defined by `spmd.node` or `spmd.edge`, which hold its local
// index.
//
//===----------------------------------------------------------------------===//

#include "Sharing.h"
#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

namespace gm {
#define GEN_PASS_DEF_SPMDIZE
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;

using graph::Direction;
using graph::Reduction;

//===----------------------------------------------------------------------===//
// Accesses
//===----------------------------------------------------------------------===//

static bool isOwned(Value element, Operation *user) {
  return getLocality(element, user).kind == Locality::Owned;
}

static void replace(Operation *op, Value value) {
  op->getResult(0).replaceAllUsesWith(value);
  op->erase();
}

/// Makes `loop` iterate over `range`, whose items are indices. The old item
/// becomes `makeItem(index)`.
static void retarget(Operation *loop, Value range,
                     function_ref<Value(Writer &, Value)> makeItem) {
  Block &body = loop->getRegion(0).front();
  Value index = body.insertArgument(0U, graph::getKeyType(range.getType()),
                                    loop->getLoc());
  loop->setOperand(0, range);
  Writer b(loop);
  b.setInsertionPointToStart(&body);
  body.getArgument(1).replaceAllUsesWith(makeItem(b, index));
  body.eraseArgument(1);
}

static void localizeRow(Operation *loop) {
  auto edges = loop->getOperand(0).getDefiningOp<graph::IncidentOp>();
  if (!edges || !isOwned(edges.getNode(), loop))
    return;
  Writer outside(loop);
  Direction direction = edges.getDirection();
  Value graph = edges.getGraph();
  Value slot = spmd::getLocalIndex(outside, edges.getNode());
  retarget(loop, outside.make<spmd::RowOp>(direction, graph, slot),
           [&](Writer &b, Value position) {
             return b.make<spmd::EdgeOp>(direction, graph, slot, position);
           });
}

/// `far` is the direction in which this end of an edge is the neighbour.
static void localizeEndpoint(Operation *op, Direction far) {
  auto edge = op->getOperand(1).getDefiningOp<spmd::EdgeOp>();
  if (!edge)
    return;
  Writer b(op);
  Value slot = edge.getSlot();
  if (edge.getDirection() == far)
    slot = b.make<spmd::NeighborOp>(far, edge.getGraph(), edge.getPosition());
  replace(op, b.make<spmd::NodeOp>(edge.getGraph(), slot));
}

static bool isKeptBySweep(Value property, Value key, Operation *user) {
  return getLocality(key, user).kind == Locality::Neighbor &&
         llvm::any_of(property.getUsers(), [&](Operation *other) {
           return isa<spmd::BeginSweepOp>(other) &&
                  other->getParentOp()->isAncestor(user);
         });
}

static void convertRead(Operation *op, Value property, Value key) {
  Writer b(op);
  if (isOwned(key, op) || isKeptBySweep(property, key, op))
    replace(op, b.make<spmd::LoadOp>(property, spmd::getLocalIndex(b, key)));
  else
    replace(op, b.make<spmd::RemoteLoadOp>(property, key));
}

static void convertUpdate(graph::UpdateOpInterface op) {
  Writer b(op);
  if (isOwned(op.getAccessKey(), op))
    cloneUpdate<spmd::StoreOp, spmd::ReduceOp>(
        b, op, spmd::getLocalIndex(b, op.getAccessKey()));
  else
    cloneUpdate<spmd::RemoteStoreOp, spmd::RemoteReduceOp>(b, op,
                                                           op.getAccessKey());
  op.erase();
}

static void convertAccess(Operation *op) {
  TypeSwitch<Operation *>(op)
      .Case<graph::ForeachOp, graph::ForOp>(localizeRow)
      .Case([&](graph::SourceOp) { localizeEndpoint(op, Direction::In); })
      .Case([&](graph::TargetOp) { localizeEndpoint(op, Direction::Out); })
      .Case([&](graph::LoadOp load) {
        convertRead(op, load.getProperty(), load.getKey());
      })
      .Case([&](graph::DegreeOp degree) {
        Value degrees = Writer::afterValue(degree.getGraph())
                            .make<spmd::DegreesOp>(degree.getDirection(),
                                                   degree.getGraph());
        convertRead(op, degrees, degree.getNode());
      })
      .Case<graph::StoreOp, graph::ReduceOp>(convertUpdate)
      .Case([&](graph::ElementOp element) {
        if (spmd::isReplicated(op))
          Writer(op).make<spmd::ReplicateOp>(element.getProperty());
      })
      .Case([&](graph::ForeignOp) {
        if (spmd::isReplicated(op))
          spmd::wrapInRegion<spmd::SoloOp>(op);
      });
}

//===----------------------------------------------------------------------===//
// Parallel loops
//===----------------------------------------------------------------------===//

/// The graph that the items of a loop over a collection belong to, or null.
static Value findGraphOfItems(graph::ForeachOp loop) {
  for (Operation *user : loop.getItem().getUsers()) {
    auto access = dyn_cast<graph::AccessOpInterface>(user);
    if (access && access.getAccessKey() == loop.getItem())
      return getGraphOf(access.getProperty());
    if (isa<graph::GraphType>(user->getOperand(0).getType()))
      return user->getOperand(0);
  }
  return getSoleGraph(loop);
}

static bool mayHoldNil(Value collection) {
  auto mayAddNil = [](OpOperand &use) {
    auto insert = dyn_cast<graph::InsertOp>(use.getOwner());
    return use.getOperandNumber() == 0 &&
           (insert ? graph::mayBeNil(insert.getItem())
                   : isa<graph::CombineOp>(use.getOwner()));
  };
  return isa<graph::OrderType, graph::SeqType>(collection.getType()) &&
         (getContainer(collection) != collection ||
          llvm::any_of(collection.getUses(), mayAddNil));
}

/// No rank owns NIL, so a copy of the loop runs sequentially if that is an
/// item.
static void addVersionForNil(graph::ForeachOp loop, Value collection) {
  Writer b(loop);
  Value nil = b.make<graph::NilOp>(loop.getItem().getType());
  Values results(loop.getResults());
  SmallVector<OpOperand *> uses(llvm::make_pointer_range(loop->getUses()));
  results = b.ifElse(
      b.make<graph::ContainsOp>(collection, nil),
      [&] { return Values(b.clone(*loop)->getResults()); },
      [&] {
        loop->moveBefore(b.getInsertionBlock(), b.getInsertionPoint());
        return results;
      });
  for (OpOperand *use : uses)
    use->set(results[cast<OpResult>(use->get()).getResultNumber()]);
}

static bool needsIterationKey(graph::ForeachOp loop, const Sharing &sharing) {
  return !sharing.changed.empty() || Footprint(loop).drawsRandom;
}

/// Every rank has the collection, and takes the items that it owns.
static void distributeItems(graph::ForeachOp loop, Value collection,
                            Value graph, bool keyed) {
  Writer outside(loop);
  Value range =
      outside.make<graph::IntervalOp>(outside.make<graph::SizeOp>(collection));
  Value slot;
  addFilter(loop, [&](Writer &b, Value item) {
    slot = b.make<spmd::FindOp>(graph, item);
    return b.compare(Writer::Predicate::sge, slot, 0);
  });
  auto owned = cast<scf::IfOp>(loop.getBody()->back());
  Writer inside(loop);
  inside.setInsertionPointToStart(owned.thenBlock());
  if (isa<graph::NodeType>(loop.getItem().getType()))
    loop.getItem().replaceAllUsesExcept(inside.make<spmd::NodeOp>(graph, slot),
                                        slot.getDefiningOp());
  retarget(loop, range, [&](Writer &b, Value index) {
    if (keyed)
      inside.make<spmd::IterationOp>(index);
    return b.make<graph::ItemOp>(collection, index);
  });
}

/// For integers, or items that no rank owns: each rank takes a block of them.
static void distributeInBlocks(graph::ForeachOp loop, bool keyed) {
  Writer outside(loop);
  Value source = loop.getRange().getDefiningOp()->getOperand(0);
  bool isInterval = source.getType().isInteger();
  auto block = outside.make<spmd::BlockOp>(
      isInterval ? source : outside.make<graph::SizeOp>(source));
  retarget(loop, outside.make<graph::IntervalOp>(block.getCount()),
           [&](Writer &b, Value offset) -> Value {
             Value index = b.make<arith::AddIOp>(block.getFirst(), offset);
             if (keyed)
               b.make<spmd::IterationOp>(index);
             return isInterval ? index : b.make<graph::ItemOp>(source, index);
           });
}

/// The sweep keeps the mirrors of what it writes and reads there up to date.
static Value beginSweep(graph::ForeachOp loop, graph::SweepOp sweep) {
  Footprint footprint(loop);
  llvm::SetVector<Value> columns;
  for (graph::LoadOp load : collect<graph::LoadOp>(loop))
    if (load.getKey() != loop.getItem() &&
        footprint.mayWrite(load.getProperty()))
      columns.insert(load.getProperty());
  Writer outside(loop->getParentOp()), inside(loop);
  cast<spmd::ParallelOp>(loop->getParentOp()).setOrdered(true);
  if (columns.empty())
    return inside.make<spmd::OwnedOp>(sweep.getGraph());
  for (Value column : columns)
    outside.make<spmd::RefreshOp>(column);
  inside.make<spmd::BeginSweepOp>(sweep.getSchedule(), sweep.getGraph(),
                                  columns.getArrayRef());
  return inside.make<spmd::SweptOp>(sweep.getGraph());
}

static void distributeNodes(graph::ForeachOp loop, bool keyed) {
  Writer outside(loop);
  Value source = loop.getRange().getDefiningOp()->getOperand(0);
  bool isGraph = isa<graph::GraphType>(source.getType());
  Value range;
  if (auto sweep = loop.getRange().getDefiningOp<graph::SweepOp>())
    range = beginSweep(loop, sweep);
  else if (isGraph)
    range = outside.make<spmd::OwnedOp>(source);
  else if (loop.getRange().getDefiningOp<graph::ReadyOp>())
    range = outside.make<spmd::OwnedReadyOp>(source);
  else
    range = outside.make<spmd::OwnedMembersOp>(source);
  retarget(loop, range, [&](Writer &b, Value slot) {
    Value node =
        b.make<spmd::NodeOp>(isGraph ? source : getGraphOf(source), slot);
    if (keyed)
      b.make<spmd::IterationOp>(b.make<graph::PositionOp>(node));
    return node;
  });
}

/// Gives each `any` accumulator a partner that says whether it was written.
/// The partner's results come just before its own.
static graph::ForeachOp addWrittenFlags(graph::ForeachOp loop) {
  Writer b(loop);
  Type flag = b.getI1Type();
  Type flagType =
      b.getType<graph::AccumulatorType>(Reduction::Or, ArrayRef(flag));
  SmallVector<Type> types;
  Values inits;
  for (BlockArgument accumulator : llvm::to_vector(loop.getAccumulators())) {
    if (kindOf(accumulator) == Reduction::Any) {
      types.push_back(flagType);
      inits.push_back(b.boolean(false));
    }
    types.push_back(accumulator.getType());
    llvm::append_range(inits, loop.getInitsOf(accumulator));
  }
  if (types.size() == loop.getAccumulators().size())
    return loop;

  auto wider = b.make<graph::ForeachOp>(loop.getRange(), types, inits);
  wider->setAttrs(loop->getAttrDictionary());
  Values arguments{wider.getItem()}, results;
  BlockArgument *next = wider.getAccumulators().begin();
  for (BlockArgument accumulator : loop.getAccumulators()) {
    if (next->getType() != accumulator.getType()) {
      for (Operation *user : accumulator.getUsers()) {
        Writer at(user);
        if (isa<graph::AccumulateOp>(user))
          at.make<graph::AccumulateOp>(*next, at.boolean(true));
      }
      ++next;
    }
    arguments.push_back(*next);
    llvm::append_range(results, wider.getResultsOf(*next++));
  }
  b.setInsertionPointToStart(wider.getBody());
  b.splice(*loop.getBody(), arguments);
  loop->replaceAllUsesWith(results);
  loop.erase();
  return wider;
}

/// Combines the ranks' results. A sum or a product starts from its identity on
/// each rank, so that the initial value counts once.
static void reduceOverRanks(graph::ForeachOp loop, spmd::ParallelOp parallel) {
  if (loop.getNumResults() == 0)
    return;
  Writer b = Writer::after(parallel);
  auto all = b.make<spmd::AllReduceOp>(
      parallel.getResultTypes(), parallel.getResults(),
      b.getTypeArrayAttr(spmd::getReductions(loop)));
  for (auto [partial, total] :
       llvm::zip(parallel.getResults(), all.getResults()))
    partial.replaceAllUsesExcept(total, all);

  for (BlockArgument accumulator : loop.getAccumulators()) {
    Reduction kind = kindOf(accumulator);
    if (kind != Reduction::Add && kind != Reduction::Mul)
      continue;
    unsigned number = loop.getResultsOf(accumulator)[0].getResultNumber();
    OpOperand &init = loop.getStartValuesMutable()[number];
    Value total = b.combine(kind, init.get(), all.getResult(number));
    all.getResult(number).replaceAllUsesExcept(total, total.getDefiningOp());
    init.set(Writer(loop).identity(kind, total.getType()));
  }
}

namespace {
struct Spmdize : gm::impl::SpmdizeBase<Spmdize> {
  void runOnOperation() override;
  LogicalResult verifyExpanded();
  void distribute(graph::ForeachOp loop);
  void leaveSequential(graph::ForeachOp loop, Location loc, const Twine &why);
};
} // namespace

void Spmdize::leaveSequential(graph::ForeachOp loop, Location loc,
                              const Twine &why) {
  Remarks(*this).missed(loc,
                        "this parallel loop runs sequentially, because " + why);
  // A rank lists only its own members of a frontier.
  if (auto members = loop.getRange().getDefiningOp<graph::MembersOp>()) {
    Value frontier = members.getFrontier();
    loop->setOperand(0,
                     Writer(loop).make<graph::NodesOp>(getGraphOf(frontier)));
    addFilter(loop, [&](Writer &b, Value n) { return b.load(frontier, n); });
  }
}

void Spmdize::distribute(graph::ForeachOp loop) {
  Operation *range = loop.getRange().getDefiningOp();
  if (auto interval = dyn_cast_if_present<graph::IntervalOp>(range);
      interval && matchPattern(interval.getEnd(), m_One()))
    return;
  auto items = dyn_cast_if_present<graph::ItemsOp>(range);
  Value graph = items && graph::isElement(loop.getItem().getType())
                    ? findGraphOfItems(loop)
                    : Value();
  Type item = loop.getItem().getType();
  bool takesBlocks =
      isa_and_nonnull<graph::IntervalOp>(range) ||
      (items && graph::isScalar(item) && !graph::isElement(item));
  if (!graph && !takesBlocks &&
      !isa_and_nonnull<graph::NodesOp, graph::MembersOp, graph::ReadyOp,
                       graph::SweepOp>(range))
    return leaveSequential(loop, loop.getLoc(),
                           "its items are not spread over the ranks");
  Sharing sharing(loop);
  if (sharing.obstacle)
    return leaveSequential(loop, sharing.obstacle->getLoc(),
                           "it needs all of " + describe(sharing.container) +
                               " while changing it");
  if (!isPointwise(loop))
    Remarks(*this).passed(
        loop.getLoc(), takesBlocks ? "each rank runs a block of the items"
                                   : "each rank runs the items that it owns");
  for (Value table : sharing.replicated)
    Remarks(*this).missed(loop.getLoc(),
                          "every rank gets all of " + describe(table) +
                              ", because the loop reads other nodes' "
                              "collections");
  if (graph && mayHoldNil(items.getCollection()))
    addVersionForNil(loop, items.getCollection());

  bool keyed = needsIterationKey(loop, sharing);
  loop = addWrittenFlags(loop);
  auto parallel = spmd::wrapInRegion<spmd::ParallelOp>(loop);
  Writer before(parallel), after = Writer::after(parallel);
  for (Value table : sharing.replicated)
    before.make<spmd::ReplicateOp>(table);
  for (Value container : sharing.changed) {
    before.make<spmd::ShareOp>(container);
    after.make<spmd::MergeOp>(container);
  }
  reduceOverRanks(loop, parallel);
  if (takesBlocks)
    distributeInBlocks(loop, keyed);
  else if (items)
    distributeItems(loop, items.getCollection(), graph, keyed);
  else
    distributeNodes(loop, keyed);
}

static bool reducesBySum(Operation *op) {
  return TypeSwitch<Operation *, bool>(op)
      .Case<graph::ReduceOp, graph::UpdateOp>(
          [](auto update) { return update.getKind() == Reduction::Sum; })
      .Case([](graph::AccumulateOp update) {
        return kindOf(update.getAccumulator()) == Reduction::Sum;
      })
      .Default(false);
}

LogicalResult Spmdize::verifyExpanded() {
  WalkResult result = getOperation().walk([](Operation *op) -> WalkResult {
    StringRef pass;
    if (isa<func::CallOp>(op))
      pass = "inline";
    else if (isa<graph::BfsOp, graph::DfsOp>(op))
      pass = "expand-traversals";
    else if (isa<graph::PendingOp>(op))
      pass = "expand-deferred";
    else if (reducesBySum(op))
      pass = "expand-sums";
    else if (isa<graph::VectorsOp>(op) && getOutermostForeach(op))
      return op->emitError("a property of vectors cannot be declared in a "
                           "parallel loop");
    else if (spmd::isCollective(op) && getOutermostForeach(op))
      pass = "privatize-properties";
    if (pass.empty())
      return success();
    return op->emitOpError()
           << "cannot be distributed; run --" << pass << " first";
  });
  if (result.wasInterrupted())
    return failure();
  for (graph::ForeachOp loop : collectOutermost(getOperation()))
    if (Operation *write = findUnsharedWrite(loop))
      return write->emitOpError(
          "cannot be distributed: it may write memory from outside its "
          "parallel loop, of which each rank has its own copy; use an "
          "accumulator, a property or a collection");
  for (BlockArgument parameter : getOperation().getArguments())
    if (isa<graph::PropertyType>(parameter.getType()) && !getGraphOf(parameter))
      return getOperation().emitOpError("has a property but no graph");
  return success();
}

void Spmdize::runOnOperation() {
  func::FuncOp function = getOperation();
  if (function.isExternal())
    return;
  graph::lowerTraversals(function);
  if (failed(verifyExpanded()))
    return signalPassFailure();
  for (Operation *op : collect<Operation *>(function))
    if (isa<graph::ForeachOp, graph::ForOp>(op) &&
        op->getOperand(0).getDefiningOp<graph::EdgesOp>())
      splitEdgeLoop(op);
  for (graph::ForeachOp loop : collectOutermost(function))
    distribute(loop);
  function->setAttr(kDistributedAttr, UnitAttr::get(&getContext()));
  for (Operation *op : collect<Operation *>(function))
    convertAccess(op);
  eraseDeadOps(function);
}
