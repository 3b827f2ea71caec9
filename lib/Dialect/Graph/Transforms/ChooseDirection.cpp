//===- ChooseDirection.cpp - Push or pull, round by round -----------------===//
//
// If what a member does along an edge depends only on the far end, and doing it
// twice is the same as once, then all that matters to a node is whether some
// member points at it. It can find that out itself, and stop at the first one
// (Beamer, Asanovic and Patterson, 2012). A value that does depend on the
// member is an *offer*: a round may pull only if all members make the same one.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"

namespace gm::graph {
#define GEN_PASS_DEF_CHOOSEDIRECTION
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

/// A round pulls if its members have more than this part of the graph.
constexpr int64_t kPullShare = 20;

namespace {
/// One loop over the member's edges.
struct Push {
  ForeachOp loop;
  Direction direction;
  /// The far end.
  Value target;
  /// Whether an update stores the member itself.
  bool namesMember = false;
};

class Reversal {
public:
  explicit Reversal(ForeachOp loop)
      : loop(loop), member(loop.getItem()), footprint(loop),
        frontier(loop.getRange().getDefiningOp()->getOperand(0)),
        graph(getGraphOf(frontier)),
        ofMember(loop, member,
                 [this](Operation *op) { return isReadOf(op, member); }) {}

  /// The op that stands in the way, if any.
  Operation *analyze();
  void rewrite();

  SmallVector<Push> pushes;

private:
  static bool isReadOf(Operation *op, Value node) {
    return isa<LoadOp, DegreeOp>(op) && op->getOperand(1) == node;
  }
  Slicer ofTarget(Push &push, bool mayReadChanging);
  Operation *analyzeBody(Push &push, Block &block);
  bool analyzeUpdate(Push &push, UpdateOpInterface update);

  Value survey(Writer &b, IRMapping &agreed);
  Value wouldAct(Writer &b, Push &push, Block &block, IRMapping mapping);
  void act(Writer &b, Push &push, Block &block, IRMapping mapping);
  void pull(Writer &b, Push &push, Value node, IRMapping mapping);

