//===- Worklist.cpp - The one form of an unordered fixed point ------------===//
//
// A worklist takes the nodes that have a turn, and pushes their offers in place
// until it is empty. Of the program's own loops only the offers and their gates
// are kept; a pull is turned round. Then the other properties get what the last
// round would have left in them.
//
// Where the invariant has to be tested, the rounds run as they were written for
// as long as the test fails.
//
//===----------------------------------------------------------------------===//

#include "Entry.h"

#include "gm/Support/Remarks.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// Rebuilds the way from a sender to some ops of the spread.
class Sender {
public:
  using Action = function_ref<void(const Site &, IRMapping &)>;

  Sender(Writer &b, Offers &offers) : b(b), o(offers) {}
  /// Runs `act` wherever `node`, which has the value `newest`, reaches one of
  /// `targets`. With no value, it ignores the gates.
  void visit(ArrayRef<const Site *> targets, Value node, Value newest,
             Action act);
  Value compute(Value value, IRMapping &mapping);

private:
  void visit(Block &block, ArrayRef<const Site *> targets, IRMapping mapping,
             Action act);
  void passGates(ArrayRef<Gate> gates, Operation *branch, IRMapping mapping,
                 function_ref<void(IRMapping &)> inside);

  Writer &b;
  Offers &o;
  bool isGated = false;
};
} // namespace

Value Sender::compute(Value value, IRMapping &mapping) {
  if (!mapping.contains(value) && isDefinedInside(value, o.rounds)) {
    for (Value input : getInputs(value.getDefiningOp()))
      compute(input, mapping);
    b.clone(*value.getDefiningOp(), mapping);
  }
  return mapping.lookupOrDefault(value);
}

void Sender::passGates(ArrayRef<Gate> gates, Operation *branch,
                       IRMapping mapping,
                       function_ref<void(IRMapping &)> inside) {
  gates = gates.drop_until([&](const Gate &gate) {
    return gate.branch == branch && !gate.isImplied;
  });
  if (gates.empty() || !isGated)
    return inside(mapping);
  Value condition = compute(gates[0].condition, mapping);
  b.ifThen(gates[0].wanted ? condition : b.negate(condition),
           [&] { passGates(gates.drop_front(), branch, mapping, inside); });
}

void Sender::visit(Block &block, ArrayRef<const Site *> targets,
                   IRMapping mapping, Action act) {
  for (Operation &op : block) {
    for (const Site *site : targets)
      if (site->op == &op)
        passGates(site->gates, &op, mapping,
                  [&](IRMapping &inner) { act(*site, inner); });
    for (Region &region : op.getRegions()) {
      auto within = llvm::filter_to_vector(targets, [&](const Site *site) {
        return region.findAncestorOpInRegion(*site->op);
      });
      if (within.empty())
        continue;
      auto enter = [&](IRMapping &inner) {
        visit(region.front(), within, inner, act);
      };
      if (isa<scf::IfOp>(op))
        passGates(within[0]->gates, &op, mapping, enter);
      else if (o.pulls())
        enter(mapping);
      else
        b.forEach(compute(op.getOperand(0), mapping), [&](Value item) {
           IRMapping inner = mapping;
           inner.map(region.getArgument(0), item);
           enter(inner);
         })->setDiscardableAttrs(op.getDiscardableAttrDictionary());
    }
  }
}

void Sender::visit(ArrayRef<const Site *> targets, Value node, Value newest,
                   Action act) {
  isGated = newest != nullptr;
  IRMapping mapping;
  for (LoadOp load : collect<LoadOp>(o.spread))
    if (newest && load.getProperty() == o.current && o.getSenderLoad(load))
      mapping.map(load, newest);
  if (!o.pulls()) {
    mapping.map(o.spread.getItem(), node);
    return visit(*o.spread.getBody(), targets, mapping, act);
  }
  for (const Site *site : targets) {
    auto row = site->edges->getOperand(0).getDefiningOp<IncidentOp>();
    Direction back = opposite(row.getDirection());
    b.forEach(b.make<IncidentOp>(back, row.getGraph(), node), [&](Value edge) {
      mapping.map(site->edges->getRegion(0).getArgument(0), edge);
      mapping.map(o.spread.getItem(), b.farEnd(back, row.getGraph(), edge));
      visit(*o.spread.getBody(), site, mapping, act);
    });
  }
}

static Value materialize(Writer &b, Attribute constant, Value property) {
  Type type = getValueType(property.getType());
  Value number = b.make<arith::ConstantOp>(cast<TypedAttr>(constant));
  return isElement(type) ? b.make<AtOp>(type, number) : number;
}

