//===- Emitter.cpp - Procedures, types and variables ----------------------===//

#include "Emit/Emitter.h"

#include "mlir/Dialect/Math/IR/Math.h"

namespace gm::greenmarl {

using graph::GraphDialect;

Emitter::Emitter(mlir::MLIRContext &context, const frontend::Source &source,
                 const Infinities &infinities)
    : builder(&context), source(source), infinities(infinities),
      fileName(builder.getStringAttr(source.getName())),
      location(mlir::FileLineColLoc::get(fileName, 1, 1)) {
  context
      .loadDialect<GraphDialect, arith::ArithDialect, mlir::func::FuncDialect,
                   mlir::math::MathDialect, scf::SCFDialect>();
}

mlir::Location Emitter::locate(SMLoc loc) {
  auto [line, column] = source.getLineAndColumn(loc);
  return mlir::FileLineColLoc::get(fileName, line, column);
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

/// For each node or edge in a type, the index of its graph among `inputs`.
static void findGraphs(const Type *type, ArrayRef<const Symbol *> inputs,
                       llvm::SmallVectorImpl<int64_t> &indices) {
  if (type->isElement())
    indices.push_back(llvm::find(inputs, type->graph) - inputs.begin());
  for (const Type *part : {type->key, type->value})
    if (part)
      findGraphs(part, inputs, indices);
}

void Emitter::emitProcedure(const Procedure &procedure, bool isEntry) {
  location = locate(procedure.loc);
  Symbols inputs, results;
  if (procedure.result && procedure.result->type->isScalar())
    results.push_back(procedure.result);
  for (auto [index, parameter] : llvm::enumerate(procedure.parameters))
    (procedure.isResult(index) ? results : inputs).push_back(parameter.symbol);
  if (procedure.result && !procedure.result->type->isScalar())
    inputs.push_back(procedure.result);

  bool hasSeveralGraphs = llvm::count_if(inputs, [](const Symbol *symbol) {
                            return symbol->type->is(Type::Graph);
                          }) > 1;
  auto describe = [&](const Symbol *symbol) -> mlir::Attribute {
    mlir::NamedAttrList attributes;
    attributes.set(GraphDialect::kNameAttr,
                   builder.getStringAttr(symbol->name));
    if (symbol->isUndirected)
      attributes.set(GraphDialect::kUndirectedAttr, builder.getUnitAttr());
    SmallVector<int64_t> graphs;
    if (hasSeveralGraphs)
      findGraphs(symbol->type, inputs, graphs);
    if (!graphs.empty())
      attributes.set(GraphDialect::kOfAttr,
                     builder.getDenseI64ArrayAttr(graphs));
    return attributes.getDictionary(builder.getContext());
  };
  auto getType = [&](const Symbol *symbol) { return lower(symbol->type); };
  auto function = make<mlir::func::FuncOp>(
      procedure.name.text,
      builder.getFunctionType(llvm::map_to_vector(inputs, getType),
                              llvm::map_to_vector(results, getType)));
  function.setAllArgAttrs(llvm::map_to_vector(inputs, describe));
  function.setAllResultAttrs(llvm::map_to_vector(results, describe));
  if (isEntry)
    function->setAttr(GraphDialect::kEntryAttr, builder.getUnitAttr());
  else
    function.setPrivate();

  builder.setInsertionPointToStart(function.addEntryBlock());
  for (auto [symbol, argument] : llvm::zip(inputs, function.getArguments())) {
    argument.setLoc(locate(symbol->loc));
    values[symbol] = argument;
  }
  for (const Symbol *symbol : results)
    values[symbol] = makeDefault(symbol->type);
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
  Value owner = getGraph(type->key);
  auto loop = make<graph::ForeachOp>(type->key->is(Type::Node)
                                         ? Value(make<graph::NodesOp>(owner))
                                         : Value(make<graph::EdgesOp>(owner)));
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(loop.getBody());
  Value key = loop.getItem();
  if (type->value->isScalar()) {
    make<graph::StoreOp>(target, key, make<graph::LoadOp>(source, key));
    return;
  }
  Value element = make<graph::ElementOp>(target, key);
  copyHandle(type->value, element, make<graph::ElementOp>(source, key));
}

graph::Reduction Emitter::lower(Update update, const Symbol *target) const {
  using enum graph::Reduction;
  static constexpr graph::Reduction kKinds[] = {Any, Any, Add, Mul,
                                                Min, Max, And, Or};
  const Type *type =
      target->type->isScalar() ? target->type : target->type->value;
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
  if (!symbol->type->isScalar())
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
