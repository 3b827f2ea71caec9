//===- Vectorizer.cpp - One copy of a visit for many searches -------------===//

#include "Vectorizer.h"

#include "mlir/Dialect/Vector/IR/VectorOps.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool fitsLanes(TypeRange types) {
  return llvm::all_of(types, [](Type type) { return type.isIntOrFloat(); });
}

static bool isDivision(Operation *op) {
  return isa<arith::DivSIOp, arith::RemSIOp>(op);
}

//===----------------------------------------------------------------------===//
// The analysis
//===----------------------------------------------------------------------===//

Verdict Vectorizer::analyze(Operation *op) {
  auto isVarying = [&](Value value) { return varying.contains(value); };
  if (op->getNumResults() != 0 && llvm::all_of(op->getResults(), isVarying))
    return std::nullopt;
  Footprint footprint(op);
  bool isLevel = llvm::any_of(getInputs(op), [](Value input) {
    return isa<RangeType>(input.getType()) &&
           (isa<BlockArgument>(input) ||
            isa<UpEdgesOp, DownEdgesOp>(input.getDefiningOp()));
  });
  if (!isLevel && llvm::none_of(getInputs(op), isVarying) &&
      !footprint.isObservable() &&
      llvm::all_of(footprint.writes,
                   [&](Value each) { return isDefinedInside(each, op); }))
    return std::nullopt;
  if (isa<UpEdgesOp, DownEdgesOp>(op))
    return std::nullopt;
  changing.insert(op);
  if (Verdict verdict = analyzeOwn(op))
    return verdict;
  for (Region &region : op->getRegions())
    for (Block &block : region) {
      varying.insert_range(block.getArguments().drop_front(
          block.getNumArguments() == 0 ? 0 : 1));
      for (Operation &inner : block.without_terminator())
        if (Verdict verdict = analyze(&inner))
          return verdict;
    }
  varying.insert_range(op->getResults());
  return std::nullopt;
}

Verdict Vectorizer::analyzeOwn(Operation *op) {
  for (Value operand : op->getOperands())
    if (varying.contains(operand) && !isa<BfsOp>(op) &&
        !operand.getType().isIntOrFloat() &&
        !isa<PropertyType, AccumulatorType>(operand.getType()))
      return Obstacle{op, "this takes a node that differs between them"};
  if (!fitsLanes(op->getResultTypes()))
    return Obstacle{op, "this gives each search a value that is no number"};
  bool isKnown = TypeSwitch<Operation *, bool>(op)
                     .Case<scf::IfOp, ForeachOp, ForOp, BfsOp, LoadOp, AssertOp,
                           AccumulateOp>([](auto) { return true; })
                     .Case<StoreOp, ReduceOp, UpdateOp>([&](auto update) {
                       return op->getNumOperands() == 3 &&
                              !varying.contains(op->getOperand(1)) &&
                              fitsLanes(update.getValue().getType());
                     })
                     .Default([](Operation *other) {
                       return other->getNumRegions() == 0 &&
                              other->getNumResults() == 1 &&
                              (isPure(other) || isDivision(other));
                     });
  if (!isKnown)
    return Obstacle{op, "this has to run for each of them"};
  return std::nullopt;
}

//===----------------------------------------------------------------------===//
// Vectors and masks
//===----------------------------------------------------------------------===//

Value Vectorizer::widen(Writer &b, Value original) {
  Value value = mapping.lookupOrDefault(original);
  if (varying.contains(original))
    return value;
  return b.make<vector::BroadcastOp>(typeOf(value.getType()), value);
}

Values Vectorizer::pack(Writer &b, ValueRange lanes) {
  Values vectors;
  for (; !lanes.empty(); lanes = lanes.drop_front(width))
    vectors.push_back(b.make<vector::FromElementsOp>(typeOf(lanes[0].getType()),
                                                     lanes.take_front(width)));
  return vectors;
}

