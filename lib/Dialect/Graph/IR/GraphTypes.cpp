//===- GraphTypes.cpp - The types of the graph dialect --------------------===//

#include "gm/Dialect/Graph/IR/GraphTypes.h"

#include "mlir/IR/Builders.h"
#include "mlir/IR/DialectImplementation.h"
#include "mlir/IR/TypeUtilities.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm::graph;

static ParseResult parseNested(AsmParser &parser, Type &type);
static void printNested(AsmPrinter &printer, Type type);

static ParseResult parseNestedList(AsmParser &parser,
                                   SmallVectorImpl<Type> &types) {
  return parser.parseCommaSeparatedList(
      [&] { return parseNested(parser, types.emplace_back()); });
}

static void printNestedList(AsmPrinter &printer, ArrayRef<Type> types) {
  llvm::interleaveComma(types, printer,
                        [&](Type type) { printNested(printer, type); });
}

#include "gm/Dialect/Graph/IR/GraphEnums.cpp.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Graph/IR/GraphTypes.cpp.inc"

static ParseResult parseNested(AsmParser &parser, Type &type) {
  if (OptionalParseResult full = parser.parseOptionalType(type);
      full.has_value())
    return *full;
  SMLoc loc = parser.getCurrentLocation();
  StringRef mnemonic;
  if (OptionalParseResult bare = generatedTypeParser(parser, &mnemonic, type);
      bare.has_value())
    return *bare;
  return parser.emitError(loc, "expected a type");
}

static void printNested(AsmPrinter &printer, Type type) {
  if (failed(generatedTypePrinter(type, printer)))
    printer << type;
}

void GraphDialect::registerTypes() {
  addTypes<
#define GET_TYPEDEF_LIST
#include "gm/Dialect/Graph/IR/GraphTypes.cpp.inc"
      >();
}

static bool isNumber(Type type) {
  return type.isSignlessInteger(32) || type.isSignlessInteger(64) ||
         type.isF32() || type.isF64();
}

bool gm::graph::isElement(Type type) { return isa<NodeType, EdgeType>(type); }

bool gm::graph::isScalar(Type type) {
  return isNumber(type) || type.isSignlessInteger(1) || isElement(type) ||
         isa<StringType>(type);
}

bool gm::graph::isVector(Type type) {
  auto vector = dyn_cast<VectorType>(type);
  return vector && vector.getRank() == 1 && !vector.isScalable() &&
         isNumber(vector.getElementType());
}

bool gm::graph::isCollection(Type type) {
  return isa<SetType, OrderType, SeqType, MapType>(type);
}

bool gm::graph::isTable(Type type) {
  auto property = dyn_cast<PropertyType>(type);
  return property && isCollection(property.getValue());
}

static bool isRunTimeVector(Type type) {
  auto vector = dyn_cast<MemRefType>(type);
  return vector && isNumber(vector.getElementType()) &&
         vector ==
             MemRefType::get(ShapedType::kDynamic, vector.getElementType());
}

bool gm::graph::holdsVectors(Type type) {
  return isa<PropertyType>(type) && isRunTimeVector(getValueType(type));
}

// The parser calls these three before any type is verified, so for a type that
// is no handle they return something harmless and leave the error to the
// verifier.

Type gm::graph::getKeyType(Type handle) {
  return TypeSwitch<Type, Type>(handle)
      .Case<PropertyType, PendingType, MapType>(
          [](auto type) { return type.getKey(); })
      .Case<SetType, OrderType, SeqType, RangeType>(
          [](auto type) { return type.getItem(); })
      .Default(handle);
}

Type gm::graph::getValueType(Type handle) {
  return TypeSwitch<Type, Type>(handle)
      .Case<PropertyType, PendingType, MapType>(
          [](auto type) { return type.getValue(); })
      .Case([](AccumulatorType type) { return type.getTypes().front(); })
      .Default(handle);
}

Type gm::graph::getLaneType(Type property) {
  return getElementTypeOrSelf(getValueType(property));
}

PropertyType gm::graph::getFrontierType(MLIRContext *context) {
  return PropertyType::get(NodeType::get(context),
                           IntegerType::get(context, 1));
}

using EmitError = function_ref<InFlightDiagnostic()>;

LogicalResult gm::graph::verifyReduction(EmitError emitError, Reduction kind,
                                         Type type, bool hasPayload) {
  bool applies = isScalar(type);
  if (kind == Reduction::Add || kind == Reduction::Mul)
    applies = isNumber(type);
  else if (kind == Reduction::Sum)
    applies = isNumber(type) && type.isInteger();
  else if (kind == Reduction::Min || kind == Reduction::Max)
    applies = isNumber(type) || isElement(type);
  else if (kind == Reduction::And || kind == Reduction::Or)
    applies = type.isSignlessInteger(1);
  if (!applies)
    return emitError() << "cannot reduce " << type << " by '"
                       << stringifyReduction(kind) << "'";
  if (hasPayload && !isSelecting(kind))
    return emitError() << "a reduction by '" << stringifyReduction(kind)
                       << "' cannot carry a payload";
  return success();
}

static LogicalResult require(EmitError emitError, bool holds, StringRef what,
                             Type found) {
  if (holds)
    return success();
  return emitError() << "expected " << what << ", but found " << found;
}

static LogicalResult requireElement(EmitError emitError, Type type) {
  return require(emitError, isElement(type), "a node or an edge", type);
}

static LogicalResult requireScalar(EmitError emitError, Type type) {
  return require(emitError, isScalar(type), "a scalar", type);
}

static LogicalResult requireStorable(EmitError emitError, Type type) {
  bool flat =
      isa<SetType, OrderType, SeqType>(type) && isScalar(getKeyType(type));
  return require(emitError, isScalar(type) || flat,
                 "a scalar or a collection of scalars", type);
}

LogicalResult PropertyType::verify(EmitError emitError, Type key, Type value) {
  return success(succeeded(requireElement(emitError, key)) &&
                 (isVector(value) || isRunTimeVector(value) ||
                  succeeded(requireStorable(emitError, value))));
}

LogicalResult PendingType::verify(EmitError emitError, Type key, Type value) {
  return PropertyType::verify(emitError, key, value);
}

LogicalResult MapType::verify(EmitError emitError, Type key, Type value) {
  return success(succeeded(requireScalar(emitError, key)) &&
                 succeeded(requireScalar(emitError, value)));
}

LogicalResult RelationType::verify(EmitError emitError,
                                   ArrayRef<Type> columns) {
  return success(llvm::all_of(columns, [&](Type column) {
    return succeeded(requireScalar(emitError, column));
  }));
}

LogicalResult SetType::verify(EmitError emitError, Type item) {
  return requireElement(emitError, item);
}

LogicalResult OrderType::verify(EmitError emitError, Type item) {
  return requireElement(emitError, item);
}

LogicalResult SeqType::verify(EmitError emitError, Type item) {
  return requireStorable(emitError, item);
}

LogicalResult RangeType::verify(EmitError emitError, Type item) {
  return item.isIndex() ? success() : requireStorable(emitError, item);
}

LogicalResult AccumulatorType::verify(EmitError emitError, Reduction kind,
                                      ArrayRef<Type> types) {
  if (types.empty())
    return emitError() << "an accumulator needs a value";
  if (types.size() == 1 && isVector(types[0]))
    return verifyReduction(emitError, kind, getElementTypeOrSelf(types[0]),
                           /*hasPayload=*/false);
  for (Type type : types)
    if (failed(requireScalar(emitError, type)))
      return failure();
  return verifyReduction(emitError, kind, types.front(), types.size() > 1);
}
