//===- Parser.cpp - Tokens and statements ---------------------------------===//

#include "Palgol/Parser.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::palgol {

void parse(StringRef text, Program &program, Diagnostics &diags) {
  Parser(text, program, diags).parseProgram();
}

//===----------------------------------------------------------------------===//
// Tokens
//===----------------------------------------------------------------------===//

bool isReserved(StringRef word) {
  return is_contained({"for", "in", "end", "do", "until", "stop", "where",
                       "let", "if", "else", "local", "remote", "true", "false",
                       "inf"},
                      word);
}

Parser::Parser(StringRef text, Program &program, Diagnostics &diags)
    : program(program), diags(diags) {
  greenmarl::Lexer lexer(text);
  const char *previousEnd = text.data();
  do {
    Token token{lexer.next()};
    StringRef rest(token.text.data(), text.end() - token.text.data());
    for (StringRef own : {":=", "<-", "<?=", ">?=", "<<", ">>", "~"}) {
      if (!rest.starts_with(own))
        continue;
      token.kind = Token::Punctuation;
      token.text = rest.take_front(own.size());
      lexer.moveTo(token.text.end());
    }
    StringRef gap(previousEnd, rest.data() - previousEnd);
    token.startsLine = tokens.empty() || gap.contains('\n');
    if (!token.startsLine)
      token.indentation = tokens.back().indentation;
    else
      for (char c : gap.substr(gap.rfind('\n') + 1).take_while(isSpace))
        token.indentation += c == '\t' ? 8 - token.indentation % 8 : 1;
    // What is missing at the end is missed after the last token.
    if (token.kind == Token::End)
      token.text = StringRef(previousEnd, 0);
    previousEnd = token.text.end();
    tokens.push_back(token);
  } while (tokens.back().kind != Token::End);
}

Name Parser::advance() {
  Name name{peek().text};
  position += !atEnd();
  return name;
}

bool Parser::accept(StringRef text) { return at(text) && advance(); }

bool Parser::expect(StringRef text) {
  if (accept(text))
    return true;
  expected(quote(text));
  return false;
}

std::nullptr_t Parser::fail(SMLoc loc, const Twine &text) {
  if (std::exchange(failure, position) != position)
    diags.error(loc, text);
  return nullptr;
}

std::nullptr_t Parser::expected(const Twine &what) {
  if (atEnd() && failure != SIZE_MAX)
    return nullptr;
  return fail(peek().getLoc(), greenmarl::describeUnexpected(peek(), what));
}

bool Parser::isTooDeep(unsigned depth) {
  if (depth <= greenmarl::kMaxNesting)
    return false;
  fail(peek().getLoc(), "the program nests more than " +
                            Twine(greenmarl::kMaxNesting) + " levels deep");
  failure = position = tokens.size() - 1;
  return true;
}

Stmt *Parser::makeStmt(Stmt::Kind kind) {
  return &program.stmts.emplace_back(Stmt{kind, advance()});
}

Binding *Parser::parseVariable() {
  if (peek().kind != Token::Word || isReserved(peek().text))
    return expected("a variable");
  if (isUpper(peek().text.front()))
    return fail(
        peek().getLoc(),
        "a variable starts with a small letter; capitals are for fields");
  return &program.bindings.emplace_back(Binding{Binding::Local, advance()});
}

//===----------------------------------------------------------------------===//
// Steps
//===----------------------------------------------------------------------===//

bool Parser::parseLocalField() {
  if (peek().kind != Token::Word || !isUpper(peek().text.front())) {
    expected("a field");
    return false;
  }
  program.localFields.push_back(advance());
  return true;
}

bool Parser::parseDefault() {
  Binding *parameter = parseVariable();
  if (!parameter || !expect("="))
    return false;
  const char *start = peek().text.data();
  bool isNegative = accept("-");
  if (peek().kind != Token::Integer && peek().kind != Token::Real &&
      !at("inf") && (isNegative || (!at("true") && !at("false")))) {
    expected("a number, 'true' or 'false'");
    return false;
  }
  program.defaults.push_back(
      {parameter->name, {StringRef(start, advance().text.end() - start)}});
  return true;
}

void Parser::parseDeclarations() {
  while (at("local") || at("param")) {
    bool isLocal = advance().text == "local";
    do {
      if (!(isLocal ? parseLocalField() : parseDefault()))
        return;
    } while (accept(","));
  }
}

void Parser::parseProgram() {
  parseDeclarations();
  if (atEnd())
    fail(peek().getLoc(), "there is no step");
  for (parseSteps(program.body); !atEnd(); parseSteps(program.body)) {
    if (failure == SIZE_MAX)
      fail(peek().getLoc(), "this 'until' has no 'do'");
    do
      advance();
    while (!atEnd() && !peek().startsLine);
  }
}

void Parser::parseSteps(std::vector<Stmt *> &steps) {
  while (!atEnd() && !at("until")) {
    size_t start = position;
    if (Stmt *step = parseStep()) {
      steps.push_back(step);
      continue;
    }
    while (!atEnd() &&
           (position == start || !(at("do") || at("until") || at("stop") ||
                                   (at("for") && peek(1).kind == Token::Word))))
      advance();
  }
}

