//===- Emitter.h - What the lowering patterns share -------------*- C++ -*-===//
//
// A pattern is a function of an `Emitter`, an op and its converted operands.
// The signatures of runtime calls and the offsets of fields come from the C
// declarations in ABI.h.
//
//===----------------------------------------------------------------------===//

#ifndef GM_CONVERSION_SPMDTORUNTIME_EMITTER_H
#define GM_CONVERSION_SPMDTORUNTIME_EMITTER_H

#include "gm/Runtime/ABI.h"
#include "gm/Support/Writer.h"
#include "mlir/Dialect/LLVMIR/LLVMDialect.h"
#include "mlir/Transforms/DialectConversion.h"

namespace gm::lowering {

/// On the op that a parallel or solo region has become. No handle's fields
/// change inside it.
constexpr llvm::StringLiteral kRegionAttr = "gm.region";

/// On the op that starts threads. Each has its own stack slots.
constexpr llvm::StringLiteral kThreadsAttr = "gm.threads";

enum class CType : uint8_t { Void, Int32, Int64, Double, Pointer };

template <typename T>
constexpr CType cTypeOf() {
  if constexpr (std::is_void_v<T>)
    return CType::Void;
  else if constexpr (std::is_pointer_v<T>)
    return CType::Pointer;
  else if constexpr (std::is_floating_point_v<T>)
    return CType::Double;
  else
    return sizeof(T) == sizeof(int32_t) ? CType::Int32 : CType::Int64;
}

struct Callee {
  template <typename Result, typename... Parameters>
  Callee(llvm::StringRef name, Result (*)(Parameters...))
      : name(name), result(cTypeOf<Result>()),
        parameters{cTypeOf<Parameters>()...} {}

