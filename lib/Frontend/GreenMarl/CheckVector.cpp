//===- CheckVector.cpp - Operators on vectors -----------------------------===//
//
// A number beside a vector stands for a vector of that number. As in PGX, the
// product of two vectors is their inner product.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Checker.h"

using namespace llvm;

namespace gm::greenmarl {

Expr *Checker::checkLane(Expr *expr) {
  Expr *&lane = expr->operands[1];
  if (!lane->type->isInteger())
    lane = convert(lane, types.get(Type::Long), "the index of a vector");
  expr->type = expr->operands[0]->type->key;
  return expr;
}

Expr *Checker::checkVectorOperation(Expr *expr) {
  const Type *left = expr->operands[0]->type, *right = expr->operands[1]->type;
  auto numberOf = [](const Type *type) {
    return type->is(Type::Vector) ? type->key : type;
  };
  const Type *number = getCommonType(numberOf(left), numberOf(right));
  if (expr->op < Operator::Add || expr->op > Operator::Divide || !number ||
      !number->isNumber()) {
    auto [first, second] = contrast(left, right);
    return fail(expr, quote(expr->name.text) + " does not apply to " + first +
                          " and " + second);
  }
  const Type *vector = types.get(Type{Type::Vector, nullptr, number});
  for (Expr *&operand : expr->operands)
    operand = makeConversion(operand, vector);
  bool isInner = expr->op == Operator::Multiply && left->kind == right->kind;
  expr->type = isInner ? number : vector;
  return expr;
}

Expr *Checker::sumVectors(Expr *reduction, Expr *value) {
  if (reduction->keyword != Keyword::Sum)
    return fail(reduction, quote(reduction->name.text) + " does not apply to " +
                               quote(value->type->str()));
  auto *loop = cast<LoopStmt>(reduction->stmt);
  Symbol *total = makeTemporary(reduction->loc, value->type);
  auto *declare = cast<DeclareStmt>(program.makeDeclare(total));
  declare->asLongAs = findLengthOf(value);
  loop->body = program.makeAssign(total, Update::Add, value);
  reduction->kind = Expr::Sequence;
  reduction->stmt = program.makeBlock(reduction->loc, {declare, loop});
  reduction->operands = {program.makeVariable(reduction->loc, total)};
  reduction->type = value->type;
  return reduction;
}

} // namespace gm::greenmarl
