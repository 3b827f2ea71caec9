//===- Entry.cpp - What must hold before a worklist takes over ------------===//

#include "Entry.h"

#include "Symbols.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using RealPredicate = arith::CmpFPredicate;

/// The last op before `op` that may write one of `properties`, as long as that
/// surely runs before `op` does; or null.
static Operation *findLastWriter(Operation *op, ValueRange properties) {
  while (true) {
    for (; !op->getPrevNode(); op = op->getParentOp())
      if (!isa<scf::IfOp>(op->getParentOp()))
        return nullptr;
    op = op->getPrevNode();
    Footprint footprint(op);
    if (llvm::any_of(properties,
                     [&](Value v) { return footprint.mayWrite(v); }))
      return op;
  }
}

using ValueTest = function_ref<bool(Value, Attribute)>;

/// `test` gets a value, and its constant or null.
static bool passes(Value value, ValueTest test) {
  if (auto select = value.getDefiningOp<arith::SelectOp>())
    return passes(select.getTrueValue(), test) &&
           passes(select.getFalseValue(), test);
  Attribute constant;
  return test(value,
              matchPattern(value, m_Constant(&constant)) ? constant : nullptr);
}

/// Whether all that `property` may hold before `op` passes a test.
static bool holdsOnly(Value property, Operation *op, ValueTest test) {
  while ((op = findLastWriter(op, property))) {
    if (auto copy = Assignment::match(op); copy && copy->source) {
      property = copy->source;
      continue;
    }
    Type type = getValueType(property.getType());
    if (isa<PropertyOp>(op))
      return type.isIntOrFloat() &&
             test(nullptr, Builder(op).getZeroAttr(type));
    for (Operation *inner : collect<Operation *>(op)) {
      Footprint own;
      own.addOwn(inner);
      auto store = dyn_cast<StoreOp>(inner);
      if (own.mayWrite(property) && !(store && passes(store.getValue(), test)))
        return false;
    }
    if (auto loop = dyn_cast<ParallelLoop>(op);
        loop && overwrites(loop, property))
      return true;
  }
  return false;
}

static bool isCopy(Value first, Value second, Operation *op) {
  Operation *writer = findLastWriter(op, {first, second});
  auto copy = writer ? Assignment::match(writer) : std::nullopt;
  return copy &&
         (std::pair(copy->target, copy->source) == std::pair(first, second) ||
          std::pair(copy->source, copy->target) == std::pair(first, second));
}

static Value materialize(Writer &b, Attribute constant) {
  return b.make<arith::ConstantOp>(cast<TypedAttr>(constant));
}

static Value isNoBetter(Writer &b, Reduction kind, Value other, Value value) {
  return b.make<arith::OrIOp>(b.isIdentical(other, value),
                              b.improves(kind, other, value));
}

static Value compareReal(Writer &b, RealPredicate predicate, Value value,
                         double bound) {
  return b.make<arith::CmpFOp>(
      predicate, value, materialize(b, b.getFloatAttr(value.getType(), bound)));
}

static Value isOrdinary(Writer &b, Value real) {
  Value normal = b.make<arith::AddFOp>(real, b.number(real.getType(), 0));
  return b.make<arith::AndIOp>(
      b.make<arith::CmpFOp>(RealPredicate::ORD, real, real),
      b.isIdentical(real, normal));
}

/// Values may take up half of their type, and the terms on a path the rest.
static int64_t getHalfRange(Type integer) {
  return llvm::maxIntN(integer.getIntOrFloatBitWidth()) / 2;
}

Value graph::isInRange(Writer &b, Value operand, const Offers &offers) {
  if (offers.range == Offers::Range::Small) {
    Value nodes = b.make<NumNodesOp>(getGraphOfNodeLoop(offers.spread));
    Value most = b.make<arith::DivUIOp>(b.i64(getHalfRange(operand.getType())),
                                        b.plus(nodes, 1));
    if (operand.getType() != most.getType())
      most = b.make<arith::TruncIOp>(operand.getType(), most);
    return b.compare(Writer::Predicate::ule, operand, most);
  }
  if (offers.range == Offers::Range::NonNegative)
    return operand.getType().isFloat()
               ? compareReal(b, RealPredicate::OGE, operand, 0)
               : b.compare(Writer::Predicate::sge, operand, 0);
  if (offers.range == Offers::Range::Positive)
    return b.make<arith::AndIOp>(
        compareReal(b, RealPredicate::OGT, operand, 0),
        compareReal(b, RealPredicate::OLT, operand, INFINITY));
  return b.make<arith::AndIOp>(
      ::isOrdinary(b, operand),
      b.make<arith::AndIOp>(compareReal(b, RealPredicate::OGE, operand, 0),
                            compareReal(b, RealPredicate::OLE, operand, 1)));
}