  ForeachOp loop;
  Value member;
  Footprint footprint;
  Value frontier, graph;
  Slicer ofMember;
  llvm::SetVector<Value> offers;
};
} // namespace

Slicer Reversal::ofTarget(Push &push, bool mayReadChanging) {
  return {loop, push.target, [=, this, target = push.target](Operation *op) {
            return isReadOf(op, target) &&
                   (mayReadChanging || !footprint.mayWrite(op->getOperand(0)));
          }};
}

bool Reversal::analyzeUpdate(Push &push, UpdateOpInterface update) {
  bool isStore = update.getKind() == Reduction::Any;
  if (update.getAccessKey() != push.target ||
      (!isStore && !isSelecting(update.getKind())))
    return false;
  Slicer slicer = ofTarget(push, /*mayReadChanging=*/false);
  for (auto [column, value] : llvm::enumerate(update.getValues())) {
    if (slicer.canCompute(value))
      continue;
    if (value == member && (isStore || column != 0)) {
      push.namesMember = true;
      continue;
    }
    // A minimum and a maximum would overlook a NaN.
    bool isOrdered = isElement(value.getType()) ||
                     value.getType().isInteger(32) ||
                     value.getType().isInteger(64);
    if (value == member || !isOrdered || !ofMember.canCompute(value))
      return false;
    offers.insert(value);
  }
  return true;
}

Operation *Reversal::analyzeBody(Push &push, Block &block) {
  for (Operation &op : block) {
    if (wouldOpBeTriviallyDead(&op) || isa<scf::YieldOp>(op))
      continue;
    if (auto update = dyn_cast<UpdateOpInterface>(op)) {
      if (!analyzeUpdate(push, update))
        return &op;
      continue;
    }
    if (auto update = dyn_cast<AccumulateOp>(op)) {
      if (!isSelecting(update.getAccumulator().getType().getKind()) ||
          update.getValues().size() != 1 ||
          !ofTarget(push, /*mayReadChanging=*/false)
               .canCompute(update.getValues()[0]))
        return &op;
      continue;
    }
    auto branch = dyn_cast<scf::IfOp>(op);
    if (!branch || !ofTarget(push, true).canCompute(branch.getCondition()))
      return &op;
    for (Region &region : branch->getRegions())
      for (Block &inner : region)
        if (Operation *obstacle = analyzeBody(push, inner))
          return obstacle;
  }
  return nullptr;
}

Operation *Reversal::analyze() {
  if (footprint.mayWrite(frontier))
    return loop;
  for (Operation &op : *loop.getBody()) {
    if (wouldOpBeTriviallyDead(&op))
      continue;
    auto inner = dyn_cast<ForeachOp>(op);
    auto edges = inner ? inner.getRange().getDefiningOp<IncidentOp>() : nullptr;
    if (!edges || edges.getNode() != member || inner.getNumResults() != 0)
      return &op;
    Push push{inner, edges.getDirection(), {}};
    for (Operation *user : inner.getItem().getUsers())
      if (push.direction == Direction::Out ? isa<TargetOp>(user)
                                           : isa<SourceOp>(user))
        push.target = user->getResult(0);
    if (!push.target)
      return &op;
    if (Operation *obstacle =
            analyzeBody(pushes.emplace_back(push), *inner.getBody()))
      return obstacle;
  }
  return nullptr;
}

/// Whether this round should pull. `agreed` gets the one value of each offer.
Value Reversal::survey(Writer &b, IRMapping &agreed) {
  auto accumulatorOf = [&](Reduction kind) -> Type {
    Type word = b.getI64Type();
    return b.getType<AccumulatorType>(kind, ArrayRef(word));
  };
  SmallVector<Type> types{accumulatorOf(Reduction::Add)};
  Values inits{b.i64(0)};
  for (size_t i = 0; i < offers.size(); ++i)
    for (Reduction kind : {Reduction::Min, Reduction::Max}) {
      types.push_back(accumulatorOf(kind));
      inits.push_back(b.identity(kind, b.getI64Type()));
    }
  auto totals = b.make<ForeachOp>(loop.getRange(), types, inits);
  b.setInsertionPointToStart(totals.getBody());
  auto toWord = [&](Value value) -> Value {
    if (isElement(value.getType()))
      return b.make<PositionOp>(value);
    return value.getType().isInteger(64)
               ? value
               : b.make<arith::ExtSIOp>(b.getI64Type(), value);
  };
  const BlockArgument *next = totals.getAccumulators().begin();
  for (Push &push : pushes)
    b.make<AccumulateOp>(*next,
                         b.plus(toWord(b.make<DegreeOp>(push.direction, graph,
                                                        totals.getItem())),
                                1));
  IRMapping mapping;
  mapping.map(member, totals.getItem());
  for (Value offer : offers) {
    Value word = toWord(ofMember.clone(b, offer, mapping));
    b.make<AccumulateOp>(*++next, word);
    b.make<AccumulateOp>(*++next, word);
  }

  b.setInsertionPointAfter(totals);
  Value size = b.make<arith::AddIOp>(b.make<NumNodesOp>(graph),
                                     b.make<NumEdgesOp>(graph));
  Value share = b.i64(kPullShare);
  Value pulls = b.compare(
      Predicate::sgt, b.make<arith::MulIOp>(totals.getResult(0), share),
      b.make<arith::MulIOp>(size, b.i64(std::ssize(pushes))));
  for (auto [i, offer] : llvm::enumerate(offers)) {
    Value least = totals.getResult(1 + 2 * i),
          most = totals.getResult(2 + 2 * i);
    pulls = b.make<arith::AndIOp>(pulls, b.compare(Predicate::eq, least, most));
    if (isElement(offer.getType()))
      least = b.make<AtOp>(offer.getType(), least);
    else if (offer.getType() != least.getType())
      least = b.make<arith::TruncIOp>(offer.getType(), least);
    agreed.map(offer, least);
  }
  return pulls;
}

/// The ops of a block that do something, which are updates and branches.
static auto getActions(Block &block) {
  return llvm::make_filter_range(block, [](Operation &op) {
    return !wouldOpBeTriviallyDead(&op) && !isa<scf::YieldOp>(op);
  });
}

Value Reversal::wouldAct(Writer &b, Push &push, Block &block,
                         IRMapping mapping) {
  Slicer slicer = ofTarget(push, true);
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
                          : wouldAct(b, push, region.front(), mapping)};
      };
      acts = b.ifElse(
          compute(branch.getCondition()),
          [&] { return within(branch.getThenRegion()); },
          [&] { return within(branch.getElseRegion()); })[0];
    } else if (auto reduce = dyn_cast<ReduceOp>(op)) {
      acts = b.improves(reduce.getKind(),
                        b.load(reduce.getProperty(), compute(push.target)),
                        compute(reduce.getValue()));
    } else {
      acts = b.boolean(true);
    }
    any = b.make<arith::OrIOp>(any, acts);
  }
  return any;
}

