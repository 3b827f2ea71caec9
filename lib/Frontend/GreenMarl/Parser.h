//===- Parser.h - A recursive-descent parser for Green-Marl -----*- C++ -*-===//
//
// A method that fails reports why and returns null or false. The block around
// it then skips to the next statement, and the procedure is not checked.
//
// The classic spelling and that of PGX mix freely. A word that is not reserved
// is a keyword unless the procedure has declared it as a name.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_PARSER_H
#define GM_FRONTEND_GREENMARL_PARSER_H

#include "GreenMarl/Phases.h"
#include "llvm/ADT/StringSet.h"

namespace gm::greenmarl {

class Parser {
public:
  Parser(const frontend::Source &file, Program &program, Diagnostics &diags)
      : file(file), lexer(file.getText()), previousEnd(file.getText().data()),
        program(program), diags(diags) {}

  void parseProgram();

private:
  // Parser.cpp: tokens and procedures.
  Token advance();
  Token peek(unsigned distance = 1) const;
  bool accept(StringRef punctuation);
  bool accept(Keyword keyword);
  bool expect(StringRef punctuation);
  void expectSemicolon();
  /// The keyword that the current token is here, if any.
  Keyword getKeyword() const;
  std::nullptr_t fail(SMLoc loc, const llvm::Twine &text);
  std::nullptr_t expected(const llvm::Twine &what);
  bool isTooDeep(unsigned depth);
  Name parseName(StringRef what);
  Symbol *parseNewName(StringRef what);
  bool atProcedure() const;
  void parseImport();
  void parseProcedure();
  bool parseSignature(Procedure &procedure);
  bool parseParameters(Procedure &procedure);
  Expr *parseDefault();

  // ParseType.cpp
  const TypeSyntax *parseType();
  bool parseVectorType(TypeSyntax &type);
  bool parseColumns(TypeSyntax &type);
  const TypeSyntax *parseTypeArgument(StringRef before, StringRef after);

  // ParseStmt.cpp
  BlockStmt *parseBlock();
  void skipStatement();
  bool parseStatementInto(BlockStmt &block);
  Stmt *parseBody();
  Stmt *parseStatement();
  bool atDeclaration() const;
  bool parseDeclaration(BlockStmt &block);
  Stmt *parseSimpleStatement();
  Stmt *parseAssignment(Expr *target);
  std::optional<Update> acceptUpdate();
  bool parsePayloadList(SmallVector<Expr *, 1> &list, bool areTargets);
  Stmt *parseForeignStatement();
  Stmt *parseIf();
  Stmt *parseWhile();
  Stmt *parseTraversal();
  bool parseDirection(TraversalStmt &stmt);
  bool atIteration() const;
  bool atIntegers() const;
  LoopStmt *parseIteration(SMLoc loc, bool hasRoot = false);
  bool parseFilter(Expr *&filter);

  // ParseExpr.cpp
  /// Which tokens that are usually operators end the expression.
  enum class Context { Plain, BeforePayload, InPayload, InAbs, InNestedAbs };
  Expr *parseExpr(Context within = Context::Plain);
  Expr *parseParenthesized();
  Expr *parseConditional();
  std::optional<Operator> getBinaryOperator() const;
  Expr *parseBinary(int minPrecedence);
  Expr *parseUnary();
  Expr *parsePostfix();
  Expr *parseMember(Expr *base);
  Expr *parsePrimary();
  Expr *parseWord();
  Expr *parseNumber(SMLoc loc, bool isNegative);
  Expr *parseString();
  Expr *parseAbs();
  Expr *parseForeignCode();
  Expr *parseReduction();
  Expr *parseCall(Name name, Expr *receiver);
  /// Null if an operand is, or if the tree gets too high.
  Expr *makeExpr(Expr::Kind kind, SMLoc loc, ArrayRef<Expr *> operands = {});

  const frontend::Source &file;
  Lexer lexer;
  Token token;
  const char *previousEnd;
  Program &program;
  Diagnostics &diags;

  Procedure *current = nullptr;
  llvm::StringSet<> procedureNames;
  llvm::StringSet<> declaredNames;
  Context context = Context::Plain;
  unsigned nesting = 0;
  /// Where the latest error in this procedure was, if there was one.
  const char *failure = nullptr;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_PARSER_H
