//===- Writer.cpp - Short forms for the IR that passes write --------------===//

#include "gm/Support/Writer.h"

#include "mlir/IR/TypeUtilities.h"

using namespace mlir;
using namespace gm;
using graph::Reduction;

Writer Writer::after(Operation *op) {
  Writer b(op);
  b.setInsertionPointAfter(op);
  return b;
}

Writer Writer::afterValue(Value value) {
  Writer b(value.getLoc(), OpBuilder(value.getContext()));
  b.setInsertionPointAfterValue(value);
  return b;
}

/// The constant `scalar`, in each lane if `type` is a vector.
static Value splat(Writer &b, Type type, TypedAttr scalar) {
  if (auto vector = dyn_cast<VectorType>(type))
    scalar = DenseElementsAttr::get(vector, scalar);
  return b.make<arith::ConstantOp>(scalar);
}

static bool isReal(Type type) { return getElementTypeOrSelf(type).isFloat(); }

Value Writer::number(Type type, int64_t value) {
  Type lane = getElementTypeOrSelf(type);
  if (lane.isFloat())
    return splat(*this, type, getFloatAttr(lane, static_cast<double>(value)));
  return splat(*this, type, getIntegerAttr(lane, value));
}

Value Writer::defaultValue(Type type) {
  if (graph::isElement(type))
    return make<graph::NilOp>(type);
  if (isa<graph::StringType>(type))
    return make<graph::StringOp>("");
  return number(type, 0);
}

static Value positionOf(Writer &b, Value value) {
  if (graph::isElement(value.getType()))
    return b.make<graph::PositionOp>(value);
  return value;
}

Value Writer::compare(Predicate predicate, Value lhs, Value rhs) {
  lhs = positionOf(*this, lhs);
  return make<arith::CmpIOp>(predicate, lhs, positionOf(*this, rhs));
}

Value Writer::compare(Predicate predicate, Value lhs, int64_t rhs) {
  lhs = positionOf(*this, lhs);
  return compare(predicate, lhs, number(lhs.getType(), rhs));
}

Value Writer::isIdentical(Value lhs, Value rhs) {
  if (isa<graph::StringType>(lhs.getType()))
    return make<graph::MatchOp>(graph::StringRelation::Equal, lhs, rhs);
  if (auto real = dyn_cast<FloatType>(lhs.getType())) {
    lhs = make<arith::BitcastOp>(getIntegerType(real.getWidth()), lhs);
    rhs = make<arith::BitcastOp>(lhs.getType(), rhs);
  }
  return compare(Predicate::eq, lhs, rhs);
}

void Writer::assertNotNil(Value element, StringRef message) {
  make<graph::AssertOp>(isNotNil(element), message);
}

Value Writer::negate(Value flag) {
  return make<arith::XOrIOp>(flag, boolean(true));
}

Value Writer::plus(Value value, int64_t amount) {
  return make<arith::AddIOp>(value, number(value.getType(), amount));
}

Value Writer::identity(Reduction kind, Type type) {
  Type lane = getElementTypeOrSelf(type);
  // Adding 0.0 would turn -0.0 into 0.0.
  if (kind == Reduction::Add && lane.isFloat())
    return splat(*this, type, getFloatAttr(lane, -0.0));
  if (kind != Reduction::Min && kind != Reduction::Max)
    return number(type, kind == Reduction::Mul || kind == Reduction::And);
  bool negative = kind == Reduction::Max;
  if (auto real = dyn_cast<FloatType>(lane))
    return splat(*this, type,
                 getFloatAttr(lane, APFloat::getInf(real.getFloatSemantics(),
                                                    negative)));
  unsigned width = lane.getIntOrFloatBitWidth();
  return number(type, negative ? llvm::minIntN(width) : llvm::maxIntN(width));
}

Value Writer::improves(Reduction kind, Value current, Value value) {
  // `and` and `or` are the minimum and the maximum of false < true.
  if (kind == Reduction::Max || kind == Reduction::Or)
    std::swap(current, value);
  if (isReal(value.getType()))
    return make<arith::CmpFOp>(arith::CmpFPredicate::OLT, value, current);
  bool isFlag = value.getType().isInteger(1);
  return compare(isFlag ? Predicate::ult : Predicate::slt, value, current);
}

Value Writer::combine(Reduction kind, Value current, Value value) {
  if (kind == Reduction::Any)
    return value;
  if (kind == Reduction::Or)
    return make<arith::OrIOp>(current, value);
  if (kind == Reduction::And)
    return make<arith::AndIOp>(current, value);
  if (graph::isSelecting(kind))
    return make<arith::SelectOp>(improves(kind, current, value), value,
                                 current);
  bool add = kind == Reduction::Add;
  if (!isReal(value.getType()))
    return add ? Value(make<arith::AddIOp>(current, value))
               : make<arith::MulIOp>(current, value);
  return add ? Value(make<arith::AddFOp>(current, value))
             : make<arith::MulFOp>(current, value);
}

