//===- OverlapExchanges.cpp - Local work while mirrors travel -------------===//
//
// Once a property's refreshes are overlapped, every statement that may touch
// its mirrors waits for them: at its start, or in the middle if it has work
// that needs none. Waiting costs nothing when they are there, so no path from a
// refresh to a statement has to be found.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/Transforms/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "gm/Support/Remarks.h"

namespace gm::exec {
#define GEN_PASS_DEF_OVERLAPEXCHANGES
#include "gm/Dialect/Exec/Transforms/Passes.h.inc"
} // namespace gm::exec

using namespace mlir;
using namespace gm;
using namespace gm::exec;
using namespace gm::spmd;

/// The users of a property that may touch its mirrors, by statement.
using Touches = llvm::MapVector<Operation *, SmallVector<Operation *>>;

static bool isAtOwnedSlot(Operation *user) {
  if (!isa<LoadOp, StoreOp, ReduceOp>(user))
    return false;
  std::optional<Work> work = getWork(graph::getRangeOfItem(
      cast<graph::AccessOpInterface>(user).getAccessKey()));
  return work && work != Work::Strips;
}

static Touches findTouches(Value property) {
  Touches touches;
  for (Operation *user : property.getUsers()) {
    if (isa<RefreshOp>(user) || isAtOwnedSlot(user))
      continue;
    Operation *statement = user;
    for (Operation *op = user; (op = op->getParentOp());)
      if (isa<ParallelOp, SoloOp, SuperstepOp>(op))
        statement = op;
    touches[statement].push_back(user);
  }
  return touches;
}

//===----------------------------------------------------------------------===//
// Loops over nodes
//===----------------------------------------------------------------------===//

static bool readsOwnRow(Operation *user, graph::ForeachOp loop) {
  auto load = dyn_cast<LoadOp>(user);
  auto neighbor = load ? load.getKey().getDefiningOp<NeighborOp>() : nullptr;
  Value edges =
      neighbor ? graph::getRangeOfItem(neighbor.getPosition()) : Value();
  auto row = edges ? edges.getDefiningOp<RowOp>() : nullptr;
  return row && row.getSlot() == loop.getItem();
}

static bool showsOrder(graph::ForeachOp loop) {
  Footprint footprint(loop);
  return footprint.unknown || footprint.actsOutside || isInSweep(loop) ||
         llvm::any_of(footprint.writes, [&](Value handle) {
           return (graph::isCollection(handle.getType()) ||
                   graph::isTable(handle.getType())) &&
                  !isDefinedInside(handle, loop);
         });
}

static void startWithInnerNodes(graph::ForeachOp loop) {
  if (auto owned = loop.getRange().getDefiningOp<OwnedOp>())
    loop->setOperand(0, Writer(loop).make<InnerFirstOp>(owned.getGraph()));
}

//===----------------------------------------------------------------------===//
// Loops over tiles
//===----------------------------------------------------------------------===//

/// The loop over all tiles of a strip, if that ends the strip's work.
static scf::ForOp findTileLoop(graph::ForeachOp strips) {
  if (strips.getBody()->empty() || strips.getNumResults() != 0)
    return nullptr;
  auto tiles = dyn_cast<scf::ForOp>(strips.getBody()->back());
  auto count =
      tiles ? tiles.getUpperBound().getDefiningOp<NumTilesOp>() : nullptr;
  return count && tiles.getUpperBound() == count.getAcross() &&
                 isZeroInteger(tiles.getLowerBound())
             ? tiles
             : nullptr;
}

/// Takes the inner tiles of all strips, and then the others of all strips.
static void startWithInnerTiles(ParallelOp first, ValueRange properties) {
  auto second = cast<ParallelOp>(Writer::after(first).clone(*first));
  auto countOf = [](scf::ForOp tiles) {
    return tiles.getUpperBound().getDefiningOp<NumTilesOp>();
  };
  scf::ForOp inner = findTileLoop(getLoop(first));
  inner.setUpperBound(countOf(inner).getInner());
  Writer::after(inner).make<PollOp>();

  graph::ForeachOp strips = getLoop(second);
  scf::ForOp outer = findTileLoop(strips);
  NumTilesOp count = countOf(outer);
  outer.setLowerBound(count.getInner());
  for (Operation &op : llvm::make_early_inc_range(*strips.getBody()))
    if (&op != outer && op.getNumResults() == 0)
      op.erase();
  // A rank without tiles goes on to its rows, and waits there.
  Writer b(strips);
  auto here = b.make<NumTilesOp>(count.getDirection(), count.getGraph());
  b.ifThen(b.compare(Writer::Predicate::ne, here.getStrips(), 0), [&] {
    for (Value property : properties)
      b.make<AwaitOp>(property);
  });
}

