//===- LoopOps.cpp - Loops and traversals ---------------------------------===//

#include "Loops.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Arguments = SmallVectorImpl<OpAsmParser::Argument>;

Value gm::graph::getRangeOfItem(Value item) {
  auto argument = dyn_cast<BlockArgument>(item);
  if (!argument || argument.getArgNumber() != 0)
    return nullptr;
  Operation *loop = argument.getOwner()->getParentOp();
  return isa_and_nonnull<ParallelLoop, ForOp>(loop) ? loop->getOperand(0)
                                                    : nullptr;
}

//===----------------------------------------------------------------------===//
// What all loops share
//===----------------------------------------------------------------------===//

void graph::buildLoop(OperationState &state, Value range, ValueRange inits,
                      TypeRange argumentTypes) {
  state.addOperands(range);
  state.addOperands(inits);
  state.addTypes(inits.getTypes());
  Block &body = state.addRegion()->emplaceBlock();
  body.addArgument(getKeyType(range.getType()), state.location);
  for (Type type : argumentTypes)
    body.addArgument(type, state.location);
}

/// `%item in %range : <type>`
static ParseResult parseHead(OpAsmParser &parser, OperationState &state,
                             Arguments &arguments) {
  OpAsmParser::UnresolvedOperand range;
  RangeType type;
  if (parser.parseArgument(arguments.emplace_back()) ||
      parser.parseKeyword("in") || parser.parseOperand(range) ||
      parser.parseColon() || parser.parseCustomTypeWithFallback(type))
    return failure();
  arguments.back().type = type.getItem();
  return parser.resolveOperand(range, type, state.operands);
}

template <typename Loop>
static void printHead(OpAsmPrinter &printer, Loop loop) {
  printer << ' ' << loop.getItem() << " in " << loop.getRange() << " : ";
  printer.printStrippedAttrOrType(cast<RangeType>(loop.getRange().getType()));
}

/// An optional `keyword(%argument = ..., ...)`, and then the body.
static ParseResult parseTail(OpAsmParser &parser, OperationState &state,
                             Arguments &arguments, StringRef keyword,
                             function_ref<ParseResult(Type &)> parseInit) {
  auto parseOne = [&] {
    return failure(parser.parseArgument(arguments.emplace_back()) ||
                   parser.parseEqual() || parseInit(arguments.back().type));
  };
  if (succeeded(parser.parseOptionalKeyword(keyword)) &&
      parser.parseCommaSeparatedList(AsmParser::Delimiter::Paren, parseOne))
    return failure();
  return failure(parser.parseOptionalAttrDictWithKeyword(state.attributes) ||
                 parser.parseRegion(*state.addRegion(), arguments) ||
                 parser.parseOptionalAttrDict(state.attributes));
}

void graph::addRangeEffects(Value range, Effects &effects) {
  Operation *source = range.getDefiningOp();
  if (!source)
    return;
  for (OpOperand &operand : source->getOpOperands()) {
    Type type = operand.get().getType();
    if (isCollection(type) || isa<PropertyType>(type))
      effects.emplace_back(MemoryEffects::Read::get(), &operand);
    addStopAtNil(effects, operand.get());
    if (source->hasTrait<ConsumedRange>())
      effects.emplace_back(MemoryEffects::Write::get(), &operand);
  }
}

template <typename Loop>
static LogicalResult verifyLoop(Loop loop) {
  if (loop.getBody()->getNumArguments() == 0 ||
      loop.getItem().getType() != getKeyType(loop.getRange().getType()))
    return loop.emitOpError("must take an item of its range first");
  if (loop->getOperands().drop_front().getTypes() != loop->getResultTypes())
    return loop.emitOpError("must have one result for each initial value");
  return success();
}

//===----------------------------------------------------------------------===//
// Parallel loops
//===----------------------------------------------------------------------===//

static ArrayRef<Type> typesOf(Value accumulator) {
  return cast<AccumulatorType>(accumulator.getType()).getTypes();
}

unsigned graph::getNumValuesOf(BlockArgument accumulator) {
  return typesOf(accumulator).size();
}

unsigned graph::getFirstValueOf(BlockArgument accumulator) {
  unsigned first = 0;
  for (unsigned i = 1; i < accumulator.getArgNumber(); ++i)
    first += getNumValuesOf(accumulator.getOwner()->getArgument(i));
  return first;
}

