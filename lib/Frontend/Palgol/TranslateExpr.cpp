//===- TranslateExpr.cpp - Values, operators and order --------------------===//

#include "Palgol/Translator.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::palgol {

static const target::Type *getWider(Scalar a, Scalar b) {
  return a.expr->type->isReal() ? a.expr->type : b.expr->type;
}

Row Translator::translate(const Expr *expr) {
  SaveAndRestore here(loc, expr->name.getLoc());
  ArrayRef<Expr *> operands = expr->operands;
  switch (expr->kind) {
  case Expr::Literal:
    return translateLiteral(*expr);
  case Expr::Variable:
    return variables.at(expr->binding);
  case Expr::Field:
    return translateField(*expr);
  case Expr::Id:
    if (expr->type->resolve()->kind == Type::Vertex)
      return translate(operands[0]);
    return {{load(ids, translateScalar(operands[0]))}};
  case Expr::Tuple: {
    Row row = translate(operands[0]);
    row.append(translate(operands[1]));
    return row;
  }
  case Expr::Part: {
    Row whole = translate(operands[0]);
    size_t size = flatten(expr->type).size();
    return Row(expr->is("fst") || expr->is("ref")
                   ? ArrayRef(whole).take_front(size)
                   : ArrayRef(whole).take_back(size));
  }
  case Expr::Unary:
    return {translateUnary(*expr)};
  case Expr::Binary:
    return {translateBinary(*expr)};
  case Expr::Conditional:
    return translateChoice(
        translateScalar(operands[0]), [&] { return translate(operands[1]); },
        [&] { return translate(operands[2]); });
  default:
    return translateAggregate(*expr);
  }
}

Row Translator::translateLiteral(const Expr &expr) {
  StringRef text = expr.name.text;
  if (text == "true" || text == "false")
    return {{constant(text == "true", getType(Kind::Bool))}};
  if (text == "inf") {
    static constexpr Kind kKinds[] = {{}, Kind::Bool, Kind::Long, Kind::Node};
    Row row;
    for (auto &scalar : flatten(expr.type))
      row.push_back({infinity(1, getType(kKinds[scalar.first])), true});
    return row;
  }
  if (int64_t integer = 0; !text.getAsInteger(10, integer))
    return {{constant(integer, getType(Kind::Long))}};
  target::Expr *real = constant(0, getType(Kind::Double));
  to_float(text, real->real);
  return {{real}};
}

Row Translator::translateField(const Expr &expr) {
  const Expr *index = expr.operands[0];
  // A global aggregate runs before the step writes anything.
  if (self && index->binding != self)
    readElsewhere.insert(expr.binding);
  target::Expr *vertex = translateScalar(index);
  const Symbols &properties = fields.at(expr.binding);
  if (properties.size() > 1)
    vertex = bind(vertex);
  return describe(expr.binding,
                  [&](size_t i) { return load(properties[i], vertex); });
}

/// Evaluates only the value that is chosen.
Row Translator::translateChoice(target::Expr *condition,
                                function_ref<Row()> then,
                                function_ref<Row()> otherwise) {
  Row first, second, result;
  target::BlockStmt *thenBlock = collect([&] { first = then(); });
  target::BlockStmt *elseBlock = collect([&] { second = otherwise(); });
  bool isPlain =
      first.size() == 1 && thenBlock->body.empty() && elseBlock->body.empty();
  for (auto [a, b] : zip_equal(first, second)) {
    const target::Type *type = getWider(a, b);
    bool mayBeInfinite = a.mayBeInfinite || b.mayBeInfinite;
    if (isPlain)
      return {{choose(condition, convert(a, type), convert(b, type)),
               mayBeInfinite}};
    Symbol *chosen = declare(infinity(1, type));
    thenBlock->body.push_back(
        program.makeAssign(chosen, Update::Store, convert(a, type)));
    elseBlock->body.push_back(
        program.makeAssign(chosen, Update::Store, convert(b, type)));
    result.push_back({use(chosen), mayBeInfinite});
  }
  addIf(condition, [&] { add(thenBlock); }, [&] { add(elseBlock); });
  return result;
}