void Reversal::act(Writer &b, Push &push, Block &block, IRMapping mapping) {
  // In order, so that each read keeps its place among the writes.
  Slicer slicer = ofTarget(push, true);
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
        act(b, push, inner, mapping);
    };
    b.ifThen(
        mapping.lookupOrDefault(branch.getCondition()),
        [&] { within(branch.getThenRegion()); },
        [&] { within(branch.getElseRegion()); });
  }
}

void Reversal::pull(Writer &b, Push &push, Value node, IRMapping mapping) {
  mapping.map(push.target, node);
  b.ifThen(wouldAct(b, push, *push.loop.getBody(), mapping), [&] {
    Direction back = opposite(push.direction);
    Values inits{b.boolean(false)};
    if (push.namesMember)
      inits.push_back(b.make<NilOp>(b.nodeType()));
    Type type = b.getType<AccumulatorType>(
        Reduction::Or, llvm::to_vector(ValueRange(inits).getTypes()));
    auto search =
        b.make<ForeachOp>(b.make<IncidentOp>(back, graph, node), type, inits);
    b.setInsertionPointToStart(search.getBody());
    Value source = b.farEnd(back, graph, search.getItem());
    Values found{b.load(frontier, source), source};
    b.make<AccumulateOp>(search.getAccumulators()[0],
                         ValueRange(found).take_front(inits.size()));
    b.setInsertionPointAfter(search);
    if (push.namesMember)
      mapping.map(member, search.getResult(1));
    b.ifThen(search.getResult(0),
             [&] { act(b, push, *push.loop.getBody(), mapping); });
  });
}

void Reversal::rewrite() {
  Writer b(loop);
  IRMapping agreed;
  Value pulls = survey(b, agreed);
  loop->replaceAllUsesWith(b.ifElse(
      pulls,
      [&] {
        auto all = b.make<ForeachOp>(
            b.make<NodesOp>(graph),
            ValueRange(loop.getAccumulators()).getTypes(), loop.getInits());
        agreed.map(loop.getAccumulators(), all.getAccumulators());
        OpBuilder::InsertionGuard guard(b);
        b.setInsertionPointToStart(all.getBody());
        for (Push &push : pushes)
          pull(b, push, all.getItem(), agreed);
        return Values(all.getResults());
      },
      [&] { return Values(b.clone(*loop)->getResults()); }));
  loop.erase();
}

namespace {
struct ChooseDirection : graph::impl::ChooseDirectionBase<ChooseDirection> {
  void runOnOperation() override {
    for (ForeachOp loop : collectForOneMemory(getOperation())) {
      auto isPush = [&](UpdateOpInterface op) {
        return isa_and_nonnull<SourceOp, TargetOp>(
            op.getAccessKey().getDefiningOp());
      };
      if (!loop.getRange().getDefiningOp<MembersOp>() ||
          llvm::none_of(collect<UpdateOpInterface>(loop), isPush))
        continue;
      Reversal reversal(loop);
      if (Operation *obstacle = reversal.analyze()) {
        Remarks(*this).missed(
            obstacle->getLoc(),
            "the loop always pushes, because here it matters which "
            "edge leads to a node, or how many do");
        continue;
      }
      Remarks(*this).passed(loop.getLoc(),
                            "a round with many members pulls, and stops at "
                            "the first edge that finds one");
      reversal.rewrite();
    }
    eraseDeadOps(getOperation());
  }
};
} // namespace
