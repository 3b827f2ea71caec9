//===- Checker.h - Names and types ------------------------------*- C++ -*-===//
//
// Checking an expression gives its replacement, which always has a type. After
// an error that type is `Invalid`, which fits everywhere, so that one fault
// gives one message.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_GREENMARL_CHECKER_H
#define GM_FRONTEND_GREENMARL_CHECKER_H

#include "GreenMarl/Phases.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringMap.h"

namespace gm::greenmarl {

class Checker {
public:
  Checker(Program &program, Diagnostics &diags)
      : program(program), types(program.types), diags(diags) {}

  void checkProgram();

private:
  /// Forgets the names declared and the loops entered during its life.
  struct Scope {
    explicit Scope(Checker &checker)
        : checker(checker), numVisible(checker.visible.size()),
          numLoops(checker.loops.size()) {}
    Scope(const Scope &) = delete;
    ~Scope() {
      while (checker.visible.size() > numVisible)
        checker.hideLatest();
      checker.loops.resize(numLoops);
    }

    Checker &checker;
    size_t numVisible, numLoops;
  };

  // Checker.cpp: procedures, names and written types.
  void addProcedures();
  Procedure *findProcedure(const Procedure &caller, StringRef name) const;
  /// Checks its callees first, so that it is known how their graphs are
  /// derived.
  void checkBody(Procedure &procedure, unsigned depth = 0);
  /// Properties have a name space of their own.
  Symbol *lookup(StringRef name, bool isProperty) const;
  std::string suggestName(StringRef name, bool isProperty) const;
  void show(Symbol *symbol);
  void hideLatest();
  void declare(Symbol *symbol, const Type *type);
  void declare(Symbol *symbol, const TypeSyntax &written);
  Symbol *makeTemporary(SMLoc loc, const Type *type);
  const Type *resolveType(const TypeSyntax &written,
                          const Symbol *graph = nullptr);
  const Symbol *resolveGraph(const TypeSyntax &written);

  // CheckSignature.cpp
  void checkSignature(Procedure &procedure);
  void checkParameter(const Procedure &procedure, unsigned index);
  void checkDefault(Symbol &parameter);

  // CheckStmt.cpp
  Stmt *checkStmt(Stmt *stmt);
  Expr *copyTree(const Expr *expr);
  void checkDeclare(DeclareStmt &stmt);
  Stmt *checkAssign(AssignStmt &stmt);
  Stmt *checkGroupAssign(AssignStmt &stmt, Expr *source);
  Expr *checkTarget(Expr *target, const Expr *value = nullptr);
  /// Reports an input that has a default.
  bool isWritable(Expr *place);
  Expr *checkValue(Expr *value, const Type *type, const llvm::Twine &what);
  void checkUpdate(AssignStmt &stmt);
  void checkReturn(ReturnStmt &stmt);
  void checkJump(const JumpStmt &stmt);

  // CheckLoop.cpp
  /// Declares the iterator and enters the loop, for the current scope.
  void enterLoop(LoopStmt &loop);
  const Type *checkRange(LoopStmt &loop);
  const Type *checkIntegers(LoopStmt &loop);
  void checkLoopBody(LoopStmt &loop);
  void checkTraversal(TraversalStmt &stmt);
  Stmt *spareRoot(AssignStmt &stmt);
  void bindToLoop(AssignStmt &stmt);
  void defer(AssignStmt &stmt, LoopStmt &loop);
  Expr *checkReduction(Expr *expr, const Type *hint);
  Expr *checkLevelQuery(Expr *call, Builtin id);
  bool isInParallelLoop() const;

  // CheckExpr.cpp
  /// `hint` is the type that the value is about to be converted to.
  Expr *checkExpr(Expr *expr, const Type *hint = nullptr);
  /// Like `checkExpr`, but the source of a group assignment means itself.
  Expr *checkHandle(Expr *expr, bool prefersProperty = false);
  Expr *checkCondition(Expr *expr, const llvm::Twine &what);
  Expr *checkMember(Expr *expr);
  Expr *checkIndex(Expr *expr);
  Expr *checkUnary(Expr *expr);
  Expr *checkBinary(Expr *expr);
  Expr *checkConditional(Expr *expr, const Type *hint);
  Expr *checkCast(Expr *expr);
  Expr *invalid(Expr *expr);
  Expr *fail(Expr *expr, const llvm::Twine &text);