Stmt *Parser::parseStep() {
  SaveAndRestore level(nesting, nesting + 1);
  if (isTooDeep(nesting))
    return nullptr;
  if (at("do")) {
    Stmt *repeat = makeStmt(Stmt::Repeat);
    if (at("until"))
      return expected("a step");
    parseSteps(repeat->body);
    return expect("until") && parseUntil(*repeat) ? repeat : nullptr;
  }
  if (at("stop")) {
    Stmt *stop = makeStmt(Stmt::Stop);
    stop->variable = parseVariable();
    stop->value = stop->variable && expect("where") ? parseExpr() : nullptr;
    return stop->value ? stop : nullptr;
  }
  if (!at("for"))
    return expected("'for', 'do' or 'stop'");
  unsigned indentation = peek().indentation;
  Stmt *step = makeStmt(Stmt::Step);
  step->variable = parseVariable();
  return step->variable && expect("in") && expect("V") &&
                 parseBlock(step->body, indentation) && expect("end")
             ? step
             : nullptr;
}

/// `fix[F, ...]`, `rounds[n]`, or both with `||` between them.
bool Parser::parseUntil(Stmt &repeat) {
  do {
    if (repeat.fixed.empty() && accept("fix")) {
      if (!expect("["))
        return false;
      do {
        if (peek().kind != Token::Word || !isUpper(peek().text.front())) {
          expected("a field");
          return false;
        }
        repeat.fixed.push_back(makeExpr(Expr::Field, advance()));
      } while (accept(","));
    } else if (!repeat.value && accept("rounds")) {
      repeat.value = expect("[") ? parseExpr() : nullptr;
      if (!repeat.value)
        return false;
    } else {
      expected("'fix[...]' or 'rounds[...]'");
      return false;
    }
    if (!expect("]"))
      return false;
  } while (accept("||"));
  return true;
}

//===----------------------------------------------------------------------===//
// Statements
//===----------------------------------------------------------------------===//

/// One statement on the line of its header, or the lines that are indented more
/// than `outer`.
bool Parser::parseBlock(std::vector<Stmt *> &block, unsigned outer) {
  SaveAndRestore level(nesting, nesting + 1);
  if (isTooDeep(nesting))
    return false;
  if (!peek().startsLine) {
    block.push_back(parseStatement());
    return block.back() != nullptr;
  }
  unsigned indentation = peek().indentation;
  auto isInside = [&] {
    return !atEnd() && !at("end") && peek().indentation > outer;
  };
  if (!isInside()) {
    expected("an indented statement");
    return false;
  }
  while (isInside()) {
    size_t start = position;
    Stmt *stmt =
        peek().indentation == indentation
            ? parseStatement()
            : fail(peek().getLoc(),
                   "this line is not indented like the rest of its block");
    if (stmt && !peek().startsLine && !at("end") && !atEnd())
      stmt = expected("the end of the line");
    if (stmt)
      block.push_back(stmt);
    while (!stmt && !atEnd() && !at("end") &&
           (position == start || !peek().startsLine ||
            peek().indentation > indentation || at("else")))
      advance();
  }
  return true;
}

Stmt *Parser::parseStatement() {
  if (at("if"))
    return parseIf();
  if (at("error"))
    return parseError();
  if (at("let")) {
    Stmt *let = makeStmt(Stmt::Let);
    let->variable = parseVariable();
    let->value = let->variable && expect("=") ? parseExpr() : nullptr;
    return let->value ? let : nullptr;
  }
  if (!at("for"))
    return parseWrite();
  unsigned indentation = peek().indentation;
  Stmt *loop = makeStmt(Stmt::For);
  loop->variable = expect("(") ? parseVariable() : nullptr;
  loop->value = loop->variable && expect("<-") ? parseExpr() : nullptr;
  return loop->value && expect(")") && parseBlock(loop->body, indentation)
             ? loop
             : nullptr;
}

Stmt *Parser::parseIf() {
  unsigned indentation = peek().indentation;
  Stmt *branch = makeStmt(Stmt::If);
  branch->value = parseExpr();
  if (!branch->value || !parseBlock(branch->body, indentation))
    return nullptr;
  if (peek().indentation == indentation && accept("else") &&
      !parseBlock(branch->otherwise, indentation))
    return nullptr;
  return branch;
}

Stmt *Parser::parseError() {
  Stmt *error = makeStmt(Stmt::Error);
  if (peek().kind != Token::String)
    return expected("a message in double quotes");
  StringRef text = advance().text.drop_front().drop_back();
  if (size_t escape = text.find('\\'); escape != StringRef::npos)
    return fail(SMLoc::getFromPointer(text.data() + escape),
                "a message has no escape sequences");
  error->message = text;
  return error;
}

Stmt *Parser::parseWrite() {
  bool isRemote = accept("remote");
  if (!isRemote)
    accept("local");
  if (peek().kind != Token::Word || isReserved(peek().text))
    return expected("a statement");
  if (!isUpper(peek().text.front()))
    return fail(
        peek().getLoc(),
        "only a field can be written; a variable is set once, by 'let'");
  Expr *target = parseWord();
  if (!target)
    return nullptr;
  if (target->kind != Expr::Field)
    return fail(target->name.getLoc(),
                quote(target->name.text) + " cannot be written");
  if (at("="))
    return fail(peek().getLoc(), "a field is assigned with ':='");
  if (!at(":=") &&
      Stmt{Stmt::Write, {peek().text}}.getUpdate() == greenmarl::Update::Store)
    return expected("':=' or an accumulating assignment");
  Stmt *write = makeStmt(Stmt::Write);
  write->isRemote = isRemote;
  write->target = target;
  write->value = parseExpr();
  return write->value ? write : nullptr;
}

} // namespace gm::palgol
