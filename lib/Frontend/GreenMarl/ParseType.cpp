//===- ParseType.cpp - Types as they are written --------------------------===//

#include "GreenMarl/Parser.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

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
      {Type::Map, {}},
      {Type::Seq, {}},
      {Type::Property, Type::Node},
      {Type::Property, Type::Edge},
      {Type::Vector, {}},
      {Type::Vector, Type::Int},
      {Type::Vector, Type::Long},
      {Type::Vector, Type::Float},
      {Type::Vector, Type::Double},
      {Type::Table, {}}};
  return kKinds[static_cast<int>(keyword) - static_cast<int>(Keyword::Bool)];
}

const TypeSyntax *Parser::parseTypeArgument(StringRef before, StringRef after) {
  const TypeSyntax *type =
      before.empty() || expect(before) ? parseType() : nullptr;
  return type && expect(after) ? type : nullptr;
}

bool Parser::parseVectorType(TypeSyntax &type) {
  if (!type.key)
    type.key = parseTypeArgument("<", ">");
  if (type.key && !Type{type.key->kind}.isNumber())
    return fail(type.key->loc, "a vector holds numbers"), false;
  type.length = type.key && expect("[") ? parseExpr() : nullptr;
  return type.length && expect("]");
}

/// `name: Type, ...>`
bool Parser::parseColumns(TypeSyntax &type) {
  SaveAndRestore level(nesting, nesting + 1);
  type.column = isTooDeep(nesting) ? Name() : parseName("a column's name");
  type.key = type.column && expect(":") ? parseType() : nullptr;
  if (!type.key || !accept(","))
    return type.key && expect(">");
  TypeSyntax *rest = program.keep(TypeSyntax{token.getLoc(), Type::Table});
  type.value = rest;
  return parseColumns(*rest);
}

/// What to use in place of a type of PGX that is not supported, or nothing.
static StringRef findSubstitute(StringRef name) {
  return StringSwitch<StringRef>(name)
      .Case("set", "a map with Boolean values")
      .Cases({"date", "local_date", "time", "timestamp", "time_with_timezone",
              "timestamp_with_timezone"},
             "a 'Long'")
      .Case("point2d", "a vector")
      .Default("");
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
  if (StringRef other = findSubstitute(token.text); !other.empty())
    return fail(loc, "PGX's type '" + token.text + "' is not supported; use " +
                         other);
  if (!isTypeKeyword(keyword))
    return fail(loc, "unknown type '" + token.text + "'" +
                         suggest(token.text, spellKeywords(isTypeKeyword)));
  advance();

  auto [kind, key] = classifyType(keyword);
  TypeSyntax *type = program.keep(TypeSyntax{loc, kind});
  type->isUndirected = keyword == Keyword::UGraph;
  if (key != Type::Invalid)
    type->key = program.keep(TypeSyntax{loc, key});
  if (kind == Type::Vector)
    return parseVectorType(*type) ? type : nullptr;
  if (kind == Type::Table)
    return expect("<") && parseColumns(*type) ? type : nullptr;
  type->isFilter =
      keyword == Keyword::NodeFilter || keyword == Keyword::EdgeFilter;
  if (kind == Type::Map || (kind == Type::Seq && !type->key)) {
    type->key = parseTypeArgument("<", kind == Type::Map ? "," : ">");
    if (!type->key)
      return nullptr;
    if (keyword == Keyword::Collection && !Type{type->key->kind}.isCollection())
      return fail(type->key->loc,
                  "a 'Collection' holds sets, orders or sequences");
  }
  if (type->isFilter) {
    type->value = program.keep(TypeSyntax{loc, Type::Bool});
  } else if (kind == Type::Map || kind == Type::Property) {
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
