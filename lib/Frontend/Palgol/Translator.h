//===- Translator.h - From Palgol to a checked Green-Marl tree --*- C++ -*-===//
//
// A value becomes a row of scalars, and a field a property for each. A list
// becomes the loops and branches around whatever uses its items.
//
// A field starts as finite integers, and is widened when a real or `inf`
// reaches it. The translation is repeated until nothing is widened.
//
// The vertex `inf` is NIL, which Green-Marl puts first and Palgol last. So
// values are ordered by their *keys*, which are numbers.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_PALGOL_TRANSLATOR_H
#define GM_FRONTEND_PALGOL_TRANSLATOR_H

#include "Palgol/AST.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"

#include <map>

namespace gm::palgol {

namespace target = greenmarl;
using greenmarl::Operator;
using greenmarl::Symbol;
using greenmarl::Update;

struct Scalar {
  target::Expr *expr;
  bool mayBeInfinite = false;
};
using Row = SmallVector<Scalar, 2>;
using Symbols = SmallVector<Symbol *, 2>;

/// What is known to reach one scalar of a field.
struct Width {
  bool isReal = false, mayBeInfinite = false;
};
using Widths = std::map<std::pair<const Binding *, size_t>, Width>;

class Translator {
public:
  Translator(const Program &source, Widths &widths, target::Program &program)
      : source(source), widths(widths), program(program) {}

  /// Returns false if a field was widened, which makes the result useless.
  bool run(StringRef name);

private:
  using Action = llvm::function_ref<void()>;
  using Kind = target::Type::Kind;

  // Translator.cpp: pieces of Green-Marl.
  const target::Type *getType(Kind kind);
  Symbol *makeSymbol(StringRef name, const target::Type *type);
  Symbol *makeProperty(const llvm::Twine &name, const target::Type *value,
                       Kind key = Kind::Node);
  /// A property that lives as long as the procedure.
  Symbol *makeScratch(const llvm::Twine &name, const target::Type *value);
  target::Expr *use(Symbol *symbol) {
    return program.makeVariable(loc, symbol);
  }
  target::Expr *load(Symbol *property, target::Expr *key);
  target::Expr *constant(int64_t value, const target::Type *type);
  target::Expr *infinity(int sign, const target::Type *type);
  target::Expr *apply(Operator op, target::Expr *left, target::Expr *right);
  target::Expr *choose(target::Expr *condition, target::Expr *then,
                       target::Expr *otherwise);
  target::Expr *call(target::Builtin id, Kind result, target::Expr *operand);
  target::Expr *convert(Scalar scalar, const target::Type *to);
  void add(target::Stmt *stmt) { block->body.push_back(stmt); }
  Symbol *declare(target::Expr *value);
  target::AssignStmt *assign(target::Expr *place, Update update,
                             target::Expr *value);
  /// Makes an expression cheap to repeat.
  target::Expr *bind(target::Expr *expr);
  Row bind(Row row);
  target::BlockStmt *collect(Action action);
  void addIf(target::Expr *condition, Action then, Action otherwise = nullptr);
  void addLoop(target::Range range, target::Expr *from, StringRef name,
               bool isParallel,
               llvm::function_ref<void(target::LoopStmt &)> fill);
  void forAllVertices(StringRef name,
                      llvm::function_ref<void(target::LoopStmt &)> fill);

  // TranslateExpr.cpp
  Row translate(const Expr *expr);
  target::Expr *translateScalar(const Expr *expr) {
    return translate(expr).front().expr;
  }
  Row translateLiteral(const Expr &expr);
  Row translateField(const Expr &expr);
  Scalar translateUnary(const Expr &expr);
  Scalar translateBinary(const Expr &expr);
  Scalar calculate(Operator op, Scalar left, Scalar right);
  Row translateChoice(target::Expr *condition, llvm::function_ref<Row()> then,
                      llvm::function_ref<Row()> otherwise);
  /// The keys of a value, the most significant first.
  Row toKeys(const Row &row, Type *type);
  Row fromKeys(const Row &keys, Type *type);
  target::Expr *isLess(const Row &left, const Row &right);
  /// Whether `offered` is better than `held`, for `Min` or `Max`.
  target::Expr *improves(Update update, const Row &offered, const Row &held);

  // TranslateList.cpp
  using Consumer = llvm::function_ref<void(const Row &)>;
  void forEach(const Expr &list, StringRef name, bool isParallel,
               Consumer consume);
  void qualify(ArrayRef<Expr *> qualifiers, bool isParallel, Action inside);
  target::Expr *getIdentity(Update update, const target::Type *type);
  Row translateAggregate(const Expr &expr);
  Row reduce(const Expr &expr);

  // TranslateStep.cpp
  /// What a step does to a field.
  struct Change {
    bool isLocal = false;
    /// How remote writes combine; `Store` if there are none.
    Update remote = Update::Store;
    /// The vertex's own value so far.
    Symbols current = {};
    /// Properties: the value after local writes, and the sum of remote ones.
    Symbols intermediate = {}, incoming = {};
  };
  void translateSteps(ArrayRef<Stmt *> steps);
  void translateRepeat(const Stmt &repeat);
  void translateStep(const Stmt &step);
  void prepareRemoteWrites(const Binding *field, Change &change);
  void runStep(const Stmt &step, target::LoopStmt &loop, bool isLast);
  void mergeRemoteWrites(target::Expr *vertex);
  void translateBlock(ArrayRef<Stmt *> body);
  void translateWrite(const Stmt &write);
  Row widen(const Binding *field, Row row);
  void updateCurrent(const Binding *field, Update update, const Row &value);
  Row describe(const Binding *field,
               llvm::function_ref<target::Expr *(size_t)> getScalar);
  void watch(Symbol *flag, target::Expr *before, target::Expr *after);
  target::Expr *isRunning(target::Expr *vertex);

  const Program &source;
  Widths &widths;
  bool hasWidened = false;
  target::Program &program;
  target::Procedure *procedure = nullptr;
  SMLoc loc;

  /// Where statements go: now, before the current step, and before all.
  target::BlockStmt *block = nullptr, *beforeStep = nullptr,
                    *prologue = nullptr;
  Symbol *graph = nullptr, *edgeValues = nullptr, *ids = nullptr,
         *stopped = nullptr;
  llvm::DenseMap<const Binding *, Row> variables;
  llvm::DenseMap<const Binding *, Symbols> fields;
  std::map<std::pair<const Binding *, Update>, Symbols> scratch;
  /// For a field that one step of a loop writes, the flag that says it changed.
  llvm::DenseMap<const Binding *, Symbol *> watchers;

  // The current step.
  const Binding *self = nullptr;
  llvm::MapVector<const Binding *, Change> changes;
  llvm::DenseSet<const Binding *> readElsewhere;
  /// Which key of a remote write this run of the step sends.
  size_t phase = 0;
};

} // namespace gm::palgol

#endif // GM_FRONTEND_PALGOL_TRANSLATOR_H
