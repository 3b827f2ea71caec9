//===- Needs.cpp - The parts of a graph that a program uses ---------------===//

#include "Needs.h"

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Exec/IR/ExecOps.h"
#include "gm/Support/Loops.h"
#include "mlir/Dialect/Func/IR/FuncOps.h"
#include "mlir/Dialect/SCF/IR/SCF.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Direction;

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
      .Case([&](graph::DeriveOp derive) {
        needRows(needs, Direction::Out);
        if (derive.getKind() == graph::Derivation::Undirected)
          needRows(needs, Direction::In);
      })
      // A result is written with the ends of its edges.
      .Case([&](func::ReturnOp) { needRows(needs, Direction::Out); })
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

/// Values of edges pass through each graph on their way. Those that go down to
/// an undirected form come from in-edges too.
static void addNeedsOfTransfer(Needs &needs, Value graph,
                               graph::TransferOp transfer) {
  if (!isa<graph::EdgeType>(transfer.getTo().getType().getKey()))
    return;
  Value to = transfer.getToGraph(), from = transfer.getFromGraph();
  for (graph::DeriveOp step : graph::findDerivation(from, to))
    if (step.getResult() == graph)
      needs.insert("edge_sources");
  for (graph::DeriveOp step : graph::findDerivation(to, from)) {
    bool reverses = step.getKind() == graph::Derivation::Undirected;
    if (step.getResult() == graph)
      needs.insert("edge_sources");
    if (reverses && step.getResult() == graph)
      needs.insert("reverse_sources");
    if (reverses && step.getGraph() == graph)
      needs.insert({"in_rows", "in_index", "edge_mirrors"});
  }
}

/// `op` may reach the graph through a property.
static void addNeedsOfAccess(Needs &needs, Value graph, Operation *op) {
  auto belongs = [&](Value property) { return getGraphOf(property) == graph; };
  TypeSwitch<Operation *>(op)
      // The refresh may outlive the reads that it was for.
      .Case([&](spmd::RefreshOp refresh) {
        if (isa<graph::EdgeType>(refresh.getProperty().getType().getKey()) &&
            belongs(refresh.getProperty()))
          needs.insert({"in_rows", "in_index", "edge_mirrors"});
      })
      .Case<spmd::PagedLoadOp, spmd::PagedStoreOp>([&](auto access) {
        if (belongs(access.getProperty()))
          needs.insert("remote_nodes");
      })
      .Case([&](graph::TransferOp transfer) {
        addNeedsOfTransfer(needs, graph, transfer);
      })
      .Case<graph::LoadLaneOp, graph::UpdateLaneOp>([&](auto) {
        bool isNode = isa<graph::NodeType>(op->getOperand(1).getType());
        if (belongs(op->getOperand(0)))
          needs.insert(isNode ? "remote_nodes" : "remote_edges");
      });
}

static Needs collectNeeds(Value graph, function_ref<bool(Operation *)> counts) {
  Needs needs;
  for (Operation *user : graph.getUsers())
    if (counts(user))
      addNeeds(needs, user);
  graph.getParentRegion()->walk([&](Operation *op) {
    if (counts(op))
      addNeedsOfAccess(needs, graph, op);
  });
  return needs;
}

Needs lowering::findNeeds(Value graph) {
  return collectNeeds(graph, [](Operation *) { return true; });
}

/// A parameter of `graph` that is given wherever `op` runs, or else `graph`.
static Value findPayer(Operation *op, Value graph) {
  for (Region *region = op->getParentRegion(); region;
       region = region->getParentRegion()) {
    auto branch = dyn_cast<scf::IfOp>(region->getParentOp());
    if (!branch || region != &branch.getThenRegion())
      continue;
    auto test = branch.getCondition().getDefiningOp<graph::IsGivenOp>();
    auto property =
        test ? dyn_cast<BlockArgument>(test->getOperand(0)) : nullptr;
    if (property && property.getParentRegion() == graph.getParentRegion() &&
        getGraphOf(property) == graph)
      return property;
  }
  return graph;
}

Needs lowering::findNeedsOfParameter(BlockArgument parameter) {
  Value graph = parameter;
  if (isa<graph::PropertyType>(parameter.getType()))
    graph = getGraphOf(parameter);
  if (!graph || !isa<graph::GraphType>(graph.getType()))
    return {};
  return collectNeeds(
      graph, [&](Operation *op) { return findPayer(op, graph) == parameter; });
}
