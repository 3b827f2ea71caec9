//===- Worklist.cpp - The one form of an unordered fixed point ------------===//
//
// The program runs as it was written up to its first offers. From there a
// worklist takes over the flagged nodes, and relaxes them in place until it is
// empty. Then the copies and the flags are left as the last round would have
// left them.
//
//===----------------------------------------------------------------------===//

#include "Relaxation.h"

#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The loop of offers over the ready nodes of `queue`. It reads the newest
/// values, and feeds the queue.
static void makeOffers(Writer &b, Relaxation &r, Value queue) {
  IRMapping mapping;
  mapping.map(r.loop.getRange(), b.make<ReadyOp>(queue).getResult());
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

/// The offers read a copy of the values. If that may differ from them at the
/// start, the first round runs as it was written.
static void makeFirstRound(Writer &b, Relaxation &r,
                           ArrayRef<Assignment> doubtful) {
  Value nodes = r.loop.getRange();
  Value differs = b.reduceEach(
      nodes, Reduction::Or, b.boolean(false), [&](Value node, Value any) {
        for (const Assignment &copy : doubtful)
          b.make<AccumulateOp>(
              any, b.negate(b.isIdentical(b.load(copy.target, node),
                                          b.load(copy.source, node))));
      });
  b.ifThen(differs, [&] {
    cast<ForeachOp>(b.clone(*r.loop)).setCold(true);
    Value no = b.boolean(false);
    b.forEach(nodes, [&](Value node) {
       b.make<StoreOp>(r.active, node, no);
     }).setCold(true);
  });
}

static void makeFixpoint(Writer &b, Relaxation &r) {
  Value queue = b.make<FrontierOp>(getGraphOfNodeLoop(r.loop));
  setSourceName(queue, "queue");
  b.forEach(r.loop.getRange(), [&](Value node) {
    Value isActive = b.load(r.active, node);
    b.ifThen(b.make<arith::OrIOp>(isActive, b.load(r.improved, node)),
             [&] { b.make<StoreOp>(queue, node, b.boolean(true)); });
  });
  auto fixpoint = b.make<FixpointOp>(TypeRange(), ValueRange());
  fixpoint.setMonotone(true);
  fixpoint.setUnordered(true);
  b.createBlock(&fixpoint.getTest());
  auto advance =
      b.make<AdvanceOp>(queue, r.kind, r.columns[0], Value(), nullptr);
  b.make<ConditionOp>(advance.getMore(), ValueRange());
  b.createBlock(&fixpoint.getRound());
  makeOffers(b, r, queue);
  b.make<YieldOp>();
  b.setInsertionPointAfter(fixpoint);
}

/// Moves the ops of `block` before `end` to `b`.
static void moveStart(Writer &b, Block &block, ValueRange arguments,
                      Operation *end) {
  for (auto [from, to] : llvm::zip_equal(block.getArguments(), arguments))
    from.replaceAllUsesWith(to);
  b.getInsertionBlock()->getOperations().splice(
      b.getInsertionPoint(), block.getOperations(), block.begin(),
      end->getIterator());
}

void Relaxation::rewrite() {
  auto doubtful = llvm::filter_to_vector(copies, [&](const Assignment &copy) {
    return copy.source == columns[0] && !startsEqual(copy);
  });
  Values seenFlags =
      llvm::filter_to_vector(Values{active, improved},
                             [&](Value f) { return isUsedAfter(f, rounds); });

  Writer b(rounds);
  auto runFromOffers = [&] {
    if (!doubtful.empty())
      makeFirstRound(b, *this, doubtful);
    makeFixpoint(b, *this);
    Value no = b.boolean(false);
    for (Value flags : seenFlags)
      b.forEach(loop.getRange(),
                [&](Value node) { b.make<StoreOp>(flags, node, no); });
    for (const Assignment &copy : copies)
      b.forEach(loop.getRange(), [&](Value node) {
        b.make<StoreOp>(copy.target, node, b.load(copy.source, node));
      });
    Values results;
    for (auto [result, number] : outcome)
      results.push_back(b.number(result.getType(), number));
    return results;
  };

  scf::ConditionOp test = rounds.getConditionOp();
  bool testsFirst = loop->getBlock() == rounds.getAfterBody();
  moveStart(b, *rounds.getBeforeBody(), rounds.getInits(),
            testsFirst ? test : loop.getOperation());
  auto enter = [&] {
    moveStart(b, *rounds.getAfterBody(), test.getArgs(), loop);
    return runFromOffers();
  };
  auto skip = [&] {
    Values results;
    for (auto [result, number] : outcome)
      results.push_back(test.getArgs()[result.getResultNumber()]);
    return results;
  };
  Values results =
      testsFirst ? b.ifElse(test.getCondition(), enter, skip) : runFromOffers();
  for (auto [used, value] : llvm::zip_equal(outcome, results))
    used.first.replaceAllUsesWith(value);
  rounds.erase();
}