SmallVector<NodeTest> graph::findEntryTests(Relaxation &r) {
  Offers &o = r.offers;
  Reduction kind = o.kind;
  Value values = r.values;
  // A test that comes before the first round runs before the invariant is due.
  bool testsFirst = o.spread->getBlock() == o.rounds.getAfterBody();
  bool writesFirst =
      testsFirst && llvm::any_of(*o.rounds.getBeforeBody(), [](Operation &op) {
        return containsOp<UpdateOpInterface, SwapOp>(&op);
      });
  Operation *start =
      writesFirst ? o.rounds.getConditionOp() : o.rounds.getOperation();
  SmallVector<NodeTest> tests;
  auto require = [&](bool isKnown, Value property, auto test) {
    if (!isKnown)
      tests.push_back([=](Writer &b, Value node) -> Value {
        return test(b, b.load(property, node), b.load(values, node));
      });
  };
  auto allValues = [&](ValueTest test) {
    return holdsOnly(values, start, test);
  };

  Type type = getValueType(values.getType());
  if (type.isFloat())
    require(
        allValues([](Value value, Attribute constant) {
          return constant
                     ? isOrdinary(constant)
                     : isa_and_nonnull<arith::SIToFPOp>(value.getDefiningOp());
        }),
        values, [](Writer &b, Value x, Value) { return ::isOrdinary(b, x); });
  if (o.avoidsNil)
    require(allValues([](Value value, Attribute) {
              return value && !mayBeNil(value);
            }),
            values, [](Writer &b, Value x, Value) { return b.isNotNil(x); });
  if (o.range == Offers::Range::Fractions)
    require(false, values, [](Writer &b, Value x, Value) -> Value {
      return b.make<arith::AndIOp>(
          compareReal(b, RealPredicate::OGE, x, 0),
          compareReal(b, RealPredicate::OLT, x, INFINITY));
    });
  if (o.range == Offers::Range::Small) {
    bool absorbs = llvm::all_of(
        o.sites, [&](const Site &site) { return o.keepsWorst(site); });
    int64_t half = getHalfRange(type);
    require(allValues([&](Value, Attribute constant) {
              auto number = dyn_cast_if_present<IntegerAttr>(constant);
              return number &&
                     ((absorbs && isWorst(number, o)) ||
                      (-half <= number.getInt() && number.getInt() <= half));
            }),
            values, [=](Writer &b, Value x, Value) -> Value {
              using enum Writer::Predicate;
              Value fits = b.make<arith::AndIOp>(b.compare(sge, x, -half),
                                                 b.compare(sle, x, half));
              return absorbs
                         ? b.make<arith::OrIOp>(
                               fits, b.compare(eq, x, b.identity(kind, type)))
                         : fits;
            });
  }
  for (Attribute limit : r.limits)
    require(false, values, [=](Writer &b, Value x, Value) {
      return isNoBetter(b, kind, materialize(b, limit),
                        isElement(x.getType()) ? b.make<PositionOp>(x) : x);
    });

  for (const auto &[property, holding] : r.invariant) {
    Attribute wanted = holding.constant;
    if (property == values)
      continue;
    if (holding.kind == Holding::Constant)
      require(holdsOnly(property, start,
                        [&](Value, Attribute held) { return held == wanted; }),
              property, [=](Writer &b, Value held, Value) {
                return b.isIdentical(held, materialize(b, wanted));
              });
    else if (holding.kind == Holding::TheValue)
      require(isCopy(property, values, start), property,
              [](Writer &b, Value held, Value x) {
                return b.isIdentical(held, x);
              });
    else if (holding.kind == Holding::NoBetter)
      require(isCopy(property, values, start) ||
                  holdsOnly(property, start,
                            [&](Value, Attribute held) {
                              return held && isWorst(held, o);
                            }),
              property, [=](Writer &b, Value held, Value x) {
                return isNoBetter(b, kind, held, x);
              });
  }
  return tests;
}
