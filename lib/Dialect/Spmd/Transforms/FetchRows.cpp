//===- FetchRows.cpp - The rows of neighbours, in bulk --------------------===//

#include "RemoteAccesses.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::spmd {
#define GEN_PASS_DEF_FETCHROWS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

using graph::Direction;

namespace {
class RowFetcher {
public:
  RowFetcher(graph::ForeachOp loop, Value graph, Remarks remarks)
      : loop(loop), graph(graph), remarks(remarks) {}
  void run();

private:
  /// Notes that the row of `node` is read, and returns its slot.
  Value needRow(Value node, Direction direction, Operation *user);
  void convertLoop(Operation *inner);
  void convertTest(graph::HasEdgeOp test);

  graph::ForeachOp loop;
  Value graph;
  Remarks remarks;
  /// As in `Directions`.
  unsigned via = 0, fetch = 0;
};
} // namespace

Value RowFetcher::needRow(Value node, Direction direction, Operation *user) {
  if (Locality of = getLocality(node, user); of.kind == Locality::Neighbor) {
    via |= 1U << llvm::to_underlying(of.direction);
    fetch |= 1U << llvm::to_underlying(direction);
    remarks.passed(user->getLoc(), "the neighbours' rows are fetched in bulk");
  }
  return getSlot(node, user);
}

void RowFetcher::convertLoop(Operation *inner) {
  auto edges = inner->getOperand(0).getDefiningOp<graph::IncidentOp>();
  if (!edges)
    return;
  Direction direction = edges.getDirection();
  BlockArgument edge = inner->getRegion(0).getArgument(0);
  auto isFarEnd = [&](Operation *user) {
    return direction == Direction::Out ? isa<graph::TargetOp>(user)
                                       : isa<graph::SourceOp>(user);
  };
  if (edges.getGraph() != graph || !getSlot(edges.getNode(), inner))
    return remarks.missed(
        inner->getLoc(),
        "this row is read one-sidedly, because its node is no neighbour");
  if (!llvm::all_of(edge.getUsers(), isFarEnd))
    return remarks.missed(inner->getLoc(),
                          "this row is read one-sidedly, because the loop "
                          "uses its edges and not only their ends");
  Writer b(inner);
  Value list = b.make<NodeRowOp>(direction, graph,
                                 needRow(edges.getNode(), direction, inner));
  inner->setOperand(
      0, b.make<ListedOp>(graph::RangeType::get(b.nodeType()), list));
  edge.setType(b.nodeType());
  for (Operation *end : llvm::to_vector(edge.getUsers())) {
    end->getResult(0).replaceAllUsesWith(edge);
    end->erase();
  }
}

void RowFetcher::convertTest(graph::HasEdgeOp test) {
  // Best is the row that stays the same in the innermost loop, and then one's
  // own.
  Operation *innermost = test->getParentOfType<LoopLikeOpInterface>();
  auto merit = [&](Value node) {
    if (test.getGraph() != graph || !getSlot(node, test))
      return 0;
    return 1 + (getLocality(node, test).kind == Locality::Owned ? 1 : 0) +
           (isDefinedInside(node, innermost) ? 0 : 2);
  };
  Value node = test.getFrom(), other = test.getTo();
  Direction direction = Direction::Out;
  if (merit(other) > merit(node) && !graph.getDefiningOp<graph::SubgraphOp>()) {
    std::swap(node, other);
    direction = Direction::In;
  }
  if (merit(node) == 0)
    return remarks.missed(
        test.getLoc(),
        "this test is one-sided, because neither end is a neighbour");
  test->replaceAllUsesWith(Writer(test).make<RowContainsOp>(
      direction, graph, needRow(node, direction, test), other));
  test.erase();
}

void RowFetcher::run() {
  for (auto inner : collect<LoopLikeOpInterface>(loop))
    if (isa<graph::ForeachOp, graph::ForOp>(inner))
      convertLoop(inner);
  for (auto test : collect<graph::HasEdgeOp>(loop))
    convertTest(test);
  if (fetch == 0)
    return;
  auto members = loop.getRange().getDefiningOp<OwnedMembersOp>();
  loop->setOperand(0, Writer(loop).make<BatchesOp>(
                          graph, members ? members.getFrontier() : Value(),
                          Directions(via), Directions(fetch)));
}

/// A loop fetches the rows of one graph: a subgraph's, if it reads any.
static Value chooseGraph(graph::ForeachOp loop, Value whole) {
  for (Operation *op : collect<Operation *>(loop))
    if (isa<graph::IncidentOp, graph::HasEdgeOp>(op) && !op->use_empty() &&
        op->getOperand(0).getDefiningOp<graph::SubgraphOp>())
      return op->getOperand(0);
  return whole;
}

namespace {
struct FetchRows : spmd::impl::FetchRowsBase<FetchRows> {
  void runOnOperation() override {
    for (ParallelOp parallel : collect<ParallelOp>(getOperation())) {
      graph::ForeachOp loop = getLoop(parallel);
      Operation *range = loop ? loop.getRange().getDefiningOp() : nullptr;
      if (!isa_and_nonnull<OwnedOp, OwnedMembersOp>(range))
        continue;
      Value source = range->getOperand(0);
      Value whole = isa<OwnedOp>(range) ? source : getGraphOf(source);
      RowFetcher(loop, chooseGraph(loop, whole), Remarks(*this)).run();
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
