//===- Emitter.cpp - What the lowering patterns share ---------------------===//

#include "gm/Conversion/Emitter.h"

#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "mlir/Conversion/LLVMCommon/MemRefBuilder.h"
#include "mlir/Conversion/LLVMCommon/TypeConverter.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "llvm/ADT/TypeSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

ModuleState::ModuleState(ModuleOp module) : module(module), symbols(module) {
  module.walk([&](Operation *op) {
    hasNodeRows |=
        isa<spmd::CommonOp, spmd::NodeRowOp, spmd::RowContainsOp>(op);
    if (!isa<spmd::ParallelOp, spmd::SoloOp, exec::KernelOp>(op))
      return;
    Block *body = &op->getRegion(0).front();
    scopes[body].body = body;
    scopes[body].kernel = dyn_cast<exec::KernelOp>(op);
  });
}

gm_type lowering::abiType(Type type) {
  return TypeSwitch<Type, gm_type>(type)
      .Case([](IntegerType integer) {
        if (integer.getWidth() == 1)
          return GM_BOOL;
        return integer.getWidth() == 32 ? GM_INT : GM_LONG;
      })
      .Case([](Float32Type) { return GM_FLOAT; })
      .Case([](Float64Type) { return GM_DOUBLE; })
      .Case([](graph::NodeType) { return GM_NODE; })
      .Case([](graph::EdgeType) { return GM_EDGE; })
      .Case([](graph::StringType) { return GM_STRING; })
      .Default(GM_COLLECTION);
}

//===----------------------------------------------------------------------===//
// Calls and constants
//===----------------------------------------------------------------------===//

Type Emitter::typeOf(CType type) {
  switch (type) {
  case CType::Void:
    return getType<LLVM::LLVMVoidType>();
  case CType::Int32:
    return getI32Type();
  case CType::Int64:
    return getI64Type();
  case CType::Double:
    return getF64Type();
  case CType::Pointer:
    break;
  }
  return pointerType();
}

LLVM::LLVMFuncOp Emitter::declare(const Callee &callee) {
  if (auto known = state.symbols.lookup<LLVM::LLVMFuncOp>(callee.name))
    return known;
  auto parameters = llvm::map_to_vector(
      callee.parameters, [&](CType type) { return typeOf(type); });
  OpBuilder detached(getContext());
  auto function = LLVM::LLVMFuncOp::create(
      detached, getUnknownLoc(), callee.name,
      LLVM::LLVMFunctionType::get(typeOf(callee.result), parameters));
  if (callee.name == "gm_fail" || callee.name == "gm_abort")
    function.setPassthroughAttr(getStrArrayAttr({"noreturn", "cold"}));
  state.symbols.insert(function, state.module.getBody()->begin());
  return function;
}

LLVM::CallOp Emitter::call(LLVM::LLVMFuncOp function,
                           ArrayRef<Argument> arguments) {
  Values operands;
  for (auto [argument, type] :
       llvm::zip_equal(arguments, function.getArgumentTypes())) {
    Value value = argument.value;
    if (!value)
      value = number(type, argument.constant);
    else if (type.isInteger(64))
      value = toWord(value);
    else if (type.isInteger())
      value = resize(value, type);
    operands.push_back(value);
  }
  auto made = make<LLVM::CallOp>(function, operands);
  made.setCConv(function.getCConv());
  return made;
}

Value Emitter::call(const Callee &callee, ArrayRef<Argument> arguments) {
  return call(declare(callee), arguments).getResult();
}

void Emitter::callRarely(const Callee &callee, ArrayRef<Argument> arguments) {
  std::string name = (callee.name + ".rarely").str();
  auto saver = state.symbols.lookup<LLVM::LLVMFuncOp>(name);
  if (!saver) {
    LLVM::LLVMFuncOp function = declare(callee);
    ImplicitLocOpBuilder b(getUnknownLoc(), getContext());
    auto type = LLVM::LLVMFunctionType::get(b.getType<LLVM::LLVMVoidType>(),
                                            function.getArgumentTypes());
    saver =
        LLVM::LLVMFuncOp::create(b, name, type, LLVM::Linkage::Internal,
                                 /*dsoLocal=*/true, LLVM::CConv::PreserveMost);
    saver.setNoInline(true);
    state.symbols.insert(saver, state.module.getBody()->begin());
    b.setInsertionPointToStart(saver.addEntryBlock(b));
    LLVM::CallOp::create(b, function, saver.getArguments());
    LLVM::ReturnOp::create(b, ValueRange());
  }
  call(saver, arguments);
}

Values Emitter::converted(ValueRange originals) {
  return llvm::map_to_vector(originals,
                             [&](Value value) { return converted(value); });
}

Value Emitter::convertedOrNull(Value original) {
  return original ? converted(original) : make<LLVM::ZeroOp>(pointerType());
}

