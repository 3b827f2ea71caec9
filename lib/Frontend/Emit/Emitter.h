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
#include "mlir/Dialect/MemRef/IR/MemRef.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "mlir/IR/BuiltinOps.h"

namespace gm::greenmarl {

namespace arith = mlir::arith;
namespace memref = mlir::memref;
namespace scf = mlir::scf;
using mlir::Value;
using mlir::ValueRange;

class Emitter {
public:
  Emitter(mlir::MLIRContext &context, const frontend::Sources &sources,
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
  /// An imported procedure's name may be that of another.
  std::string getSymbolName(const Procedure &procedure);
  /// `graphs` lists the function's arguments and then its results.
  mlir::Attribute describe(const Procedure &procedure, const Symbol *symbol,
                           ArrayRef<const Symbol *> graphs);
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
  /// A parallel loop over all keys of a property.
  void forEachKey(const Type *key, llvm::function_ref<void(Value)> body);
  /// An element of a property of scalars, or the property's default.
  Value load(const Symbol *property, Value key);
  /// A property that has its values, even where a default stands for them.
  Value readWhole(const Symbol *property);
  graph::Reduction lower(Update update, const Symbol *target) const;
  Value readVariable(const Symbol *symbol);
  void writeVariable(const Symbol *symbol, Value value);
  /// Those that are SSA values here, and not accumulators.
  Symbols getCarried(ArrayRef<const Symbol *> changed);
  SmallVector<Value> getValues(ArrayRef<const Symbol *> symbols);
  void setValues(ArrayRef<const Symbol *> symbols, ValueRange updated);

  // EmitStmt.cpp
  void emit(const Stmt *stmt);
  void emitDeclare(const DeclareStmt &stmt);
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
  void emitRepetition(ArrayRef<const Symbol *> carried,
                      llvm::function_ref<Value()> test, Action body);

  // EmitLoop.cpp
  void withDeferrals(const LoopStmt &loop, Action emitInside);
  /// One range of a loop, with what its iterations need besides their item.
  struct Pass {
    Value range;
    /// The other node of `CommonNbrs`, or the first integer.
    Value argument = {};
    bool goesOut = true;
  };
  /// Two for a loop that goes both ways.
  SmallVector<Pass, 2> emitPasses(const LoopStmt &loop);
  void emitLoop(const LoopStmt &loop);
  void emitPass(const LoopStmt &loop, const Pass &pass);
  void emitCountedLoop(const LoopStmt &loop);
  void emitForeach(const LoopStmt &loop, const Pass &pass);
  void emitIteration(const LoopStmt &loop, Value item, const Pass &pass);
  void emitTraversal(const TraversalStmt &stmt);

  // EmitExpr.cpp
  Value emit(const Expr *expr);
  /// An integer, and whether it may be an infinity.
  struct Term {
    Value value;
    bool mayBeInfinite;
  };
  Term asTerm(const Expr *expr, Value value) {
    return {value, infinities.mayBeInfinite(expr)};
  }
  Value negate(Term term);
  Value applyUnary(Operator op, Term term);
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
  Value emitArgument(const Expr &argument, const Symbol &parameter);
  Value emitBuiltin(const Expr &call);
  Value emitCollectionMethod(const Expr &call, ArrayRef<Value> operands);
  Value emitWideCount(const Expr &call);
  Value emitGraphCount(const Expr &call);

  // EmitDerived.cpp
  Value emitDerivation(const Expr &call);
  void bindGraph(const Symbol *variable, Value value);
  void emitTransfer(const AssignStmt &stmt);
  Value emitNodeOf(const Expr &call);
  /// For each node of `from`, the position of its counterpart in `to`.
  Value makeCounterparts(const Symbol *from, const Symbol *to, bool goesDown);

  // EmitVector.cpp
  /// A vector whose scalars and keys have been evaluated.
  struct Lanes {
    /// Null for a number that stands for a vector.
    Value length;
    std::function<Value(Value lane)> at;
  };
  Value lengthOf(const Symbol *vectors);
  Value makeVectors(const Type *type, Value length);
  Value checkLength(Value length);
  /// Either may be null.
  Value requireSameLength(Value a, Value b);
  void forEachLane(Value length, llvm::function_ref<void(Value)> body);
  Lanes emitLanes(const Expr *expr);
  Value emitLane(const Expr &index, Value length);
  Value combineLanes(const Expr &expr, Value left, Value right);
  Value emitInnerProduct(const Expr &expr);
  /// `target` is a vector, or a lane of one.
  void updateVector(const Expr *target, Update update, const Lanes &value);
  Value copyVector(const Expr *expr);
  void withSharedVectors(const LoopStmt &loop, Action emitInside);

  mlir::OpBuilder builder;
  const frontend::Sources &sources;
  const Infinities &infinities;
  mlir::Location location;

  llvm::DenseMap<const Symbol *, Value> values;
  llvm::DenseMap<const Symbol *, Value> accumulators;
  /// For the iterator of a loop over neighbours, the edge that it came by.
  llvm::DenseMap<const Symbol *, Value> edges;
  llvm::DenseMap<const TraversalStmt *, Value> levels;
  /// `NumNodes()` and `NumEdges()` of each graph, once they are known to fit.
  llvm::DenseMap<std::pair<Value, Builtin>, Value> counts;
  llvm::DenseMap<std::pair<Value, Value>, Value> counterparts;
  /// The map that stands in for a vector while a parallel loop reduces into it.
  llvm::DenseMap<const Symbol *, Value> sharedVectors;
  llvm::DenseMap<const Procedure *, size_t> numbers;
};

} // namespace gm::greenmarl

#endif // GM_FRONTEND_EMIT_EMITTER_H