/// The loop of offers over the ready nodes of `queue`. A node that improves
/// during its turn gets another, so one read of its value will do.
static void makeOffers(Writer &b, Relaxation &r, Value queue) {
  Offers &o = r.offers;
  SmallVector<const Site *> targets(llvm::make_pointer_range(o.stops));
  llvm::append_range(targets, llvm::make_pointer_range(o.sites));
  Sender sender(b, o);
  Value newest;
  auto act = [&](const Site &site, IRMapping &mapping) {
    b.setLoc(site.op->getLoc());
    if (!site.offer) {
      if (auto update = dyn_cast<UpdateOpInterface>(site.op))
        return b.assertNotNil(sender.compute(update.getAccessKey(), mapping));
      if (isa<ForeachOp, ForOp>(site.op))
        return void(b.forEach(sender.compute(site.op->getOperand(0), mapping),
                              [](Value) {}));
      for (Value input : getInputs(site.op))
        sender.compute(input, mapping);
      return void(b.clone(*site.op, mapping));
    }
    Value offer = site.offer.getType() == newest.getType()
                      ? sender.compute(site.offer, mapping)
                      : newest;
    if (offer.getType().isFloat() && withSignedZero(offer) == offer)
      offer = b.make<arith::AddFOp>(offer, b.number(offer.getType(), 0));
    Values properties{queue}, values{b.boolean(true)};
    for (auto &[property, bySite] : r.payloads) {
      OpFoldResult payload = bySite[&site - o.sites.begin()];
      properties.push_back(property);
      values.push_back(
          isa<Value>(payload)
              ? sender.compute(cast<Value>(payload), mapping)
              : materialize(b, cast<Attribute>(payload), property));
    }
    b.make<ReduceOp>(o.kind, r.values, sender.compute(site.key, mapping), offer,
                     properties, values);
  };
  b.setLoc(o.spread.getLoc());
  ForeachOp loop = b.forEach(b.make<ReadyOp>(queue), [&](Value node) {
    newest = b.load(r.values, node);
    sender.visit(targets, node, newest, act);
  });
  loop->setDiscardableAttrs(o.spread->getDiscardableAttrDictionary());
  b.setLoc(o.rounds.getLoc());
}

/// A value whose offers improve nothing, or null.
static Value findIdleValue(Writer &b, Relaxation &r) {
  Offers &o = r.offers;
  Type type = getValueType(r.values.getType());
  if (o.range == Offers::Range::Fractions)
    return b.number(type, 0);
  bool absorbs = llvm::all_of(
      o.sites, [&](const Site &site) { return o.keepsWorst(site); });
  return absorbs && o.stops.empty() && !isElement(type)
             ? b.identity(o.kind, type)
             : nullptr;
}

static void makeFixpoint(Writer &b, Relaxation &r) {
  Value graph = getGraphOfNodeLoop(r.offers.spread);
  Value nodes = b.make<NodesOp>(graph), queue = b.make<FrontierOp>(graph);
  setSourceName(queue, "queue");
  b.forEach(nodes, [&](Value node) {
    Value hasTurn = b.boolean(!r.turns);
    for (const auto &[property, holding] : r.invariant)
      if (holding.kind == Holding::Turn || holding.kind == Holding::LateTurn)
        hasTurn = b.make<arith::OrIOp>(hasTurn, b.load(property, node));
    if (Value idle = r.turns ? nullptr : findIdleValue(b, r))
      hasTurn = b.negate(b.isIdentical(b.load(r.values, node), idle));
    b.ifThen(hasTurn, [&] { b.make<StoreOp>(queue, node, b.boolean(true)); });
  });

  auto fixpoint = b.make<FixpointOp>(TypeRange(), ValueRange());
  fixpoint.setMonotone(true);
  fixpoint.setUnordered(true);
  b.createBlock(&fixpoint.getTest());
  auto advance =
      b.make<AdvanceOp>(queue, r.offers.kind, r.values, Value(), nullptr);
  b.make<ConditionOp>(advance.getMore(), ValueRange());
  b.createBlock(&fixpoint.getRound());
  makeOffers(b, r, queue);
  b.make<YieldOp>();
  b.setInsertionPointAfter(fixpoint);

  for (const auto &[property, last] : r.outcome)
    if (last.kind != Holding::Payload)
      b.forEach(nodes, [&](Value node) {
        b.make<StoreOp>(
            property, node,
            last.constant ? materialize(b, last.constant, property)
                          : b.load(last.source ? last.source : r.values, node));
      });
}

/// Whether all nodes pass a test, which gets an accumulator for its verdicts.
static Value testAll(Writer &b, Offers &o,
                     function_ref<void(Value, Value)> test) {
  return b.reduceEach(b.make<NodesOp>(getGraphOfNodeLoop(o.spread)),
                      Reduction::And, b.boolean(true), test);
}

static Value testOperands(Writer &b, Offers &o) {
  Value fit = b.boolean(true);
  for (auto [site, operand] : o.operands) {
    auto testEach = [&](Value node, Value all) {
      Sender sender(b, o);
      sender.visit(site, node, nullptr, [&](const Site &, IRMapping &mapping) {
        b.make<AccumulateOp>(all,
                             isInRange(b, sender.compute(operand, mapping), o));
      });
    };
    fit = b.make<arith::AndIOp>(fit, isDefinedInside(operand, o.rounds)
                                         ? testAll(b, o, testEach)
                                         : isInRange(b, operand, o));
  }
  return fit;
}