Values Emitter::callForSlots(const Callee &callee,
                             SmallVector<Argument> arguments) {
  Value list = words({}, sizeof(gm_list) / sizeof(gm_word));
  arguments.push_back(list);
  Value filled = resize(call(callee, arguments), getI1Type());
  return {filled, toMemRef(list, spmd::getListType(getI32Type()))};
}

Value Emitter::text(StringRef bytes) {
  LLVM::GlobalOp &global = state.texts[bytes];
  if (!global) {
    OpBuilder detached(getContext());
    global = LLVM::GlobalOp::create(
        detached, getUnknownLoc(),
        LLVM::LLVMArrayType::get(getI8Type(), bytes.size() + 1),
        /*isConstant=*/true, LLVM::Linkage::Private,
        "text." + std::to_string(state.texts.size()),
        getStringAttr(bytes.str() + '\0'));
    state.symbols.insert(global, state.module.getBody()->begin());
  }
  return make<LLVM::AddressOfOp>(global);
}

std::string lowering::describePosition(Location loc) {
  auto position = loc->findInstanceOf<FileLineColLoc>();
  if (!position)
    return "";
  return (position.getFilename().getValue() + ":" + Twine(position.getLine()) +
          ":" + Twine(position.getColumn()))
      .str();
}

Value Emitter::where() {
  std::string position = describePosition(getLoc());
  return text(position.empty() ? "<unknown>" : position);
}

//===----------------------------------------------------------------------===//
// Words
//===----------------------------------------------------------------------===//

Value Emitter::resize(Value integer, Type type) {
  Type from = integer.getType();
  if (from == type)
    return integer;
  if (from.isIndex() || type.isIndex())
    return make<arith::IndexCastOp>(type, integer);
  if (from.getIntOrFloatBitWidth() > type.getIntOrFloatBitWidth())
    return make<arith::TruncIOp>(type, integer);
  if (from.isInteger(1))
    return make<arith::ExtUIOp>(type, integer);
  return make<arith::ExtSIOp>(type, integer);
}

Value Emitter::toWord(Value value) {
  if (value.getType() == pointerType())
    return make<LLVM::PtrToIntOp>(getI64Type(), value);
  if (value.getType().isF32())
    value = make<arith::ExtFOp>(getF64Type(), value);
  if (value.getType().isF64())
    return make<arith::BitcastOp>(getI64Type(), value);
  return resize(value, getI64Type());
}

Value Emitter::fromWord(Value word, Type type) {
  type = types.convertType(type);
  if (word.getType() == type)
    return word;
  if (type == pointerType())
    return make<LLVM::IntToPtrOp>(type, word);
  if (!isa<FloatType>(type))
    return resize(word, type);
  Value real = make<arith::BitcastOp>(getF64Type(), word);
  return type.isF64() ? real : make<arith::TruncFOp>(type, real);
}

Value Emitter::words(ValueRange values, size_t capacity) {
  Value array;
  {
    InsertionGuard guard(*this);
    // Each thread has its own.
    Scope *scope = getScope();
    Region *region = getInsertionBlock()->getParent();
    setInsertionPointToStart(
        scope && scope->kernel
            ? scope->body
            : &region->getParentOfType<func::FuncOp>().front());
    auto size = static_cast<int64_t>(std::max(capacity, values.size()));
    array = make<LLVM::AllocaOp>(pointerType(), getI64Type(), i64(size));
  }
  for (auto [number, value] : llvm::enumerate(values))
    write(array, i64(static_cast<int64_t>(number)), toWord(value), nullptr);
  return array;
}

Values Emitter::readWords(Value words, TypeRange wanted) {
  Values values;
  for (auto [number, type] : llvm::enumerate(wanted))
    values.push_back(fromWord(
        read(words, getI64Type(), i64(static_cast<int64_t>(number)), nullptr),
        type));
  return values;
}

//===----------------------------------------------------------------------===//
// Memory
//===----------------------------------------------------------------------===//

ArrayAttr Emitter::tag(const Twine &name) {
  auto root = LLVM::TBAARootAttr::get(getContext(), getStringAttr("gm"));
  auto type = LLVM::TBAATypeDescriptorAttr::get(
      getContext(), name.str(), LLVM::TBAAMemberAttr::get(root, 0));
  return getArrayAttr({LLVM::TBAATagAttr::get(type, type, 0)});
}

ArrayAttr Emitter::tag(Value property) {
  Scope *scope = getScope();
  auto &numbers =
      scope && scope->kernel ? scope->propertyNumbers : state.propertyNumbers;
  return tag(
      "property " +
      Twine(numbers.try_emplace(property, numbers.size()).first->second));
}

/// A Boolean takes a byte.
static Type inMemory(Type type) {
  return type.isInteger(1) ? IntegerType::get(type.getContext(), 8) : type;
}

