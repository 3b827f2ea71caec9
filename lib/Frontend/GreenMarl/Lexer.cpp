//===- Lexer.cpp - Green-Marl's tokens and keywords -----------------------===//

#include "GreenMarl/Lexer.h"

#include "gm/Frontend/Quoting.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"

using namespace llvm;

namespace gm::greenmarl {

namespace {
struct Spellings {
  Keyword keyword;
  StringLiteral reserved;
  /// Those of the specification and of PGX, which are also good names.
  StringLiteral contextual;
};
} // namespace

static constexpr Spellings kSpellings[] = {
    {Keyword::Procedure, "Procedure Proc", "procedure proc"},
    {Keyword::Local, "Local", "local"},
    {Keyword::Import, "", "Import import"},
    {Keyword::Bool, "Bool", "Boolean bool boolean"},
    {Keyword::Int, "Int", "int"},
    {Keyword::Long, "Long", "long"},
    {Keyword::Float, "Float", "float"},
    {Keyword::Double, "Double", "double"},
    {Keyword::String, "", "String string"},
    {Keyword::Graph, "Graph", "DGraph graph dGraph"},
    {Keyword::UGraph, "", "UGraph uGraph"},
    {Keyword::Node, "Node", "node vertex"},
    {Keyword::Edge, "Edge", "edge"},
    {Keyword::NodeProperty, "Node_Property Node_Prop N_P",
     "nodeProperty nodeProp vertexProperty vertexProp"},
    {Keyword::EdgeProperty, "Edge_Property Edge_Prop E_P",
     "edgeProperty edgeProp"},
    {Keyword::NodeSet, "Node_Set N_S", "nodeSet vertexSet"},
    {Keyword::EdgeSet, "", "Edge_Set E_S edgeSet"},
    {Keyword::NodeOrder, "Node_Order N_O", "nodeOrder vertexOrder"},
    {Keyword::EdgeOrder, "", "Edge_Order E_O edgeOrder"},
    {Keyword::NodeSeq, "Node_Sequence Node_Seq N_Q",
     "nodeSequence nodeSeq vertexSequence vertexSeq"},
    {Keyword::EdgeSeq, "", "Edge_Sequence Edge_Seq E_Q edgeSequence edgeSeq"},
    {Keyword::Collection, "Collection", "collection"},
    {Keyword::Map, "Map", "map"},
    {Keyword::Sequence, "", "Sequence Seq sequence"},
    {Keyword::NodeFilter, "", "nodeFilter vertexFilter"},
    {Keyword::EdgeFilter, "", "edgeFilter"},
    {Keyword::Vect, "", "Vect vect"},
    {Keyword::IntVect, "", "iVect"},
    {Keyword::LongVect, "", "lVect"},
    {Keyword::FloatVect, "", "fVect"},
    {Keyword::DoubleVect, "", "dVect"},
    {Keyword::Table, "", "Table table"},
    {Keyword::Sum, "Sum", "sum"},
    {Keyword::Product, "Product", "product"},
    {Keyword::Min, "Min", "min"},
    {Keyword::Max, "Max", "max"},
    {Keyword::Count, "Count", "count"},
    {Keyword::Avg, "Avg", "avg"},
    {Keyword::Exist, "Exist", "Any exist any"},
    {Keyword::All, "All", "all"},
    {Keyword::For, "For", "for"},
    {Keyword::Foreach, "Foreach", "foreach"},
    {Keyword::If, "If", "if"},
    {Keyword::Else, "Else", "else"},
    {Keyword::While, "While", "while"},
    {Keyword::Do, "Do", "do"},
    {Keyword::Return, "Return", "return"},
    {Keyword::Break, "", "Break break"},
    {Keyword::Continue, "", "Continue continue"},
    {Keyword::Print, "", "Print print"},
    {Keyword::Warning, "", "Warning warning"},
    {Keyword::Error, "", "Error error"},
    {Keyword::InBFS, "InBFS", "inBFS"},
    {Keyword::InReverse, "InReverse", "inReverse"},
    {Keyword::InDFS, "InDFS", "inDFS"},
    {Keyword::InPost, "InPost", "inPost"},
    {Keyword::From, "From", "from"},
    {Keyword::Using, "", "Using using"},
    {Keyword::Mutating, "", "Mutating mutating"},
    {Keyword::And, "And", "and"},
    {Keyword::Or, "Or", "or"},
    {Keyword::True, "True", "true"},
    {Keyword::False, "False", "false"},
    {Keyword::Inf, "INF", "inf"},
    {Keyword::Nil, "NIL", "nil"},
};

/// Longer ones come before their prefixes.
static constexpr StringLiteral kLongPunctuation[] = {
    "&&=", "||=", "&&", "||", "==", "!=", "<=", ">=", "+=",
    "-=",  "*=",  "&=", "|=", "++", "--", "::", ".."};
static constexpr StringLiteral kShortPunctuation = "(){}[]<>,;:.?@#^|!=+-*/%$";

/// For each spelling, its keyword and whether it is reserved.
static const StringMap<std::pair<Keyword, bool>> &getKeywords() {
  static const auto keywords = [] {
    StringMap<std::pair<Keyword, bool>> table;
    for (const Spellings &entry : kSpellings) {
      for (StringRef word : split(entry.reserved, ' '))
        table[word] = {entry.keyword, true};
      for (StringRef word : split(entry.contextual, ' '))
        table[word] = {entry.keyword, false};
    }
    return table;
  }();
  return keywords;
}

std::vector<StringRef> spellKeywords(bool (*wanted)(Keyword)) {
  std::vector<StringRef> words;
  for (const auto &[word, meaning] : getKeywords())
    if (wanted(meaning.first))
      words.push_back(word);
  return words;
}

/// The length of the quoted text at the start, or 0 if its line ends first.
static size_t measureQuoted(StringRef text) {
  for (size_t i = 1; i < text.size() && text[i] != '\n'; ++i) {
    if (text[i] == text.front())
      return i + 1;
    if (text[i] == '\\')
      ++i;
  }
  return 0;
}

/// The length of the complete comment at the start, or 0.
static size_t measureComment(StringRef text) {
  if (text.starts_with("//"))
    return std::min(text.find('\n'), text.size());
  if (!text.starts_with("/*"))
    return 0;
  size_t end = text.find("*/", 2);
  return end == StringRef::npos ? 0 : end + 2;
}

size_t measureOpaqueCode(StringRef text) {
  if (text.starts_with('"') || text.starts_with('\''))
    return measureQuoted(text);
  return measureComment(text);
}

size_t measureWord(StringRef text) {
  if (text.empty() || isDigit(text.front()))
    return 0;
  return text.take_while([](char c) { return isAlnum(c) || c == '_'; }).size();
}

std::string describeUnexpected(const Token &token, const Twine &wanted) {
  switch (token.kind) {
  case Token::End:
    return ("expected " + wanted + ", but the file ends").str();
  case Token::OpenString:
    return "this string has no closing quote";
  case Token::OpenComment:
    return "this comment has no closing '*/'";
  case Token::Stray:
    if (isPrint(token.text.front()))
      return ("unexpected character '" + token.text + "'").str();
    return "unexpected character; only comments and strings may hold anything "
           "but printable ASCII";
  default:
    return ("expected " + wanted + ", but found " + frontend::quote(token.text))
        .str();
  }
}

Token Lexer::take(Token::Kind kind, size_t length) {
  Token token{kind, rest.take_front(length)};
  rest = rest.drop_front(length);
  return token;
}

Token Lexer::takeNumber() {
  StringRef after = rest.drop_while(isDigit);
  size_t digits = rest.size() - after.size();
  if (!after.starts_with("..") && after.consume_front("."))
    after = after.drop_while(isDigit);
  if (StringRef exponent = after; exponent.consume_front_insensitive("e")) {
    if (!exponent.consume_front("-"))
      exponent.consume_front("+");
    if (!exponent.empty() && isDigit(exponent.front()))
      after = exponent.drop_while(isDigit);
  }
  size_t length = rest.size() - after.size();
  return take(length == digits ? Token::Integer : Token::Real, length);
}

Token Lexer::next() {
  rest = rest.ltrim();
  while (size_t length = measureComment(rest))
    rest = rest.drop_front(length).ltrim();
  if (rest.empty())
    return take(Token::End, 0);
  if (rest.starts_with("/*"))
    return take(Token::OpenComment, rest.size());

  if (size_t length = measureWord(rest)) {
    Token token = take(Token::Word, length);
    std::tie(token.keyword, token.isReserved) =
        getKeywords().lookup(token.text);
    return token;
  }
  if (isDigit(rest.front()))
    return takeNumber();
  if (rest.front() == '"') {
    if (size_t length = measureQuoted(rest))
      return take(Token::String, length);
    return take(Token::OpenString, std::min(rest.find('\n'), rest.size()));
  }
  // In `|x|==1` the bar closes an absolute value.
  if (rest.starts_with("|==") || rest.starts_with("||=="))
    return take(Token::Punctuation, 1);
  for (StringRef punctuation : kLongPunctuation)
    if (rest.starts_with(punctuation))
      return take(Token::Punctuation, punctuation.size());
  if (kShortPunctuation.contains(rest.front()))
    return take(Token::Punctuation, 1);
  size_t foreign = rest.take_until([](char c) { return isASCII(c); }).size();
  return take(Token::Stray, std::max<size_t>(foreign, 1));
}

std::optional<StringRef> Lexer::takeForeignCode() {
  int depth = 0;
  for (size_t i = 0; i < rest.size();) {
    if (rest[i] == ']' && depth-- == 0)
      return take(Token::Stray, i + 1).text.drop_back();
    depth += rest[i] == '[';
    i += std::max<size_t>(measureOpaqueCode(rest.drop_front(i)), 1);
  }
  rest = rest.drop_front(rest.size());
  return std::nullopt;
}

} // namespace gm::greenmarl
