//===- SpmdOps.cpp - Verifiers and effects of the spmd dialect ------------===//

#include "gm/Dialect/Spmd/IR/SpmdOps.h"

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using gm::graph::Effects;

bool spmd::isReplicated(Operation *op) {
  while ((op = op->getParentOp()))
    if (isa<ParallelOp, SoloOp>(op))
      return false;
  return true;
}

Reach spmd::getReach(Operation *op) {
  if (auto declared = dyn_cast<ReachOpInterface>(op))
    return declared.getReach();
  if (isa<graph::ForeachOp, graph::ForOp>(op)) {
    Operation *range = op->getOperand(0).getDefiningOp();
    return range ? getReach(range) : Reach::Unknown;
  }
  Footprint own;
  own.addOwn(op);
  bool takesHandle =
      llvm::any_of(op->getOperandTypes(),
                   llvm::IsaPred<graph::GraphType, graph::PropertyType,
                                 AddressType, OutboxType, RouteType>);
  return own.unknown || takesHandle ? Reach::Unknown : Reach::Local;
}

bool spmd::isCollective(Operation *op) {
  auto declared = dyn_cast<ReachOpInterface>(op);
  return declared && declared.getReach() == Reach::Collective;
}

unsigned spmd::countSupersteps(Operation *op) {
  auto movesGraphData = [](Operation &part) {
    return part.hasTrait<Exchange>() && !isa<AllReduceOp>(part);
  };
  if (auto superstep = dyn_cast<SuperstepOp>(op))
    return llvm::any_of(*superstep.getBody(), movesGraphData);
  if (isa<SuperstepOp>(op->getParentOp()))
    return 0;
  return isa<BatchesOp>(op)
             ? 2
             : movesGraphData(*op) || isa<MergeOp, ReplicateOp>(op);
}

LogicalResult spmd::verifyCollective(Operation *op) {
  if (!isReplicated(op))
    return op->emitOpError("is collective, so all ranks must reach it");
  return success();
}

static LogicalResult verifyRegionOp(Operation *op) {
  Block &body = op->getRegion(0).front();
  if (body.getTerminator()->getOperandTypes() != op->getResultTypes())
    return op->emitOpError("must yield its results");
  WalkResult result = body.walk([](Operation *inner) {
    return WalkResult(isCollective(inner) ? verifyCollective(inner)
                                          : success());
  });
  return failure(result.wasInterrupted());
}

LogicalResult ParallelOp::verifyRegions() {
  if (!llvm::all_of((*this)->getUsers(), llvm::IsaPred<AllReduceOp>))
    return emitOpError("has a result that differs between ranks, but is used "
                       "without 'spmd.all_reduce'");
  return verifyRegionOp(*this);
}

LogicalResult SoloOp::verifyRegions() { return verifyRegionOp(*this); }

LogicalResult SuperstepOp::verifyRegions() {
  Operation *yield = getBody()->getTerminator();
  if (yield->getOperandTypes() != getResultTypes())
    return emitOpError("must yield its results");
  for (Operation &part : getBody()->without_terminator()) {
    if (!part.hasTrait<Exchange>())
      return part.emitOpError("cannot be part of a superstep");
    if (!llvm::all_of(part.getUsers(), llvm::IsaPred<YieldOp>))
      return part.emitOpError("has no result until its superstep ends");
  }
  return success();
}

LogicalResult spmd::verifyReductions(Operation *op, ArrayAttr reductions,
                                     ValueRange values) {
  SmallVector<Type> types;
  for (Type type : reductions.getAsValueRange<TypeAttr>()) {
    auto reduction = dyn_cast<graph::AccumulatorType>(type);
    if (!reduction || reduction.getKind() == graph::Reduction::Any)
      return op->emitOpError("cannot reduce by ") << type;
    llvm::append_range(types, reduction.getTypes());
  }
  if (TypeRange(types) != TypeRange(values) ||
      TypeRange(types) != op->getResultTypes())
    return op->emitOpError("has values that do not match its reductions");
  return success();
}

LogicalResult AllReduceOp::verify() {
  return verifyReductions(*this, getReductions(), getValues());
}

//===----------------------------------------------------------------------===//
// Bulk exchange
//===----------------------------------------------------------------------===//

/// Properties that travel together hold scalars, and have one kind of key.
static LogicalResult verifyColumns(Operation *op, ValueRange columns) {
  if (columns.empty())
    return op->emitOpError("needs a property");
  Type key = graph::getKeyType(columns[0].getType());
  for (Type type : columns.getTypes())
    if (graph::isTable(type) || graph::getKeyType(type) != key)
      return op->emitOpError("needs properties of scalars, all of nodes or all "
                             "of edges");
  return success();
}

LogicalResult RefreshOp::verify() {
  if (getOverlapped() &&
      (getChanged() || !isa<graph::NodeType>(getProperty().getType().getKey())))
    return emitOpError("can overlap only for all mirrors of a node property");
  return verifyColumns(*this, getOperands());
}