  // Conversions.cpp
  static bool canConvert(const Type *from, const Type *to);
  /// What both convert to, or null.
  const Type *getCommonType(const Type *a, const Type *b);
  /// Reports a mismatch or a loss, naming the value as `what`.
  Expr *convert(Expr *expr, const Type *to, const llvm::Twine &what);
  /// `cast` is the type as it is written, if the conversion is not implied.
  Expr *makeConversion(Expr *expr, const Type *to,
                       const TypeSyntax *cast = nullptr);
  /// Gives a type to `INF` or foreign code where the context has none.
  Expr *settle(Expr *expr);

  // CheckCall.cpp
  Expr *checkMethod(Expr *expr);
  Expr *checkBuiltin(Expr *expr, const Type *receiver);
  /// For a built-in that the table does not describe. Null for any other.
  Expr *checkSpecialBuiltin(Expr *expr, const BuiltinInfo &info);
  Expr *checkAddRow(Expr *expr);
  const Type *resolveSlot(Slot slot, const Type *receiver);
  Expr *checkCall(Expr *expr);
  /// Puts the inputs in the order of the parameters, with their defaults.
  bool matchInputs(Expr &call, const Procedure &callee);
  Expr *checkArgument(Expr *argument, const Type *type, bool isOutput,
                      const llvm::Twine &what);
  using GraphMap = llvm::SmallDenseMap<const Symbol *, const Symbol *>;
  const Type *substitute(const Type *type, const GraphMap &graphs);
  Expr *checkOutput(Expr *target, const Type *type, const llvm::Twine &what);
  void checkAliases(const Expr &call);

  // CheckDerived.cpp
  Expr *checkDerivation(Expr *expr);
  Expr *checkNodeOf(Expr *expr);
  /// A graph that has no name.
  Symbol *makeGraph(SMLoc loc, Lineage lineage, bool isUndirected);
  /// What a call makes of a graph that the callee hands back.
  Symbol *makeGraphFor(const Symbol &output, const GraphMap &graphs, SMLoc loc);
  /// Gives a variable the graph `value`, if it can have one now.
  void bindGraph(Symbol &variable, const Symbol &value, SMLoc loc);
  Expr *checkGraphValue(Symbol &variable, Expr *value);
  /// Null unless the value is a property of another graph than `graph`.
  Stmt *checkTransfer(AssignStmt &stmt, const Expr *graph);
  void noteDerivation(SMLoc loc);

  // CheckVector.cpp. The operands are already checked.
  Expr *checkLane(Expr *expr);
  Expr *checkVectorOperation(Expr *expr);
  Expr *sumVectors(Expr *reduction, Expr *value);

  // CheckForeign.cpp
  /// `stmt` is null for an expression.
  Expr *checkForeign(Expr *code, ForeignStmt *stmt);
  Expr *takeForeignVariable(StringRef &rest);

  Program &program;
  TypeTable &types;
  Diagnostics &diags;
  /// Those that each file can call.
  llvm::DenseMap<const frontend::Source *, llvm::StringMap<Procedure *>>
      procedures;
  llvm::DenseSet<const Procedure *> started;

  Procedure *current = nullptr;
  const BlockStmt *block = nullptr;
  /// The innermost `While`, `For`, `Foreach` or part of a traversal.
  const Stmt *repeating = nullptr;
  std::vector<Symbol *> visible, visibleGraphs;
  llvm::StringMap<SmallVector<Symbol *, 1>> visibleByName;
  /// From the outermost to the innermost.
  std::vector<LoopStmt *> loops;
  /// The loop of the group assignment being checked.
  const LoopStmt *group = nullptr;
  /// The traversal whose navigator is being checked.
  const TraversalStmt *navigating = nullptr;
};

/// "'f' takes 2 inputs, but is given 1"
std::string describeCount(StringRef callee, size_t wanted, size_t given,
                          StringRef noun);

/// Two types in quotes, with their graphs if only those tell them apart.
std::pair<std::string, std::string> contrast(const Type *a, const Type *b);

} // namespace gm::greenmarl

#endif // GM_FRONTEND_GREENMARL_CHECKER_H
