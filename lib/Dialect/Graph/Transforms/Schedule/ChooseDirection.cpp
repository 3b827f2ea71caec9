//===- ChooseDirection.cpp - Push, pull, or choose round by round ---------===//
//
// In a pull, each node goes through its own edges and looks for members of the
// frontier at their far ends. That needs no atomic update and no outbox, but
// looks at every node. It pays for a large frontier if a node can stop at the
// first member that it finds (Beamer, Asanovic and Patterson, 2012).
//
//===----------------------------------------------------------------------===//

#include "../Agreement.h"
#include "Frontiers.h"

namespace gm::graph {
#define GEN_PASS_DEF_CHOOSEDIRECTION
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

namespace {
/// Makes the pulling version of a traversal that pushes.
class Reversal {
public:
  explicit Reversal(TraverseOp loop);
  bool isPossible() { return searches || !proveReversible(loop); }
  void rewrite();

  /// Whether a node stops at its first edge from the frontier.
  bool searches;

private:
  Value isMember(Writer &b, Value node) {
    return flags ? b.load(flags, node) : b.boolean(true);
  }
  Value survey(Writer &b, IRMapping &agreed);
  Value wouldAct(Writer &b, const EdgeLoop &edges, Block &block,
                 IRMapping mapping);
  void act(Writer &b, const EdgeLoop &edges, Block &block, IRMapping mapping);
  void search(Writer &b, const EdgeLoop &edges, Value node, IRMapping mapping);
  void transpose(Writer &b, const EdgeLoop &edges, Value node,
                 IRMapping mapping);
  void gather(Writer &b, const EdgeLoop &edges, Value node);
  Values pull(Writer &b, IRMapping mapping);

