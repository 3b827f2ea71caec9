//===- Signature.cpp - The entry procedure, described to the runtime ------===//
//
// docs/architecture.md has the schema.
//
//===----------------------------------------------------------------------===//

#include "Needs.h"
#include "gm/Conversion/Emitter.h"
#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "llvm/Support/JSON.h"

namespace gm {
#define GEN_PASS_DEF_EMITSIGNATURE
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;

using graph::GraphDialect;
namespace json = llvm::json;

using lowering::findNeeds;

namespace {
/// Takes the graphs of a type's nodes and edges in turn from `graph.of`.
class TypeDescriber {
public:
  TypeDescriber(func::FuncOp function, DictionaryAttr attributes) {
    if (auto of = attributes.getAs<DenseI64ArrayAttr>(GraphDialect::kOfAttr))
      graphs = of;
    auto types = function.getArgumentTypes();
    firstGraph =
        llvm::find_if(types, llvm::IsaPred<graph::GraphType>) - types.begin();
    undirected = attributes.contains(GraphDialect::kUndirectedAttr);
    columns = attributes.getAs<ArrayAttr>(GraphDialect::kColumnsAttr);
    length = attributes.getAs<StringAttr>(GraphDialect::kLengthAttr);
  }

  json::Object describe(Type type) {
    json::Object object{{"kind", kindOf(type)}};
    if (isa<graph::GraphType>(type)) {
      object["undirected"] = undirected;
    } else if (graph::isElement(type)) {
      object["graph"] = graphs.empty() ? firstGraph : graphs.consume_front();
    } else if (isa<graph::PropertyType, graph::MapType>(type)) {
      object["key"] = describe(graph::getKeyType(type));
      object["value"] = describe(graph::getValueType(type));
    } else if (graph::isCollection(type)) {
      object["item"] = describe(graph::getKeyType(type));
    } else if (auto vector = dyn_cast<MemRefType>(type)) {
      object["item"] = describe(vector.getElementType());
      object["length"] = length.str();
    } else if (auto relation = dyn_cast<graph::RelationType>(type)) {
      json::Array described;
      for (auto [name, column] : llvm::zip(
               columns.getAsValueRange<StringAttr>(), relation.getColumns()))
        described.push_back(
            json::Object{{"name", name}, {"type", describe(column)}});
      object["columns"] = std::move(described);
    }
    return object;
  }

private:
  static StringRef kindOf(Type type) {
    if (type.isInteger(1))
      return "bool";
    if (type.isInteger())
      return type.isInteger(32) ? "int" : "long";
    if (isa<FloatType>(type))
      return type.isF32() ? "float" : "double";
    if (isa<MemRefType>(type))
      return "vector";
    return type.getAbstractType().getName().rsplit('.').second;
  }

