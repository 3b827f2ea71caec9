//===- Parser.h - A recursive-descent parser for Palgol ---------*- C++ -*-===//
//
// Indentation sets the blocks inside a step. No statement starts like the rest
// of an expression, so an expression may go on over lines at any indentation.
//
// A method that fails reports why and returns null or false. The block around
// it then skips to its next line.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_PALGOL_PARSER_H
#define GM_FRONTEND_PALGOL_PARSER_H

#include "Palgol/AST.h"

namespace gm::palgol {

/// Words, numbers and comments are as in Green-Marl.
struct Token : greenmarl::Token {
  bool startsLine = false;
  /// That of the token's line, with tab stops eight columns apart.
  unsigned indentation = 0;
};

class Parser {
public:
  Parser(StringRef text, Program &program, Diagnostics &diags);

  void parseProgram();

private:
  // Parser.cpp: tokens and statements.
  const Token &peek(size_t distance = 0) const {
    return tokens[std::min(position + distance, tokens.size() - 1)];
  }
  bool at(StringRef text) const { return peek().text == text; }
  bool atEnd() const { return peek().kind == Token::End; }
  Name advance();
  bool accept(StringRef text);
  bool expect(StringRef text);
  std::nullptr_t fail(SMLoc loc, const llvm::Twine &text);
  std::nullptr_t expected(const llvm::Twine &what);
  bool isTooDeep(unsigned depth);
  Stmt *makeStmt(Stmt::Kind kind);
  Binding *parseVariable();
  bool parseLocalField();
  bool parseDefault();
  void parseDeclarations();
  void parseSteps(std::vector<Stmt *> &steps);
  Stmt *parseStep();
  bool parseUntil(Stmt &repeat);
  bool parseBlock(std::vector<Stmt *> &block, unsigned outer);
  Stmt *parseStatement();
  Stmt *parseIf();
  Stmt *parseError();
  Stmt *parseWrite();

  // ParseExpr.cpp
  /// In the item of a comprehension, `|` is no operator.
  Expr *parseExpr(bool endsAtBar = false);
  Expr *parseBinary(int minPrecedence, bool endsAtBar);
  Expr *parseUnary();
  Expr *parsePrimary();
  Expr *parseWord();
  Expr *parseComprehension();
  /// Null if an operand is, or if the tree gets too high.
  Expr *makeExpr(Expr::Kind kind, Name name, ArrayRef<Expr *> operands = {});

  std::vector<Token> tokens;
  size_t position = 0;
  unsigned nesting = 0;
  /// Where the latest error was. A second one there is its echo.
  size_t failure = SIZE_MAX;
  Program &program;
  Diagnostics &diags;
};

bool isReserved(StringRef word);

} // namespace gm::palgol

#endif // GM_FRONTEND_PALGOL_PARSER_H