  llvm::StringRef name;
  CType result;
  llvm::SmallVector<CType> parameters;
};

struct Field {
  size_t offset;
  CType type;
};

#define GM_CALLEE(function)                                                    \
  ::gm::lowering::Callee(#function, decltype (&(function))())
// NOLINTBEGIN(bugprone-macro-parentheses): `member` is not an expression.
#define GM_FIELD(Struct, member)                                               \
  ::gm::lowering::Field {                                                      \
    offsetof(Struct, member),                                                  \
        ::gm::lowering::cTypeOf<decltype(Struct::member)>()                    \
  }
// NOLINTEND(bugprone-macro-parentheses)

/// A value, or a constant of whichever type the callee takes.
struct Argument {
  template <typename T>
  Argument(T argument) { // NOLINT(google-explicit-constructor)
    if constexpr (std::is_convertible_v<T, mlir::Value>)
      value = argument;
    else
      constant = static_cast<int64_t>(argument);
  }

  mlir::Value value;
  int64_t constant = 0;
};

/// What the patterns add to the module.
struct ModuleState {
  explicit ModuleState(mlir::ModuleOp module)
      : module(module), symbols(module) {}

  mlir::ModuleOp module;
  mlir::SymbolTable symbols;
  llvm::StringMap<mlir::LLVM::GlobalOp> texts;
  llvm::DenseMap<mlir::Value, unsigned> propertyNumbers;
  /// For a post in a queue's step: the queue, and the thread's sorter.
  llvm::DenseMap<mlir::Operation *, std::pair<mlir::Value, mlir::Value>>
      sorters;
  /// For a region, whether nodes are narrow.
  llvm::DenseMap<mlir::Operation *, mlir::Value> narrowness;
  std::string foreignSource;
  int32_t numForeign = 0;
  int32_t numRowSites = 0;
  /// Whether the program makes the runtime keep rows as nodes.
  bool hasNodeRows = false;
};

gm_type abiType(mlir::Type type);

class Emitter : public Writer {
public:
  using Type = mlir::Type;

  Emitter(mlir::Location loc, const mlir::OpBuilder &builder,
          const mlir::TypeConverter &types, ModuleState &state)
      : Writer(loc, builder), types(types), state(state) {}

  Type pointerType() { return getType<mlir::LLVM::LLVMPointerType>(); }
  Value converted(Value original) {
    return rewriter->getRemappedValue(original);
  }

  Values converted(ValueRange originals);
  /// The same, or a null pointer for an absent operand.
  Value convertedOrNull(Value original);

  /// Returns null for a function without a result.
  Value call(const Callee &callee, llvm::ArrayRef<Argument> arguments = {});
  /// Calls a function without a result through one that saves the registers.
  /// Around a plain call, however rare, a loop keeps its values on the stack.
  void callRarely(const Callee &callee, llvm::ArrayRef<Argument> arguments);
  /// A pointer to constant bytes, with a zero after them.
  Value text(llvm::StringRef bytes);
  /// The source position, as such a text.
  Value where();

  /// Between integers and indices of any width. An `i1` is unsigned.
  Value resize(Value integer, Type type);
  Value toWord(Value value);
  /// `type` is one of before the conversion.
  Value fromWord(Value word, Type type);
  /// A stack array that holds `values` as words, and has room for `capacity`.
  Value words(ValueRange values, size_t capacity = 0);
  Values readWords(Value words, mlir::TypeRange types);

  /// Memory with different alias tags never overlaps.
  mlir::ArrayAttr tag(const llvm::Twine &name);
  /// The tag of the values of a property from before the conversion.
  mlir::ArrayAttr tag(Value property);

  Value address(Value base, Type item, Value index);
  using Ordering = mlir::LLVM::AtomicOrdering;
  Value read(Value base, Type item, Value index, mlir::ArrayAttr tag,
             Ordering ordering = Ordering::not_atomic);
  void write(Value base, Value index, Value value, mlir::ArrayAttr tag,
             Ordering ordering = Ordering::not_atomic);
  /// Builds `code` for each way in which the arrays of `properties` may hold
  /// their values, and gives it those types.
  Values forEachLayout(ValueRange properties,
                       llvm::function_ref<Values(mlir::TypeRange)> code);
  /// Reads an array that is laid out as the property's own.
  Value readValue(Value property, Value array, Value index, mlir::ArrayAttr tag,
                  Ordering ordering = Ordering::not_atomic);
  /// The array of a property from before the conversion.
  Value valuesOf(Value property);
  /// Few misses of the first level can be open at a time. Rows come from
  /// memory and would hold those up for long, so they go to the second. The
  /// numbers are LLVM's.
  enum class Cache : uint8_t { First = 3, Second = 2 };
  void prefetch(Value base, Type item, Value index, Cache cache);
  /// The innermost op around the insertion point that has an attribute.
  mlir::Operation *findAround(llvm::StringRef attribute);
  bool isInThreads() { return findAround(kThreadsAttr) != nullptr; }
  /// Reads a field that may change at any time.
  Value readField(Value base, Field field);
  void writeField(Value base, Field field, Value value);
  /// Reads a field that only collectives change, once for the whole region.
  Value stableField(Value base, Field field);
  /// The `gm_list` as a one-dimensional memref.
  Value toMemRef(Value list, mlir::MemRefType type);
  /// Calls a function whose last parameter is a list of slots for it to fill.
  /// Gives whether it did, and the list.
  Values callForSlots(const Callee &callee,
                      llvm::SmallVector<Argument> arguments);

  /// Null outside a pattern.
  mlir::ConversionPatternRewriter *rewriter = nullptr;
  const mlir::TypeConverter &types;
  ModuleState &state;

private:
  Type typeOf(CType type);
  mlir::LLVM::LLVMFuncOp declare(const Callee &callee);
  mlir::LLVM::CallOp call(mlir::LLVM::LLVMFuncOp function,
                          llvm::ArrayRef<Argument> arguments);
  Value fieldAddress(Value base, Field field);
  Value hasNarrowNodes();
};

/// What other threads may do to the elements of an access: nothing, read them,
/// update them, or update them together with a payload.
enum class Sharing : uint8_t { None, Watched, Atomic, Locked };
Sharing sharingOf(mlir::Operation *op);

/// Properties that are updated together: one that is reduced, and its payload.
/// The handles are those from before the conversion.
class Columns {
public:
  Columns(Emitter &e, graph::Reduction kind, mlir::ValueRange properties,
          Sharing sharing = Sharing::None)
      : e(e), kind(kind), properties(properties), sharing(sharing) {}

  /// Reduces into an owned element.
  void updateOwned(mlir::Value index, mlir::ValueRange values);
  /// Reduces into any slot. `ifMirror` runs when a mirror may have changed.
  void updateSlot(mlir::Value slot, mlir::ValueRange values,
                  mlir::Value numOwned, llvm::function_ref<void()> ifMirror);
  /// The same, but it leaves the frontiers to `onChange`.
  void update(mlir::Value slot, mlir::ValueRange values,
              llvm::function_ref<void()> onChange) {
    update(valueArrays(), slot, values, onChange);
  }
  /// Reduces into an entry of arrays that stand in for the properties.
  void updateEntry(mlir::ValueRange arrays, mlir::Value index,
                   mlir::ValueRange values);

  /// Runs `ifNew` unless the flag was set already.
  void setFlag(mlir::Value flags, mlir::Value slot, mlir::ArrayAttr tag,
               llvm::function_ref<void()> ifNew);

private:
  bool isContended() const { return sharing >= Sharing::Atomic; }
  Emitter::Ordering ordering() const;
  Values valueArrays();
  /// Stores all but the flags of frontiers, and then runs `onChange`.
  void update(mlir::ValueRange arrays, mlir::Value index,
              mlir::ValueRange values, llvm::function_ref<void()> onChange);
  /// The same, with values of the types that the arrays hold.
  void updateStored(mlir::ValueRange arrays, mlir::Value index,
                    mlir::ValueRange values,
                    llvm::function_ref<void()> onChange);
  /// The same, where no other thread updates the element meanwhile.
  void updateAlone(mlir::ValueRange arrays, mlir::Value index,
                   mlir::ValueRange values,
                   llvm::function_ref<void()> onChange);
  /// Reduces by compare-and-swap. Returns whether the element has changed.
  mlir::Value exchangeUntilDone(mlir::Value array, mlir::Value index,
                                mlir::Value value);
  void joinFrontiers(mlir::Value slot);

  Emitter &e;
  graph::Reduction kind;
  Values properties;
  Sharing sharing;
};

/// Moves the body of `op` into an `scf.execute_region`, and returns its
/// results.
mlir::ValueRange inlineRegion(Emitter &e, mlir::Operation *op);
/// Accumulator types as the `plan` of `gm_all_reduce`.
std::string encodePlan(mlir::ArrayAttr reductions);

/// Appends `values` to a `gm_bin`, each in a `cell`. `grow` makes room.
void appendToBin(Emitter &e, mlir::Value bin, mlir::IntegerType cell,
                 mlir::ValueRange values, llvm::function_ref<void()> grow);

/// Adds a slot to the `gm_slot_list` at `offset` in `base`.
void appendSlot(Emitter &e, mlir::Value base, size_t offset, mlir::Value slot);

class Patterns {
public:
  Patterns(mlir::RewritePatternSet &set, const mlir::TypeConverter &types,
           ModuleState &state)
      : set(set), types(types), state(state) {}

  /// `lower(emitter, op, operands)` returns the replacement of the op's
  /// results: nothing, a value or several.
  template <typename Op, typename Lower>
  void add(const Lower &lower) {
    addNamed(Op::getOperationName(),
             [=](Emitter &e, mlir::Operation *op, mlir::ValueRange operands) {
               using Result = decltype(lower(e, Op(), operands));
               if constexpr (std::is_void_v<Result>) {
                 lower(e, llvm::cast<Op>(op), operands);
                 return Values();
               } else {
                 return Values{lower(e, llvm::cast<Op>(op), operands)};
               }
             });
  }

  /// For an op whose operands are the callee's arguments, but for their types.
  template <typename Op>
  void addCall(const Callee &callee) {
    addNamed(Op::getOperationName(), forward(callee));
  }

  using Function =
      std::function<Values(Emitter &, mlir::Operation *, mlir::ValueRange)>;
  void addNamed(llvm::StringRef name, Function lower);

private:
  static Function forward(const Callee &callee);

  mlir::RewritePatternSet &set;
  const mlir::TypeConverter &types;
  ModuleState &state;
};

/// Tells the runtime where each region and collective begins and ends.
void markSpans(const mlir::TypeConverter &types, ModuleState &state);
/// Tells LLVM how to treat the loops over neighbours.
void hintRowLoops(mlir::ModuleOp module);

void addBuiltinPatterns(Patterns &patterns);
void addCheckpointPatterns(Patterns &patterns);
void addCollectionPatterns(Patterns &patterns);
void addExchangePatterns(Patterns &patterns);
void addInfinityPatterns(Patterns &patterns);
void addOutboxPatterns(Patterns &patterns);
/// Applies what has arrived in a box that was delivered.
void applyArrivals(Emitter &e, spmd::OutboxOp outbox);
void addPropertyPatterns(Patterns &patterns);
void addQueuePatterns(Patterns &patterns);
/// Lowers a post that has an entry in `sorters`.
void postInStep(Emitter &e, spmd::PostOp op, mlir::Value slot,
                mlir::ValueRange values);
void addStructurePatterns(Patterns &patterns);
void addThreadPatterns(Patterns &patterns);
/// Loads the dialect that those patterns make.
void insertThreadDialect(mlir::DialectRegistry &registry);

} // namespace gm::lowering

#endif // GM_CONVERSION_SPMDTORUNTIME_EMITTER_H