//===----------------------------------------------------------------------===//
// Operators
//===----------------------------------------------------------------------===//

/// Arithmetic, in which an integer `inf` behaves like a real one.
Scalar Translator::calculate(Operator op, Scalar left, Scalar right) {
  const target::Type *type = getWider(left, right),
                     *real = getType(Kind::Double);
  if (type == real || (!left.mayBeInfinite && !right.mayBeInfinite))
    return {apply(op, convert(left, type), convert(right, type))};
  target::Expr *isInfinite = nullptr;
  for (Scalar *operand : {&left, &right}) {
    operand->expr = bind(operand->expr);
    for (int sign : {1, -1}) {
      if (!operand->mayBeInfinite)
        continue;
      target::Expr *test =
          apply(Operator::Equal, operand->expr, infinity(sign, type));
      isInfinite = isInfinite ? apply(Operator::Or, isInfinite, test) : test;
    }
  }
  // One infinite term is the sum. Otherwise the reals say what the result is.
  target::Expr *limit =
      op == Operator::Add && left.mayBeInfinite != right.mayBeInfinite
          ? (left.mayBeInfinite ? left : right).expr
          : convert({apply(op, convert(left, real), convert(right, real))},
                    type);
  return {choose(isInfinite, limit, apply(op, left.expr, right.expr)), true};
}

Scalar Translator::translateUnary(const Expr &expr) {
  Scalar operand = translate(expr.operands[0]).front();
  const target::Type *type = operand.expr->type, *integer = getType(Kind::Long);
  if (expr.is("+"))
    return operand;
  if (expr.is("!"))
    return {apply(Operator::Not, operand.expr, nullptr)};
  if (expr.is("~"))
    return {
        apply(Operator::Xor, convert(operand, integer), constant(-1, integer))};
  if (expr.is("-") && operand.expr->is(target::Expr::Infinity))
    return {infinity(-operand.expr->integer, type), true};
  if (expr.is("-"))
    return calculate(Operator::Subtract, {constant(0, type)}, operand);
  if (expr.is("abs")) {
    operand.expr = bind(operand.expr);
    Scalar negated =
        calculate(Operator::Subtract, {constant(0, type)}, operand);
    return {choose(apply(Operator::Less, operand.expr, constant(0, type)),
                   negated.expr, operand.expr),
            operand.mayBeInfinite};
  }
  using enum target::Builtin;
  return {call(expr.is("sqrt")  ? Sqrt
               : expr.is("log") ? Log
                                : Exp,
               Kind::Double, convert(operand, getType(Kind::Double)))};
}