Value Writer::farEnd(graph::Direction direction, Value graph, Value edge) {
  if (direction == graph::Direction::Out)
    return make<graph::TargetOp>(graph, edge);
  return make<graph::SourceOp>(graph, edge);
}

Value Writer::allOf(Type element, Value graph) {
  if (isa<graph::NodeType>(element))
    return make<graph::NodesOp>(graph);
  return make<graph::EdgesOp>(graph);
}

void Writer::ifThen(Value condition, function_ref<void()> then,
                    function_ref<void()> otherwise) {
  auto op = make<scf::IfOp>(condition, /*withElseRegion=*/bool(otherwise));
  InsertionGuard guard(*this);
  setInsertionPoint(op.thenYield());
  then();
  if (otherwise) {
    setInsertionPoint(op.elseYield());
    otherwise();
  }
}

Values Writer::ifElse(Value condition, function_ref<Values()> then,
                      function_ref<Values()> otherwise) {
  // The result types are known only once a branch is built. It is built inside
  // a placeholder, so that the ops in it have their ancestors meanwhile. A
  // rewriter must not hear of that, since it would keep a pointer to it.
  Listener *listener = getListener();
  setListener(nullptr);
  auto holder = make<scf::IfOp>(TypeRange(), condition, /*addThenBlock=*/true,
                                /*addElseBlock=*/true);
  setListener(listener);
  setInsertionPointToStart(holder.thenBlock());
  auto yield = make<scf::YieldOp>(then());
  setInsertionPointToStart(holder.elseBlock());
  make<scf::YieldOp>(otherwise());
  setInsertionPointAfter(holder);
  if (yield.getNumOperands() == 0)
    return {};
  auto op = make<scf::IfOp>(yield.getOperandTypes(), condition,
                            /*addThenBlock=*/false, /*addElseBlock=*/false);
  op.getThenRegion().takeBody(holder.getThenRegion());
  op.getElseRegion().takeBody(holder.getElseRegion());
  holder.erase();
  return op.getResults();
}

Value Writer::andThen(Value condition, function_ref<Value()> then) {
  return ifElse(
      condition, [&] { return Values{then()}; },
      [&] { return Values{boolean(false)}; })[0];
}

void Writer::count(Value first, Value end, function_ref<void(Value)> body) {
  auto loop = make<scf::ForOp>(first, end, number(first.getType(), 1));
  InsertionGuard guard(*this);
  setInsertionPointToStart(loop.getBody());
  body(loop.getInductionVar());
}

Values Writer::whileLoop(ValueRange inits,
                         function_ref<Value(ValueRange)> condition,
                         function_ref<Values(ValueRange)> body) {
  auto loop = make<scf::WhileOp>(inits.getTypes(), inits);
  InsertionGuard guard(*this);
  SmallVector<Location> locs(inits.size(), getLoc());
  Block *before = createBlock(&loop.getBefore(), {}, inits.getTypes(), locs);
  make<scf::ConditionOp>(condition(before->getArguments()),
                         before->getArguments());
  Block *after = createBlock(&loop.getAfter(), {}, inits.getTypes(), locs);
  make<scf::YieldOp>(body(after->getArguments()));
  return loop.getResults();
}

graph::ForeachOp Writer::forEach(Value range, function_ref<void(Value)> body) {
  auto loop = make<graph::ForeachOp>(range);
  InsertionGuard guard(*this);
  setInsertionPointToStart(loop.getBody());
  body(loop.getItem());
  return loop;
}

Value Writer::reduceEach(Value range, Reduction kind, Value init,
                         function_ref<void(Value, Value)> body) {
  Type valueType = init.getType();
  Type type = getType<graph::AccumulatorType>(kind, ArrayRef(valueType));
  auto loop = make<graph::ForeachOp>(range, type, init);
  InsertionGuard guard(*this);
  setInsertionPointToStart(loop.getBody());
  body(loop.getItem(), loop.getAccumulators().front());
  return loop.getResult(0);
}

Value Writer::isNonEmpty(Value range) {
  return reduceEach(
      range, Reduction::Or, boolean(false),
      [&](Value, Value any) { make<graph::AccumulateOp>(any, boolean(true)); });
}

Values Writer::splice(Block &block, ValueRange arguments) {
  for (auto [from, to] : llvm::zip_equal(block.getArguments(), arguments))
    from.replaceAllUsesWith(to);
  Values yielded;
  if (!block.empty() && block.back().hasTrait<OpTrait::IsTerminator>()) {
    yielded = block.back().getOperands();
    block.back().erase();
  }
  getInsertionBlock()->getOperations().splice(getInsertionPoint(),
                                              block.getOperations());
  return yielded;
}
