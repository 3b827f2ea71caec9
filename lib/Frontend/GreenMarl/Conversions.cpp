//===- Conversions.cpp - Implied conversions between types ----------------===//
//
// Any number converts to any other, with a warning where a fraction or a high
// part is lost. `INF`, `NIL` and foreign code simply take the type asked for.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"

#include <cmath>

using namespace llvm;

namespace gm::greenmarl {

std::pair<std::string, std::string> contrast(const Type *a, const Type *b) {
  bool withGraphs = a != b && a->str() == b->str();
  return {quote(a->str(withGraphs)), quote(b->str(withGraphs))};
}

bool Checker::canConvert(const Type *from, const Type *to) {
  if (from == to || from->is(Type::Invalid) || to->is(Type::Invalid))
    return true;
  if (to->is(Type::Vector))
    return canConvert(from->is(Type::Vector) ? from->key : from, to->key);
  if (from->is(Type::Foreign))
    return to->isScalar() && !to->is(Type::String);
  if (from->is(Type::Nil))
    return to->isElement();
  return (from->isNumber() || from->is(Type::Infinity)) && to->isNumber();
}

const Type *Checker::getCommonType(const Type *a, const Type *b) {
  if (a->isNumber() && b->isNumber())
    return a->kind > b->kind ? a : b;
  // Foreign code may well give a fraction, whatever stands beside it.
  for (auto [open, other] : {std::pair(a, b), std::pair(b, a)})
    if (open->is(Type::Foreign) && canConvert(other, types.get(Type::Double)) &&
        !other->is(Type::Long) && !other->is(Type::Foreign))
      return types.get(Type::Double);
  if (canConvert(a, b))
    return b;
  return canConvert(b, a) ? a : nullptr;
}

Expr *Checker::makeConversion(Expr *expr, const Type *to,
                              const TypeSyntax *cast) {
  const Type *from = expr->type;
  if (from == to || from->is(Type::Invalid) || to->is(Type::Invalid))
    return expr;
  if (to->is(Type::Vector))
    return program.makeExpr(
        Expr::Convert, expr->loc,
        from->is(Type::Vector) ? expr : makeConversion(expr, to->key), to);
  if (expr->is(Expr::Conditional)) {
    for (Expr *&branch : drop_begin(expr->operands))
      branch = makeConversion(branch, to, cast);
    expr->type = to;
    return expr;
  }
  if (expr->is(Expr::Integer) && to->isReal()) {
    expr->kind = Expr::Real;
    expr->real = static_cast<double>(std::exchange(expr->integer, 0));
  }
  bool isExact =
      expr->is(Expr::Infinity) ||
      (expr->is(Expr::Integer) && isInt<32>(expr->integer)) ||
      (expr->is(Expr::Real) && to->isReal() && !from->is(Type::Float));
  if (from->isOpen() || isExact) {
    expr->type = to;
    return expr;
  }
  Expr *conversion = program.makeExpr(Expr::Convert, expr->loc, expr, to);
  conversion->written = cast;
  return conversion;
}

/// Whether the user can hardly have meant more than the narrower type holds.
static bool narrowsHarmlessly(const Expr *expr) {
  if (expr->is(Expr::Real))
    return expr->real == std::trunc(expr->real) && std::abs(expr->real) < 2e9;
  if (expr->is(Expr::Conditional))
    return all_of(drop_begin(expr->operands), narrowsHarmlessly);
  if (expr->is(Expr::Unary) || expr->is(Expr::Binary))
    return any_of(expr->operands, [](const Expr *operand) {
      return !operand->isLiteral() && narrowsHarmlessly(operand);
    });
  return expr->is(Expr::Infinity) || expr->is(Expr::Foreign) ||
         expr->is(Builtin::Rand);
}

Expr *Checker::convert(Expr *expr, const Type *to, const Twine &what) {
  const Type *from = expr->type;
  auto [found, wanted] = contrast(from, to);
  if (from->is(Type::Void))
    return fail(expr, quote(expr->name.text) + " returns no value");
  if (!canConvert(from, to))
    return fail(expr, what + " must be " + wanted + ", but is " + found);
  const Type *before = from->is(Type::Vector) ? from->key : from;
  const Type *after = to->is(Type::Vector) ? to->key : to;
  if (after->isInteger() && before->isNumber() && before->kind > after->kind &&
      !narrowsHarmlessly(expr))
    diags.warning(expr->loc,
                  what + " is cut from " + found + " to " + wanted +
                      (from->isNumber()
                           ? "; write '(" + after->str() + ")' if that is meant"
                           : ""));
  return makeConversion(expr, to);
}

Expr *Checker::settle(Expr *expr) {
  if (expr->type->is(Type::Infinity) || expr->type->is(Type::Foreign))
    return makeConversion(expr, types.get(Type::Double));
  if (expr->type->is(Type::Nil))
    return fail(expr, "nothing here says which node or edge type 'NIL' has");
  if (expr->type->is(Type::Void))
    return fail(expr, quote(expr->name.text) + " returns no value");
  return expr;
}

} // namespace gm::greenmarl