ParseResult graph::parseParallelLoop(OpAsmParser &parser,
                                     OperationState &state) {
  // kind(%a, %b : type, type)
  auto parseInit = [&](Type &type) -> ParseResult {
    SMLoc loc = parser.getCurrentLocation();
    StringRef keyword;
    SmallVector<OpAsmParser::UnresolvedOperand> inits;
    SmallVector<Type> types;
    if (parser.parseKeyword(&keyword) || parser.parseLParen() ||
        parser.parseOperandList(inits) || parser.parseColonTypeList(types) ||
        parser.parseRParen() ||
        parser.resolveOperands(inits, types, loc, state.operands))
      return failure();
    std::optional<Reduction> kind = symbolizeReduction(keyword);
    if (!kind)
      return parser.emitError(loc, "unknown reduction '") << keyword << "'";
    state.addTypes(types);
    type = parser.getChecked<AccumulatorType>(loc, parser.getContext(), *kind,
                                              ArrayRef(types));
    return success(type != nullptr);
  };
  SmallVector<OpAsmParser::Argument> arguments;
  return failure(parseHead(parser, state, arguments) ||
                 parseTail(parser, state, arguments, "reduce", parseInit));
}

void graph::printParallelLoop(OpAsmPrinter &printer, ParallelLoop loop) {
  printHead(printer, loop);
  if (!loop.getAccumulators().empty()) {
    printer << " reduce(";
    llvm::interleaveComma(
        loop.getAccumulators(), printer, [&](BlockArgument acc) {
          OperandRange inits = loop->getOperands().slice(
              1 + getFirstValueOf(acc), getNumValuesOf(acc));
          printer << acc << " = "
                  << stringifyReduction(
                         cast<AccumulatorType>(acc.getType()).getKind())
                  << '(' << inits << " : " << inits.getTypes() << ')';
        });
    printer << ')';
  }
  // What says how the loop runs comes first, and its source name last.
  NamedAttrList inherent;
  loop->getName().populateInherentAttrs(loop, inherent);
  printer.printOptionalAttrDictWithKeyword(
      inherent.getDictionary(loop.getContext()).getValue());
  printer << ' ';
  printer.printRegion(loop->getRegion(0), /*printEntryBlockArgs=*/false);
  printer.printOptionalAttrDict(
      loop->getDiscardableAttrDictionary().getValue());
}

LogicalResult graph::verifyParallelLoop(ParallelLoop loop) {
  if (failed(verifyLoop(loop)))
    return failure();
  SmallVector<Type> types;
  for (BlockArgument accumulator : loop.getAccumulators()) {
    if (!isa<AccumulatorType>(accumulator.getType()))
      return loop.emitOpError("must take only accumulators after the item");
    llvm::append_range(types, typesOf(accumulator));
    if (!llvm::all_of(accumulator.getUsers(),
                      llvm::IsaPred<AccumulateOp, CurrentOp>))
      return loop.emitOpError("has an accumulator that escapes");
  }
  if (TypeRange(types) != loop->getResultTypes())
    return loop.emitOpError("has accumulators that do not match its results");
  return success();
}

/// Drops accumulators that nothing feeds, or whose result nobody sees.
LogicalResult ForeachOp::canonicalize(ForeachOp loop,
                                      PatternRewriter &rewriter) {
  auto isDead = [&](BlockArgument accumulator) {
    return accumulator.use_empty() ||
           (loop.getResultsOf(accumulator).use_empty() &&
            llvm::all_of(accumulator.getUsers(), llvm::IsaPred<AccumulateOp>));
  };
  if (llvm::none_of(loop.getAccumulators(), isDead))
    return failure();

  SmallVector<Type> types;
  SmallVector<Value> inits;
  SmallVector<bool> dead;
  for (BlockArgument accumulator : loop.getAccumulators()) {
    if (dead.emplace_back(isDead(accumulator)))
      continue;
    types.push_back(accumulator.getType());
    llvm::append_range(inits, loop.getInitsOf(accumulator));
  }
  auto kept =
      ForeachOp::create(rewriter, loop.getLoc(), loop.getRange(), types, inits);
  kept->setAttrs(loop->getAttrDictionary());
  SmallVector<Value> arguments{kept.getItem()}, results;
  BlockArgument *next = kept.getAccumulators().begin();
  for (auto [accumulator, drop] : llvm::zip(loop.getAccumulators(), dead)) {
    if (drop) {
      for (Operation *user : llvm::to_vector(accumulator.getUsers()))
        rewriter.eraseOp(user);
      arguments.push_back(accumulator);
      llvm::append_range(results, loop.getInitsOf(accumulator));
    } else {
      arguments.push_back(*next);
      llvm::append_range(results, kept.getResultsOf(*next++));
    }
  }
  rewriter.mergeBlocks(loop.getBody(), kept.getBody(), arguments);
  rewriter.replaceOp(loop, results);
  return success();
}

LogicalResult CurrentOp::verify() {
  if (getAccumulator().getType().getKind() != Reduction::Any)
    return emitOpError("can only read an accumulator of kind 'any'");
  return success();
}

//===----------------------------------------------------------------------===//
// graph.for
//===----------------------------------------------------------------------===//