LogicalResult ReplyOp::verify() {
  if (failed(verifyColumns(*this, getColumns())))
    return failure();
  if (!isa<graph::NodeType>(graph::getKeyType(getColumns()[0].getType())))
    return emitOpError("needs node properties");
  if (!getInto().empty() && getInto().getTypes() != getColumns().getTypes())
    return emitOpError("needs one result property for each that it reads");
  return success();
}

LogicalResult BeginSweepOp::verify() {
  auto parallel = dyn_cast<ParallelOp>((*this)->getParentOp());
  if (!parallel || !parallel.getOrdered())
    return emitOpError("must be in 'spmd.parallel ordered'");
  if (failed(verifyColumns(*this, getColumns())))
    return failure();
  if (!isa<graph::NodeType>(graph::getKeyType(getColumns()[0].getType())))
    return emitOpError("needs node properties");
  return success();
}

LogicalResult ListedOp::verify() {
  if (!isa<IndexType, graph::NodeType>(getType().getItem()))
    return emitOpError("gives indices or nodes");
  return success();
}

LogicalResult OutboxOp::verify() {
  if (failed(verifyColumns(*this, getColumns())))
    return failure();
  auto type = cast<graph::PropertyType>(getColumns().front().getType());
  if (getMode() != OutboxMode::Hashed && !isa<graph::NodeType>(type.getKey()))
    return emitOpError("must be 'hashed' for edge properties");
  bool combines =
      getKind() == graph::Reduction::Add || getKind() == graph::Reduction::Mul;
  if (getMode() == OutboxMode::Dense && !combines)
    return emitOpError("can be 'dense' only for 'add' and 'mul'");
  return graph::verifyReduction([&] { return emitOpError(); }, getKind(),
                                type.getValue(), getColumns().size() > 1);
}

static LogicalResult verifyOutboxUse(Operation *op) {
  if (!op->getOperand(0).getDefiningOp<OutboxOp>())
    return op->emitOpError("expects the result of 'spmd.outbox'");
  return success();
}

Value OutboxOp::getQueue() {
  auto frontiers = llvm::filter_to_vector(getColumns(), graph::isFrontier);
  bool feedsOne = getMode() == OutboxMode::Sparse &&
                  graph::isSelecting(getKind()) && frontiers.size() == 1 &&
                  frontiers[0] != getColumns()[0];
  return feedsOne ? frontiers[0] : Value();
}

LogicalResult PostOp::verify() {
  if (failed(verifyOutboxUse(*this)))
    return failure();
  auto outbox = getOutbox().getDefiningOp<OutboxOp>();
  TypeRange properties = outbox.getOperandTypes();
  Type key = outbox.getMode() == OutboxMode::Hashed
                 ? graph::getKeyType(properties.front())
                 : IndexType::get(getContext());
  if (getKey().getType() != key)
    return emitOpError("expects a key of type ") << key;
  if (!llvm::equal(llvm::map_range(properties, graph::getValueType),
                   getValues().getTypes()))
    return emitOpError("needs one value for each property of its outbox");
  if (getLazy() && !outbox.getQueue())
    return emitOpError("can be lazy only in a sparse outbox that selects "
                       "values, with one frontier in its payload");
  return success();
}

LogicalResult DeliverOp::verify() { return verifyOutboxUse(*this); }
LogicalResult CloseOp::verify() { return verifyOutboxUse(*this); }

static LogicalResult verifySparse(Operation *op, Value box) {
  auto outbox = box.getDefiningOp<OutboxOp>();
  if (!outbox || outbox.getMode() != OutboxMode::Sparse ||
      !graph::isSelecting(outbox.getKind()))
    return op->emitOpError("expects a sparse outbox of a selecting kind");
  return success();
}

LogicalResult TrickleOp::verify() { return verifySparse(*this, getOutbox()); }
LogicalResult ProgressOp::verify() { return verifySparse(*this, getOutbox()); }

/// An op on an outbox reads and writes the box's properties.
static void addOutboxEffects(OpOperand &outbox, Effects &effects) {
  effects.emplace_back(MemoryEffects::Write::get(), &outbox);
  if (Operation *source = outbox.get().getDefiningOp())
    for (OpOperand &property : source->getOpOperands()) {
      effects.emplace_back(MemoryEffects::Read::get(), &property);
      effects.emplace_back(MemoryEffects::Write::get(), &property);
    }
}

void FetchRowOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Allocate::get(), (*this)->getResult(0));
  graph::addStopAtNil(effects, getNode());
}

void FetchValuesOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Allocate::get(), (*this)->getResult(0));
  effects.emplace_back(MemoryEffects::Read::get(), &getPropertyMutable());
  graph::addStopAtNil(effects, getNode());
}

void PostOp::getEffects(Effects &effects) {
  addOutboxEffects(getOutboxMutable(), effects);
  graph::addStopAtNil(effects, getKey());
}

void DeliverOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Write::get(), OrderResource::get());
  addOutboxEffects(getOutboxMutable(), effects);
}

void TrickleOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Write::get(), OrderResource::get());
  addOutboxEffects(getOutboxMutable(), effects);
}

void CloseOp::getEffects(Effects &effects) {
  addOutboxEffects(getOutboxMutable(), effects);
}