/// Copies a block of the rounds to `b`. Returns its terminator's operands.
static Values copyBlock(Writer &b, Block &block, ValueRange arguments,
                        bool isCold) {
  IRMapping mapping;
  mapping.map(block.getArguments(), arguments);
  for (Operation &op : block.without_terminator())
    for (ForeachOp loop : collectOutermost(b.clone(op, mapping)))
      loop.setCold(isCold);
  return llvm::map_to_vector(
      block.getTerminator()->getOperands(),
      [&](Value value) { return mapping.lookupOrDefault(value); });
}

bool Relaxation::rewrite() {
  scf::WhileOp rounds = offers.rounds;
  Block &before = *rounds.getBeforeBody(), &after = *rounds.getAfterBody();
  bool testsFirst = offers.spread->getBlock() == &after;
  SmallVector<NodeTest> tests = findEntryTests(*this);
  bool needsFallback = !tests.empty() || !offers.operands.empty() || limit ||
                       !assertions.empty();
  // Some data never pass the test of the operands or of the limit, and need
  // fast rounds.
  bool isCold = !limit && llvm::none_of(offers.operands, [&](auto entry) {
    return !matchPattern(entry.second, m_Constant());
  });
  Writer b(rounds);
  auto finalResults = [&] {
    return llvm::map_to_vector(results, [&](auto result) -> Value {
      return b.make<arith::ConstantOp>(result.second);
    });
  };

  // A state has the used results, whether another round is due, and what that
  // round starts from.
  auto makeState = [&](ValueRange tested, ValueRange start) {
    Values state;
    for (auto [result, constant] : results)
      state.push_back(tested[1 + result.getResultNumber()]);
    state.push_back(tested[0]);
    llvm::append_range(state, start);
    return state;
  };
  auto runRound = [&](ValueRange state) {
    ValueRange start = state.drop_front(results.size() + 1);
    Values tested = copyBlock(b, before,
                              testsFirst ? copyBlock(b, after, start, isCold)
                                         : Values(start),
                              isCold);
    ValueRange passed = ValueRange(tested).drop_front();
    if (testsFirst)
      return makeState(tested, passed);
    return makeState(tested,
                     b.ifElse(
                         tested[0],
                         [&] { return copyBlock(b, after, passed, isCold); },
                         [&] { return Values(start); }));
  };

  Values state = finalResults();
  state.push_back(b.boolean(true));
  llvm::append_range(state, rounds.getInits());
  if (testsFirst) {
    Values tested = copyBlock(b, before, rounds.getInits(), false);
    state = makeState(tested, ValueRange(tested).drop_front());
  }
  if (needsFallback) {
    Sender fixed(b, offers);
    IRMapping copies;
    Value mayStart = b.boolean(true);
    for (Value condition : assertions)
      mayStart =
          b.make<arith::AndIOp>(mayStart, fixed.compute(condition, copies));
    Value bound = limit ? fixed.compute(limit->bound, copies) : nullptr;
    bool hasLateTurn = llvm::any_of(invariant, [](const auto &entry) {
      return entry.second.kind == Holding::LateTurn;
    });
    auto leavesRoom = [&](ValueRange state) {
      if (!limit)
        return b.boolean(true);
      Value nodes = b.make<NumNodesOp>(getGraphOfNodeLoop(offers.spread));
      return limit->allows(b, state.drop_front(results.size() + 1), bound,
                           b.plus(nodes, hasLateTurn ? 0 : -1));
    };
    mayStart = b.andThen(b.make<arith::AndIOp>(mayStart, leavesRoom(state)),
                         [&] { return testOperands(b, offers); });
    auto fallsBack = [&](ValueRange state) {
      return b.andThen(state[results.size()], [&] {
        Value isOpen = b.make<arith::AndIOp>(mayStart, leavesRoom(state));
        return b.negate(b.andThen(isOpen, [&] {
          Value holds = testAll(b, offers, [&](Value node, Value all) {
            for (const NodeTest &test : tests)
              b.make<AccumulateOp>(all, test(b, node));
          });
          holds.getDefiningOp<ForeachOp>().setCold(true);
          return holds;
        }));
      });
    };
    // What later passes hoist out of the fallback stays under this branch.
    state = b.ifElse(
        fallsBack(state),
        [&] { return b.whileLoop(state, fallsBack, runRound); },
        [&] { return state; });
  }
  Values last = b.ifElse(
      state[results.size()],
      [&] {
        makeFixpoint(b, *this);
        return finalResults();
      },
      [&] { return Values(ArrayRef(state).take_front(results.size())); });
  for (auto [used, value] : llvm::zip_equal(results, last))
    used.first.replaceAllUsesWith(value);
  rounds.erase();
  return needsFallback;
}
