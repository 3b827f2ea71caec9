//===- CheckExpr.cpp - Variables, elements and operators ------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

static bool hasInvalidOperand(const Expr *expr) {
  return any_of(expr->operands, [](const Expr *operand) {
    return operand->type->is(Type::Invalid);
  });
}

Expr *Checker::invalid(Expr *expr) {
  expr->type = types.get(Type::Invalid);
  return expr;
}

Expr *Checker::fail(Expr *expr, const Twine &text) {
  diags.error(expr->loc, text);
  return invalid(expr);
}

Expr *Checker::checkExpr(Expr *expr, const Type *hint) {
  auto typed = [&](Type::Kind kind) {
    expr->type = types.get(kind);
    return expr;
  };
  switch (expr->kind) {
  case Expr::Real:
    return typed(Type::Double);
  case Expr::String:
    return typed(Type::String);
  case Expr::Infinity:
    return typed(Type::Infinity);
  case Expr::Nil:
    return typed(Type::Nil);
  case Expr::Variable:
    // In a group assignment the group stands for each of its members.
    if (group && (expr->name.text == "_" ||
                  (group->source->is(Expr::Variable) &&
                   expr->name.text == group->source->name.text)))
      return program.makeVariable(expr->loc, group->iterator);
    return checkHandle(expr);
  case Expr::Member:
    expr->operands[0] = checkExpr(expr->operands[0]);
    return checkMember(expr);
  case Expr::Index:
    return checkIndex(expr);
  case Expr::Unary:
    return checkUnary(expr);
  case Expr::Binary:
    return checkBinary(expr);
  case Expr::Conditional:
    return checkConditional(expr, hint);
  case Expr::Convert:
    return checkCast(expr);
  case Expr::Method:
    return checkMethod(expr);
  case Expr::Call:
    return checkCall(expr);
  case Expr::Reduction:
    return checkReduction(expr, hint);
  case Expr::Foreign:
    return checkForeign(expr, nullptr);
  case Expr::Integer:
  case Expr::Dropped:
  case Expr::Sequence:
    return expr;
  }
  llvm_unreachable("unknown expression");
}

Expr *Checker::checkHandle(Expr *expr, bool prefersProperty) {
  StringRef name = expr->name.text;
  if (!expr->is(Expr::Variable) || (group && name == "_"))
    return checkExpr(expr);
  expr->symbol = lookup(name, prefersProperty);
  if (!expr->symbol)
    expr->symbol = lookup(name, !prefersProperty);
  if (!expr->symbol)
    return fail(expr, "unknown name " + quote(name) +
                          suggestName(name, prefersProperty));
  expr->type = expr->symbol->type;
  return expr;
}

Expr *Checker::checkCondition(Expr *expr, const Twine &what) {
  return expr ? convert(checkExpr(expr), types.get(Type::Bool), what) : nullptr;
}

/// The operand is already checked.
Expr *Checker::checkMember(Expr *expr) {
  StringRef name = expr->name.text;
  const Type *owner = expr->operands[0]->type;
  expr->symbol = lookup(name, /*isProperty=*/true);
  if (!expr->symbol) {
    if (!findBuiltins(owner->kind, name).empty())
      return fail(expr, quote(name) + " is a method; write '" + name + "()'");
    return fail(expr,
                "unknown property " + quote(name) + suggestName(name, true));
  }
  const Type *property = expr->symbol->type;
  if (owner->is(Type::Invalid) || property->is(Type::Invalid))
    return invalid(expr);
  if (owner->is(Type::Graph) || owner->isCollection())
    return fail(expr, "a property of a whole graph or collection can only be "
                      "read in a group assignment to the same one");
  if (owner != property->key) {
    auto [found, wanted] = contrast(owner, property->key);
    fail(expr,
         quote(name) + " is a property of " + wanted + ", not of " + found);
    diags.note(expr->symbol->loc, "it is declared here");
    return expr;
  }
  expr->type = property->value;
  return expr;
}

Expr *Checker::checkIndex(Expr *expr) {
  Expr *map = expr->operands[0] = checkHandle(expr->operands[0]);
  Expr *&key = expr->operands[1];
  key = checkExpr(key);
  StringRef name = map->name.text;
  if (map->type->is(Type::Invalid))
    return invalid(expr);
  if (map->type->is(Type::Vector))
    return checkLane(expr);
  if (map->type->is(Type::Property))
    return fail(expr, quote(name) + " is a property; write 'n." + name + "'");
  if (!map->type->is(Type::Map))
    return fail(expr,
                quote(name) + " is not a map, but " + quote(map->type->str()));
  key = convert(key, map->type->key, "the key of " + quote(name));
  expr->type = map->type->value;
  return expr;
}

