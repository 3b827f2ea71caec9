//===- Parser.cpp - Tokens, procedures and types --------------------------===//

#include "GreenMarl/Parser.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

void parse(StringRef text, Program &program, Diagnostics &diags) {
  Parser(text, program, diags).parseProgram();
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
    if (!failure)
      expected("'Procedure'");
    do
      advance();
    while (token.kind != Token::End && !atProcedure());
  }
}

void Parser::parseProcedure() {
  failure = nullptr;
  declaredNames.clear();
  Procedure *procedure = program.keep(Procedure());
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
        isTypeKeyword(token.keyword) && !peek().is(":") && !peek().is(",");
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
    for (Symbol *symbol : symbols)
      procedure.parameters.push_back({symbol, type});
  } while (accept(","));
  return true;
}

//===----------------------------------------------------------------------===//
// Types
//===----------------------------------------------------------------------===//

/// The kind of type that a keyword names, and that of the key which it implies.
static std::pair<Type::Kind, Type::Kind> classifyType(Keyword keyword) {
  static constexpr std::pair<Type::Kind, Type::Kind> kKinds[] = {
      {Type::Bool, {}},
      {Type::Int, {}},
      {Type::Long, {}},
      {Type::Float, {}},
      {Type::Double, {}},
      {Type::String, {}},
      {Type::Graph, {}},
      {Type::Graph, {}},
      {Type::Node, {}},
      {Type::Edge, {}},
      {Type::Property, Type::Node},
      {Type::Property, Type::Edge},
      {Type::Set, Type::Node},
      {Type::Set, Type::Edge},
      {Type::Order, Type::Node},
      {Type::Order, Type::Edge},
      {Type::Seq, Type::Node},
      {Type::Seq, Type::Edge},
      {Type::Seq, {}},
      {Type::Map, {}}};
  return kKinds[static_cast<int>(keyword) - static_cast<int>(Keyword::Bool)];
}

const TypeSyntax *Parser::parseTypeArgument(StringRef before, StringRef after) {
  const TypeSyntax *type =
      before.empty() || expect(before) ? parseType() : nullptr;
  return type && expect(after) ? type : nullptr;
}

const TypeSyntax *Parser::parseType() {
  SaveAndRestore level(nesting, nesting + 1);
  if (isTooDeep(nesting))
    return nullptr;
  SMLoc loc = token.getLoc();
  Keyword keyword = token.keyword;
  if (token.is("$"))
    return fail(loc, "foreign types are not supported; keep such a value in a "
                     "static variable of the foreign code");
  if (token.kind != Token::Word)
    return expected("a type");
  if (!isTypeKeyword(keyword))
    return fail(loc, "unknown type '" + token.text + "'" +
                         suggest(token.text, spellKeywords(isTypeKeyword)));
  advance();

  auto [kind, key] = classifyType(keyword);
  TypeSyntax *type = program.keep(TypeSyntax{loc, kind});
  type->isUndirected = keyword == Keyword::UGraph;
  if (key != Type::Invalid)
    type->key = program.keep(TypeSyntax{loc, key});
  if (kind == Type::Map || keyword == Keyword::Collection) {
    type->key = parseTypeArgument("<", kind == Type::Map ? "," : ">");
    if (!type->key)
      return nullptr;
    if (kind == Type::Seq && !Type{type->key->kind}.isCollection())
      return fail(type->key->loc,
                  "a 'Collection' holds sets, orders or sequences");
  }
  if (kind == Type::Map || kind == Type::Property) {
    type->value = parseTypeArgument(kind == Type::Map ? "" : "<", ">");
    if (!type->value)
      return nullptr;
  }

  bool canBind = Type{kind}.isElement() || (type->key && kind != Type::Map);
  if (canBind && accept("(")) {
    type->graph = parseName("a graph's name");
    if (!type->graph || !expect(")"))
      return nullptr;
  }
  return type;
}

} // namespace gm::greenmarl
