//===- Parser.cpp - Tokens and procedures ---------------------------------===//

#include "GreenMarl/Parser.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

void parse(const frontend::Source &file, Program &program, Diagnostics &diags) {
  Parser(file, program, diags).parseProgram();
}

//===----------------------------------------------------------------------===//
// Tokens
//===----------------------------------------------------------------------===//

static bool areOnOneLine(const char *a, const char *b) {
  return !StringRef(std::min(a, b), std::abs(b - a)).contains('\n');
}

Token Parser::advance() {
  previousEnd = token.text.data() ? token.text.end() : previousEnd;
  return std::exchange(token, lexer.next());
}

Token Parser::peek(unsigned distance) const {
  Lexer ahead = lexer;
  while (--distance > 0)
    ahead.next();
  return ahead.next();
}

Keyword Parser::getKeyword() const {
  bool isName = !token.isReserved &&
                (declaredNames.contains(token.text) ||
                 (procedureNames.contains(token.text) && peek().is("(")));
  return isName ? Keyword::None : token.keyword;
}

bool Parser::accept(StringRef punctuation) {
  return token.is(punctuation) && (advance(), true);
}

bool Parser::accept(Keyword keyword) {
  return getKeyword() == keyword && (advance(), true);
}

bool Parser::expect(StringRef punctuation) {
  if (accept(punctuation))
    return true;
  expected("'" + punctuation + "'");
  return false;
}

void Parser::expectSemicolon() {
  if (accept(";"))
    return;
  // At the end of a line nothing else is wrong, so checking can go on.
  if (token.is("}") || !areOnOneLine(previousEnd, token.text.data())) {
    diags.error(SMLoc::getFromPointer(previousEnd), "expected ';'");
    return;
  }
  expected("';'");
  skipStatement();
}

std::nullptr_t Parser::fail(SMLoc loc, const Twine &text) {
  // A second error on one line is nearly always an echo of the first.
  if (!failure || !areOnOneLine(failure, loc.getPointer()))
    diags.error(loc, text);
  failure = loc.getPointer();
  return nullptr;
}

std::nullptr_t Parser::expected(const Twine &what) {
  if (token.kind != Token::End)
    return fail(token.getLoc(), describeUnexpected(token, what));
  // Skipping may well have passed what is now missed.
  return failure ? nullptr
                 : fail(SMLoc::getFromPointer(previousEnd),
                        describeUnexpected(token, what));
}

bool Parser::isTooDeep(unsigned depth) {
  if (depth <= kMaxNesting)
    return false;
  fail(token.getLoc(),
       "the program nests more than " + Twine(kMaxNesting) + " levels deep");
  while (token.kind != Token::End)
    advance();
  return true;
}

Name Parser::parseName(StringRef what) {
  if (token.kind == Token::Word && !token.isReserved)
    return {advance().text};
  if (token.isReserved)
    fail(token.getLoc(),
         "expected " + what + ", but '" + token.text + "' is a reserved word");
  else
    expected(what);
  return {};
}

Symbol *Parser::parseNewName(StringRef what) {
  Name name = parseName(what);
  if (!name)
    return nullptr;
  declaredNames.insert(name.text);
  return program.keep(Symbol{name.text, name.getLoc()});
}

//===----------------------------------------------------------------------===//
// Procedures
//===----------------------------------------------------------------------===//

static bool startsProcedure(Keyword keyword) {
  return keyword == Keyword::Procedure || keyword == Keyword::Local;
}

bool Parser::atProcedure() const {
  return startsProcedure(token.keyword) && peek().kind == Token::Word &&
         peek(2).is("(");
}

void Parser::parseProgram() {
  // A procedure may be called `print`, and be used before it is defined.
  Lexer ahead = lexer;
  for (Token word = ahead.next(); word.kind != Token::End;) {
    Token following = ahead.next();
    if (startsProcedure(word.keyword))
      procedureNames.insert(following.text);
    word = following;
  }

  advance();
  while (token.kind != Token::End) {
    if (startsProcedure(token.keyword)) {
      parseProcedure();
      continue;
    }
    if (token.keyword == Keyword::Import) {
      parseImport();
      continue;
    }
    if (!failure)
      expected("'Procedure'");
    do
      advance();
    while (token.kind != Token::End && !atProcedure());
  }
}

