//===- Writer.h - Short forms for the IR that passes write -----*- C++ --*-===//

#ifndef GM_SUPPORT_WRITER_H
#define GM_SUPPORT_WRITER_H

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "mlir/Dialect/Arith/IR/Arith.h"
#include "mlir/Dialect/SCF/IR/SCF.h"

namespace gm {

using Values = llvm::SmallVector<mlir::Value>;

/// A callback that fills a region runs with the insertion point inside it.
class Writer : public mlir::ImplicitLocOpBuilder {
public:
  using Value = mlir::Value;
  using ValueRange = mlir::ValueRange;
  using Predicate = mlir::arith::CmpIPredicate;

  /// Inserts before `op`, with its location.
  explicit Writer(mlir::Operation *op)
      : ImplicitLocOpBuilder(op->getLoc(), op) {}
  Writer(mlir::Location loc, const mlir::OpBuilder &other)
      : ImplicitLocOpBuilder(loc, other) {}
  static Writer after(mlir::Operation *op);
  /// Inserts where `value` first exists.
  static Writer afterValue(Value value);

  template <typename Op, typename... Arguments>
  Op make(Arguments &&...arguments) {
    return Op::create(*this, getLoc(), std::forward<Arguments>(arguments)...);
  }

  mlir::Type nodeType() { return getType<graph::NodeType>(); }

  /// A constant of any integer, index or floating-point type, or the same in
  /// each lane of a vector.
  Value number(mlir::Type type, int64_t value);
  /// What a new property holds: zero, false, NIL or the empty string.
  Value defaultValue(mlir::Type type);
  Value boolean(bool value) { return number(getI1Type(), value); }
  Value i32(int64_t value) { return number(getI32Type(), value); }
  Value i64(int64_t value) { return number(getI64Type(), value); }
  Value index(int64_t value) { return number(getIndexType(), value); }

  /// Nodes and edges compare by position.
  Value compare(Predicate predicate, Value lhs, Value rhs);
  Value compare(Predicate predicate, Value lhs, int64_t rhs);
  /// Whether no program could tell two scalars apart.
  Value isIdentical(Value lhs, Value rhs);
  Value isNotNil(Value element) { return compare(Predicate::sge, element, 0); }
  void assertNotNil(Value element, llvm::StringRef message = "property of NIL");
  Value negate(Value flag);
  Value plus(Value value, int64_t amount);

  /// The identity of `add`, `mul`, `min`, `max`, `and` or `or`, for a number, a
  /// Boolean or a vector.
  Value identity(graph::Reduction kind, mlir::Type type);
  /// For a selecting kind: whether `value` would replace `current`.
  Value improves(graph::Reduction kind, Value current, Value value);
  Value combine(graph::Reduction kind, Value current, Value value);

  Value load(Value property, Value key) {
    return make<graph::LoadOp>(property, key);
  }
  /// The end of an edge that a step in `direction` arrives at.
  Value farEnd(graph::Direction direction, Value graph, Value edge);
  /// All nodes or all edges.
  Value allOf(mlir::Type element, Value graph);

  void ifThen(Value condition, llvm::function_ref<void()> then,
              llvm::function_ref<void()> otherwise = nullptr);
  Values ifElse(Value condition, llvm::function_ref<Values()> then,
                llvm::function_ref<Values()> otherwise);
  /// `condition && then()`
  Value andThen(Value condition, llvm::function_ref<Value()> then);
  /// An `scf.for` with a step of 1.
  void count(Value first, Value end, llvm::function_ref<void(Value)> body);
  Values whileLoop(ValueRange inits,
                   llvm::function_ref<Value(ValueRange)> condition,
                   llvm::function_ref<Values(ValueRange)> body);

  graph::ForeachOp forEach(Value range, llvm::function_ref<void(Value)> body);
  /// A parallel loop with one accumulator, which `body` gets after the item.
  Value reduceEach(Value range, graph::Reduction kind, Value init,
                   llvm::function_ref<void(Value, Value)> body);
  /// Whether a range has an item.
  Value isNonEmpty(Value range);

  /// Moves the ops of `block` here, with `arguments` for its own. Returns what
  /// its terminator yielded, if it has one, and erases that.
  Values splice(mlir::Block &block, ValueRange arguments);
};

/// Builds the same update on another `key`, as a `Store` or a `Reduce`.
template <typename Store, typename Reduce>
void cloneUpdate(Writer &b, graph::UpdateOpInterface update, mlir::Value key) {
  if (update.getKind() == graph::Reduction::Any)
    b.make<Store>(update.getProperty(), key, update.getUpdateValue());
  else
    b.make<Reduce>(update.getKind(), update.getProperty(), key,
                   update.getUpdateValue(), update.getPayloadProperties(),
                   update.getPayloadValues());
}

} // namespace gm

#endif // GM_SUPPORT_WRITER_H