//===----------------------------------------------------------------------===//
// The pass
//===----------------------------------------------------------------------===//

constexpr StringLiteral kNoLoop = "no loop over all nodes reads them";

static graph::ForeachOp loopOf(Operation *statement) {
  auto parallel = dyn_cast<ParallelOp>(statement);
  return parallel ? getLoop(parallel) : nullptr;
}

/// Why no part of a statement can run before the mirrors arrive, or nothing.
static StringRef findFault(Operation *statement, ArrayRef<Operation *> users) {
  graph::ForeachOp loop = loopOf(statement);
  Operation *range = loop ? loop.getRange().getDefiningOp() : nullptr;
  if (isa_and_nonnull<StripsOp>(range)) {
    scf::ForOp tiles = findTileLoop(loop);
    auto isInTile = [&](Operation *user) { return tiles->isAncestor(user); };
    return tiles && llvm::all_of(users, isInTile)
               ? ""
               : "its loop reads them outside a strip's tiles";
  }
  if (!loop || getWork(loop.getRange()) != Work::Nodes)
    return kNoLoop;
  if (!llvm::all_of(users,
                    [&](Operation *op) { return readsOwnRow(op, loop); }))
    return "a node reads them outside its own rows";
  return showsOrder(loop) ? "the order of its loop would show" : "";
}

static StringRef findFault(Value property, const Touches &touches) {
  if (llvm::any_of(property.getUsers(), llvm::IsaPred<OutboxOp, BeginSweepOp>))
    return "they also take updates";
  if (graph::getValueType(property.getType()).isInteger(1))
    return "Booleans are better read as bits, which needs them all";
  StringRef why = kNoLoop;
  for (const auto &[statement, users] : touches) {
    StringRef fault = findFault(statement, users);
    if (why == kNoLoop || fault.empty())
      why = fault;
  }
  return why;
}

/// Whether a refresh sends all values of a node property in every round. Only
/// that repays finding the inner nodes.
static bool isCandidate(RefreshOp refresh) {
  Value property = refresh.getProperty();
  return !refresh.getChanged() &&
         refresh->getParentOfType<LoopLikeOpInterface>() &&
         isa<graph::NodeType>(graph::getKeyType(property.getType())) &&
         !property.getDefiningOp<DegreesOp>() && !isOverlapped(property);
}

namespace {
struct OverlapExchanges : exec::impl::OverlapExchangesBase<OverlapExchanges> {
  void runOnOperation() override {
    llvm::MapVector<Value, Location> candidates;
    for (RefreshOp refresh : collect<RefreshOp>(getOperation()))
      if (isCandidate(refresh))
        candidates.insert({refresh.getProperty(), refresh.getLoc()});
    for (auto [property, loc] : candidates)
      consider(property, loc);
    for (auto &[parallel, properties] : tiled)
      startWithInnerTiles(cast<ParallelOp>(parallel), properties);
    tiled.clear();
    eraseDeadOps(getOperation());
  }

  void consider(Value property, Location loc) {
    Touches touches = findTouches(property);
    std::string subject = "the mirrors of " + describe(property);
    if (StringRef why = findFault(property, touches); !why.empty())
      return Remarks(*this).missed(loc, "ranks wait for " + subject +
                                            ", because " + why);
    Remarks(*this).passed(loc, subject + " travel while ranks work on their "
                                         "own neighbours");
    for (Operation *user : property.getUsers())
      if (auto refresh = dyn_cast<RefreshOp>(user))
        refresh.setOverlapped(!refresh.getChanged());
    for (const auto &[statement, users] : touches) {
      if (!findFault(statement, users).empty())
        Writer(statement).make<AwaitOp>(property);
      else if (loopOf(statement).getRange().getDefiningOp<StripsOp>())
        tiled[statement].push_back(property);
      else
        startWithInnerNodes(loopOf(statement));
    }
    if (isa<BlockArgument>(property))
      for (auto exit : collect<func::ReturnOp>(getOperation()))
        Writer(exit).make<AwaitOp>(property);
  }

  /// The loops over tiles, with the properties that each must wait for.
  llvm::MapVector<Operation *, Values> tiled;
};
} // namespace
