//===- Emitter.h - From a checked tree to the graph dialect -----*- C++ -*-===//
//
// A scalar variable is the SSA value that it was last given, and the branches
// and loops that change it yield it. While a parallel loop combines a scalar,
// the variable is that loop's accumulator instead.
//
//===----------------------------------------------------------------------===//

#ifndef GM_FRONTEND_EMIT_EMITTER_H
#define GM_FRONTEND_EMIT_EMITTER_H

#include "Common/Source.h"
#include "GreenMarl/Infinities.h"
#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/BuiltinOps.h"

namespace gm::greenmarl {

namespace arith = mlir::arith;
namespace scf = mlir::scf;
using mlir::Value;
using mlir::ValueRange;

class Emitter {
public:
  Emitter(mlir::MLIRContext &context, const frontend::Source &source,
          const Infinities &infinities);

  mlir::OwningOpRef<mlir::ModuleOp> emitProgram(const Program &program,
                                                const Procedure &entry);

private:
  using Symbols = SmallVector<const Symbol *>;
  using Action = llvm::function_ref<void()>;

  /// Makes an op at the current location and insertion point.
  template <typename Op, typename... Arguments>
  Op make(Arguments &&...arguments) {
    return Op::create(builder, location, std::forward<Arguments>(arguments)...);
  }

  // Emitter.cpp: procedures, types and variables.
  mlir::Location locate(SMLoc loc);
  mlir::Type lower(const Type *type);
  void emitProcedure(const Procedure &procedure, bool isEntry);
  void setName(mlir::Operation *op, StringRef name);
  Value getGraph(const Type *type) { return values.at(type->graph); }
  Value makeInteger(mlir::Type type, int64_t value);
  Value makeLong(int64_t value) {
    return makeInteger(builder.getI64Type(), value);
  }
  Value makeInfinity(mlir::Type type, bool isNegative);
  /// Zero, false, NIL, or a new and empty handle.
  Value makeDefault(const Type *type);
  void copyHandle(const Type *type, Value target, Value source);
  graph::Reduction lower(Update update, const Symbol *target) const;
  Value readVariable(const Symbol *symbol);
  void writeVariable(const Symbol *symbol, Value value);
  /// Those that are SSA values here, and not accumulators.
  Symbols getCarried(ArrayRef<const Symbol *> changed);
  SmallVector<Value> getValues(ArrayRef<const Symbol *> symbols);
  void setValues(ArrayRef<const Symbol *> symbols, ValueRange updated);

  // EmitStmt.cpp
  void emit(const Stmt *stmt);
  void emitAssign(const AssignStmt &stmt);
  void reduceVariables(const AssignStmt &stmt, ArrayRef<Value> operands);
  void store(const Expr *target, Value value);
  void emitForeign(const ForeignStmt &stmt);
  void emitOutput(const OutputStmt &stmt);
  void emitBranch(const Expr *condition, ArrayRef<const Symbol *> changed,
                  Action then, Action otherwise = nullptr);
  void emitBranch(Value condition, ArrayRef<const Symbol *> changed,
                  Action then, Action otherwise = nullptr);
  void emitWhile(const WhileStmt &stmt);

  // EmitLoop.cpp
  void withDeferrals(const LoopStmt &loop, Action emitInside);
  Value emitRange(const LoopStmt &loop);
  void emitLoop(const LoopStmt &loop, Value range);
  void emitForeach(const LoopStmt &loop, Value range, Value common);
  void emitIteration(const LoopStmt &loop, Value item, Value common = {});
  void emitTraversal(const TraversalStmt &stmt);

  // EmitExpr.cpp
  Value emit(const Expr *expr);
  Value emitUnary(const Expr &expr);
  /// An integer, and whether it may be an infinity.
  struct Term {
    Value value;
    bool mayBeInfinite;
  };
  Term asTerm(const Expr *expr, Value value) {
    return {value, infinities.mayBeInfinite(expr)};
  }
  Value negate(Term term);
  /// `op` is `Add` or `Subtract`.
  Value emitSum(Operator op, Term left, Term right, bool saturates);
  Value emitBinary(const Expr &expr);
  Value emitDivision(const Expr &expr, Value left, Value right);
  Value compare(Operator op, Value left, Value right);
  Value select(Value condition, Value then, Value otherwise);
  /// Evaluates only the value that is chosen.
  Value choose(Value condition, mlir::Type type,
               llvm::function_ref<Value()> then,
               llvm::function_ref<Value()> otherwise);
  Value emitConversion(const Expr &expr);
  Value convert(Value value, mlir::Type to, bool keepsInfinity);

  // EmitCall.cpp
  Value emitCall(const Expr &call);
  Value emitBuiltin(const Expr &call);
  Value emitCollectionMethod(const Expr &call, ArrayRef<Value> operands);
  Value emitWideCount(const Expr &call);
  Value emitGraphCount(const Expr &call);

  mlir::OpBuilder builder;
  const frontend::Source &source;
  const Infinities &infinities;
  mlir::StringAttr fileName;
  mlir::Location location;

  llvm::DenseMap<const Symbol *, Value> values;
  llvm::DenseMap<const Symbol *, Value> accumulators;
  /// For the iterator of a loop over neighbours, the edge that it came by.
  llvm::DenseMap<const Symbol *, Value> edges;
  llvm::DenseMap<const TraversalStmt *, Value> levels;
  /// `NumNodes()` and `NumEdges()` of each graph, once they are known to fit.
  llvm::DenseMap<std::pair<Value, Builtin>, Value> counts;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_EMIT_EMITTER_H
