//===- ParseExpr.cpp - Expressions ----------------------------------------===//

#include "Palgol/Parser.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>

using namespace llvm;

namespace gm::palgol {

static constexpr StringRef kAggregates[] = {
    "minimum", "maximum", "sum", "product", "and", "or", "length"};
static constexpr StringRef kFunctions[] = {"fst",  "snd", "abs",
                                           "sqrt", "log", "exp"};

Expr *Parser::makeExpr(Expr::Kind kind, Name name, ArrayRef<Expr *> operands) {
  if (is_contained(operands, nullptr))
    return nullptr;
  Expr &expr = program.exprs.emplace_back(
      Expr{kind, name, SmallVector<Expr *, 2>(operands)});
  // Each generator or guard is inside those before it.
  for (auto [index, operand] : enumerate(operands))
    expr.height = std::max<size_t>(
        expr.height,
        operand->height + 1 +
            (kind == Expr::Comprehension ? operands.size() - index : 0));
  return isTooDeep(expr.height) ? nullptr : &expr;
}

Expr *Parser::parseExpr(bool endsAtBar) {
  SaveAndRestore level(nesting, nesting + 1);
  Expr *condition = isTooDeep(nesting) ? nullptr : parseBinary(1, endsAtBar);
  if (!condition || !at("?"))
    return condition;
  Name mark = advance();
  Expr *then = parseExpr();
  if (!then || !expect(":"))
    return nullptr;
  return makeExpr(Expr::Conditional, mark,
                  {condition, then, parseExpr(endsAtBar)});
}

/// As in C. It is 0 for what is no operator.
static int getPrecedence(StringRef op) {
  return StringSwitch<int>(op)
      .Case("||", 1)
      .Case("&&", 2)
      .Case("|", 3)
      .Case("^", 4)
      .Case("&", 5)
      .Cases({"==", "!="}, 6)
      .Cases({"<", "<=", ">", ">=", "<-"}, 7)
      .Cases({"<<", ">>"}, 8)
      .Cases({"+", "-"}, 9)
      .Cases({"*", "/", "%"}, 10)
      .Default(0);
}

Expr *Parser::parseBinary(int minPrecedence, bool endsAtBar) {
  Expr *left = parseUnary();
  while (left && getPrecedence(peek().text) >= minPrecedence &&
         !(endsAtBar && at("|"))) {
    Name op{peek().text};
    // Here `a<-1` compares.
    if (at("<-")) {
      op.text = op.text.take_front();
      tokens[position].text = peek().text.drop_front();
    } else {
      advance();
    }
    left = makeExpr(Expr::Binary, op,
                    {left, parseBinary(getPrecedence(op.text) + 1, endsAtBar)});
  }
  return left;
}

/// Whether the word before `token` is applied to it.
static bool isArgument(const Token &token) {
  if (token.is("(") || token.is("[") || token.is("{"))
    return true;
  return !token.startsLine &&
         (token.kind == Token::Integer || token.kind == Token::Real ||
          (token.kind == Token::Word && !isReserved(token.text)));
}

Expr *Parser::parseUnary() {
  StringRef word = peek().text;
  bool isApplied = peek().kind == Token::Word && isLower(word.front()) &&
                   !isReserved(word) && isArgument(peek(1));
  bool isKnown =
      is_contained(kAggregates, word) || is_contained(kFunctions, word);
  if (isApplied && !isKnown && peek(1).kind == Token::Punctuation) {
    SmallVector<StringRef> names(ArrayRef<StringRef>{kAggregates});
    append_range(names, kFunctions);
    return fail(peek().getLoc(),
                "unknown function " + quote(word) + suggest(word, names));
  }
  if ((isApplied && isKnown) || at("-") || at("+") || at("!") || at("~")) {
    SaveAndRestore level(nesting, nesting + 1);
    if (isTooDeep(nesting))
      return nullptr;
    Expr::Kind kind = is_contained(kAggregates, word) ? Expr::Aggregate
                      : at("fst") || at("snd")        ? Expr::Part
                                                      : Expr::Unary;
    Name name = advance();
    return makeExpr(kind, name, parseUnary());
  }
  Expr *expr = parsePrimary();
  while (expr && accept(".")) {
    if (!at("ref") && !at("val"))
      return expected("'ref' or 'val'");
    expr = makeExpr(Expr::Part, advance(), expr);
  }
  return expr;
}

Expr *Parser::parsePrimary() {
  const Token &token = peek();
  if (token.kind == Token::Word)
    return parseWord();
  if (token.kind == Token::Integer || token.kind == Token::Real) {
    int64_t integer = 0;
    double real = 0;
    if (token.kind == Token::Integer
            ? token.text.getAsInteger(10, integer)
            : !to_float(token.text, real) || std::isinf(real))
      return fail(token.getLoc(), "this number does not fit 64 bits");
    return makeExpr(Expr::Literal, advance());
  }
  if (at("["))
    return parseComprehension();
  if (!at("(") && !at("{"))
    return expected("an expression");
  bool isRef = at("{");
  Name open = advance();
  Expr *expr = parseExpr();
  if (expr && (isRef || at(",")))
    expr = expect(",") ? makeExpr(Expr::Tuple, open, {expr, parseExpr()})
                       : nullptr;
  return expr && expect(isRef ? "}" : ")") ? expr : nullptr;
}

Expr *Parser::parseWord() {
  if (at("true") || at("false") || at("inf"))
    return makeExpr(Expr::Literal, advance());
  if (isReserved(peek().text))
    return expected("an expression");
  if (!isUpper(peek().text.front()))
    return makeExpr(Expr::Variable, advance());
  if (at("V") && !peek(1).is("["))
    return makeExpr(Expr::Vertices, advance());

  Expr::Kind kind = at("Id")                             ? Expr::Id
                    : at("Nbr") || at("In") || at("Out") ? Expr::Edges
                                                         : Expr::Field;
  Name name = advance();
  if (!accept("["))
    return fail(name.getLoc(),
                "a field needs a vertex, as in '" + name.text + "[u]'");
  Expr *vertex = parseExpr();
  return vertex && expect("]") ? makeExpr(kind, name, vertex) : nullptr;
}

Expr *Parser::parseComprehension() {
  Name open = advance();
  SmallVector<Expr *> operands{parseExpr(/*endsAtBar=*/true)};
  if (!operands.back() || !expect("|"))
    return nullptr;
  do {
    if (operands.size() > 1 && !peek(1).is("<-")) {
      operands.push_back(parseExpr());
      continue;
    }
    Binding *variable = parseVariable();
    if (!variable || !expect("<-"))
      return nullptr;
    operands.push_back(makeExpr(Expr::Generator, variable->name, parseExpr()));
    if (operands.back())
      operands.back()->binding = variable;
  } while (operands.back() && accept(","));
  return operands.back() && expect("]")
             ? makeExpr(Expr::Comprehension, open, operands)
             : nullptr;
}

} // namespace gm::palgol