void Parser::parseImport() {
  advance();
  Token name = token;
  if (name.kind == Token::Word)
    program.imports.push_back(
        {name.getLoc(), advance().text.str(), true, &file});
  else if (name.kind != Token::String)
    return void(
        expected("the name of a bundled algorithm, or a file in quotes"));
  else if (Expr *path = parseString())
    program.imports.push_back({name.getLoc(), path->text, false, &file});
  if (name.kind == Token::Word && token.is("."))
    fail(name.getLoc(), "the name of a file needs quotes");
  else
    expectSemicolon();
}

/// The `///` lines at the end of what lies between two tokens.
static std::string takeDoc(StringRef gap) {
  SmallVector<StringRef> lines;
  for (StringRef line : split(gap.substr(0, gap.rfind('\n')), '\n')) {
    line = line.trim();
    if (!line.consume_front("///") || line.starts_with("/"))
      lines.clear();
    else
      lines.push_back(line.substr(line.starts_with(" ")));
  }
  return join(lines, "\n");
}

void Parser::parseProcedure() {
  failure = nullptr;
  declaredNames.clear();
  Procedure *procedure = current = program.keep(Procedure());
  procedure->file = &file;
  procedure->doc =
      takeDoc(StringRef(previousEnd, token.text.data() - previousEnd));
  procedure->isLocal = advance().keyword == Keyword::Local;
  procedure->name = parseName("the procedure's name");
  if (!procedure->name)
    return;
  procedure->loc = procedure->name.getLoc();
  program.procedures.push_back(procedure);
  procedure->hasSignature = parseSignature(*procedure);
  if (!procedure->hasSignature)
    while (token.kind != Token::End && !token.is("{"))
      advance();
  BlockStmt *body = parseBlock();
  procedure->end = SMLoc::getFromPointer(previousEnd - 1);
  if (!failure)
    procedure->body = body;
}

bool Parser::parseSignature(Procedure &procedure) {
  if (!expect("("))
    return false;
  if (!token.is(";") && !token.is(")") && !parseParameters(procedure))
    return false;
  procedure.numInputs = procedure.parameters.size();
  if ((accept(";") && !parseParameters(procedure)) || !expect(")"))
    return false;
  if (!accept(":"))
    return true;
  procedure.writtenResult = parseType();
  return procedure.writtenResult != nullptr;
}

/// `a, b: Int, ...`, or as in PGX `int a, int b, ...`.
bool Parser::parseParameters(Procedure &procedure) {
  do {
    const TypeSyntax *type = nullptr;
    bool isTypeFirst =
        (isTypeKeyword(token.keyword) || peek().is("<") ||
         (peek().kind == Token::Word && !isTypeKeyword(peek().keyword))) &&
        !peek().is(":") && !peek().is(",");
    if (isTypeFirst) {
      type = parseType();
      if (!type)
        return false;
    }
    SmallVector<Symbol *> symbols;
    do {
      symbols.push_back(parseNewName("a parameter's name"));
      if (!symbols.back())
        return false;
    } while (!isTypeFirst && accept(","));
    if (!isTypeFirst && expect(":"))
      type = parseType();
    if (!type)
      return false;
    Expr *fallback = nullptr;
    if (accept("=")) {
      fallback = parseDefault();
      if (!fallback)
        return false;
    } else if (type->isFilter) {
      fallback = program.makeInteger(type->loc, 1, Type::Bool);
      fallback->name = {"true"};
    }
    for (Symbol *symbol : symbols) {
      symbol->fallback = fallback ? program.keep(*fallback) : nullptr;
      procedure.parameters.push_back({symbol, type});
    }
  } while (accept(","));
  return true;
}

/// A literal, or `{}`. It keeps its spelling as its name.
Expr *Parser::parseDefault() {
  SMLoc loc = token.getLoc();
  Expr *value = nullptr;
  if (!accept("{"))
    value = parseExpr();
  else if (expect("}"))
    value = makeExpr(Expr::Dropped, loc);
  if (value && !value->isLiteral() && !value->is(Expr::Dropped))
    return fail(loc, "a default is a number, a string, 'True', 'False', 'INF', "
                     "'NIL' or '{}'");
  if (value)
    value->name = {StringRef(loc.getPointer(), previousEnd - loc.getPointer())};
  return value;
}

} // namespace gm::greenmarl