  ArrayRef<int64_t> graphs;
  int64_t firstGraph;
  bool undirected;
  ArrayAttr columns;
  StringAttr length;
};

struct EmitSignature : gm::impl::EmitSignatureBase<EmitSignature> {
  void runOnOperation() override;
};
} // namespace

static json::Object describeValue(func::FuncOp function, Type type,
                                  ArrayRef<NamedAttribute> list,
                                  const Twine &defaultName) {
  auto attributes = DictionaryAttr::get(function.getContext(), list);
  auto name = attributes.getAs<StringAttr>(GraphDialect::kNameAttr);
  json::Object object{
      {"name", name ? name.str() : defaultName.str()},
      {"type", TypeDescriber(function, attributes).describe(type)}};
  if (isa<graph::PropertyType>(type) || graph::isCollection(type)) {
    auto access = attributes.getAs<StringAttr>(GraphDialect::kAccessAttr);
    object["read"] = !access || access.getValue().contains('r');
    object["written"] = !access || access.getValue().contains('w');
  }
  if (auto text = attributes.getAs<StringAttr>(GraphDialect::kDefaultAttr))
    object["default"] = json::fixUTF8(text.getValue());
  return object;
}

/// Whether a parameter has the attributes that the runtime needs to make it.
static bool isDescribed(func::FuncOp entry, BlockArgument parameter) {
  unsigned number = parameter.getArgNumber();
  Type type = parameter.getType();
  if (auto relation = dyn_cast<graph::RelationType>(type)) {
    auto names =
        entry.getArgAttrOfType<ArrayAttr>(number, GraphDialect::kColumnsAttr);
    return names && names.size() == relation.getColumns().size() &&
           llvm::all_of(names, llvm::IsaPred<StringAttr>);
  }
  if (graph::holdsVectors(type))
    return bool(
        entry.getArgAttrOfType<StringAttr>(number, GraphDialect::kLengthAttr));
  return graph::isScalar(type) || graph::isCollection(type) ||
         isa<graph::GraphType, graph::PropertyType>(type);
}

static LogicalResult verifyEntry(func::FuncOp entry) {
  for (BlockArgument parameter : entry.getArguments())
    if (!isDescribed(entry, parameter))
      return entry.emitError("an executable cannot take a parameter of type ")
             << parameter.getType();
  for (Type type : entry.getResultTypes())
    if (!graph::isScalar(type) && !isa<graph::GraphType>(type) &&
        !(isa<graph::PropertyType>(type) &&
          graph::isScalar(graph::getValueType(type))))
      return entry.emitError("an executable cannot return ") << type;
  return success();
}

static json::Array describeCheckpointObstacles(func::FuncOp entry) {
  json::Array obstacles;
  for (auto op : collect<exec::NoCheckpointOp>(entry))
    obstacles.push_back(json::Object{
        {"where", json::fixUTF8(lowering::describePosition(op.getLoc()))},
        {"reason", json::fixUTF8(op.getReason())}});
  return obstacles;
}

static json::Object describeEntry(func::FuncOp entry,
                                  ArrayRef<StringRef> strings) {
  json::Array parameters, results;
  for (auto [i, parameter] : llvm::enumerate(entry.getArguments())) {
    json::Object object = describeValue(
        entry, parameter.getType(),
        function_interface_impl::getArgAttrs(entry, i), "arg" + Twine(i));
    lowering::Needs needs = lowering::findNeedsOfParameter(parameter);
    if (!needs.empty() || isa<graph::GraphType>(parameter.getType()))
      object["needs"] = json::Array(needs);
    parameters.push_back(std::move(object));
  }
  for (auto [i, type] : llvm::enumerate(entry.getResultTypes()))
    results.push_back(describeValue(
        entry, type, function_interface_impl::getResultAttrs(entry, i),
        i == 0 ? "return" : "result" + std::to_string(i)));
  json::Array literals;
  for (StringRef string : strings)
    literals.push_back(json::fixUTF8(string));
  json::Object signature{
      {"abi", int(GM_ABI_VERSION)},
      {"name", entry.getName()},
      {"strings", std::move(literals)},
      {"parameters", std::move(parameters)},
      {"results", std::move(results)},
      {"checkpoint_loops", collect<exec::ResumeOp>(entry).size()},
      {"checkpoint_obstacles", describeCheckpointObstacles(entry)}};
  if (auto doc = entry->getAttrOfType<StringAttr>(GraphDialect::kDocAttr))
    signature["doc"] = json::fixUTF8(doc.getValue());
  if (entry->hasAttr(spmd::kSpreadsStringsAttr))
    signature["spreads_strings"] = true;
  return signature;
}

void EmitSignature::runOnOperation() {
  ModuleOp module = getOperation();
  auto entries = llvm::filter_to_vector(
      module.getOps<func::FuncOp>(),
      [](func::FuncOp op) { return op->hasAttr(GraphDialect::kEntryAttr); });
  // What a procedure needs may change until it is lowered, and is then no
  // entry.
  if (Operation *earlier = module.lookupSymbol(kSignatureSymbol)) {
    if (entries.empty())
      return;
    earlier->erase();
  }
  auto noteNeeds = [](auto op) { op.setNeeds(llvm::join(findNeeds(op), " ")); };
  llvm::for_each(collect<graph::SubgraphOp>(module), noteNeeds);
  llvm::for_each(collect<graph::DeriveOp>(module), noteNeeds);
  llvm::SetVector<StringRef> strings;
  strings.insert("");
  module.walk([&](graph::StringOp op) { strings.insert(op.getValue()); });
  auto b = OpBuilder::atBlockBegin(module.getBody());
  module->setAttr(kStringsAttr, b.getStrArrayAttr(strings.getArrayRef()));

  if (entries.empty())
    return;
  if (entries.size() > 1) {
    entries[1].emitError("only one function can be the entry");
    return signalPassFailure();
  }
  if (failed(verifyEntry(entries[0])))
    return signalPassFailure();
  std::string text;
  llvm::raw_string_ostream(text)
      << json::Value(describeEntry(entries[0], strings.getArrayRef())) << '\0';
  LLVM::GlobalOp::create(b, entries[0].getLoc(),
                         LLVM::LLVMArrayType::get(b.getI8Type(), text.size()),
                         /*isConstant=*/true, LLVM::Linkage::External,
                         kSignatureSymbol, b.getStringAttr(text));
}
