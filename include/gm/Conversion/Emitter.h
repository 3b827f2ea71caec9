//===- Emitter.h - What the lowering patterns share -------------*- C++ -*-===//
//
// A pattern is a function of an `Emitter`, an op and its converted operands.
// The signatures of runtime calls and the offsets of fields come from the C
// declarations in ABI.h.
//
// A pattern asks its questions of the IR as it was before the conversion. Code
// that several patterns need comes from `Emitter::once`. So none depends on the
// order in which they run.
//
//===----------------------------------------------------------------------===//

#ifndef GM_CONVERSION_EMITTER_H
#define GM_CONVERSION_EMITTER_H

#include "gm/Dialect/Exec/IR/ExecOps.h"
#include "gm/Runtime/ABI.h"
#include "gm/Support/Writer.h"
#include "mlir/Dialect/LLVMIR/LLVMDialect.h"
#include "mlir/Transforms/DialectConversion.h"

namespace gm::lowering {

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

/// The body of a parallel or a solo region, or of a kernel. No handle's fields
/// change inside it.
struct Scope {
  mlir::Block *body = nullptr;
  exec::KernelOp kernel;
  /// What `Emitter::once` has put at its start, by base and name.
  llvm::DenseMap<std::pair<mlir::Value, mlir::StringAttr>, mlir::Value> made;
  llvm::SetVector<mlir::Value> prologue;
  /// A kernel numbers its alias tags itself, so that equal kernels stay equal.
  llvm::DenseMap<mlir::Value, unsigned> propertyNumbers;
};

/// A kernel whose body is converted in place, and then outlined.
struct Launch {
  mlir::scf::ExecuteRegionOp body;
  mlir::Value count, plan, results;
  bool isCold;
};

/// What the patterns know of the module, and add to it.
struct ModuleState {
  explicit ModuleState(mlir::ModuleOp module);

  mlir::ModuleOp module;
  mlir::SymbolTable symbols;
  llvm::StringMap<mlir::LLVM::GlobalOp> texts;
  llvm::DenseMap<mlir::Value, unsigned> propertyNumbers;
  llvm::DenseMap<mlir::Block *, Scope> scopes;
  llvm::SmallVector<Launch> launches;
  std::string foreignSource;
  int32_t numForeign = 0;
  int32_t numKernels = 0;
  int32_t numRowSites = 0;
  /// Whether the program makes the runtime keep rows as nodes.
  bool hasNodeRows = false;
};

gm_type abiType(mlir::Type type);
/// "file:line:column", or nothing.
std::string describePosition(mlir::Location loc);

/// What other threads may do to the elements of an access: nothing, read them,
/// update them, or update them together with a payload.
enum class Sharing : uint8_t { None, Watched, Atomic, Locked };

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
  /// Calls a function through one that saves the registers, and drops its
  /// result. Around a plain call, however rare, a loop keeps its values on the
  /// stack.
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

  /// The innermost scope around the insertion point, or null.
  Scope *getScope();
  /// Builds a value at the start of the scope, unless it is there under this
  /// name already. It may depend on `base`, which may be null.
  Value once(Value base, const llvm::Twine &name,
             llvm::function_ref<Value()> build);

  /// In a kernel, builds `code` for a thread that is alone and for one of
  /// several, under a test that `version-kernels` can move out of the loop.
  Values forEachTeamSize(llvm::function_ref<Values()> code);
  /// Which of the two is being built.
  bool isInThreads() const { return team == Team::Several; }
  /// Like `once`, for a value that only the one being built may compute.
  Value onceForTeamSize(Value base, const llvm::Twine &name, Type type,
                        llvm::function_ref<Value()> build);
  /// For a load, an update or a post. It is `None` for a thread that is alone.
  Sharing sharingOf(mlir::Operation *op);
  /// `forEachTeamSize`, but only if threads share what the op accesses.
  Values forEachSharing(mlir::Operation *op, llvm::function_ref<Values()> code);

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
  Value isAlone();
  Sharing sharingInTeam(mlir::Operation *op);

  enum class Team : uint8_t { Either, Alone, Several } team = Team::Either;
};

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

/// How a dialect has `convert-spmd-to-runtime` lower its ops.
struct RuntimeLoweringInterface
    : mlir::DialectInterface::Base<RuntimeLoweringInterface> {
  explicit RuntimeLoweringInterface(mlir::Dialect *dialect) : Base(dialect) {}

  /// No op of the dialect may be left after these.
  virtual void addPatterns(Patterns &patterns) const = 0;
};

} // namespace gm::lowering

#endif // GM_CONVERSION_EMITTER_H
