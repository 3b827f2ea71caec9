//===- ParseStmt.cpp - Statements -----------------------------------------===//

#include "GreenMarl/Parser.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

BlockStmt *Parser::parseBlock() {
  SaveAndRestore level(nesting, nesting + 1);
  auto *block = program.makeStmt<BlockStmt>(token.getLoc());
  if (isTooDeep(nesting) || !expect("{"))
    return nullptr;
  while (!accept("}")) {
    if (token.kind == Token::End || atProcedure())
      return expected("'}'");
    if (!parseStatementInto(*block))
      skipStatement();
  }
  return block;
}

/// Skips to the end of the statement. Blocks in it are read for their errors.
void Parser::skipStatement() {
  while (token.kind != Token::End && !token.is("}") && !accept(";")) {
    if (atProcedure())
      return;
    if (!token.is("{")) {
      advance();
      continue;
    }
    // The braces of a reduction operator hold no statement.
    Lexer ahead = lexer;
    Token stop = ahead.next();
    while (stop.kind != Token::End && !stop.is(";") && !stop.is("{") &&
           !stop.is("}"))
      stop = ahead.next();
    if (stop.is("}")) {
      lexer = ahead;
      advance();
      continue;
    }
    parseBlock();
    if (token.keyword != Keyword::Else && token.keyword != Keyword::InPost &&
        token.keyword != Keyword::InReverse)
      return;
  }
}

bool Parser::parseStatementInto(BlockStmt &block) {
  if (accept(";"))
    return true;
  if (atDeclaration())
    return parseDeclaration(block);
  Stmt *stmt = parseStatement();
  if (stmt)
    block.body.push_back(stmt);
  return stmt != nullptr;
}

/// The body of a branch or a loop, which is a scope even without braces.
Stmt *Parser::parseBody() {
  if (token.is("{"))
    return parseBlock();
  SaveAndRestore level(nesting, nesting + 1);
  auto *block = program.makeStmt<BlockStmt>(token.getLoc());
  return !isTooDeep(nesting) && parseStatementInto(*block) ? block : nullptr;
}

Stmt *Parser::parseStatement() {
  if (token.is("{"))
    return parseBlock();
  if (token.is("["))
    return parseForeignStatement();
  switch (getKeyword()) {
  case Keyword::If:
    return parseIf();
  case Keyword::While:
  case Keyword::Do:
    return parseWhile();
  case Keyword::InBFS:
  case Keyword::InDFS:
    return parseTraversal();
  case Keyword::For:
  case Keyword::Foreach: {
    Token word = advance();
    LoopStmt *loop = parseIteration(word.getLoc());
    if (!loop || !parseFilter(loop->filter))
      return nullptr;
    loop->isParallel = word.keyword == Keyword::Foreach;
    loop->body = parseBody();
    return loop->body ? loop : nullptr;
  }
  default:
    Stmt *stmt = parseSimpleStatement();
    if (stmt)
      expectSemicolon();
    return stmt;
  }
}

bool Parser::atDeclaration() const {
  if (token.is("$"))
    return true;
  if (token.kind != Token::Word)
    return false;
  Token next = peek();
  if (token.text == "set" && next.is("<") && isTypeKeyword(peek(2).keyword))
    return true;
  // Two names in a row can only be a declaration, if of an unknown type.
  if (!isTypeKeyword(token.keyword))
    return token.keyword == Keyword::None && next.kind == Token::Word &&
           !declaredNames.contains(token.text) &&
           next.keyword != Keyword::Min && next.keyword != Keyword::Max;
  if (next.is("("))
    return peek(3).is(")") ? peek(4).kind == Token::Word
                           : getKeyword() != Keyword::None;
  if (getKeyword() != Keyword::None)
    return true;
  if (next.is("<"))
    return isTypeKeyword(peek(2).keyword);
  return next.kind == Token::Word && next.text != "min" && next.text != "max";
}

