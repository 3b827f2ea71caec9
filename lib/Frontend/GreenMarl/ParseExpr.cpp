//===- ParseExpr.cpp - Expressions ----------------------------------------===//

#include "GreenMarl/Parser.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/SaveAndRestore.h"

#include <cmath>

using namespace llvm;

namespace gm::greenmarl {

Expr *Parser::makeExpr(Expr::Kind kind, SMLoc loc, ArrayRef<Expr *> operands) {
  if (is_contained(operands, nullptr))
    return nullptr;
  Expr *expr = program.makeExpr(kind, loc, operands);
  return isTooDeep(expr->height) ? nullptr : expr;
}

/// An operator keeps its spelling for messages.
static Expr *withOperator(Expr *expr, Operator op, const Token &spelling) {
  if (expr) {
    expr->op = op;
    expr->name = {spelling.text};
  }
  return expr;
}

Expr *Parser::parseExpr(Context within) {
  SaveAndRestore inside(context, within);
  return parseConditional();
}

Expr *Parser::parseParenthesized() {
  Expr *expr = expect("(") ? parseExpr() : nullptr;
  if (expr && token.is("="))
    return fail(token.getLoc(),
                "an expression cannot assign; did you mean '=='?");
  return expr && expect(")") ? expr : nullptr;
}

Expr *Parser::parseConditional() {
  SaveAndRestore level(nesting, nesting + 1);
  Expr *condition = isTooDeep(nesting) ? nullptr : parseBinary(0);
  if (!condition || !token.is("?"))
    return condition;
  SMLoc loc = advance().getLoc();
  Expr *then = parseExpr();
  if (!then || !expect(":"))
    return nullptr;
  return makeExpr(Expr::Conditional, loc,
                  {condition, then, parseConditional()});
}

static int getPrecedence(Operator op) {
  if (op == Operator::Or || op == Operator::And)
    return op == Operator::Or ? 0 : 1;
  if (isComparison(op))
    return op == Operator::Equal || op == Operator::NotEqual ? 2 : 3;
  return op == Operator::Add || op == Operator::Subtract ? 4 : 5;
}

std::optional<Operator> Parser::getBinaryOperator() const {
  if (token.keyword == Keyword::And || token.keyword == Keyword::Or)
    return token.keyword == Keyword::And ? Operator::And : Operator::Or;
  if ((context == Context::BeforePayload && token.is("<")) ||
      (context == Context::InNestedAbs && token.is("||")) ||
      (context == Context::InPayload && token.is(">") &&
       (peek().is(";") || peek().is("@"))))
    return std::nullopt;
  return StringSwitch<std::optional<Operator>>(token.text)
      .Case("||", Operator::Or)
      .Case("&&", Operator::And)
      .Case("==", Operator::Equal)
      .Case("!=", Operator::NotEqual)
      .Case("<", Operator::Less)
      .Case("<=", Operator::LessEqual)
      .Case(">", Operator::Greater)
      .Case(">=", Operator::GreaterEqual)
      .Case("+", Operator::Add)
      .Case("-", Operator::Subtract)
      .Case("*", Operator::Multiply)
      .Case("/", Operator::Divide)
      .Case("%", Operator::Remainder)
      .Default(std::nullopt);
}

Expr *Parser::parseBinary(int minPrecedence) {
  Expr *left = parseUnary();
  while (left) {
    std::optional<Operator> op = getBinaryOperator();
    if (!op || getPrecedence(*op) < minPrecedence)
      break;
    Token spelling = advance();
    Expr *right = parseBinary(getPrecedence(*op) + 1);
    left =
        withOperator(makeExpr(Expr::Binary, spelling.getLoc(), {left, right}),
                     *op, spelling);
  }
  return left;
}

Expr *Parser::parseUnary() {
  Token first = token;
  SMLoc loc = first.getLoc();
  bool isCast = first.is("(") && isTypeKeyword(peek().keyword) &&
                peek(2).is(")") && !declaredNames.contains(peek().text);
  if (!isCast && !first.is("-") && !first.is("+") && !first.is("!"))
    return parsePostfix();

  SaveAndRestore level(nesting, nesting + 1);
  if (isTooDeep(nesting))
    return nullptr;
  if (isCast) {
    const TypeSyntax *type = parseTypeArgument("(", ")");
    Expr *cast = type ? makeExpr(Expr::Convert, loc, parseUnary()) : nullptr;
    if (cast)
      cast->written = type;
    return cast;
  }
  advance();
  // A sign is part of a literal, so that the least integer can be written.
  if (!first.is("!")) {
    if (token.kind == Token::Integer || token.kind == Token::Real)
      return parseNumber(loc, first.is("-"));
    if (accept(Keyword::Inf)) {
      Expr *infinity = makeExpr(Expr::Infinity, loc);
      infinity->integer = first.is("-") ? -1 : 1;
      return infinity;
    }
  }
  if (first.is("+"))
    return expected("a number or 'INF'");
  return withOperator(makeExpr(Expr::Unary, loc, parseUnary()),
                      first.is("!") ? Operator::Not : Operator::Negate, first);
}

Expr *Parser::parsePostfix() {
  Expr *expr = parsePrimary();
  while (expr) {
    if (accept(".")) {
      expr = parseMember(expr);
    } else if ((expr->is(Expr::Variable) || expr->is(Expr::Member)) &&
               accept("[")) {
      expr = makeExpr(Expr::Index, expr->loc, {expr, parseExpr()});
      if (expr && !expect("]"))
        return nullptr;
    } else {
      break;
    }
  }
  return expr;
}

Expr *Parser::parseMember(Expr *base) {
  if (token.kind != Token::Word)
    return expected("a property, a method or a range");
  Name name{advance().text};
  if (token.is("("))
    return parseCall(name, base);
  Expr *member = makeExpr(Expr::Member, name.getLoc(), base);
  if (member)
    member->name = name;
  return member;
}

Expr *Parser::parseCall(Name name, Expr *receiver) {
  SmallVector<Expr *> operands;
  if (receiver)
    operands.push_back(receiver);
  else
    current->calledNames.push_back(name.text);
  auto parseArguments = [&](bool areOutputs) {
    do {
      Name label;
      if (!receiver && !areOutputs && token.kind == Token::Word &&
          peek().is("=")) {
        label = {advance().text};
        advance();
      }
      operands.push_back(areOutputs && token.is("#")
                             ? makeExpr(Expr::Dropped, advance().getLoc())
                             : parseExpr());
      if (operands.back())
        operands.back()->label = label;
    } while (operands.back() && accept(","));
    return operands.back() != nullptr;
  };
  advance();
  if (!token.is(")") && !token.is(";") && !parseArguments(false))
    return nullptr;
  unsigned numInputs = operands.size();
  if ((!receiver && accept(";") && !parseArguments(true)) || !expect(")"))
    return nullptr;
  Expr *call =
      makeExpr(receiver ? Expr::Method : Expr::Call, name.getLoc(), operands);
  if (call) {
    call->name = name;
    call->numInputs = numInputs;
  }
  return call;
}

Expr *Parser::parsePrimary() {
  switch (token.kind) {
  case Token::Integer:
  case Token::Real:
    return parseNumber(token.getLoc(), /*isNegative=*/false);
  case Token::String:
    return parseString();
  case Token::Word:
    return parseWord();
  default:
    if (token.is("("))
      return parseParenthesized();
    if (token.is("|") || token.is("||"))
      return parseAbs();
    return token.is("[") ? parseForeignCode() : expected("an expression");
  }
}

Expr *Parser::parseWord() {
  SMLoc loc = token.getLoc();
  if (atIteration()) {
    if (isReductionKeyword(token.keyword))
      return parseReduction();
    return fail(loc,
                "unknown reduction '" + token.text + "'" +
                    suggest(token.text, spellKeywords(isReductionKeyword)));
  }
  Keyword keyword = getKeyword();
  if (accept(Keyword::True) || accept(Keyword::False))
    return program.makeInteger(loc, keyword == Keyword::True, Type::Bool);
  if (accept(Keyword::Nil))
    return makeExpr(Expr::Nil, loc);
  if (accept(Keyword::Inf)) {
    Expr *infinity = makeExpr(Expr::Infinity, loc);
    infinity->integer = 1;
    return infinity;
  }
  // `Edge(t)` is `t.ToEdge()`.
  if (keyword == Keyword::Edge && peek().is("(")) {
    Name name{advance().text};
    Expr *call = makeExpr(Expr::Method, loc, parseParenthesized());
    if (call)
      call->name = name;
    return call;
  }
  if (token.isReserved) {
    if (isReductionKeyword(keyword))
      return fail(loc, "'" + token.text + "' needs a range, as in '" +
                           token.text + "(n: G.Nodes)'");
    return expected("an expression");
  }
  Name name{advance().text};
  if (token.is("("))
    return parseCall(name, nullptr);
  Expr *variable = makeExpr(Expr::Variable, loc);
  variable->name = name;
  return variable;
}

Expr *Parser::parseNumber(SMLoc loc, bool isNegative) {
  Token digits = advance();
  std::string text = (isNegative ? "-" : "") + digits.text.str();
  if (digits.kind == Token::Integer) {
    int64_t value = 0;
    if (StringRef(text).getAsInteger(10, value))
      return fail(loc, "this number does not fit a 'Long'");
    return program.makeInteger(loc, value,
                               isInt<32>(value) ? Type::Int : Type::Long);
  }
  Expr *real = makeExpr(Expr::Real, loc);
  if (!to_float(text, real->real) || std::isinf(real->real))
    return fail(loc, "this number does not fit a 'Double'");
  return real;
}

/// Takes the character that an escape sequence stands for, as in C.
static std::optional<char> takeEscape(StringRef &rest) {
  static constexpr StringLiteral kLetters = "abfnrtv\\'\"?";
  static constexpr StringLiteral kMeanings = "\a\b\f\n\r\t\v\\'\"?";
  if (size_t index = kLetters.find(rest.front()); index != StringRef::npos) {
    rest = rest.drop_front();
    return kMeanings[index];
  }
  bool isHex = rest.consume_front("x");
  StringRef digits = rest.take_front(isHex ? 2 : 3).take_while([&](char c) {
    return isHex ? isHexDigit(c) : c >= '0' && c <= '7';
  });
  rest = rest.drop_front(digits.size());
  unsigned char code = 0;
  if (digits.getAsInteger(isHex ? 16 : 8, code) || code == 0)
    return std::nullopt;
  return code;
}

Expr *Parser::parseString() {
  Expr *string = makeExpr(Expr::String, token.getLoc());
  StringRef rest = advance().text.drop_front().drop_back();
  while (!rest.empty()) {
    const char *start = rest.data();
    rest = rest.drop_front();
    std::optional<char> next = *start == '\\' ? takeEscape(rest) : *start;
    if (!next)
      return fail(SMLoc::getFromPointer(start), "invalid escape sequence");
    string->text += *next;
  }
  return string;
}

Expr *Parser::parseAbs() {
  // `||` is two bars here, so take one character at a time.
  auto takeBar = [&] {
    token.text = token.text.take_front();
    lexer.moveTo(token.text.end());
    return advance();
  };
  Token bar = takeBar();
  bool isNested = context == Context::InAbs || context == Context::InNestedAbs;
  Expr *operand = parseExpr(isNested ? Context::InNestedAbs : Context::InAbs);
  if (!operand)
    return nullptr;
  if (!token.is("|") && !token.is("||"))
    return expected("'|'");
  takeBar();
  return withOperator(makeExpr(Expr::Unary, bar.getLoc(), operand),
                      Operator::Abs, bar);
}

Expr *Parser::parseForeignCode() {
  SMLoc loc = token.getLoc();
  std::optional<StringRef> code = lexer.takeForeignCode();
  if (code)
    token.text = StringRef(code->end(), 1);
  advance();
  if (!code)
    return fail(loc, "this foreign code has no closing ']'");
  Expr *expr = makeExpr(Expr::Foreign, loc);
  expr->name = {*code};
  return expr;
}

Expr *Parser::parseReduction() {
  Token word = advance();
  LoopStmt *loop = parseIteration(word.getLoc());
  if (!loop || !parseFilter(loop->filter))
    return nullptr;
  loop->isParallel = true;

  Expr *value = nullptr;
  if (word.keyword == Keyword::Count) {
    value = program.makeInteger(word.getLoc(), 1, Type::Int);
  } else if (word.keyword == Keyword::Exist && !token.is("{")) {
    value = program.makeInteger(word.getLoc(), 1, Type::Bool);
  } else {
    value = expect("{") ? parseExpr() : nullptr;
    if (!value)
      return nullptr;
    if (!accept("}"))
      return expected("'}'");
  }
  Expr *reduction = makeExpr(Expr::Reduction, word.getLoc(), value);
  if (!reduction)
    return nullptr;
  for (const Expr *part : {loop->source, loop->argument, loop->filter})
    if (part)
      reduction->height = std::max(reduction->height, part->height + 1);
  reduction->keyword = word.keyword;
  reduction->name = {word.text};
  reduction->stmt = loop;
  return reduction;
}

} // namespace gm::greenmarl
