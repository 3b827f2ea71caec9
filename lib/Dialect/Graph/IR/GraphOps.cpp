//===- GraphOps.cpp - Verifiers and folders of the ops without regions ----===//

#include "gm/Dialect/Graph/IR/GraphOps.h"

#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm::graph;

//===----------------------------------------------------------------------===//
// Structure
//===----------------------------------------------------------------------===//

/// NIL is the only constant node or edge, so any attribute can stand for it.
OpFoldResult NilOp::fold(FoldAdaptor) { return UnitAttr::get(getContext()); }

OpFoldResult PositionOp::fold(FoldAdaptor adaptor) {
  if (adaptor.getElement())
    return IntegerAttr::get(getType(), -1);
  if (auto at = getElement().getDefiningOp<AtOp>())
    return at.getPosition();
  return {};
}

OpFoldResult AtOp::fold(FoldAdaptor) {
  auto position = getPosition().getDefiningOp<PositionOp>();
  if (position && position.getElement().getType() == getType())
    return position.getElement();
  return {};
}

/// The node whose edges in `direction` a loop takes `edge` from.
static OpFoldResult foldEndpoint(Value edge, Direction direction) {
  Value range = getRangeOfItem(edge);
  auto incident = range ? range.getDefiningOp<IncidentOp>() : nullptr;
  if (incident && incident.getDirection() == direction)
    return incident.getNode();
  return {};
}

OpFoldResult SourceOp::fold(FoldAdaptor) {
  return foldEndpoint(getEdge(), Direction::Out);
}

OpFoldResult TargetOp::fold(FoldAdaptor) {
  return foldEndpoint(getEdge(), Direction::In);
}

static LogicalResult verifyLevel(Operation *op, Value level) {
  auto argument = dyn_cast<BlockArgument>(level);
  if (!argument || !isa<BfsOp>(argument.getOwner()->getParentOp()))
    return op->emitOpError("expects a level of 'graph.bfs'");
  return success();
}

LogicalResult UpEdgesOp::verify() { return verifyLevel(*this, getLevel()); }
LogicalResult DownEdgesOp::verify() { return verifyLevel(*this, getLevel()); }

//===----------------------------------------------------------------------===//
// Properties
//===----------------------------------------------------------------------===//

SmallVector<Value> UpdateOpInterface::getProperties() {
  SmallVector<Value> properties{getProperty()};
  llvm::append_range(properties, getPayloadProperties());
  return properties;
}

SmallVector<Value> UpdateOpInterface::getValues() {
  SmallVector<Value> values{getUpdateValue()};
  llvm::append_range(values, getPayloadValues());
  return values;
}

LogicalResult gm::graph::verifyReduction(UpdateOpInterface op) {
  if (op.getKind() == Reduction::Any)
    return op->emitOpError("cannot reduce by 'any'; use a store");
  PropertyType type = op.getProperty().getType();
  llvm::SmallDenseSet<Value> seen{op.getProperty()};
  for (auto [property, value] :
       llvm::zip(op.getPayloadProperties(), op.getPayloadValues())) {
    if (property.getType() != PropertyType::get(type.getKey(), value.getType()))
      return op->emitOpError("has a payload that does not match its property");
    if (!seen.insert(property).second)
      return op->emitOpError("writes a property twice");
  }
  return verifyReduction([&] { return op->emitOpError(); }, op.getKind(),
                         type.getValue(), seen.size() > 1);
}

ParseResult gm::graph::parsePayload(
    OpAsmParser &parser,
    SmallVectorImpl<OpAsmParser::UnresolvedOperand> &properties,
    SmallVectorImpl<Type> &propertyTypes,
    SmallVectorImpl<OpAsmParser::UnresolvedOperand> &values,
    SmallVectorImpl<Type> &valueTypes) {
  if (parser.parseOptionalKeyword("with"))
    return success();
  auto parseOne = [&]() -> ParseResult {
    PropertyType type;
    if (parser.parseOperand(properties.emplace_back()) || parser.parseEqual() ||
        parser.parseOperand(values.emplace_back()) || parser.parseColon() ||
        parser.parseCustomTypeWithFallback(type))
      return failure();
    propertyTypes.push_back(type);
    valueTypes.push_back(type.getValue());
    return success();
  };
  return parser.parseCommaSeparatedList(AsmParser::Delimiter::Paren, parseOne);
}

void gm::graph::printPayload(OpAsmPrinter &printer, Operation *,
                             OperandRange properties, TypeRange,
                             OperandRange values, TypeRange) {
  if (properties.empty())
    return;
  printer << " with(";
  llvm::interleaveComma(llvm::zip(properties, values), printer, [&](auto pair) {
    auto [property, value] = pair;
    printer << property << " = " << value << " : ";
    printer.printStrippedAttrOrType(cast<PropertyType>(property.getType()));
  });
  printer << ")";
}

OpFoldResult IsGivenOp::fold(FoldAdaptor) {
  Operation *source = getProperty().getDefiningOp();
  // A callee may have handed back what it was given.
  if (!source || source->getDialect() != (*this)->getDialect())
    return {};
  auto made = dyn_cast<PropertyOp>(source);
  return BoolAttr::get(getContext(), !made || !made.getOmitted());
}