bool Parser::parseDeclaration(BlockStmt &block) {
  const TypeSyntax *type = parseType();
  if (!type)
    return false;
  do {
    auto *declare = program.makeStmt<DeclareStmt>(token.getLoc());
    declare->written = type;
    declare->symbol = parseNewName("a name");
    if (!declare->symbol)
      return false;
    if (accept("=")) {
      declare->initializer = parseExpr();
      if (!declare->initializer)
        return false;
    }
    block.body.push_back(declare);
  } while (accept(","));
  expectSemicolon();
  return true;
}

Stmt *Parser::parseSimpleStatement() {
  SMLoc loc = token.getLoc();
  Keyword keyword = getKeyword();
  if (accept(Keyword::Return)) {
    auto *stmt = program.makeStmt<ReturnStmt>(loc);
    if (token.is(";") || token.is("}"))
      return stmt;
    stmt->value = parseExpr();
    return stmt->value ? stmt : nullptr;
  }
  if (accept(Keyword::Break) || accept(Keyword::Continue)) {
    auto *stmt = program.makeStmt<JumpStmt>(loc);
    stmt->breaks = keyword == Keyword::Break;
    return stmt;
  }
  if (accept(Keyword::Print) || accept(Keyword::Warning) ||
      accept(Keyword::Error)) {
    auto *stmt = program.makeStmt<OutputStmt>(loc);
    stmt->keyword = keyword;
    do {
      stmt->parts.push_back(parseExpr());
      if (!stmt->parts.back())
        return nullptr;
    } while (accept("::"));
    return stmt;
  }
  if (token.is("<"))
    return parseAssignment(nullptr);
  if (token.kind != Token::Word ||
      (token.isReserved && keyword != Keyword::Edge))
    return expected("a statement");
  if (keyword == Keyword::None && atIteration()) {
    auto any = [](Keyword) { return true; };
    return fail(loc, "unknown loop '" + token.text + "'" +
                         suggest(token.text, spellKeywords(any)));
  }

  Expr *first = parsePostfix();
  if (!first)
    return nullptr;
  if (!first->is(Expr::Call) && !first->is(Expr::Method))
    return parseAssignment(first);
  auto *stmt = program.makeStmt<EvaluateStmt>(loc);
  stmt->call = first;
  return stmt;
}

std::optional<Update> Parser::acceptUpdate() {
  // `min` and `max` are also good names, so `min=` is two tokens.
  if ((token.text == "min" || token.text == "max") && peek().is("=")) {
    Update update = advance().text == "min" ? Update::Min : Update::Max;
    advance();
    return update;
  }
  auto update = StringSwitch<std::optional<Update>>(token.text)
                    .Case("=", Update::Store)
                    .Case("<=", Update::Defer)
                    .Cases({"+=", "-=", "++", "--"}, Update::Add)
                    .Case("*=", Update::Multiply)
                    .Cases({"&=", "&&="}, Update::And)
                    .Cases({"|=", "||="}, Update::Or)
                    .Default(std::nullopt);
  if (update)
    advance();
  return update;
}

/// `<a; b, c>` if `list` is empty, and else the `<b, c>` that follows `a`.
bool Parser::parsePayloadList(SmallVector<Expr *, 1> &list, bool areTargets) {
  auto parseItem = [&] {
    list.push_back(areTargets ? parsePostfix() : parseExpr(Context::InPayload));
    return list.back() != nullptr;
  };
  if (!expect("<"))
    return false;
  if (!list.empty())
    accept(",");
  else if (!parseItem() || !expect(";"))
    return false;
  do {
    if (!parseItem())
      return false;
  } while (accept(","));
  return expect(">");
}

