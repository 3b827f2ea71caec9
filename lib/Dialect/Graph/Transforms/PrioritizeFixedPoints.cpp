//===- PrioritizeFixedPoints.cpp - The best values first ------------------===//
//
// The rounds stay in the program. Just before a round's offers, a queue takes
// over the flagged nodes and runs to the fixed point, so that round finds
// nothing to do and is the last. That needs every copy of the value to be up to
// date, which is checked, and holds from the second round on at the latest.
//
//===----------------------------------------------------------------------===//

#include "Relaxation.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"

namespace gm::graph {
#define GEN_PASS_DEF_PRIORITIZEFIXEDPOINTS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The loop of offers, over `range`, reading the newest values and feeding
/// `queue`.
static void makeOffers(Writer &b, Relaxation &r, Value range, Value queue) {
  IRMapping mapping;
  mapping.map(r.loop.getRange(), range);
  Operation *loop = b.clone(*r.loop, mapping);
  Value yes = Writer(loop).boolean(true);
  for (Value holds :
       llvm::concat<const Value>(getLoadsAtItem(r.loop, r.active), r.redundant))
    mapping.lookup(holds).replaceAllUsesWith(yes);
  for (StoreOp store : r.flagStores)
    mapping.lookup(store.getOperation())->erase();
  // A node that improves during its turn gets another, so one read will do.
  auto offers = cast<ForeachOp>(loop);
  Values reads = getLoadsAtItem(offers, r.current);
  Value newest =
      Writer(&offers.getBody()->front()).load(r.columns[0], offers.getItem());
  for (Value read : reads)
    read.replaceAllUsesWith(newest);
  for (ReduceOp offer : collect<ReduceOp>(loop)) {
    Values properties{queue}, values{yes};
    for (auto [property, value] :
         llvm::zip(offer.getPayloadProperties(), offer.getPayloadValues()))
      if (property != r.improved) {
        properties.push_back(property);
        values.push_back(value);
      }
    Writer(offer).make<ReduceOp>(r.kind, offer.getProperty(), offer.getKey(),
                                 offer.getValue(), properties, values);
    offer.erase();
  }
  eraseDeadOps(loop);
}

static void drain(Writer &b, Relaxation &r) {
  Value nodes = r.loop.getRange(), graph = getGraphOfNodeLoop(r.loop);
  Value queue = b.make<FrontierOp>(graph), wide;
  setSourceName(queue, "queue");
  if (r.isUniform) {
    wide = b.make<FrontierOp>(graph);
    setSourceName(wide, "most urgent");
  }
  Value yes = b.boolean(true), no = b.boolean(false);
  for (Value flags : {r.active, r.improved}) {
    b.forEach(nodes, [&](Value node) {
      b.ifThen(b.load(flags, node), [&] { b.make<StoreOp>(queue, node, yes); });
    });
    b.forEach(nodes, [&](Value node) { b.make<StoreOp>(flags, node, no); });
  }

  auto steps = b.make<scf::WhileOp>(b.getI1Type(), ValueRange());
  b.createBlock(&steps.getBefore());
  auto advance = b.make<AdvanceOp>(queue, r.kind, r.columns[0], wide, nullptr);
  b.make<scf::ConditionOp>(advance.getMore(), advance.getIsWide());
  Block *step = b.createBlock(&steps.getAfter(), {}, b.getI1Type(), b.getLoc());
  auto narrowStep = [&] { makeOffers(b, r, b.make<ReadyOp>(queue), queue); };
  auto wideStep = [&] {
    makeOffers(b, r, b.make<MembersOp>(wide), queue);
    b.make<ResetOp>(wide);
  };
  if (wide)
    b.ifThen(step->getArgument(0), wideStep, narrowStep);
  else
    narrowStep();
  b.make<scf::YieldOp>();

  b.setInsertionPointAfter(steps);
  for (const Assignment &copy : r.copies)
    b.forEach(nodes, [&](Value node) {
      b.make<StoreOp>(copy.target, node, b.load(copy.source, node));
    });
}

static void prioritize(Relaxation &r) {
  Writer b(r.loop);
  Value upToDate = b.boolean(true);
  for (const Assignment &copy : r.copies)
    if (copy.source == r.columns[0])
      upToDate = b.reduceEach(
          r.loop.getRange(), Reduction::And, upToDate,
          [&](Value node, Value all) {
            b.make<AccumulateOp>(all, b.isIdentical(b.load(copy.target, node),
                                                    b.load(copy.source, node)));
          });
  b.ifThen(upToDate, [&] { drain(b, r); });
}

namespace {
struct PrioritizeFixedPoints
    : graph::impl::PrioritizeFixedPointsBase<PrioritizeFixedPoints> {
  void runOnOperation() override {
    if (isDistributed(getOperation()))
      return;
    for (scf::WhileOp rounds : collect<scf::WhileOp>(getOperation())) {
      std::optional<Relaxation> relaxation = Relaxation::find(rounds);
      if (!relaxation || containsOp<AdvanceOp>(rounds))
        continue;
      if (std::optional<Obstacle> obstacle = relaxation->prove()) {
        Remarks(*this).missed(obstacle->op->getLoc(),
                              "the loop keeps its rounds, because " +
                                  obstacle->why);
        continue;
      }
      Remarks(*this).passed(rounds.getLoc(),
                            "any order gives the same " +
                                describe(relaxation->columns[0]) +
                                ", so each rank takes its best nodes first");
      prioritize(*relaxation);
    }
  }
};
} // namespace
