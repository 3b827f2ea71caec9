//===- EmitExpr.cpp - Operators and conversions ---------------------------===//
//
// Nothing here is undefined: integers wrap but where Infinities.h says, a real
// saturates when it becomes an integer, and a division by zero stops the run.
//
//===----------------------------------------------------------------------===//

#include "Emit/Emitter.h"

#include "mlir/Dialect/Arith/Utils/Utils.h"
#include "mlir/Dialect/Math/IR/Math.h"
#include "llvm/Support/SaveAndRestore.h"

namespace gm::greenmarl {

/// Whether evaluating an expression needlessly can neither fail nor cost much.
static bool isHarmless(const Expr *expr, unsigned depth = 0) {
  if (expr->isLiteral() || expr->is(Expr::Variable))
    return true;
  if (expr->is(Expr::Member)) {
    const Expr *key = expr->operands[0];
    const LoopStmt *loop =
        key->is(Expr::Variable) ? key->symbol->loop : nullptr;
    return loop && loop->range == Range::Nodes && loop->runsInParallel;
  }
  if (!expr->operands.empty() && expr->operands[0]->type->is(Type::Vector))
    return false;
  bool mayFail = expr->type->isInteger() && (expr->op == Operator::Divide ||
                                             expr->op == Operator::Remainder);
  return expr->kind >= Expr::Unary && expr->kind <= Expr::Convert && !mayFail &&
         depth < 4 &&
         llvm::all_of(
             expr->operands,
             [&](const Expr *operand) {
               return isHarmless(operand, depth + 1);
             });
}

Value Emitter::emit(const Expr *expr) {
  llvm::SaveAndRestore here(location, locate(expr->loc));
  ArrayRef<Expr *> operands = expr->operands;
  if (expr->type->is(Type::Vector) && !expr->is(Expr::Variable) &&
      !expr->is(Expr::Sequence))
    return copyVector(expr);
  switch (expr->kind) {
  case Expr::Integer:
    return makeInteger(lower(expr->type), expr->integer);
  case Expr::Real:
    return make<arith::ConstantOp>(
        builder.getFloatAttr(lower(expr->type), expr->real));
  case Expr::String:
    return make<graph::StringOp>(expr->text);
  case Expr::Infinity:
    return makeInfinity(lower(expr->type), expr->integer < 0);
  case Expr::Nil:
  case Expr::Dropped:
    return makeDefault(expr->type);
  case Expr::Variable:
    return expr->type->is(Type::Property) ? readWhole(expr->symbol)
                                          : readVariable(expr->symbol);
  case Expr::Member: {
    Value key = emit(operands[0]);
    if (expr->type->isScalar())
      return load(expr->symbol, key);
    return make<graph::ElementOp>(values.at(expr->symbol), key);
  }
  case Expr::Index: {
    if (isLane(expr)) {
      Lanes vector = emitLanes(operands[0]);
      return vector.at(emitLane(*expr, vector.length));
    }
    Value map = emit(operands[0]);
    return make<graph::GetOp>(map, emit(operands[1]));
  }
  case Expr::Unary:
    return applyUnary(expr->op, asTerm(operands[0], emit(operands[0])));
  case Expr::Binary:
    return operands[0]->type->is(Type::Vector) ? emitInnerProduct(*expr)
                                               : emitBinary(*expr);
  case Expr::Conditional: {
    Value condition = emit(operands[0]);
    if (!isHarmless(operands[1]) || !isHarmless(operands[2]))
      return choose(
          condition, lower(expr->type), [&] { return emit(operands[1]); },
          [&] { return emit(operands[2]); });
    Value then = emit(operands[1]);
    return select(condition, then, emit(operands[2]));
  }
  case Expr::Convert:
    return emitConversion(*expr);
  case Expr::Method:
    return emitBuiltin(*expr);
  case Expr::Call:
    return emitCall(*expr);
  case Expr::Sequence:
    emit(expr->stmt);
    return emit(operands[0]);
  case Expr::Foreign: {
    SmallVector<Value> inputs;
    for (const Expr *operand : operands)
      inputs.push_back(emit(operand));
    return make<graph::ForeignOp>(lower(expr->type),
                                  "gm_result_0 = (" + expr->text + "\n);",
                                  inputs)
        .getResult(0);
  }
  case Expr::Reduction:
    break;
  }
  llvm_unreachable("the checker turns a reduction into a loop");
}

Value Emitter::select(Value condition, Value then, Value otherwise) {
  return make<arith::SelectOp>(condition, then, otherwise);
}

Value Emitter::choose(Value condition, mlir::Type type,
                      llvm::function_ref<Value()> then,
                      llvm::function_ref<Value()> otherwise) {
  auto branch = make<scf::IfOp>(type, condition, /*withElseRegion=*/true);
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(branch.thenBlock());
  make<scf::YieldOp>(then());
  builder.setInsertionPointToStart(branch.elseBlock());
  make<scf::YieldOp>(otherwise());
  return branch.getResult(0);
}

//===----------------------------------------------------------------------===//
// Operators
//===----------------------------------------------------------------------===//

Value Emitter::negate(Term term) {
  Value zero = makeInteger(term.value.getType(), 0);
  return emitSum(Operator::Subtract, {zero, false}, term, /*saturates=*/false);
}

Value Emitter::emitSum(Operator op, Term left, Term right, bool saturates) {
  bool adds = op == Operator::Add;
  if (saturates)
    return make<graph::SaturatingAddOp>(left.value,
                                        adds ? right.value : negate(right));
  Value sum = adds ? Value(make<arith::AddIOp>(left.value, right.value))
                   : make<arith::SubIOp>(left.value, right.value);
  SmallVector<Value> terms;
  if (left.mayBeInfinite)
    terms.push_back(left.value);
  // The complement of either infinity is the other.
  if (right.mayBeInfinite)
    terms.push_back(adds ? right.value
                         : make<arith::XOrIOp>(right.value,
                                               makeInteger(sum.getType(), -1)));
  return terms.empty() ? sum : make<graph::AbsorbOp>(sum, terms);
}

Value Emitter::applyUnary(Operator op, Term term) {
  Value operand = term.value;
  bool isReal = operand.getType().isFloat();
  if (op == Operator::Not)
    return make<arith::XOrIOp>(operand, makeInteger(operand.getType(), 1));
  if (op == Operator::Abs && isReal)
    return make<mlir::math::AbsFOp>(operand);
  if (isReal)
    return make<arith::NegFOp>(operand);
  Value negated = negate(term);
  return op == Operator::Abs ? make<arith::MaxSIOp>(operand, negated) : negated;
}

Value Emitter::compare(Operator op, Value left, Value right) {
  using F = arith::CmpFPredicate;
  using I = arith::CmpIPredicate;
  static constexpr F kReal[] = {F::OLT, F::OLE, F::OGT, F::OGE, F::OEQ, F::UNE};
  static constexpr I kSigned[] = {I::slt, I::sle, I::sgt, I::sge, I::eq, I::ne};
  static constexpr I kBool[] = {I::ult, I::ule, I::ugt, I::uge, I::eq, I::ne};
  int index = static_cast<int>(op) - static_cast<int>(Operator::Less);
  mlir::Type type = left.getType();
  if (type.isFloat())
    return make<arith::CmpFOp>(kReal[index], left, right);

  if (llvm::isa<graph::StringType>(type)) {
    if (op == Operator::Greater || op == Operator::LessEqual)
      std::swap(left, right);
    Value holds = make<graph::MatchOp>(op >= Operator::Equal
                                           ? graph::StringRelation::Equal
                                           : graph::StringRelation::Less,
                                       left, right);
    if (op == Operator::Less || op == Operator::Greater ||
        op == Operator::Equal)
      return holds;
    return make<arith::XOrIOp>(holds, makeInteger(holds.getType(), 1));
  }
  if (graph::isElement(type)) {
    left = make<graph::PositionOp>(left);
    right = make<graph::PositionOp>(right);
  }
  return make<arith::CmpIOp>((type.isInteger(1) ? kBool : kSigned)[index], left,
                             right);
}

Value Emitter::emitDivision(const Expr &expr, Value left, Value right) {
  auto divide = [&](Value divisor) -> Value {
    if (expr.op == Operator::Divide)
      return make<arith::DivSIOp>(left, divisor);
    return make<arith::RemSIOp>(left, divisor);
  };
  if (expr.operands[1]->is(Expr::Integer) && expr.operands[1]->integer > 0)
    return divide(right);

  // The processor traps on 0, and on -1 under the least integer.
  mlir::Type type = left.getType();
  Value zero = makeInteger(type, 0), one = makeInteger(type, 1);
  make<graph::AssertOp>(compare(Operator::NotEqual, right, zero),
                        "integer division by zero");
  Value isSafe = make<arith::CmpIOp>(arith::CmpIPredicate::ugt,
                                     make<arith::AddIOp>(right, one), one);
  Value result = divide(select(isSafe, right, one));
  if (expr.op == Operator::Remainder)
    return result;
  return select(isSafe, result, make<arith::SubIOp>(zero, left));
}

Value Emitter::emitBinary(const Expr &expr) {
  Operator op = expr.op;
  Value left = emit(expr.operands[0]);
  auto emitRight = [&] { return emit(expr.operands[1]); };
  if ((op == Operator::And || op == Operator::Or) &&
      expr.type->is(Type::Bool) && !isHarmless(expr.operands[1])) {
    mlir::Type type = left.getType();
    auto decided = [&] { return makeInteger(type, op == Operator::Or); };
    return op == Operator::And ? choose(left, type, emitRight, decided)
                               : choose(left, type, decided, emitRight);
  }

  Value right = emitRight();
  bool isReal = expr.type->isReal();
  switch (op) {
  case Operator::And:
    return make<arith::AndIOp>(left, right);
  case Operator::Or:
    return make<arith::OrIOp>(left, right);
  case Operator::Xor:
    return make<arith::XOrIOp>(left, right);
  case Operator::ShiftLeft:
    return make<arith::ShLIOp>(left, make<arith::AndIOp>(right, makeLong(63)));
  case Operator::ShiftRight:
    return make<arith::ShRSIOp>(left, make<arith::AndIOp>(right, makeLong(63)));
  case Operator::Add:
  case Operator::Subtract:
    if (!isReal)
      return emitSum(op, asTerm(expr.operands[0], left),
                     asTerm(expr.operands[1], right),
                     infinities.extendsPath(&expr));
    return op == Operator::Add ? Value(make<arith::AddFOp>(left, right))
                               : Value(make<arith::SubFOp>(left, right));
  case Operator::Multiply:
    return isReal ? Value(make<arith::MulFOp>(left, right))
                  : Value(make<arith::MulIOp>(left, right));
  case Operator::Remainder:
    return isReal ? Value(make<arith::RemFOp>(left, right))
                  : emitDivision(expr, left, right);
  case Operator::Divide:
    return isReal ? Value(make<arith::DivFOp>(left, right))
                  : emitDivision(expr, left, right);
  default:
    return compare(op, left, right);
  }
}

//===----------------------------------------------------------------------===//
// Conversions
//===----------------------------------------------------------------------===//

Value Emitter::emitConversion(const Expr &expr) {
  const Expr *operand = expr.operands[0];
  mlir::Type to = lower(expr.type);
  if (Value count = emitWideCount(*operand))
    return convert(count, to, /*keepsInfinity=*/false);
  Value value = emit(operand);
  if (operand->type->isElement())
    return make<graph::PositionOp>(value);
  if (!expr.type->isElement())
    return convert(value, to,
                   expr.keepsInfinity || infinities.mayBeInfinite(operand));
  // The least or the greatest of no nodes is NIL.
  Value nil = makeLong(-1);
  Value isNone =
      compare(Operator::Equal, value, makeInfinity(nil.getType(), false));
  return make<graph::AtOp>(
      to, select(isNone, nil, make<arith::MaxSIOp>(value, nil)));
}

Value Emitter::convert(Value value, mlir::Type to, bool keepsInfinity) {
  mlir::Type from = value.getType();
  if (from == to)
    return value;
  Value result = mlir::convertScalarToDtype(builder, location, value, to,
                                            /*isUnsignedCast=*/false);
  bool saturates = from.isFloat() && to.isInteger();
  if (!saturates && !(keepsInfinity && from.isInteger()))
    return result;

  for (bool isNegative : {false, true}) {
    Value isInfinite;
    if (saturates) {
      double limit =
          std::ldexp(isNegative ? -1 : 1, to.getIntOrFloatBitWidth() - 1);
      isInfinite = compare(
          isNegative ? Operator::LessEqual : Operator::GreaterEqual, value,
          make<arith::ConstantOp>(builder.getFloatAttr(from, limit)));
    } else {
      isInfinite =
          compare(Operator::Equal, value, makeInfinity(from, isNegative));
    }
    result = select(isInfinite, makeInfinity(to, isNegative), result);
  }
  if (!saturates)
    return result;
  Value isNumber = compare(Operator::Equal, value, value);
  return select(isNumber, result, makeInteger(to, 0));
}

} // namespace gm::greenmarl