Stmt *Parser::parseAssignment(Expr *target) {
  SmallVector<Expr *, 1> targets;
  if (target)
    targets.push_back(target);
  if (token.is("<") && !parsePayloadList(targets, /*areTargets=*/true))
    return nullptr;

  Token op = token;
  std::optional<Update> update = acceptUpdate();
  if (!update)
    return expected("an assignment");
  auto *assign = program.makeStmt<AssignStmt>(op.getLoc());
  assign->update = *update;
  assign->targets = targets;

  if (targets.size() > 1) {
    if (update != Update::Min && update != Update::Max)
      return fail(op.getLoc(), "only 'min=' and 'max=' take a payload");
    if (!token.is("<")) {
      assign->values = {parseExpr(Context::BeforePayload)};
      if (!assign->values[0])
        return nullptr;
    }
    if (!parsePayloadList(assign->values, /*areTargets=*/false))
      return nullptr;
  } else if (op.is("++") || op.is("--")) {
    assign->values = {
        program.makeInteger(op.getLoc(), op.is("++") ? 1 : -1, Type::Int)};
  } else {
    Expr *value = parseExpr();
    if (!value)
      return nullptr;
    if (op.is("-=")) {
      value = program.makeOperation(Operator::Negate, value);
      value->name = {op.text};
    }
    assign->values = {value};
  }

  if (update != Update::Store && accept("@")) {
    assign->boundName = parseName("an iterator");
    if (!assign->boundName)
      return nullptr;
  }
  return assign;
}

Stmt *Parser::parseForeignStatement() {
  auto *stmt = program.makeStmt<ForeignStmt>(token.getLoc());
  stmt->code = parseForeignCode();
  if (!stmt->code)
    return nullptr;
  if (accept("::") || accept(Keyword::Mutating)) {
    if (!expect("["))
      return nullptr;
    do {
      stmt->written.push_back(parsePostfix());
      if (!stmt->written.back())
        return nullptr;
    } while (accept(","));
    if (!expect("]"))
      return nullptr;
  }
  accept(";");
  return stmt;
}

Stmt *Parser::parseIf() {
  auto *stmt = program.makeStmt<IfStmt>(advance().getLoc());
  stmt->condition = parseParenthesized();
  stmt->then = stmt->condition ? parseBody() : nullptr;
  if (!stmt->then || !accept(Keyword::Else))
    return stmt->then ? stmt : nullptr;
  stmt->otherwise = parseBody();
  return stmt->otherwise ? stmt : nullptr;
}

Stmt *Parser::parseWhile() {
  auto *stmt = program.makeStmt<WhileStmt>(token.getLoc());
  stmt->testsFirst = advance().keyword == Keyword::While;
  if (stmt->testsFirst) {
    stmt->condition = parseParenthesized();
    stmt->body = stmt->condition ? parseBody() : nullptr;
    return stmt->body ? stmt : nullptr;
  }
  stmt->body = parseBody();
  if (!stmt->body)
    return nullptr;
  if (token.keyword != Keyword::While)
    return expected("'While'");
  advance();
  stmt->condition = parseParenthesized();
  if (!stmt->condition)
    return nullptr;
  expectSemicolon();
  return stmt;
}

bool Parser::parseFilter(Expr *&filter) {
  if (!token.is("("))
    return true;
  filter = parseParenthesized();
  return filter != nullptr;
}

/// Whether the current word is followed by `(n:`.
bool Parser::atIteration() const {
  return peek().is("(") && peek(2).kind == Token::Word && peek(3).is(":");
}

/// Whether `..` comes before the parenthesis that ends a loop's head.
bool Parser::atIntegers() const {
  Lexer ahead = lexer;
  int depth = 0;
  for (Token next = token;
       depth >= 0 && next.kind != Token::End && !next.is(";");
       next = ahead.next()) {
    if (next.is("..") && depth == 0)
      return true;
    depth += next.is("(") - next.is(")");
  }
  return false;
}

