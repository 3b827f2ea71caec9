//===- Lexer.h - Green-Marl's tokens and keywords ---------------*- C++ -*-===//
//
// The lexer is a position in the text and nothing else, so the parser looks
// ahead by copying it. A keyword is a word that the parser may choose to read
// as one: only those of the classic compiler are reserved.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_LEXER_H
#define GM_FRONTEND_GREENMARL_LEXER_H

#include "llvm/ADT/StringRef.h"
#include "llvm/ADT/Twine.h"
#include "llvm/Support/SMLoc.h"

#include <optional>
#include <vector>

namespace gm::greenmarl {

// clang-format off
enum class Keyword {
  None,
  Procedure, Local, Import,
  // Types, from Bool to Table.
  Bool, Int, Long, Float, Double, String, Graph, UGraph, Node, Edge,
  NodeProperty, EdgeProperty, NodeSet, EdgeSet, NodeOrder, EdgeOrder, NodeSeq,
  EdgeSeq, Collection, Map, Sequence, NodeFilter, EdgeFilter, Vect, IntVect,
  LongVect, FloatVect, DoubleVect, Table,
  // Reductions, from Sum to All.
  Sum, Product, Min, Max, Count, Avg, Exist, All,
  For, Foreach, If, Else, While, Do, Return, Break, Continue, Print, Warning,
  Error, InBFS, InReverse, InDFS, InPost, From, Using, Mutating,
  And, Or, True, False, Inf, Nil,
};
// clang-format on

inline bool isTypeKeyword(Keyword keyword) {
  return keyword >= Keyword::Bool && keyword <= Keyword::Table;
}

inline bool isReductionKeyword(Keyword keyword) {
  return keyword >= Keyword::Sum && keyword <= Keyword::All;
}

/// The spellings of the keywords that `wanted` accepts.
std::vector<llvm::StringRef> spellKeywords(bool (*wanted)(Keyword));

struct Token {
  enum Kind {
    End,
    Word,
    Integer,
    Real,
    String,
    Punctuation,
    OpenString,
    OpenComment,
    Stray
  };

  Kind kind = End;
  llvm::StringRef text;
  Keyword keyword = Keyword::None;
  bool isReserved = false;

  llvm::SMLoc getLoc() const {
    return llvm::SMLoc::getFromPointer(text.data());
  }
  bool is(llvm::StringRef punctuation) const {
    return kind == Punctuation && text == punctuation;
  }
};

/// The error for finding `token` in place of `wanted`.
std::string describeUnexpected(const Token &token, const llvm::Twine &wanted);

class Lexer {
public:
  explicit Lexer(llvm::StringRef text) : rest(text) {}

  Token next();

  /// Continues from a position inside the text.
  void moveTo(const char *position) {
    rest = llvm::StringRef(position, rest.end() - position);
  }

  /// Takes the C++ text after a `[`, and its matching `]` if there is one.
  std::optional<llvm::StringRef> takeForeignCode();

private:
  Token take(Token::Kind kind, size_t length);
  Token takeNumber();

  llvm::StringRef rest;
};

/// The length of the C++ literal or comment that `text` starts with, or 0.
size_t measureOpaqueCode(llvm::StringRef text);

/// The length of the word that `text` starts with, or 0.
size_t measureWord(llvm::StringRef text);

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_LEXER_H