static std::string describeInfinity(const Expr *expr) {
  return quote(expr->name.text) + " is undefined on 'INF', which can only be "
                                  "added, assigned and compared";
}

Expr *Checker::checkUnary(Expr *expr) {
  Expr *&operand = expr->operands[0];
  if (expr->op == Operator::Not) {
    operand = checkCondition(operand, "the operand of '!'");
    expr->type = types.get(Type::Bool);
    return expr;
  }
  operand = checkExpr(operand);
  if (operand->is(Expr::Infinity)) {
    operand->integer = expr->op == Operator::Abs ? 1 : -operand->integer;
    return operand;
  }
  if (operand->type->is(Type::Infinity))
    return fail(expr, describeInfinity(expr));
  operand = settle(operand);
  expr->type = operand->type;
  if (!expr->type->isNumber() && !expr->type->is(Type::Vector) &&
      !hasInvalidOperand(expr))
    return fail(expr, quote(expr->name.text) + " needs a number, but has " +
                          quote(operand->type->str()));
  return expr;
}

Expr *Checker::checkBinary(Expr *expr) {
  Operator op = expr->op;
  std::string spelling = quote(expr->name.text);
  if (op == Operator::And || op == Operator::Or) {
    for (Expr *&operand : expr->operands)
      operand = checkCondition(operand, "an operand of " + spelling);
    expr->type = types.get(Type::Bool);
    return expr;
  }

  for (Expr *&operand : expr->operands) {
    operand = checkExpr(operand);
    if (operand->type->is(Type::Void))
      operand = settle(operand);
    if (operand->type->is(Type::Foreign) && op == Operator::Remainder)
      operand = makeConversion(operand, types.get(Type::Long));
  }
  if (hasInvalidOperand(expr))
    return invalid(expr);
  const Type *left = expr->operands[0]->type, *right = expr->operands[1]->type;
  if (left->is(Type::Vector) || right->is(Type::Vector))
    return checkVectorOperation(expr);
  if (!isComparison(op) && op != Operator::Add && op != Operator::Subtract &&
      (left->is(Type::Infinity) || right->is(Type::Infinity)))
    return fail(expr, describeInfinity(expr));

  const Type *common = getCommonType(left, right);
  if (common && canConvert(common, types.get(Type::Double)) && common->isOpen())
    common = types.get(Type::Double);
  bool applies = common && (isComparison(op)            ? common->isScalar()
                            : op == Operator::Remainder ? common->isInteger()
                                                        : common->isNumber());
  if (!applies) {
    auto [first, second] = contrast(left, right);
    return fail(expr,
                spelling + " does not apply to " + first + " and " + second);
  }
  for (Expr *&operand : expr->operands)
    operand = makeConversion(operand, common);
  expr->type = isComparison(op) ? types.get(Type::Bool) : common;
  return expr;
}

Expr *Checker::checkConditional(Expr *expr, const Type *hint) {
  expr->operands[0] = checkCondition(expr->operands[0], "the condition");
  for (Expr *&branch : drop_begin(expr->operands))
    branch = checkExpr(branch, hint);
  if (hasInvalidOperand(expr))
    return invalid(expr);
  const Type *then = expr->operands[1]->type;
  const Type *otherwise = expr->operands[2]->type;
  expr->type = getCommonType(then, otherwise);
  if (!expr->type || (!expr->type->isScalar() && !expr->type->isOpen())) {
    auto [first, second] = contrast(then, otherwise);
    return fail(expr, "'?' cannot choose between " + first + " and " + second);
  }
  for (Expr *&branch : drop_begin(expr->operands))
    branch = makeConversion(branch, expr->type);
  return expr;
}

Expr *Checker::checkCast(Expr *expr) {
  if (!Type{expr->written->kind}.isScalar())
    return fail(expr, "only a scalar type can be cast to");
  const Type *to = resolveType(*expr->written);
  Expr *operand = checkExpr(expr->operands[0], to);
  if (canConvert(operand->type, to))
    return makeConversion(operand, to, expr->written);
  auto [found, wanted] = contrast(operand->type, to);
  return fail(expr, "cannot cast " + found + " to " + wanted);
}

} // namespace gm::greenmarl