/// `(n: source.Range` or `(i: first .. end`, and the `)` unless a traversal's
/// root comes first.
LoopStmt *Parser::parseIteration(SMLoc loc, bool hasRoot) {
  auto *loop = program.makeStmt<LoopStmt>(loc);
  loop->iterator = expect("(") ? parseNewName("an iterator") : nullptr;
  if (!loop->iterator || !expect(":"))
    return nullptr;
  if (!hasRoot && atIntegers()) {
    loop->range = Range::Integers;
    loop->source = parseExpr();
    loop->argument = loop->source && expect("..") ? parseExpr() : nullptr;
    return loop->argument && expect(")") ? loop : nullptr;
  }
  Name first = parseName("a graph, a node or a collection");
  if (!first)
    return nullptr;
  Expr *path = makeExpr(Expr::Variable, first.getLoc());
  path->name = first;
  // The range is parsed like a member of the source, and then taken off it.
  bool hasDirection = false;
  do {
    loop->isReversed = accept("^") || accept("-");
    hasDirection = loop->isReversed || accept("+");
    path = expect(".") ? parseMember(path) : nullptr;
    if (!path)
      return nullptr;
  } while (!hasDirection &&
           (token.is(".") || token.is("^") || token.is("-") || token.is("+")));
  if (path->operands.size() > 2)
    return fail(path->operands[2]->loc, "a range takes at most one argument");
  loop->source = path->operands[0];
  loop->rangeName = path->name;
  loop->argument = path->operands.size() == 2 ? path->operands[1] : nullptr;
  return hasRoot || expect(")") ? loop : nullptr;
}

/// PGX's `using inEdges`, if it is there.
bool Parser::parseDirection(TraversalStmt &stmt) {
  if (token.keyword != Keyword::Using)
    return true;
  advance();
  auto is = [&](StringRef name) {
    return token.kind == Token::Word && isSpellingOf(token.text, name);
  };
  if (!is("OutEdges") && !is("InEdges") && !is("InOutEdges"))
    return expected("'outEdges', 'inEdges' or 'inOutEdges'"), false;
  stmt.isTransposed = is("InEdges");
  stmt.goesBothWays = is("InOutEdges");
  advance();
  return true;
}

Stmt *Parser::parseTraversal() {
  auto *stmt = program.makeStmt<TraversalStmt>(token.getLoc());
  bool isDepthFirst = advance().keyword == Keyword::InDFS;
  LoopStmt *forward = parseIteration(stmt->loc, /*hasRoot=*/true);
  if (!forward)
    return nullptr;
  if (!isSpellingOf(forward->rangeName.text, "Nodes") || forward->argument)
    return fail(forward->rangeName.getLoc(), "a traversal visits 'Nodes'");
  if (token.keyword != Keyword::From && !token.is(";"))
    return expected("'From'");
  advance();
  stmt->root = parseExpr();
  if (!stmt->root || !parseDirection(*stmt) || !expect(")") ||
      !parseFilter(forward->filter))
    return nullptr;
  if (isDepthFirst && stmt->goesBothWays)
    return fail(stmt->loc,
                "'InDFS' cannot use 'inOutEdges'; search 'G.Undirected()'");
  if (accept("[")) {
    stmt->navigator = parseExpr();
    if (!stmt->navigator || !expect("]") ||
        (!forward->filter && !parseFilter(forward->filter)))
      return nullptr;
  }
  stmt->graph = std::exchange(forward->source, nullptr);
  stmt->isTransposed ^= std::exchange(forward->isReversed, false);
  stmt->forward = forward;
  forward->traversal = stmt;
  forward->range = isDepthFirst ? Range::Visit : Range::Level;
  forward->isParallel = !isDepthFirst;

  auto atSecondPart = [&] {
    return getKeyword() == Keyword::InPost ||
           getKeyword() == Keyword::InReverse;
  };
  forward->body =
      atSecondPart() ? program.makeBlock(stmt->loc, {}) : parseBody();
  if (!forward->body || !atSecondPart())
    return forward->body ? stmt : nullptr;
  if (isDepthFirst && token.keyword == Keyword::InReverse)
    return fail(token.getLoc(), "'InDFS' is followed by 'InPost'");
  if (!isDepthFirst && token.keyword == Keyword::InPost)
    return fail(token.getLoc(), "'InBFS' is followed by 'InReverse'");
  LoopStmt *backward = stmt->backward = program.keep(*forward);
  backward->loc = advance().getLoc();
  backward->filter = nullptr;
  backward->body = parseFilter(backward->filter) ? parseBody() : nullptr;
  return backward->body ? stmt : nullptr;
}

} // namespace gm::greenmarl