OpFoldResult LanesOp::fold(FoldAdaptor) {
  auto made = getProperty().getDefiningOp<VectorsOp>();
  return made ? OpFoldResult(made.getLength()) : nullptr;
}

LogicalResult UpdateLaneOp::verify() {
  if (getKind() == Reduction::Sum)
    return emitOpError("cannot keep infinities");
  return verifyReduction([&] { return emitOpError(); }, getKind(),
                         getValue().getType(), /*hasPayload=*/false);
}

LogicalResult SwapOp::verify() {
  if (isTable(getFirst().getType()))
    return emitOpError("cannot swap properties of collections");
  if (isFrontier(getFirst()) != isFrontier(getSecond()))
    return emitOpError("cannot swap a frontier with a plain property");
  return success();
}

LogicalResult PendingOp::verify() {
  if (isTable(getProperty().getType()))
    return emitOpError("cannot defer writes to collections");
  auto commits =
      llvm::filter_to_vector(getResult().getUsers(), llvm::IsaPred<CommitOp>);
  if (commits.size() != 1 || commits[0]->getBlock() != (*this)->getBlock())
    return emitOpError("needs exactly one 'graph.commit', in its own block");
  return success();
}

void CommitOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Read::get(), &getPendingMutable());
  if (auto pending = getPending().getDefiningOp<PendingOp>())
    effects.emplace_back(MemoryEffects::Write::get(),
                         &pending.getPropertyMutable());
  else
    effects.emplace_back(MemoryEffects::Write::get());
}

static LogicalResult verifyFrontier(Operation *op) {
  if (!isFrontier(op->getOperand(0)))
    return op->emitOpError("expects the result of 'graph.frontier'");
  return success();
}

LogicalResult SweepOp::verify() {
  for (Operation *user : (*this)->getUsers())
    if (!isa<ForeachOp>(user) || user->getParentOfType<ForeachOp>())
      return emitOpError("is only for an outermost 'graph.foreach'");
  return success();
}

LogicalResult MembersOp::verify() { return verifyFrontier(*this); }
LogicalResult ResetOp::verify() { return verifyFrontier(*this); }
LogicalResult SaveOp::verify() { return verifyFrontier(*this); }
LogicalResult RestoreOp::verify() { return verifyFrontier(*this); }
LogicalResult ReadyOp::verify() { return verifyFrontier(*this); }

LogicalResult AdvanceOp::verify() {
  if (getWide() && !isFrontier(getWide()))
    return emitOpError("expects the result of 'graph.frontier'");
  if (!isSelecting(getKind()) ||
      !isa<NodeType>(getPriority().getType().getKey()))
    return emitOpError(
        "orders by 'min', 'max', 'and' or 'or' of a node property");
  return verifyFrontier(*this);
}

//===----------------------------------------------------------------------===//
// Collections
//===----------------------------------------------------------------------===//

void InsertOp::getEffects(Effects &effects) {
  effects.emplace_back(MemoryEffects::Read::get(), &getCollectionMutable());
  effects.emplace_back(MemoryEffects::Write::get(), &getCollectionMutable());
  if (isCollection(getItem().getType()))
    effects.emplace_back(MemoryEffects::Read::get(), &getItemMutable());
}

LogicalResult CombineOp::verify() {
  Type type = getCollection().getType(), other = getOther().getType();
  if (isa<MapType>(type) || isa<MapType>(other)) {
    if (type != other || getHow() != Combination::Assign)
      return emitOpError("can only assign a map, from one of the same type");
  }
  if (getKeyType(type) != getKeyType(other))
    return emitOpError("needs collections with the same item type");
  return success();
}

LogicalResult UpdateOp::verify() {
  return verifyReduction([&] { return emitOpError(); }, getKind(),
                         getValue().getType(), /*hasPayload=*/false);
}

LogicalResult BestKeyOp::verify() {
  if (getKind() != Reduction::Min && getKind() != Reduction::Max)
    return emitOpError("expects 'min' or 'max'");
  return success();
}

//===----------------------------------------------------------------------===//
// Built-ins
//===----------------------------------------------------------------------===//

static LogicalResult verifyFormat(Operation *op, StringRef format) {
  size_t holes = format.count("{}");
  if (holes != op->getNumOperands())
    return op->emitOpError() << "has " << op->getNumOperands() << " values for "
                             << holes << " '{}'";
  return success();
}

LogicalResult PrintOp::verify() { return verifyFormat(*this, getFormat()); }
LogicalResult WarnOp::verify() { return verifyFormat(*this, getFormat()); }
LogicalResult ErrorOp::verify() { return verifyFormat(*this, getFormat()); }

LogicalResult AssertOp::canonicalize(AssertOp op, PatternRewriter &rewriter) {
  if (!matchPattern(op.getCondition(), m_One()))
    return failure();
  rewriter.eraseOp(op);
  return success();
}

LogicalResult ForeignOp::verify() {
  if (llvm::any_of(getResultTypes(), llvm::IsaPred<StringType>))
    return emitOpError("cannot give a string");
  return success();
}

LogicalResult AbsorbOp::verify() {
  return getTerms().empty() ? emitOpError("needs a term")
                            : LogicalResult::success();
}