Values Vectorizer::unpack(Writer &b, ValueRange vectors) {
  Values lanes;
  for (Value vector : vectors)
    for (int64_t lane = 0; lane < width; ++lane)
      lanes.push_back(b.make<vector::ExtractOp>(vector, lane));
  return lanes;
}

// Without mask registers, LLVM would cast bits to lanes one by one.
Value Vectorizer::toMask(Writer &b, Value word) {
  VectorType type = typeOf(b.getI64Type());
  SmallVector<int64_t> bits;
  for (int64_t lane = 0; lane < width; ++lane)
    bits.push_back(static_cast<int64_t>(uint64_t{1} << lane));
  Value own = b.make<arith::ConstantOp>(DenseIntElementsAttr::get(type, bits));
  Value all = b.make<vector::BroadcastOp>(type, word);
  Value mask =
      b.compare(Writer::Predicate::eq, b.make<arith::AndIOp>(all, own), own);
  words[mask] = word;
  return mask;
}

Value Vectorizer::toWord(Writer &b, Value mask) {
  if (Value known = words.lookup(mask))
    return known;
  Type bits = b.getIntegerType(width);
  Value word = b.make<vector::ExtractOp>(
      b.make<vector::BitCastOp>(VectorType::get(1, bits), mask), 0);
  return bits.isInteger(64) ? word
                            : b.make<arith::ExtUIOp>(b.getI64Type(), word);
}

/// `mask && flags`. Outside the mask, the flags may be poison.
static Value within(Writer &b, Value mask, Value flags) {
  return b.make<arith::SelectOp>(mask, flags, b.number(mask.getType(), 0));
}

static Value without(Writer &b, Value mask, Value flags) {
  return b.make<arith::XOrIOp>(mask, within(b, mask, flags));
}

/// What `code` gives in the lanes of the mask, and `otherwise` in the rest.
Values Vectorizer::runMasked(Writer &b, Value mask, ValueRange otherwise,
                             function_ref<Values()> code) {
  return b.ifElse(
      b.compare(Writer::Predicate::ne, toWord(b, mask), 0),
      [&] {
        Values results = code();
        for (auto [result, other] : llvm::zip_equal(results, otherwise))
          result = b.make<arith::SelectOp>(mask, result, other);
        return results;
      },
      [&] { return Values(otherwise); });
}

//===----------------------------------------------------------------------===//
// Ops
//===----------------------------------------------------------------------===//

Values Vectorizer::emit(Writer &b, Block &block, Value mask) {
  for (Operation &op : block.without_terminator())
    emit(b, &op, mask);
  if (block.empty() || !block.back().hasTrait<OpTrait::IsTerminator>())
    return {};
  return llvm::map_to_vector(block.back().getOperands(),
                             [&](Value value) { return widen(b, value); });
}

Values Vectorizer::emitBranch(Writer &b, scf::IfOp branch, Value mask) {
  Value flags = widen(b, branch.getCondition());
  Values results = llvm::map_to_vector(branch.getResultTypes(), [&](Type type) {
    return b.number(typeOf(type), 0);
  });
  for (Region &region : branch->getRegions()) {
    if (region.empty())
      continue;
    Value taking = region.getRegionNumber() == 0 ? within(b, mask, flags)
                                                 : without(b, mask, flags);
    results = runMasked(b, taking, results,
                        [&] { return emit(b, region.front(), taking); });
  }
  return results;
}

/// The mask of one iteration of the copy of `loop`.
Value Vectorizer::narrow(Writer &b, Operation *loop, Value item, Value mask) {
  mapping.map(loop->getRegion(0).getArgument(0), item);
  Value lanes = lanesOf(loop->getOperand(0), item);
  return lanes ? toMask(b, b.make<arith::AndIOp>(toWord(b, mask),
                                                 toWord(b, lanes)))
               : mask;
}

