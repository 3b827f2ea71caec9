//===- MultiSource.cpp - Many breadth-first searches at once --------------===//
//
// The nodes that some search has just reached mark their neighbours, and those
// pull the lanes of all their own. So only flags are ever pushed.
//
//===----------------------------------------------------------------------===//

#include "MultiSource.h"

#include "../Schedule/Frontiers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

namespace {
class MultiSource {
public:
  MultiSource(Writer &b, Value graph, Direction direction, Value lanes)
      : b(b), graph(graph), direction(direction), word(b.getI64Type()),
        unused(b.make<arith::SubIOp>(b.i64(kMostLanes), lanes)),
        all(b.make<arith::ShRUIOp>(b.i64(-1), unused)),
        seen(makeWords("searches that have come")),
        next(makeWords("searches that come")),
        level(makeFrontier(b, graph, "level")),
        beside(makeFrontier(b, graph, "neighbours of the level")) {}

  /// `bits` maps each root to its lanes.
  void start(Value bits);
  /// Finds the next level, and appends its row to `sizes`.
  void descend(Value sizes);
  Value goesOn() { return b.isNonEmpty(b.make<MembersOp>(level)); }

private:
  Value makeWords(StringRef name) {
    Value words =
        b.make<PropertyOp>(PropertyType::get(b.nodeType(), word), graph);
    setSourceName(words, name);
    return words;
  }
  void pull(Value node, ValueRange counts);

  Writer &b;
  Value graph;
  Direction direction;
  Type word;
  Value unused, all, seen, next, level, beside;
};
} // namespace

void MultiSource::start(Value bits) {
  b.forEach(b.make<ItemsOp>(bits), [&](Value root) {
    b.make<StoreOp>(seen, root, b.make<GetOp>(bits, root));
    b.make<StoreOp>(level, root, b.boolean(true));
  });
}

void MultiSource::pull(Value node, ValueRange counts) {
  Value old = b.load(seen, node);
  b.ifThen(b.compare(Predicate::ne, old, all), [&] {
    Direction back = opposite(direction);
    auto edges = b.make<ForOp>(b.make<IncidentOp>(back, graph, node), old);
    b.setInsertionPointToStart(edges.getBody());
    Value theirs = b.load(seen, b.farEnd(back, graph, edges.getItem()));
    b.make<YieldOp>(
        Value(b.make<arith::OrIOp>(edges.getBody()->getArgument(1), theirs)));
    b.setInsertionPointAfter(edges);
    Value fresh = b.make<arith::XOrIOp>(edges.getResult(0), old);
    b.ifThen(b.compare(Predicate::ne, fresh, 0), [&] {
      b.make<StoreOp>(next, node, edges.getResult(0));
      b.make<StoreOp>(level, node, b.boolean(true));
      for (auto [lane, count] : llvm::enumerate(counts)) {
        Value bit = b.make<arith::ShRUIOp>(fresh, b.i64(int64_t(lane)));
        b.make<AccumulateOp>(count,
                             Value(b.make<arith::AndIOp>(bit, b.i64(1))));
      }
    });
  });
}

void MultiSource::descend(Value sizes) {
  b.forEach(b.make<MembersOp>(level), [&](Value node) {
    b.forEach(b.make<IncidentOp>(direction, graph, node), [&](Value edge) {
      b.make<ReduceOp>(Reduction::Or, beside, b.farEnd(direction, graph, edge),
                       b.boolean(true));
    });
  });
  b.make<ResetOp>(level);

  SmallVector<Type> sums(
      kMostLanes, b.getType<AccumulatorType>(Reduction::Add, ArrayRef(word)));
  auto pulls = b.make<ForeachOp>(b.make<MembersOp>(beside), sums,
                                 Values(kMostLanes, b.i64(0)));
  b.setInsertionPointToStart(pulls.getBody());
  pull(pulls.getItem(), pulls.getAccumulators());
  b.setInsertionPointAfter(pulls);
  b.make<ResetOp>(beside);
  b.forEach(b.make<MembersOp>(level), [&](Value node) {
    b.make<StoreOp>(seen, node, b.load(next, node));
  });

  for (Value count : pulls.getResults())
    b.make<InsertOp>(End::Back, sizes, count);
  b.count(b.i64(0), unused, [&](Value) { b.make<PopOp>(End::Back, sizes); });
}

void graph::countLevels(Writer &b, Value graph, Direction direction,
                        Value roots, Value lanes, Value sizes) {
  MultiSource searches(b, graph, direction, lanes);
  b.make<ClearOp>(sizes);
  Value bits = b.make<CollectionOp>(MapType::get(b.nodeType(), b.getI64Type()));
  b.count(b.i64(0), lanes, [&](Value lane) {
    b.make<UpdateOp>(Reduction::Add, bits, b.make<PopOp>(End::Front, roots),
                     b.make<arith::ShLIOp>(b.i64(1), lane));
    b.make<InsertOp>(End::Back, sizes, b.i64(1));
  });
  searches.start(bits);
  b.whileLoop(
      {}, [&](ValueRange) { return searches.goesOn(); },
      [&](ValueRange) {
        searches.descend(sizes);
        return Values();
      });
}