  TraverseOp loop;
  Value member, graph;
  /// Who is in the frontier. Null if every node is.
  Value flags;
  SmallVector<EdgeLoop> edgeLoops;
  Idempotence proof;
};
} // namespace

static bool isHybrid(TraverseOp loop) {
  return loop.getChoices().getDirection() == Flow::Hybrid;
}

Reversal::Reversal(TraverseOp loop)
    : loop(loop), member(loop.getItem()), graph(getGraphOfNodeLoop(loop)),
      edgeLoops(getEdgeLoops(loop)), proof(loop) {
  if (!graph)
    graph = getGraphOf(loop.getRange().getDefiningOp()->getOperand(0));
  // A loop that always pulls cannot wait for a round whose offers agree.
  searches = !proof.prove() && (isHybrid(loop) || proof.offers.empty());
  if (!searches)
    proof.offers.clear();
}

/// Whether this round should pull. `agreed` gets the one value of each offer.
Value Reversal::survey(Writer &b, IRMapping &agreed) {
  Type word = b.getI64Type();
  Type sum = b.getType<AccumulatorType>(Reduction::Add, ArrayRef(word));
  auto read = [&](ForeachOp totals) {
    for (const EdgeLoop &edges : edgeLoops) {
      Value degree = b.make<DegreeOp>(edges.direction, graph, totals.getItem());
      b.make<AccumulateOp>(totals.getAccumulators()[0],
                           b.plus(b.make<arith::ExtSIOp>(word, degree), 1));
    }
    IRMapping mapping;
    mapping.map(member, totals.getItem());
    return llvm::map_to_vector(proof.offers, [&](Value offer) {
      return proof.ofMember().clone(b, offer, mapping);
    });
  };
  Agreement offers(b, loop.getRange(), proof.offers.size(), read, sum,
                   b.i64(0));
  agreed.map(proof.offers, offers.values);

  Value size = b.make<arith::AddIOp>(b.make<NumNodesOp>(graph),
                                     b.make<NumEdgesOp>(graph));
  int64_t percent = loop.getChoices().getPullPercent().value_or(0);
  Value isLarge = b.compare(
      Predicate::sgt,
      b.make<arith::MulIOp>(offers.loop.getResult(0), b.i64(100)),
      b.make<arith::MulIOp>(size, b.i64(percent * std::ssize(edgeLoops))));
  return b.createOrFold<arith::AndIOp>(isLarge, offers.holds);
}

/// The ops of a block that do something, which are updates and branches.
static auto getActions(Block &block) {
  return llvm::make_filter_range(block, [](Operation &op) {
    return !wouldOpBeTriviallyDead(&op) && !isa<scf::YieldOp>(op);
  });
}

Value Reversal::wouldAct(Writer &b, const EdgeLoop &edges, Block &block,
                         IRMapping mapping) {
  Slicer slicer = proof.ofFarEnd(edges, true);
  auto compute = [&](Value v) {
    return mapping.contains(v) ? mapping.lookup(v)
                               : slicer.clone(b, v, mapping);
  };
  Value any = b.boolean(false);
  for (Operation &op : getActions(block)) {
    Value acts;
    if (auto branch = dyn_cast<scf::IfOp>(op)) {
      auto within = [&](Region &region) {
        return Values{region.empty()
                          ? b.boolean(false)
                          : wouldAct(b, edges, region.front(), mapping)};
      };
      acts = b.ifElse(
          compute(branch.getCondition()),
          [&] { return within(branch.getThenRegion()); },
          [&] { return within(branch.getElseRegion()); })[0];
    } else if (auto reduce = dyn_cast<ReduceOp>(op)) {
      acts = b.improves(reduce.getKind(),
                        b.load(reduce.getProperty(), compute(edges.farEnd)),
                        compute(reduce.getValue()));
    } else {
      acts = b.boolean(true);
    }
    any = b.make<arith::OrIOp>(any, acts);
  }
  return any;
}

void Reversal::act(Writer &b, const EdgeLoop &edges, Block &block,
                   IRMapping mapping) {
  // In order, so that each read keeps its place among the writes.
  Slicer slicer = proof.ofFarEnd(edges, true);
  for (Operation &op : block) {
    if (wouldOpBeTriviallyDead(&op) || isa<scf::YieldOp>(op)) {
      for (Value result : op.getResults())
        if (slicer.canCompute(result))
          slicer.clone(b, result, mapping);
      continue;
    }
    for (Value operand : op.getOperands())
      if (!mapping.contains(operand))
        slicer.clone(b, operand, mapping);
    auto branch = dyn_cast<scf::IfOp>(op);
    if (!branch) {
      b.clone(op, mapping);
      continue;
    }
    auto within = [&](Region &region) {
      for (Block &inner : region)
        act(b, edges, inner, mapping);
    };
    b.ifThen(
        mapping.lookupOrDefault(branch.getCondition()),
        [&] { within(branch.getThenRegion()); },
        [&] { within(branch.getElseRegion()); });
  }
}

/// Updates `node` once if some member points at it, and stops at the first.
void Reversal::search(Writer &b, const EdgeLoop &edges, Value node,
                      IRMapping mapping) {
  Block &body = edges.loop->getRegion(0).front();
  bool namesMember = proof.namingMember.contains(edges.loop);
  mapping.map(edges.farEnd, node);
  b.ifThen(wouldAct(b, edges, body, mapping), [&] {
    Direction back = opposite(edges.direction);
    Values inits{b.boolean(false)};
    if (namesMember)
      inits.push_back(b.make<NilOp>(b.nodeType()));
    Type type = b.getType<AccumulatorType>(
        Reduction::Or, llvm::to_vector(ValueRange(inits).getTypes()));
    auto scan =
        b.make<ForeachOp>(b.make<IncidentOp>(back, graph, node), type, inits);
    b.setInsertionPointToStart(scan.getBody());
    Value source = b.farEnd(back, graph, scan.getItem());
    Values found{isMember(b, source), source};
    b.make<AccumulateOp>(scan.getAccumulators()[0],
                         ValueRange(found).take_front(inits.size()));
    b.setInsertionPointAfter(scan);
    if (namesMember)
      mapping.map(member, scan.getResult(1));
    b.ifThen(scan.getResult(0), [&] { act(b, edges, body, mapping); });
  });
}

/// Runs the traversal's body for each edge from a member to `node`.
void Reversal::transpose(Writer &b, const EdgeLoop &edges, Value node,
                         IRMapping mapping) {
  Direction back = opposite(edges.direction);
  b.forEach(b.make<IncidentOp>(back, graph, node), [&](Value edge) {
    Value source = b.farEnd(back, graph, edge);
    b.ifThen(isMember(b, source), [&] {
      mapping.map(member, source);
      for (Operation &op : *loop.getBody())
        b.clone(op, mapping);
    });
    for (const EdgeLoop &some : edgeLoops) {
      Operation *copy = mapping.lookup(&*some.loop);
      if (some.loop == edges.loop)
        Writer(copy).splice(copy->getRegion(0).front(), edge);
      copy->erase();
    }
  });
}

/// Reduces the terms that `node` would be sent, and then updates it once.
void Reversal::gather(Writer &b, const EdgeLoop &edges, Value node) {
  auto updates = collect<ReduceOp>(edges.loop);
  SmallVector<Type> types;
  Values inits;
  for (ReduceOp update : updates) {
    Type type = update.getValue().getType();
    types.push_back(
        b.getType<AccumulatorType>(update.getKind(), ArrayRef(type)));
    inits.push_back(b.identity(update.getKind(), type));
  }
  Direction back = opposite(edges.direction);
  auto terms =
      b.make<ForeachOp>(b.make<IncidentOp>(back, graph, node), types, inits);
  terms.setTiled(loop.getChoices().getTiling() == Tiling::Tiles);
  b.setInsertionPointToStart(terms.getBody());
  IRMapping mapping;
  mapping.map(member, b.farEnd(back, graph, terms.getItem()));
  for (auto [update, sum] : llvm::zip(updates, terms.getAccumulators()))
    b.make<AccumulateOp>(sum,
                         proof.ofMember().clone(b, update.getValue(), mapping));
  b.setInsertionPointAfter(terms);
  for (auto [update, sum] : llvm::zip(updates, terms.getResults()))
    b.make<ReduceOp>(update.getKind(), update.getProperty(), node, sum);
}

Values Reversal::pull(Writer &b, IRMapping mapping) {
  Value nodes = b.make<NodesOp>(graph);
  if (auto members = loop.getRange().getDefiningOp<MembersOp>()) {
    flags = members.getFrontier();
  } else if (auto where = loop.getRange().getDefiningOp<WhereOp>()) {
    // The loop may change the property that picks its frontier.
    flags = makeScratch(graph, b.getI1Type(), "the frontier");
    b.forEach(nodes, [&](Value node) {
      b.make<StoreOp>(flags, node,
                      b.compare(Predicate::eq,
                                b.load(where.getProperty(), node),
                                where.getValue()));
    });
  }
  auto all = b.make<ForeachOp>(
      nodes, ValueRange(loop.getAccumulators()).getTypes(), loop.getInits());
  mapping.map(loop.getAccumulators(), all.getAccumulators());
  OpBuilder::InsertionGuard guard(b);
  b.setInsertionPointToStart(all.getBody());
  bool scatters = !proveScatter(loop);
  for (const EdgeLoop &edges : edgeLoops)
    if (searches)
      search(b, edges, all.getItem(), mapping);
    else if (scatters)
      gather(b, edges, all.getItem());
    else
      transpose(b, edges, all.getItem(), mapping);
  return all.getResults();
}

static void scheduleAsPush(TraverseOp loop) {
  loop.setScheduleAttr(
      LoopScheduleAttr::get(loop.getContext(), {}, {}, Flow::Push, {}, {}, {})
          .over(loop.getChoices()));
}

void Reversal::rewrite() {
  Writer b(loop);
  IRMapping agreed;
  auto pulling = [&] { return pull(b, agreed); };
  auto pushing = [&] {
    scheduleAsPush(loop);
    return Values(b.clone(*loop)->getResults());
  };
  loop->replaceAllUsesWith(isHybrid(loop)
                               ? b.ifElse(survey(b, agreed), pulling, pushing)
                               : pulling());
  loop.erase();
}

/// A worklist hands out a few nodes at a time, and those push. But if many have
/// the best value, it moves them all to a frontier. Returns the copy of the
/// traversal that takes such a *wide* step, or null.
static TraverseOp addWideStep(TraverseOp loop) {
  auto narrow = dyn_cast<FixpointOp>(loop->getParentOp());
  AdvanceOp advance = narrow ? narrow.getAdvance() : nullptr;
  if (!advance || advance.getWide() || narrow.getNumResults() != 0 ||
      loop.getNumResults() != 0 ||
      loop->getParentRegion() != &narrow.getRound())
    return nullptr;
  Writer b(narrow);
  Value wide = makeFrontier(b, getGraphOf(advance.getQueue()), "most urgent");
  advance.getWideMutable().assign(wide);
  narrow.getConditionOp().getValuesMutable().assign(advance.getIsWide());
  auto steps = b.make<FixpointOp>(b.getI1Type(), narrow.getStartValues());
  steps->setAttrs(narrow->getAttrDictionary());
  steps.getTest().takeBody(narrow.getTest());
  steps.getRound().takeBody(narrow.getRound());
  narrow.erase();

  TraverseOp copy;
  b.setInsertionPoint(loop);
  b.ifThen(
      steps.getRound().addArgument(b.getI1Type(), b.getLoc()),
      [&] {
        Value members = b.make<MembersOp>(wide);
        copy = cast<TraverseOp>(b.clone(*loop));
        copy->setOperand(0, members);
        b.make<ResetOp>(wide);
      },
      [&] { loop->moveBefore(&*b.getInsertionPoint()); });
  scheduleAsPush(loop);
  return copy;
}

namespace {
struct ChooseDirection : graph::impl::ChooseDirectionBase<ChooseDirection> {
  void runOnOperation() override {
    for (TraverseOp loop : collect<TraverseOp>(getOperation())) {
      Flow direction = loop.getChoices().getDirection().value_or(Flow::Push);
      if (!loop.getPushes() || direction == Flow::Push ||
          !Reversal(loop).isPossible())
        continue;
      if (loop.getRange().getDefiningOp<ReadyOp>())
        loop = addWideStep(loop);
      if (!loop)
        continue;
      Reversal reversal(loop);
      Remarks(*this).passed(
          loop.getLoc(),
          Twine(isHybrid(loop) ? "a round with many members" : "the loop") +
              " pulls" +
              (reversal.searches
                   ? ", and stops at the first edge that finds one"
                   : ""));
      reversal.rewrite();
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
