//===- EmitVector.cpp - Vectors as loops over their lanes -----------------===//
//
// An assignment of any vector expression is one loop, with no vector in
// between. Its scalars and keys are evaluated first. A lane then depends only
// on the same lane of the operands, so the target may be among them.
//
//===----------------------------------------------------------------------===//

#include "Emit/Emitter.h"

#include "gm/Runtime/ABI.h"
#include "gm/Support/Writer.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "llvm/Support/SaveAndRestore.h"

namespace gm::greenmarl {

Value Emitter::lengthOf(const Symbol *vectors) {
  Value handle = values.at(vectors);
  if (vectors->type->is(Type::Property))
    return make<graph::LanesOp>(handle);
  return make<memref::DimOp>(handle, 0);
}

Value Emitter::checkLength(Value length) {
  make<graph::AssertOp>(make<arith::CmpIOp>(arith::CmpIPredicate::ule, length,
                                            makeLong(GM_MOST_LANES)),
                        "the length of a vector must be from 0 to " +
                            std::to_string(GM_MOST_LANES));
  return make<arith::IndexCastOp>(builder.getIndexType(), length);
}

Value Emitter::requireSameLength(Value a, Value b) {
  if (a && b)
    make<graph::AssertOp>(compare(Operator::Equal, a, b),
                          "two vectors differ in length");
  return a ? a : b;
}

void Emitter::forEachLane(Value length, llvm::function_ref<void(Value)> body) {
  Value zero = makeInteger(length.getType(), 0);
  auto loop = make<scf::ForOp>(zero, length, makeInteger(length.getType(), 1));
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(loop.getBody());
  body(loop.getInductionVar());
}

Value Emitter::makeVectors(const Type *type, Value length) {
  if (type->is(Type::Property))
    return make<graph::VectorsOp>(lower(type), getGraph(type->key), length);
  Value vector =
      make<memref::AllocOp>(llvm::cast<mlir::MemRefType>(lower(type)), length);
  forEachLane(length, [&](Value lane) {
    make<memref::StoreOp>(makeDefault(type->key), vector, lane);
  });
  return vector;
}

Value Emitter::emitLane(const Expr &index, Value length) {
  Value lane =
      make<arith::IndexCastOp>(length.getType(), emit(index.operands[1]));
  make<graph::AssertOp>(
      make<arith::CmpIOp>(arith::CmpIPredicate::ult, lane, length),
      "the index is outside the vector");
  return lane;
}

Value Emitter::combineLanes(const Expr &expr, Value left, Value right) {
  bool isReal = left.getType().isFloat();
  if (expr.op == Operator::Divide)
    return isReal ? make<arith::DivFOp>(left, right)
                  : emitDivision(expr, left, right);
  if (expr.op == Operator::Multiply)
    return isReal ? Value(make<arith::MulFOp>(left, right))
                  : make<arith::MulIOp>(left, right);
  if (!isReal)
    return emitSum(expr.op, {left, false}, {right, false}, /*saturates=*/false);
  return expr.op == Operator::Add ? Value(make<arith::AddFOp>(left, right))
                                  : make<arith::SubFOp>(left, right);
}

Emitter::Lanes Emitter::emitLanes(const Expr *expr) {
  llvm::SaveAndRestore here(location, locate(expr->loc));
  if (!expr->type->is(Type::Vector))
    return {nullptr, [value = emit(expr)](Value) { return value; }};
  if (expr->is(Expr::Member)) {
    Value key = emit(expr->operands[0]), property = values.at(expr->symbol);
    return {lengthOf(expr->symbol), [=, this](Value lane) -> Value {
              return make<graph::LoadLaneOp>(property, key, lane);
            }};
  }
  if (expr->is(Expr::Variable) || expr->is(Expr::Sequence)) {
    Value vector = emit(expr);
    return {make<memref::DimOp>(vector, 0), [=, this](Value lane) -> Value {
              return make<memref::LoadOp>(vector, lane);
            }};
  }
  Lanes left = emitLanes(expr->operands[0]);
  if (expr->is(Expr::Binary)) {
    Lanes right = emitLanes(expr->operands[1]);
    return {requireSameLength(left.length, right.length),
            [=, this](Value lane) {
              Value first = left.at(lane);
              return combineLanes(*expr, first, right.at(lane));
            }};
  }
  return {left.length, [=, this](Value lane) {
            if (expr->is(Expr::Unary))
              return applyUnary(expr->op, {left.at(lane), false});
            return convert(left.at(lane), lower(expr->type->key),
                           /*keepsInfinity=*/false);
          }};
}

Value Emitter::emitInnerProduct(const Expr &expr) {
  Lanes left = emitLanes(expr.operands[0]), right = emitLanes(expr.operands[1]);
  Value length = requireSameLength(left.length, right.length);
  Value zero = makeInteger(length.getType(), 0),
        one = makeInteger(length.getType(), 1);
  auto loop = make<scf::ForOp>(zero, length, one, makeDefault(expr.type));
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(loop.getBody());
  Value sum = loop.getRegionIterArg(0), first = left.at(loop.getInductionVar());
  Value term = combineLanes(expr, first, right.at(loop.getInductionVar()));
  make<scf::YieldOp>(
      expr.type->isReal()
          ? Value(make<arith::AddFOp>(sum, term, arith::FastMathFlags::reassoc))
          : make<arith::AddIOp>(sum, term));
  return loop.getResult(0);
}

void Emitter::updateVector(const Expr *target, Update update,
                           const Lanes &value) {
  const Expr *vector = isLane(target) ? target->operands[0] : target;
  const Symbol *symbol = vector->symbol;
  Value key = vector->is(Expr::Member) ? emit(vector->operands[0]) : nullptr;
  Value handle = values.at(symbol);
  graph::Reduction kind = lower(update, symbol);
  auto updateLane = [&](Value lane) {
    Value number = value.at(lane);
    if (number.getType().isFloat() && graph::isSelecting(kind))
      number = make<arith::AddFOp>(number, makeDefault(vector->type->key));
    if (key) {
      make<graph::UpdateLaneOp>(kind, handle, key, lane, number);
    } else if (Value map = sharedVectors.lookup(symbol)) {
      make<graph::UpdateOp>(
          kind, map, make<arith::IndexCastOp>(builder.getI64Type(), lane),
          number);
    } else {
      if (update != Update::Store)
        number = Writer(location, builder)
                     .combine(kind, make<memref::LoadOp>(handle, lane), number);
      make<memref::StoreOp>(number, handle, lane);
    }
  };
  if (isLane(target))
    updateLane(emitLane(*target, lengthOf(symbol)));
  else
    forEachLane(requireSameLength(lengthOf(symbol), value.length), updateLane);
}

Value Emitter::copyVector(const Expr *expr) {
  Lanes lanes = emitLanes(expr);
  Value copy = makeVectors(expr->type, lanes.length);
  forEachLane(lanes.length, [&](Value lane) {
    make<memref::StoreOp>(lanes.at(lane), copy, lane);
  });
  return copy;
}

/// Ranks and threads can reduce into a map, and not into plain memory.
void Emitter::withSharedVectors(const LoopStmt &loop, Action emitInside) {
  auto toKey = [&](Value lane) {
    return make<arith::IndexCastOp>(builder.getI64Type(), lane);
  };
  for (const Symbol *symbol : loop.sharedVectors) {
    Value map = sharedVectors[symbol] = make<graph::CollectionOp>(
        graph::MapType::get(builder.getI64Type(), lower(symbol->type->key)));
    setName(map.getDefiningOp(), symbol->name);
    forEachLane(lengthOf(symbol), [&](Value lane) {
      Value number = make<memref::LoadOp>(values.at(symbol), lane);
      make<graph::UpdateOp>(graph::Reduction::Any, map, toKey(lane), number);
    });
  }
  emitInside();
  for (const Symbol *symbol : loop.sharedVectors) {
    forEachLane(lengthOf(symbol), [&](Value lane) {
      make<memref::StoreOp>(
          make<graph::GetOp>(sharedVectors.at(symbol), toKey(lane)),
          values.at(symbol), lane);
    });
    sharedVectors.erase(symbol);
  }
}

} // namespace gm::greenmarl