void ForOp::build(OpBuilder &builder, OperationState &state, Value range,
                  ValueRange inits, bool reversed) {
  buildLoop(state, range, inits, inits.getTypes());
  if (reversed)
    state.getOrAddProperties<Properties>().reversed = builder.getUnitAttr();
}

ParseResult ForOp::parse(OpAsmParser &parser, OperationState &state) {
  auto parseInit = [&](Type &type) -> ParseResult {
    OpAsmParser::UnresolvedOperand init;
    if (parser.parseOperand(init) || parser.parseColonType(type))
      return failure();
    state.addTypes(type);
    return parser.resolveOperand(init, type, state.operands);
  };
  SmallVector<OpAsmParser::Argument> arguments;
  if (parseHead(parser, state, arguments))
    return failure();
  if (succeeded(parser.parseOptionalKeyword("reversed")))
    state.getOrAddProperties<Properties>().reversed =
        parser.getBuilder().getUnitAttr();
  if (parseTail(parser, state, arguments, "carry", parseInit))
    return failure();
  ensureTerminator(*state.regions.front(), parser.getBuilder(), state.location);
  return success();
}

void ForOp::print(OpAsmPrinter &printer) {
  printHead(printer, *this);
  if (getReversed())
    printer << " reversed";
  if (!getInitArgs().empty()) {
    printer << " carry(";
    llvm::interleaveComma(
        llvm::zip(getRegionIterArgs(), getInitArgs()), printer, [&](auto pair) {
          auto [argument, init] = pair;
          printer << argument << " = " << init << " : " << init.getType();
        });
    printer << ')';
  }
  printer << ' ';
  printer.printRegion(getRegion(), /*printEntryBlockArgs=*/false,
                      /*printBlockTerminators=*/!getInitArgs().empty());
  printer.printOptionalAttrDict((*this)->getAttrs(), {getReversedAttrName()});
}

LogicalResult ForOp::verifyRegions() { return verifyLoop(*this); }

void ForOp::getEffects(Effects &effects) {
  addRangeEffects(getRange(), effects);
}

SmallVector<Region *> ForOp::getLoopRegions() { return {&getRegion()}; }

std::optional<SmallVector<Value>> ForOp::getLoopInductionVars() {
  return SmallVector<Value>{getItem()};
}

MutableArrayRef<OpOperand> ForOp::getInitsMutable() {
  return getInitArgsMutable();
}

Block::BlockArgListType ForOp::getRegionIterArgs() {
  Block::BlockArgListType arguments = getBody()->getArguments();
  return arguments.empty() ? arguments : arguments.drop_front();
}

std::optional<MutableArrayRef<OpOperand>> ForOp::getYieldedValuesMutable() {
  return getBody()->getTerminator()->getOpOperands();
}

std::optional<ResultRange> ForOp::getLoopResults() { return getResults(); }

OperandRange ForOp::getEntrySuccessorOperands(RegionSuccessor) {
  return getInitArgs();
}

void ForOp::getSuccessorRegions(RegionBranchPoint,
                                SmallVectorImpl<RegionSuccessor> &regions) {
  regions.emplace_back(&getRegion(), getRegionIterArgs());
  regions.emplace_back(getOperation(), getResults());
}

//===----------------------------------------------------------------------===//
// Searches
//===----------------------------------------------------------------------===//

template <typename Traversal>
static LogicalResult verifyTraversal(Traversal op, Type visited) {
  TypeRange carried = op.getResultTypes();
  if (TypeRange(op.getInits()) != carried)
    return op.emitOpError("must have one result for each initial value");
  auto verifyRegion = [&](Region &region, StringRef name, Type first,
                          TypeRange yielded) -> LogicalResult {
    if (region.empty())
      return success();
    SmallVector<Type> expected{first};
    llvm::append_range(expected, carried);
    if (TypeRange(region.getArguments()) != TypeRange(expected))
      return op.emitOpError()
             << "expects '" << name << "' to take " << expected;
    auto yield = dyn_cast<YieldOp>(region.front().back());
    if (!yield || TypeRange(yield.getValues()) != yielded)
      return op.emitOpError()
             << "expects '" << name << "' to yield (" << yielded << ")";
    return success();
  };
  Type flag = IntegerType::get(op.getContext(), 1);
  return success(
      succeeded(verifyRegion(op.getNavigator(), "navigator",
                             op.getRoot().getType(), ArrayRef(flag))) &&
      succeeded(verifyRegion(op.getForward(), "forward", visited, carried)) &&
      succeeded(verifyRegion(op.getBackward(), "backward", visited, carried)));
}

LogicalResult BfsOp::verifyRegions() {
  return verifyTraversal(*this, RangeType::get(getRoot().getType()));
}

LogicalResult DfsOp::verifyRegions() {
  if (getBoth())
    return emitOpError("cannot go both ways");
  return verifyTraversal(*this, getRoot().getType());
}
