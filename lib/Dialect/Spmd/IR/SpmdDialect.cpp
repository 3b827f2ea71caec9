//===- SpmdDialect.cpp - Registration, and the generated code -------------===//

#include "gm/Dialect/Spmd/IR/SpmdOps.h"

#include "gm/Analysis/Access.h"
#include "mlir/IR/DialectImplementation.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::spmd;
// The generated parsers and printers call these two.
using gm::graph::parsePayload; // NOLINT(misc-unused-using-decls)
using gm::graph::printPayload; // NOLINT(misc-unused-using-decls)

/// The types of an all-reduce follow from its list of reductions.
static ParseResult parseReductions(OpAsmParser &parser, ArrayAttr &reductions,
                                   SmallVectorImpl<Type> &values,
                                   SmallVectorImpl<Type> &results) {
  SmallVector<Type> types;
  auto parseOne = [&]() -> ParseResult {
    gm::graph::AccumulatorType type;
    if (parser.parseType(type))
      return failure();
    types.push_back(type);
    llvm::append_range(values, type.getTypes());
    return success();
  };
  if (parser.parseCommaSeparatedList(AsmParser::Delimiter::Square, parseOne))
    return failure();
  reductions = parser.getBuilder().getTypeArrayAttr(types);
  results.assign(values);
  return success();
}

static void printReductions(OpAsmPrinter &printer, Operation *,
                            ArrayAttr reductions, TypeRange, TypeRange) {
  printer << reductions;
}

#include "gm/Dialect/Spmd/IR/SpmdDialect.cpp.inc"
#include "gm/Dialect/Spmd/IR/SpmdEnums.cpp.inc"
#include "gm/Dialect/Spmd/IR/SpmdInterfaces.cpp.inc"
#define GET_TYPEDEF_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdTypes.cpp.inc"
#define GET_OP_CLASSES
#include "gm/Dialect/Spmd/IR/SpmdOps.cpp.inc"

namespace {
/// Tells the access analysis what `spmdize` has made explicit.
struct SpmdLocality : LocalityInterface {
  using LocalityInterface::LocalityInterface;

  bool isParallelScope(Operation *op) const override {
    return isa<ParallelOp>(op);
  }

  std::optional<Locality> locateResult(Operation *op) const override {
    if (auto edge = dyn_cast<EdgeOp>(op))
      return Locality::ofEdgeInRow(edge.getDirection());
    if (isa<LoadOp>(op))
      return Locality{.kind = Locality::Chain, .depth = 1};
    auto node = dyn_cast<NodeOp>(op);
    if (!node)
      return std::nullopt;
    if (auto neighbor = node.getSlot().getDefiningOp<NeighborOp>())
      return Locality{Locality::Neighbor, neighbor.getDirection()};
    return Locality{Locality::Owned};
  }
};

template <Reach Constant>
struct ReachModel : ReachOpInterface::FallbackModel<ReachModel<Constant>> {
  Reach getReach(Operation *) const { return Constant; }
};
} // namespace

template <Reach Constant, typename... Ops>
static void declareReach(MLIRContext &context) {
  (Ops::template attachInterface<ReachModel<Constant>>(context), ...);
}

/// The `graph` dialect knows nothing of ranks. These are its ops that take a
/// graph or a property, and that `spmdize` leaves in place.
static void declareReachOfGraphOps(MLIRContext &context) {
  using namespace graph;
  declareReach<Reach::Local, NumNodesOp, NumEdgesOp, IsSymmetricOp, NodesOp,
               SourceOp, ElementOp, IsGivenOp, LanesOp>(context);
  declareReach<Reach::OneSided, IncidentOp, TargetOp, EdgeAtOp, HasEdgeOp,
               LabelOp, graph::LoadLaneOp, graph::UpdateLaneOp>(context);
  declareReach<Reach::Collective, SubgraphOp, DeriveOp, TransferOp, VectorsOp,
               PropertyOp, FrontierOp, SwapOp, ResetOp, SaveOp, RestoreOp,
               AdvanceOp>(context);
}

void SpmdDialect::initialize() {
  addTypes<
#define GET_TYPEDEF_LIST
#include "gm/Dialect/Spmd/IR/SpmdTypes.cpp.inc"
      >();
  addOperations<
#define GET_OP_LIST
#include "gm/Dialect/Spmd/IR/SpmdOps.cpp.inc"
      >();
  addInterfaces<SpmdLocality>();
  declareReachOfGraphOps(*getContext());
}