Value Emitter::address(Value base, Type item, Value index) {
  return make<LLVM::GEPOp>(pointerType(), inMemory(item), base,
                           ValueRange(resize(index, getI64Type())),
                           LLVM::GEPNoWrapFlags::inbounds);
}

template <typename Access>
static void describeAccess(Access access, Type item, ArrayAttr tag,
                           Emitter::Ordering ordering) {
  access.setTbaaAttr(tag);
  // No thread uses the lanes of a vector that another changes.
  if (auto vector = dyn_cast<VectorType>(item))
    return access.setAlignment(vector.getElementTypeBitWidth() / 8);
  if (ordering == Emitter::Ordering::not_atomic)
    return;
  access.setOrdering(ordering);
  access.setAlignment(inMemory(item).getIntOrFloatBitWidth() / 8);
}

void Emitter::prefetch(Value base, Type item, Value index, Cache cache) {
  Value place = make<LLVM::GEPOp>(pointerType(), inMemory(item), base,
                                  ValueRange(toWord(index)));
  make<LLVM::Prefetch>(place, /*rw=*/0, /*hint=*/llvm::to_underlying(cache),
                       /*cache=*/1);
}

Value Emitter::valuesOf(Value property) {
  return stableField(converted(property), GM_FIELD(gm_property, values));
}

Value Emitter::read(Value base, Type item, Value index, ArrayAttr tag,
                    Ordering ordering) {
  auto load = make<LLVM::LoadOp>(inMemory(item), address(base, item, index));
  describeAccess(load, item, tag, ordering);
  return item.isInteger(1) ? compare(Predicate::ne, load, 0) : Value(load);
}

void Emitter::write(Value base, Value index, Value value, ArrayAttr tag,
                    Ordering ordering) {
  Value place = address(base, value.getType(), index);
  describeAccess(
      make<LLVM::StoreOp>(resize(value, inMemory(value.getType())), place),
      value.getType(), tag, ordering);
}

Value Emitter::hasNarrowNodes() {
  return once(nullptr, "narrow nodes", [&] {
    return resize(call(GM_CALLEE(gm_has_narrow_nodes)), getI1Type());
  });
}

Values Emitter::forEachLayout(ValueRange properties,
                              function_ref<Values(TypeRange)> code) {
  SmallVector<Type> wide, narrow;
  for (Value property : properties) {
    Type type = graph::getValueType(property.getType());
    wide.push_back(types.convertType(type));
    narrow.push_back(isa<graph::NodeType>(type) ? getI32Type() : wide.back());
  }
  if (narrow == wide)
    return code(wide);
  return ifElse(
      hasNarrowNodes(), [&] { return code(narrow); },
      [&] { return code(wide); });
}

Value Emitter::readValue(Value property, Value array, Value index,
                         ArrayAttr tag, Ordering ordering) {
  Type type = types.convertType(graph::getValueType(property.getType()));
  return forEachLayout(property, [&](TypeRange stored) {
    return Values{resize(read(array, stored[0], index, tag, ordering), type)};
  })[0];
}

Value Emitter::fieldAddress(Value base, Field field) {
  return address(base, getI8Type(), i64(static_cast<int64_t>(field.offset)));
}

Value Emitter::readField(Value base, Field field) {
  auto load = make<LLVM::LoadOp>(typeOf(field.type), fieldAddress(base, field));
  load.setTbaaAttr(tag("field at " + Twine(field.offset)));
  return load;
}

void Emitter::writeField(Value base, Field field, Value value) {
  make<LLVM::StoreOp>(value, fieldAddress(base, field))
      .setTbaaAttr(tag("field at " + Twine(field.offset)));
}

Value Emitter::stableField(Value base, Field field) {
  std::string name = "field at " + std::to_string(field.offset);
  auto read = [&] { return readField(base, field); };
  // A base from `onceForTeamSize` is poison for the other size.
  if (base.getDefiningOp<scf::IfOp>())
    return onceForTeamSize(base, name, typeOf(field.type), read);
  return once(base, name, read);
}

Value Emitter::toMemRef(Value list, MemRefType type) {
  Value items = readField(list, GM_FIELD(gm_list, items));
  auto descriptor = MemRefDescriptor::poison(
      *this, getLoc(), LLVMTypeConverter(getContext()).convertType(type));
  descriptor.setAllocatedPtr(*this, getLoc(), items);
  descriptor.setAlignedPtr(*this, getLoc(), items);
  descriptor.setConstantOffset(*this, getLoc(), 0);
  descriptor.setSize(*this, getLoc(), 0,
                     readField(list, GM_FIELD(gm_list, count)));
  descriptor.setConstantStride(*this, getLoc(), 0, 1);
  return make<UnrealizedConversionCastOp>(type, Value(descriptor)).getResult(0);
}

