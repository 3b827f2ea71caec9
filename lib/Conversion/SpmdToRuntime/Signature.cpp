//===- Signature.cpp - The entry procedure, described to the runtime ------===//
//
// docs/architecture.md has the schema.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Conversion/Emitter.h"
#include "gm/Conversion/Passes.h"
#include "gm/Dialect/Spmd/Utils/Regions.h"
#include "llvm/ADT/TypeSwitch.h"
#include "llvm/Support/JSON.h"
#include <set>

namespace gm {
#define GEN_PASS_DEF_EMITSIGNATURE
#include "gm/Conversion/Passes.h.inc"
} // namespace gm

using namespace mlir;
using namespace gm;

using graph::Direction;
using graph::GraphDialect;
namespace json = llvm::json;

using Needs = std::set<StringRef>;

static void needRows(Needs &needs, Direction direction) {
  needs.insert(direction == Direction::Out ? "out_rows" : "in_rows");
}

static void needRemoteRows(Needs &needs, Direction direction) {
  needRows(needs, direction);
  if (direction == Direction::Out)
    needs.insert("remote_out_rows");
  else
    needs.insert({"remote_in_rows", "in_index"});
}

static void needNodeRows(Needs &needs, Direction direction) {
  needRows(needs, direction);
  needs.insert("node_rows");
}

static void needNodeRows(Needs &needs, spmd::Directions directions) {
  if (directions != spmd::Directions::In)
    needNodeRows(needs, Direction::Out);
  if (directions != spmd::Directions::Out)
    needNodeRows(needs, Direction::In);
}

/// `op` takes the graph as its first operand.
static void addNeeds(Needs &needs, Operation *op) {
  TypeSwitch<Operation *>(op)
      .Case<spmd::OffsetOp, spmd::DegreesOp>([&](auto offsets) {
        // The offsets of the out-rows always exist.
        if (offsets.getDirection() == Direction::In)
          needRows(needs, Direction::In);
      })
      .Case([&](exec::TileEdgeOp edge) {
        bool isOut = edge.getDirection() == Direction::Out;
        needs.insert(isOut ? "out_tiles" : "in_tiles");
      })
      .Case([&](spmd::NeighborOp row) { needRows(needs, row.getDirection()); })
      .Case([&](spmd::EdgeOp edge) {
        if (edge.getDirection() == Direction::In)
          needs.insert({"in_rows", "in_index"});
      })
      .Case([&](spmd::BeginSweepOp sweep) {
        constexpr StringLiteral kNames[] = {"chromatic_sweep", "dag_sweep",
                                            "laika_sweep"};
        needs.insert({"out_rows", "in_rows",
                      kNames[llvm::to_underlying(sweep.getSchedule())]});
      })
      .Case([&](spmd::EdgeMirrorOp) {
        needs.insert({"in_rows", "in_index", "edge_mirrors"});
      })
      .Case([&](spmd::LocateOp locate) {
        bool isNode = isa<graph::NodeType>(locate.getElement().getType());
        needs.insert(isNode ? "remote_nodes" : "remote_edges");
      })
      .Case<spmd::FetchRowOp, graph::EdgeAtOp>(
          [&](auto row) { needRemoteRows(needs, row.getDirection()); })
      .Case<spmd::NodeRowOp, spmd::RowContainsOp>(
          [&](auto row) { needNodeRows(needs, row.getDirection()); })
      .Case([&](spmd::CommonOp common) {
        needNodeRows(needs, common.getDirection());
        needNodeRows(needs, common.getOtherDirection());
      })
      .Case([&](spmd::NextBatchOp batch) {
        needNodeRows(needs, batch.getVia());
        needNodeRows(needs, batch.getFetch());
      })
      .Case([&](graph::SubgraphOp) { needRows(needs, Direction::Out); })
      .Case([&](graph::TargetOp) { needRemoteRows(needs, Direction::Out); })
      .Case([&](graph::HasEdgeOp test) {
        if (getLocality(test.getFrom(), op).kind == Locality::Owned)
          needRows(needs, Direction::Out);
        else
          needRemoteRows(needs, Direction::Out);
      })
      .Case([&](graph::LabelOp label) {
        needs.insert("remote_ids");
        if (isa<graph::EdgeType>(label.getElement().getType()))
          needRemoteRows(needs, Direction::Out);
      });
}

static Needs findNeeds(Value graph) {
  Needs needs;
  for (Operation *user : graph.getUsers())
    addNeeds(needs, user);
  // The refresh may outlive the reads that it was for.
  graph.getParentRegion()->walk([&](spmd::RefreshOp refresh) {
    if (isa<graph::EdgeType>(refresh.getProperty().getType().getKey()) &&
        getGraphOf(refresh.getProperty()) == graph)
      needs.insert({"in_rows", "in_index", "edge_mirrors"});
  });
  graph.getParentRegion()->walk([&](graph::AccessOpInterface access) {
    if (isa<spmd::PagedLoadOp, spmd::PagedStoreOp>(access) &&
        getGraphOf(access.getProperty()) == graph)
      needs.insert("remote_nodes");
  });
  return needs;
}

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
    return type.getAbstractType().getName().rsplit('.').second;
  }

  ArrayRef<int64_t> graphs;
  int64_t firstGraph;
  bool undirected;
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
  return object;
}

static LogicalResult verifyEntry(func::FuncOp entry) {
  for (Type type : entry.getArgumentTypes())
    if (!graph::isScalar(type) && !graph::isCollection(type) &&
        !isa<graph::GraphType, graph::PropertyType>(type))
      return entry.emitError("an executable cannot take a parameter of type ")
             << type;
  for (Type type : entry.getResultTypes())
    if (!graph::isScalar(type))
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
    if (isa<graph::GraphType>(parameter.getType()))
      object["needs"] = json::Array(findNeeds(parameter));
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
  module.walk([](graph::SubgraphOp subgraph) {
    subgraph.setNeeds(llvm::join(findNeeds(subgraph), " "));
  });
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