Values Vectorizer::emitParallel(Writer &b, ForeachOp loop, Value mask) {
  SmallVector<Type> types;
  Values inits;
  // Ranks and threads combine only scalars.
  auto staysWhole = [&](Value accumulator) {
    auto type = cast<AccumulatorType>(accumulator.getType());
    return getOutermostForeach(loop) && type.getTypes().size() == 1 &&
           isVector(typeOf(type.getTypes()[0])) &&
           type.getKind() != Reduction::Any && type.getKind() != Reduction::Sum;
  };
  for (BlockArgument each : loop.getAccumulators()) {
    Values vectors = llvm::map_to_vector(
        loop.getInitsOf(each), [&](Value init) { return widen(b, init); });
    if (staysWhole(each)) {
      Type type = vectors[0].getType();
      types.push_back(b.getType<AccumulatorType>(kindOf(each), ArrayRef(type)));
      inits.push_back(vectors[0]);
      continue;
    }
    types.append(width, each.getType());
    for (int64_t lane = 0; lane < width; ++lane)
      for (Value vector : vectors)
        inits.push_back(b.make<vector::ExtractOp>(vector, lane));
  }
  auto copy =
      b.make<ForeachOp>(mapping.lookupOrDefault(loop.getRange()), types, inits);
  Values results;
  auto left = copy.getAccumulators();
  for (BlockArgument each : loop.getAccumulators()) {
    auto own = left.take_front(staysWhole(each) ? 1 : width);
    left = left.drop_front(own.size());
    accumulators[each] = Values(own);
    for (unsigned i = 0; i < getNumValuesOf(each); ++i) {
      Values lanes = llvm::map_to_vector(own, [&](BlockArgument one) -> Value {
        return copy.getResultsOf(one)[i];
      });
      results.push_back(staysWhole(each) ? lanes[0] : pack(b, lanes)[0]);
    }
  }
  OpBuilder::InsertionGuard guard(b);
  b.setInsertionPointToStart(copy.getBody());
  Value lanes = narrow(b, loop, copy.getItem(), mask);
  runMasked(b, lanes, {}, [&] { return emit(b, *loop.getBody(), lanes); });
  return results;
}

Values Vectorizer::emitSequential(Writer &b, ForOp loop, Value mask) {
  Values inits = llvm::map_to_vector(
      loop.getInitArgs(), [&](Value init) { return widen(b, init); });
  auto copy = b.make<ForOp>(mapping.lookupOrDefault(loop.getRange()),
                            unpack(b, inits), loop.getReversed());
  b.setInsertionPointToStart(copy.getBody());
  Values carried = pack(b, copy.getRegionIterArgs());
  mapping.map(loop.getRegionIterArgs(), carried);
  Value lanes = narrow(b, loop, copy.getItem(), mask);
  carried = runMasked(b, lanes, carried,
                      [&] { return emit(b, *loop.getBody(), lanes); });
  b.make<YieldOp>(unpack(b, carried));
  b.setInsertionPointAfter(copy);
  return pack(b, copy.getResults());
}

void Vectorizer::emitAccumulate(Writer &b, AccumulateOp op, Value mask) {
  Values vectors = llvm::map_to_vector(
      op.getValues(), [&](Value value) { return widen(b, value); });
  const Values &into = accumulators.at(op.getAccumulator());
  Type type = vectors[0].getType();
  if (getValueType(into[0].getType()) == type) {
    Value neutral = b.identity(kindOf(into[0]), type);
    b.make<AccumulateOp>(
        into[0], Value(b.make<arith::SelectOp>(mask, vectors[0], neutral)));
    return;
  }
  for (int64_t lane = 0; lane < width; ++lane)
    b.ifThen(b.make<vector::ExtractOp>(mask, lane), [&] {
      b.make<AccumulateOp>(
          into[lane], llvm::map_to_vector(vectors, [&](Value vector) -> Value {
            return b.make<vector::ExtractOp>(vector, lane);
          }));
    });
}