//===----------------------------------------------------------------------===//
// Scopes and threads
//===----------------------------------------------------------------------===//

Scope *Emitter::getScope() {
  for (Block *block = getInsertionBlock(); block;
       block = block->getParentOp()->getBlock())
    if (auto found = state.scopes.find(block); found != state.scopes.end())
      return &found->second;
  return nullptr;
}

Value Emitter::once(Value base, const Twine &name,
                    function_ref<Value()> build) {
  Scope *scope = getScope();
  if (!scope || (base && !scope->prologue.contains(base) &&
                 scope->body->getParent()->isAncestor(base.getParentRegion())))
    return build();
  std::pair key(base, getStringAttr(name));
  if (Value known = scope->made.lookup(key))
    return known;
  InsertionGuard guard(*this);
  if (scope->prologue.empty())
    setInsertionPointToStart(scope->body);
  else
    setInsertionPointAfterValue(scope->prologue.back());
  Value value = build();
  scope->prologue.insert(value);
  return scope->made[key] = value;
}

Value Emitter::isAlone() {
  return once(nullptr, "alone", [&] {
    return compare(Predicate::eq, converted(getScope()->kernel.getCount()), 1);
  });
}

Values Emitter::forEachTeamSize(function_ref<Values()> code) {
  Scope *scope = getScope();
  if (team != Team::Either || !scope || !scope->kernel)
    return code();
  auto build = [&](Team size) {
    llvm::SaveAndRestore known(team, size);
    return code();
  };
  return ifElse(
      isAlone(), [&] { return build(Team::Alone); },
      [&] { return build(Team::Several); });
}

Value Emitter::onceForTeamSize(Value base, const Twine &name, Type type,
                               function_ref<Value()> build) {
  if (team == Team::Either)
    return once(base, name, build);
  Value alone = isAlone();
  auto buildFor = [&](Team size) {
    return Values{size == team ? build() : make<LLVM::PoisonOp>(type)};
  };
  return once(base, name + (isInThreads() ? " of several" : " of one"), [&] {
    return ifElse(
        alone, [&] { return buildFor(Team::Alone); },
        [&] { return buildFor(Team::Several); })[0];
  });
}

Sharing Emitter::sharingInTeam(Operation *op) {
  Scope *scope = getScope();
  if (!scope || !scope->kernel)
    return Sharing::None;
  auto load = dyn_cast<spmd::LoadOp>(op);
  Values columns =
      load ? Values{load.getProperty()} : spmd::getUpdatedColumns(op);
  auto hasColumn = [&](ValueRange clause) {
    return llvm::any_of(columns,
                        [&](Value v) { return llvm::is_contained(clause, v); });
  };
  exec::KernelOp kernel = scope->kernel;
  if (!hasColumn(kernel.getContended()))
    return hasColumn(kernel.getWatched()) ? Sharing::Watched : Sharing::None;
  if (load)
    return Sharing::Watched;
  return kernel.getProtocol() == exec::Protocol::Locked ? Sharing::Locked
                                                        : Sharing::Atomic;
}

Sharing Emitter::sharingOf(Operation *op) {
  return team == Team::Alone ? Sharing::None : sharingInTeam(op);
}

Values Emitter::forEachSharing(Operation *op, function_ref<Values()> code) {
  return sharingInTeam(op) == Sharing::None ? code() : forEachTeamSize(code);
}

//===----------------------------------------------------------------------===//
// Patterns
//===----------------------------------------------------------------------===//

namespace {
class FunctionPattern : public ConversionPattern {
public:
  FunctionPattern(const TypeConverter &types, StringRef name,
                  MLIRContext *context, ModuleState &state,
                  Patterns::Function lower)
      : ConversionPattern(types, name, /*benefit=*/1, context), state(state),
        lower(std::move(lower)) {}

  LogicalResult
  matchAndRewrite(Operation *op, ArrayRef<Value> operands,
                  ConversionPatternRewriter &rewriter) const override {
    Emitter e(op->getLoc(), rewriter, *getTypeConverter(), state);
    e.rewriter = &rewriter;
    rewriter.replaceOp(op, lower(e, op, operands));
    return success();
  }

private:
  ModuleState &state;
  Patterns::Function lower;
};
} // namespace

void Patterns::addNamed(StringRef name, Function lower) {
  set.add<FunctionPattern>(types, name, set.getContext(), state,
                           std::move(lower));
}

Patterns::Function Patterns::forward(const Callee &callee) {
  return [=](Emitter &e, Operation *op, ValueRange operands) {
    Value result =
        e.call(callee, SmallVector<Argument>(operands.begin(), operands.end()));
    if (op->getNumResults() == 0)
      return Values();
    return Values{e.fromWord(result, op->getResult(0).getType())};
  };
}