Scalar Translator::translateBinary(const Expr &expr) {
  using enum Operator;
  Operator op = StringSwitch<Operator>(expr.name.text)
                    .Case("+", Add)
                    .Case("-", Subtract)
                    .Case("*", Multiply)
                    .Case("/", Divide)
                    .Case("%", Remainder)
                    .Case("<", Less)
                    .Case("<=", LessEqual)
                    .Case(">", Greater)
                    .Case(">=", GreaterEqual)
                    .Case("==", Equal)
                    .Case("!=", NotEqual)
                    .Cases({"&&", "&"}, And)
                    .Cases({"||", "|"}, Or)
                    .Case("^", Xor)
                    .Case("<<", ShiftLeft)
                    .Case(">>", ShiftRight);
  Row left = translate(expr.operands[0]), right;
  target::BlockStmt *prelude =
      collect([&] { right = translate(expr.operands[1]); });
  if ((op == And || op == Or) && left[0].expr->type->is(Kind::Bool)) {
    if (!prelude->body.empty()) {
      Symbol *result = declare(left[0].expr);
      prelude->body.push_back(
          program.makeAssign(result, Update::Store, right[0].expr));
      addIf(op == And ? use(result) : apply(Not, use(result), nullptr),
            [&] { add(prelude); });
      return {use(result)};
    }
    return {apply(op, left[0].expr, right[0].expr)};
  }
  append_range(block->body, prelude->body);
  if (op >= And) {
    const target::Type *type = left[0].expr->type->isNumber()
                                   ? getType(Kind::Long)
                                   : left[0].expr->type;
    return {apply(op, convert(left[0], type), convert(right[0], type))};
  }
  if (!isComparison(op))
    return calculate(op, left[0], right[0]);

  if (op == Equal || op == NotEqual) {
    target::Expr *all = nullptr;
    for (auto [a, b] : zip_equal(left, right)) {
      target::Expr *test =
          apply(op, convert(a, getWider(a, b)), convert(b, getWider(a, b)));
      all = all ? apply(op == Equal ? And : Or, all, test) : test;
    }
    return {all};
  }
  left = toKeys(left, expr.operands[0]->type);
  right = toKeys(right, expr.operands[0]->type);
  if (left.size() == 1) {
    const target::Type *type = getWider(left[0], right[0]);
    return {apply(op, convert(left[0], type), convert(right[0], type))};
  }
  target::Expr *strict = op == Less || op == GreaterEqual ? isLess(left, right)
                                                          : isLess(right, left);
  return {op == Less || op == Greater ? strict : apply(Not, strict, nullptr)};
}

//===----------------------------------------------------------------------===//
// Order
//===----------------------------------------------------------------------===//

/// The indices of a type's scalars by significance: `val` before `ref`.
static SmallVector<size_t> getKeyOrder(Type *type, size_t offset = 0) {
  type = type->resolve();
  if (!type->isTuple())
    return {offset};
  SmallVector<size_t> first = getKeyOrder(type->parts[0], offset);
  SmallVector<size_t> second =
      getKeyOrder(type->parts[1], offset + first.size());
  first.insert(type->kind == Type::Ref ? first.begin() : first.end(),
               second.begin(), second.end());
  return first;
}

Row Translator::toKeys(const Row &row, Type *type) {
  const target::Type *integer = getType(Kind::Long);
  Row keys;
  for (size_t index : getKeyOrder(type)) {
    Scalar scalar = row[index];
    const target::Type *own = scalar.expr->type;
    if (own->is(Kind::Bool)) {
      scalar = {
          choose(scalar.expr, constant(1, integer), constant(0, integer))};
    } else if (own->is(Kind::Node)) {
      target::Expr *vertex = bind(scalar.expr);
      scalar = {choose(apply(Operator::Equal, vertex, infinity(1, own)),
                       infinity(1, integer), convert({vertex}, integer))};
    }
    keys.push_back(scalar);
  }
  return keys.size() == 1 ? keys : bind(keys);
}

Row Translator::fromKeys(const Row &keys, Type *type) {
  auto scalars = flatten(type);
  Row row(keys.size());
  for (auto [key, index] : zip_equal(keys, getKeyOrder(type))) {
    row[index] = key;
    if (scalars[index].first == Type::Bool)
      row[index] = {
          apply(Operator::Greater, key.expr, constant(0, key.expr->type))};
    else if (scalars[index].first == Type::Vertex)
      row[index] = {program.makeExpr(target::Expr::Convert, loc, key.expr,
                                     getType(Kind::Node))};
  }
  return row;
}

target::Expr *Translator::isLess(const Row &left, const Row &right) {
  target::Expr *rest = nullptr;
  for (auto [a, b] : zip_equal(reverse(left), reverse(right))) {
    target::Expr *x = convert(a, getWider(a, b)),
                 *y = convert(b, getWider(a, b));
    target::Expr *less = apply(Operator::Less, x, y);
    rest = rest ? bind(choose(apply(Operator::Equal, x, y), rest, less)) : less;
  }
  return rest;
}

target::Expr *Translator::improves(Update update, const Row &offered,
                                   const Row &held) {
  return update == Update::Min ? isLess(offered, held) : isLess(held, offered);
}

} // namespace gm::palgol
