//===- Emitter.cpp - Procedures, types and variables ----------------------===//

#include "Emit/Emitter.h"

#include "mlir/Dialect/Math/IR/Math.h"
#include "llvm/ADT/StringExtras.h"

namespace gm::greenmarl {

using graph::GraphDialect;

Emitter::Emitter(mlir::MLIRContext &context, const frontend::Sources &sources,
                 const Infinities &infinities)
    : builder(&context), sources(sources), infinities(infinities),
      location(mlir::FileLineColLoc::get(&context, sources.getMain().getName(),
                                         1, 1)) {
  context.loadDialect<GraphDialect, arith::ArithDialect,
                      mlir::func::FuncDialect, mlir::math::MathDialect,
                      memref::MemRefDialect, scf::SCFDialect>();
}

mlir::Location Emitter::locate(SMLoc loc) {
  const frontend::Source &file = sources.getFileAt(loc);
  auto [line, column] = file.getLineAndColumn(loc);
  return mlir::FileLineColLoc::get(builder.getContext(), file.getName(), line,
                                   column);
}

mlir::Type Emitter::lower(const Type *type) {
  mlir::MLIRContext *context = builder.getContext();
  switch (type->kind) {
  case Type::Bool:
    return builder.getI1Type();
  case Type::Int:
    return builder.getI32Type();
  case Type::Long:
    return builder.getI64Type();
  case Type::Float:
    return builder.getF32Type();
  case Type::Double:
    return builder.getF64Type();
  case Type::String:
    return graph::StringType::get(context);
  case Type::Node:
    return graph::NodeType::get(context);
  case Type::Edge:
    return graph::EdgeType::get(context);
  case Type::Graph:
    return graph::GraphType::get(context);
  case Type::Property:
    return graph::PropertyType::get(lower(type->key), lower(type->value));
  case Type::Set:
    return graph::SetType::get(lower(type->key));
  case Type::Order:
    return graph::OrderType::get(lower(type->key));
  case Type::Seq:
    return graph::SeqType::get(lower(type->key));
  case Type::Map:
    return graph::MapType::get(lower(type->key), lower(type->value));
  case Type::Vector:
    return mlir::MemRefType::get(mlir::ShapedType::kDynamic, lower(type->key));
  case Type::Table: {
    SmallVector<mlir::Type> columns;
    for (const Type *rest = type; rest; rest = rest->value)
      columns.push_back(lower(rest->key));
    return graph::RelationType::get(context, columns);
  }
  default:
    llvm_unreachable("the checker leaves no other type");
  }
}

//===----------------------------------------------------------------------===//
// Procedures
//===----------------------------------------------------------------------===//

mlir::OwningOpRef<mlir::ModuleOp> Emitter::emitProgram(const Program &program,
                                                       const Procedure &entry) {
  mlir::OwningOpRef<mlir::ModuleOp> module = mlir::ModuleOp::create(location);
  for (const Procedure *procedure : program.procedures) {
    builder.setInsertionPointToEnd(module->getBody());
    emitProcedure(*procedure, procedure == &entry);
  }
  return module;
}

std::string Emitter::getSymbolName(const Procedure &procedure) {
  std::string name = procedure.name.text.str();
  if (!procedure.file || procedure.file == &sources.getMain())
    return name;
  return name + "." +
         std::to_string(
             numbers.try_emplace(&procedure, numbers.size()).first->second);
}

/// For each node or edge in a type, the index of its graph among `symbols`.
static void findGraphs(const Type *type, ArrayRef<const Symbol *> symbols,
                       llvm::SmallVectorImpl<int64_t> &indices) {
  if (type->isElement())
    indices.push_back(llvm::find(symbols, type->graph) - symbols.begin());
  for (const Type *part : {type->key, type->value})
    if (part)
      findGraphs(part, symbols, indices);
}

/// As a user would type it after `NAME=`.
static std::string spellDefault(const Expr &literal) {
  if (literal.is(Expr::String) || literal.is(Expr::Dropped))
    return literal.text;
  if (literal.is(Expr::Infinity))
    return literal.integer < 0 ? "-inf" : "inf";
  if (literal.type->is(Type::Bool))
    return literal.integer ? "true" : "false";
  if (literal.is(Expr::Integer))
    return std::to_string(literal.integer);
  return literal.is(Expr::Nil)
             ? "NIL"
             : llvm::join(llvm::split(literal.name.text, ' '), "");
}

mlir::Attribute Emitter::describe(const Procedure &procedure,
                                  const Symbol *symbol,
                                  ArrayRef<const Symbol *> graphs) {
  mlir::NamedAttrList attributes;
  auto setText = [&](StringRef name, const llvm::Twine &text) {
    attributes.set(name, builder.getStringAttr(text));
  };
  setText(GraphDialect::kNameAttr, symbol->name);
  if (symbol->isUndirected)
    attributes.set(GraphDialect::kUndirectedAttr, builder.getUnitAttr());
  if (symbol->fallback)
    setText(GraphDialect::kDefaultAttr, spellDefault(*symbol->fallback));
  SmallVector<int64_t> indices;
  if (llvm::count_if(graphs, [](const Symbol *each) {
        return each->type->is(Type::Graph);
      }) > 1)
    findGraphs(symbol->type, graphs, indices);
  if (!indices.empty())
    attributes.set(GraphDialect::kOfAttr,
                   builder.getDenseI64ArrayAttr(indices));

  for (auto [parameter, written] : procedure.parameters) {
    if (parameter != symbol || !written)
      continue;
    if (const TypeSyntax *vector = written->getVector())
      setText(GraphDialect::kLengthAttr,
              vector->length->symbol ? vector->length->name.text.str()
                                     : std::to_string(vector->length->integer));
    SmallVector<StringRef> columns;
    for (const TypeSyntax *rest = written; rest && rest->column;
         rest = rest->value)
      columns.push_back(rest->column.text);
    if (!columns.empty())
      attributes.set(GraphDialect::kColumnsAttr,
                     builder.getStrArrayAttr(columns));
  }
  return attributes.getDictionary(builder.getContext());
}

void Emitter::emitProcedure(const Procedure &procedure, bool isEntry) {
  location = locate(procedure.loc);
  Symbols inputs, results;
  bool returnsValue =
      procedure.result && Procedure::isHandedBack(procedure.result->type);
  if (returnsValue)
    results.push_back(procedure.result);
  for (auto [index, parameter] : llvm::enumerate(procedure.parameters))
    (procedure.isResult(index) ? results : inputs).push_back(parameter.symbol);
  if (procedure.result && !returnsValue)
    inputs.push_back(procedure.result);

  Symbols all = inputs;
  llvm::append_range(all, results);
  auto describe = [&](const Symbol *symbol) {
    return this->describe(procedure, symbol, all);
  };
  auto getType = [&](const Symbol *symbol) { return lower(symbol->type); };
  auto function = make<mlir::func::FuncOp>(
      getSymbolName(procedure),
      builder.getFunctionType(llvm::map_to_vector(inputs, getType),
                              llvm::map_to_vector(results, getType)));
  function.setAllArgAttrs(llvm::map_to_vector(inputs, describe));
  function.setAllResultAttrs(llvm::map_to_vector(results, describe));
  if (isEntry)
    function->setAttr(GraphDialect::kEntryAttr, builder.getUnitAttr());
  else
    function.setPrivate();
  if (isEntry && !procedure.doc.empty())
    function->setAttr(GraphDialect::kDocAttr,
                      builder.getStringAttr(procedure.doc));

  builder.setInsertionPointToStart(function.addEntryBlock());
  for (auto [symbol, argument] : llvm::zip(inputs, function.getArguments())) {
    argument.setLoc(locate(symbol->loc));
    values[symbol] = argument;
  }
  for (bool takesGraphs : {true, false})
    for (const Symbol *symbol : results)
      if (symbol->type->is(Type::Graph) == takesGraphs)
        values[symbol] = makeDefault(symbol->type);
  for (auto [symbol, written] : procedure.parameters)
    if (const TypeSyntax *vector = written ? written->getVector() : nullptr)
      requireSameLength(lengthOf(symbol),
                        make<arith::IndexCastOp>(builder.getIndexType(),
                                                 emit(vector->length)));
  emit(procedure.body);
  location = locate(procedure.end);
  make<mlir::func::ReturnOp>(getValues(results));

  llvm::BitVector unused;
  for (const Symbol *symbol : inputs)
    unused.push_back(symbol->isOptional && values.at(symbol).use_empty());
  (void)function.eraseArguments(unused);
}

void Emitter::setName(mlir::Operation *op, StringRef name) {
  if (!name.empty())
    op->setAttr(GraphDialect::kNameAttr, builder.getStringAttr(name));
}

//===----------------------------------------------------------------------===//
// Values
//===----------------------------------------------------------------------===//

Value Emitter::makeInteger(mlir::Type type, int64_t value) {
  if (type.isInteger(1))
    return make<arith::ConstantOp>(builder.getBoolAttr(value != 0));
  return make<arith::ConstantOp>(builder.getIntegerAttr(type, value));
}

Value Emitter::makeInfinity(mlir::Type type, bool isNegative) {
  unsigned width = type.getIntOrFloatBitWidth();
  if (type.isInteger())
    return makeInteger(type, isNegative ? llvm::minIntN(width)
                                        : llvm::maxIntN(width));
  double infinity = std::numeric_limits<double>::infinity();
  return make<arith::ConstantOp>(
      builder.getFloatAttr(type, isNegative ? -infinity : infinity));
}

Value Emitter::makeDefault(const Type *type) {
  mlir::Type lowered = lower(type);
  if (type->isElement())
    return make<graph::NilOp>(lowered);
  if (type->isContainer())
    return make<graph::CollectionOp>(lowered);
  if (type->is(Type::Property))
    return make<graph::PropertyOp>(lowered, getGraph(type->key));
  if (type->is(Type::Graph))
    return make<graph::EmptyOp>();
  if (type->is(Type::Table))
    return make<graph::DiscardOp>(lowered);
  if (type->is(Type::String))
    return make<graph::StringOp>("");
  return make<arith::ConstantOp>(builder.getZeroAttr(lowered));
}

void Emitter::copyHandle(const Type *type, Value target, Value source) {
  if (target == source)
    return;
  if (type->isContainer()) {
    make<graph::CombineOp>(graph::Combination::Assign, target, source);
    return;
  }
  forEachKey(type->key, [&](Value key) {
    if (type->value->isScalar()) {
      make<graph::StoreOp>(target, key, make<graph::LoadOp>(source, key));
      return;
    }
    Value element = make<graph::ElementOp>(target, key);
    copyHandle(type->value, element, make<graph::ElementOp>(source, key));
  });
}

void Emitter::forEachKey(const Type *key,
                         llvm::function_ref<void(Value)> body) {
  Value owner = getGraph(key);
  auto loop = make<graph::ForeachOp>(key->is(Type::Node)
                                         ? Value(make<graph::NodesOp>(owner))
                                         : Value(make<graph::EdgesOp>(owner)));
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(loop.getBody());
  body(loop.getItem());
}

Value Emitter::load(const Symbol *property, Value key) {
  Value handle = values.at(property);
  auto read = [&]() -> Value { return make<graph::LoadOp>(handle, key); };
  if (!property->fallback)
    return read();
  return choose(make<graph::IsGivenOp>(handle), lower(property->type->value),
                read, [&] { return emit(property->fallback); });
}

Value Emitter::readWhole(const Symbol *property) {
  if (!property->fallback)
    return values.at(property);
  Value copy = makeDefault(property->type);
  setName(copy.getDefiningOp(), property->name);
  forEachKey(property->type->key, [&](Value key) {
    make<graph::StoreOp>(copy, key, load(property, key));
  });
  return copy;
}

graph::Reduction Emitter::lower(Update update, const Symbol *target) const {
  using enum graph::Reduction;
  static constexpr graph::Reduction kKinds[] = {Any, Any, Add, Mul,
                                                Min, Max, And, Or};
  const Type *type = target->type->value ? target->type->value : target->type;
  if (update == Update::Add && type->isInteger() &&
      infinities.mayBeInfinite(target))
    return Sum;
  return kKinds[static_cast<int>(update)];
}

Value Emitter::readVariable(const Symbol *symbol) {
  if (Value accumulator = accumulators.lookup(symbol))
    return make<graph::CurrentOp>(accumulator);
  return values.at(symbol);
}

void Emitter::writeVariable(const Symbol *symbol, Value value) {
  if (symbol->type->is(Type::Graph))
    bindGraph(symbol, value);
  else if (!symbol->type->isScalar())
    copyHandle(symbol->type, values.at(symbol), value);
  else if (Value accumulator = accumulators.lookup(symbol))
    make<graph::AccumulateOp>(accumulator, value);
  else
    values[symbol] = value;
}

Emitter::Symbols Emitter::getCarried(ArrayRef<const Symbol *> changed) {
  Symbols carried;
  for (const Symbol *symbol : changed)
    if (!accumulators.contains(symbol))
      carried.push_back(symbol);
  return carried;
}

SmallVector<Value> Emitter::getValues(ArrayRef<const Symbol *> symbols) {
  return llvm::map_to_vector(
      symbols, [&](const Symbol *symbol) { return values.at(symbol); });
}

void Emitter::setValues(ArrayRef<const Symbol *> symbols, ValueRange updated) {
  for (auto [symbol, value] : llvm::zip_equal(symbols, updated))
    values[symbol] = value;
}

} // namespace gm::greenmarl