void Vectorizer::update(Writer &b, Reduction kind, Value property, Value node,
                        Value vector, Value mask) {
  Value old = b.load(property, node);
  b.make<StoreOp>(
      property, node,
      b.make<arith::SelectOp>(mask, b.combine(kind, old, vector), old));
}

/// For a property or a map. One that the searches share gets the reduction of
/// the lanes.
void Vectorizer::emitUpdate(Writer &b, Operation *op, Reduction kind,
                            Value mask) {
  Value handle = op->getOperand(0), vector = widen(b, op->getOperand(2));
  if (varying.contains(handle))
    return update(b, kind, mapping.lookup(handle),
                  mapping.lookup(op->getOperand(1)), vector, mask);
  Values lanes =
      unpack(b, Value(b.make<arith::SelectOp>(
                    mask, vector, b.identity(kind, vector.getType()))));
  Value total = b.identity(kind, lanes[0].getType());
  for (Value lane : lanes)
    total = b.combine(kind, total, lane);
  b.clone(*op, mapping)->setOperand(2, total);
}

Values Vectorizer::emitArithmetic(Writer &b, Operation *op, Value mask) {
  Values vectors = llvm::map_to_vector(
      op->getOperands(), [&](Value operand) { return widen(b, operand); });
  if (isDivision(op))
    vectors[1] = b.make<arith::SelectOp>(mask, vectors[1],
                                         b.number(vectors[1].getType(), 1));
  auto copyWith = [&](ValueRange operands, Type type) {
    Operation *copy = b.insert(op->clone());
    copy->setOperands(operands);
    copy->getResult(0).setType(type);
    return copy->getResult(0);
  };
  Type type = op->getResult(0).getType();
  if (op->hasTrait<OpTrait::Vectorizable>())
    return {copyWith(vectors, typeOf(type))};
  Values lanes;
  for (int64_t lane = 0; lane < width; ++lane)
    lanes.push_back(copyWith(
        llvm::map_to_vector(vectors,
                            [&](Value vector) -> Value {
                              return b.make<vector::ExtractOp>(vector, lane);
                            }),
        type));
  return pack(b, lanes);
}

void Vectorizer::emit(Writer &b, Operation *op, Value mask) {
  if (!changing.contains(op)) {
    if (isa<UpEdgesOp, DownEdgesOp>(op)) {
      auto search = op->getParentOfType<BfsOp>();
      Direction down = search.getDirection();
      mapping.map(op->getResult(0),
                  b.make<IncidentOp>(isa<UpEdgesOp>(op) ? opposite(down) : down,
                                     search.getGraph(),
                                     mapping.lookup(op->getOperand(1))));
    } else if (op->getNumResults() == 0 ||
               !varying.contains(op->getResult(0))) {
      b.clone(*op, mapping);
    }
    return;
  }
  Location outer = b.getLoc();
  b.setLoc(op->getLoc());
  Values results;
  TypeSwitch<Operation *>(op)
      .Case([&](scf::IfOp it) { results = emitBranch(b, it, mask); })
      .Case([&](ForeachOp it) { results = emitParallel(b, it, mask); })
      .Case([&](ForOp it) { results = emitSequential(b, it, mask); })
      .Case([&](AccumulateOp it) { emitAccumulate(b, it, mask); })
      .Case<StoreOp, ReduceOp, UpdateOp>(
          [&](auto it) { emitUpdate(b, it, it.getKind(), mask); })
      .Case([&](LoadOp it) {
        results = {b.load(mapping.lookup(it.getProperty()),
                          mapping.lookup(it.getKey()))};
      })
      .Case([&](AssertOp it) {
        Value failing = without(b, mask, widen(b, it.getCondition()));
        b.make<AssertOp>(
            b.compare(Writer::Predicate::eq, toWord(b, failing), 0),
            it.getMessage());
      })
      .Default([&](Operation *) { results = emitArithmetic(b, op, mask); });
  mapping.map(op->getResults(), results);
  b.setLoc(outer);
}
