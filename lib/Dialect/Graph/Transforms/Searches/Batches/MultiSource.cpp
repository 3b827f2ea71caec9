//===- MultiSource.cpp - Many breadth-first searches at once --------------===//
//
// The nodes that some search has just reached mark their neighbours, and those
// pull the lanes of all their own. So only flags are ever pushed.
//
//===----------------------------------------------------------------------===//

#include "MultiSource.h"

#include "../../Schedule/Frontiers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

MultiSource::MultiSource(Writer &b, BfsOp search, Value roots, Value lanes,
                         int64_t width)
    : b(b), graph(search.getGraph()), direction(search.getDirection()),
      width(width),
      all(b.make<arith::ShRUIOp>(
          b.i64(-1), b.make<arith::SubIOp>(b.i64(kMostLanes), lanes))),
      beside(makeFrontier(b, graph, "neighbours of the level")),
      level(makeFrontier(b, graph, "level")),
      above(makeWords("searches that have come")),
      reached(makeWords("searches that come")) {
  Value bits = b.make<CollectionOp>(MapType::get(b.nodeType(), b.getI64Type()));
  b.count(b.i64(0), lanes, [&](Value lane) {
    b.make<UpdateOp>(Reduction::Add, bits, b.make<PopOp>(End::Front, roots),
                     b.make<arith::ShLIOp>(b.i64(1), lane));
  });
  b.forEach(b.make<ItemsOp>(bits), [&](Value root) {
    b.make<StoreOp>(reached, root, b.make<GetOp>(bits, root));
    b.make<StoreOp>(level, root, b.boolean(true));
  });
}

Value MultiSource::makeWords(StringRef name) {
  Value words = b.make<PropertyOp>(
      PropertyType::get(b.nodeType(), b.getI64Type()), graph);
  setSourceName(words, name);
  return words;
}

void MultiSource::pull(Value node, ValueRange counts) {
  Value old = b.load(above, node);
  b.ifThen(b.compare(Predicate::ne, old, all), [&] {
    Direction back = opposite(direction);
    auto edges = b.make<ForOp>(b.make<IncidentOp>(back, graph, node), old);
    b.setInsertionPointToStart(edges.getBody());
    Value theirs = b.load(above, b.farEnd(back, graph, edges.getItem()));
    b.make<YieldOp>(
        Value(b.make<arith::OrIOp>(edges.getBody()->getArgument(1), theirs)));
    b.setInsertionPointAfter(edges);
    Value fresh = b.make<arith::XOrIOp>(edges.getResult(0), old);
    b.ifThen(b.compare(Predicate::ne, fresh, 0), [&] {
      b.make<StoreOp>(reached, node, edges.getResult(0));
      b.make<StoreOp>(level, node, b.boolean(true));
      for (auto [lane, count] : llvm::enumerate(counts)) {
        Value bit = b.make<arith::ShRUIOp>(fresh, b.i64(int64_t(lane)));
        b.make<AccumulateOp>(count,
                             Value(b.make<arith::AndIOp>(bit, b.i64(1))));
      }
    });
  });
}

Values MultiSource::descend() {
  b.forEach(b.make<MembersOp>(level), [&](Value node) {
    b.make<StoreOp>(above, node, b.load(reached, node));
  });
  b.forEach(b.make<MembersOp>(level), [&](Value node) {
    b.forEach(b.make<IncidentOp>(direction, graph, node), [&](Value edge) {
      b.make<ReduceOp>(Reduction::Or, beside, b.farEnd(direction, graph, edge),
                       b.boolean(true));
    });
  });
  b.make<ResetOp>(level);

  Type word = b.getI64Type();
  SmallVector<Type> sums(
      width, b.getType<AccumulatorType>(Reduction::Add, ArrayRef(word)));
  auto pulls = b.make<ForeachOp>(b.make<MembersOp>(beside), sums,
                                 Values(width, b.i64(0)));
  b.setInsertionPointToStart(pulls.getBody());
  pull(pulls.getItem(), pulls.getAccumulators());
  b.setInsertionPointAfter(pulls);
  b.make<ResetOp>(beside);
  return pulls.getResults();
}
