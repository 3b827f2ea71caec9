//===- SkipUpEdges.cpp - One parent for all, where a level agrees ---------===//

#include "../Agreement.h"
#include "LevelVisit.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"

namespace gm::graph {
#define GEN_PASS_DEF_SKIPUPEDGES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The search carries how many parents stand for all, which is -1 if the level
/// above does not agree, and then their values.
static void rewrite(const LevelVisit &levels) {
  BfsOp search = levels.search;
  ForeachOp visit = levels.loop;
  ArrayRef<Value> properties = levels.properties.getArrayRef();
  Writer b(search);
  Values inits(search.getInits());
  size_t numOwn = inits.size();
  inits.push_back(b.i64(0));
  for (Value property : properties) {
    Type type = getValueType(property.getType());
    inits.push_back(b.defaultValue(type));
  }
  auto wider =
      b.make<BfsOp>(ValueRange(inits).getTypes(), search.getDirection(),
                    search.getGraph(), search.getRoot(), inits);
  wider->setDiscardableAttrs(search->getDiscardableAttrDictionary());
  for (auto [to, from] : llvm::zip(wider->getRegions(), search->getRegions())) {
    to.takeBody(from);
    if (!to.empty())
      for (Value init : ValueRange(inits).drop_front(numOwn))
        to.addArgument(init.getType(), b.getLoc());
  }
  search->replaceAllUsesWith(wider.getResults().take_front(numOwn));
  search.erase();
  auto getAdded = [&](Region &region) {
    return ValueRange(region.getArguments()).drop_front(1 + numOwn);
  };
  auto passOn = [&](Region &region, ValueRange values) {
    region.front().getTerminator()->insertOperands(numOwn, values);
  };
  if (Region &backward = wider.getBackward(); !backward.empty())
    passOn(backward, getAdded(backward));

  b.setInsertionPoint(visit);
  ValueRange above = getAdded(wider.getForward());
  visit->replaceAllUsesWith(b.ifElse(
      b.compare(Writer::Predicate::sge, above[0], 0),
      [&] {
        IRMapping copies;
        Values results(b.clone(*visit, copies)->getResults());
        levels.replaceParents(b, copies, above[0], above.drop_front());
        return results;
      },
      [&] { return Values(b.clone(*visit)->getResults()); }));
  Agreement agreement(b, visit.getRange(), properties.size(),
                      [&](ForeachOp loop) {
                        return llvm::map_to_vector(properties, [&](Value each) {
                          return b.load(each, loop.getItem());
                        });
                      });
  Values below{b.make<arith::SelectOp>(agreement.holds, b.i64(1), b.i64(-1))};
  llvm::append_range(below, agreement.values);
  passOn(wider.getForward(), below);
  visit.erase();
}

namespace {
struct SkipUpEdges : graph::impl::SkipUpEdgesBase<SkipUpEdges> {
  void runOnOperation() override {
    for (BfsOp search : collect<BfsOp>(getOperation())) {
      // One rank alone has no mirrors to save.
      std::optional<LevelVisit> visit = LevelVisit::match(search);
      if (!visit || visit->edgeLoops.empty() || getOutermostForeach(search))
        continue;
      Remarks(*this).passed(search.getLoc(),
                            "a level looks at no edge to the one above, if all "
                            "nodes there hold the same");
      rewrite(*visit);
    }
  }
};
} // namespace
