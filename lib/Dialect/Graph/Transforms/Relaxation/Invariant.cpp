//===- Invariant.cpp - The state in which a round is a relaxation ---------===//
//
// A round is run twice on the model: as a *busy* one, in which some node
// improves, and as a *quiet* one. After a busy round each node must hold the
// best of its value and its offers, have a turn just if that is new, and the
// loop must go on. After a quiet one it must end.
//
// What the other properties hold between rounds is first guessed, then taken
// from what a round leaves, and last weakened as far as the proof allows.
//
//===----------------------------------------------------------------------===//

#include "Model.h"

#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// One round, from the start of the region that has the spread.
class Round {
public:
  Round(Relaxation &relaxation, bool isBusy);

  /// What holds at every node now.
  Holding describeHolding(Value property);
  bool satisfies(Value property, const Holding &holding);
  void fail(Operation *op, const Twine &why) {
    if (!model.obstacle)
      model.obstacle = Obstacle{op, why.str()};
  }
  template <typename Test>
  bool everywhere(Test test) {
    return llvm::all_of(states, test);
  }

  Model model;
  NodeStates states;

private:
  void start();
  void run(Block &block, ValueRange results = {});
  void runLoop(ForeachOp loop);
  Symbol combine(ForeachOp loop, BlockArgument accumulator);
  void runCondition(scf::ConditionOp condition);

  Relaxation &r;
  Offers &o;
  bool isBusy;
};
} // namespace

Round::Round(Relaxation &relaxation, bool isBusy)
    : model(relaxation.offers), r(relaxation), o(r.offers), isBusy(isBusy) {
  start();
  if (r.limit)
    model.scalars[r.limit->test] = model.flag(true);
  Block &before = *o.rounds.getBeforeBody(), &after = *o.rounds.getAfterBody();
  bool testsFirst = o.spread->getBlock() == &after;
  if (testsFirst)
    run(after, before.getArguments());
  run(before, after.getArguments());
  if (!testsFirst && isBusy)
    run(after);
}

void Round::start() {
  // Each call replaces every state by its variants.
  auto vary = [&](int count, function_ref<bool(NodeState &, int)> make) {
    for (const NodeState &state : std::exchange(states, {}))
      for (int variant = 0; variant < count; ++variant)
        if (NodeState next = state; make(next, variant))
          states.push_back(std::move(next));
  };
  states.emplace_back();
  bool isFlag = getValueType(r.values.getType()).isInteger(1);
  vary(isFlag ? 2 : 1, [&](NodeState &state, int variant) {
    state.old = isFlag ? model.flag(variant) : Symbol::of(Grade::Old);
    return true;
  });
  vary(isBusy ? 1 + std::ssize(o.sites) : 1,
       [&](NodeState &state, int variant) {
         state.bestSite = variant - 1;
         state.isDue = variant != 0;
         return !state.isDue || !state.old.is(model.getNewValue(state));
       });
  for (const auto &[property, holding] : r.invariant) {
    bool hasTwo = holding.kind == Holding::NoBetter ||
                  holding.kind == Holding::Turn ||
                  (holding.kind == Holding::LateTurn && isBusy);
    vary(hasTwo ? 2 : 1, [&](NodeState &state, int variant) {
      Symbol symbol = Symbol::opaque(property);
      if (holding.kind == Holding::Constant)
        symbol = Symbol::of(holding.constant);
      else if (holding.kind == Holding::Turn)
        symbol = model.flag(state.hasTurn = variant);
      else if (holding.kind == Holding::LateTurn)
        symbol = model.flag(variant), state.isDue |= variant != 0;
      else if (holding.kind != Holding::Anything)
        symbol = variant ? Symbol::of(Grade::Worse) : state.old;
      state.cells[property] = symbol.held();
      return true;
    });
  }
}

/// A busy round has a node that is due, and may have any other.
Symbol Round::combine(ForeachOp loop, BlockArgument accumulator) {
  Symbol init = model.get(loop.getInitsOf(accumulator)[0]);
  const NodeState *giver = llvm::find_if(states, [&](const NodeState &state) {
    return state.cells.contains(accumulator);
  });
  if (giver == states.end())
    return init;
  Symbol term = giver->cells.at(accumulator);
  bool isCertain = isBusy && everywhere([&](const NodeState &state) {
                     return state.cells.contains(accumulator)
                                ? state.cells.at(accumulator) == term
                                : !state.isDue;
                   });
  if (!isCertain)
    return {};
  return kindOf(accumulator) == Reduction::Add ? addCounts(init, term) : term;
}

void Round::runLoop(ForeachOp loop) {
  if (loop == o.spread && !everywhere([&](const NodeState &state) {
        return (!o.current || state.cells.lookup(o.current).is(state.old)) &&
               (!o.flags ||
                state.cells.lookup(o.flags).is(model.flag(state.hasTurn)));
      }))
    fail(loop, "the nodes of one are not just those that the last improved");
  states = model.runLoop(loop, states);
  for (BlockArgument accumulator : loop.getAccumulators())
    model.scalars[loop.getResultsOf(accumulator)[0]] =
        combine(loop, accumulator);
  for (NodeState &state : states)
    for (Value accumulator : loop.getAccumulators())
      state.cells.erase(accumulator);
}

void Round::runCondition(scf::ConditionOp condition) {
  // Under a limit, quiet rounds may go on until that ends them.
  if ((isBusy || !r.limit) &&
      model.get(condition.getCondition()).getInteger() != isBusy)
    fail(o.rounds,
         "they may stop for another reason than that nothing improves");
  if (isBusy)
    return;
  r.results.clear();
  for (auto [result, value] :
       llvm::zip(o.rounds.getResults(), condition.getArgs())) {
    if (result.use_empty())
      continue;
    auto constant = dyn_cast_if_present<TypedAttr>(model.get(value).constant);
    if (constant && constant.getType() == result.getType() && !r.limit)
      r.results.emplace_back(result, constant);
    else
      fail(value.getDefiningOp() ? value.getDefiningOp() : o.rounds,
           "a value that they compute, such as a count, is used afterwards");
  }
}

void Round::run(Block &block, ValueRange results) {
  for (Operation &op : block.without_terminator()) {
    auto loop = dyn_cast<ForeachOp>(op);
    if (loop &&
        (loop == o.spread || (getGraphOfNodeLoop(loop) && isPointwise(loop)))) {
      runLoop(loop);
    } else if (auto swap = dyn_cast<SwapOp>(op)) {
      for (NodeState &state : states) {
        Symbol first = state.cells.lookup(swap.getFirst());
        Symbol second = std::exchange(state.cells[swap.getSecond()], first);
        state.cells[swap.getFirst()] = second;
      }
    } else if (auto fresh = dyn_cast<PropertyOp>(op)) {
      Type type = fresh.getType().getValue();
      for (NodeState &state : states)
        state.cells[fresh] =
            type.isIntOrFloat()
                ? Symbol::of(Builder(fresh).getZeroAttr(type)).held()
                : Symbol();
    } else if (llvm::none_of(Footprint(&op).writes, [](Value handle) {
                 return isa<PropertyType>(handle.getType());
               })) {
      if (!containsOp<ForeachOp, ForOp>(&op))
        model.runScalar(&op);
    } else if (auto taken = isa<scf::IfOp>(op)
                                ? model.get(op.getOperand(0)).getInteger()
                                : std::nullopt) {
      for (Block &branch : op.getRegion(*taken ? 0 : 1))
        run(branch, op.getResults());
    } else {
      fail(&op, "this observes each of them");
    }
  }
  ValueRange passed = block.getTerminator()->getOperands();
  if (auto condition = dyn_cast<scf::ConditionOp>(block.getTerminator())) {
    runCondition(condition);
    passed = condition.getArgs();
  }
  auto symbols =
      llvm::map_to_vector(passed, [&](Value v) { return model.get(v); });
  for (auto [result, symbol] : llvm::zip(results, symbols))
    model.scalars[result] = symbol;
}

bool Round::satisfies(Value property, const Holding &holding) {
  return everywhere([&](const NodeState &state) {
    Symbol held = state.cells.lookup(property), now = model.getNewValue(state);
    switch (holding.kind) {
    case Holding::TheValue:
      return held.is(now);
    case Holding::NoBetter:
      return held.kind == Symbol::Graded
                 ? held.grade >= now.grade && held.grade != Grade::NaN &&
                       !held.isInexact
                 : model.grading.isLimit(held);
    case Holding::Constant:
      return held.constant == holding.constant;
    case Holding::Turn:
      return held.is(model.flag(state.isDue));
    case Holding::LateTurn:
      return held.is(model.flag(false));
    default:
      return true;
    }
  });
}

Holding Round::describeHolding(Value property) {
  Type type = getValueType(property.getType());
  auto constant = dyn_cast_if_present<TypedAttr>(
      states.empty() ? nullptr : states[0].cells.lookup(property).constant);
  if (Holding same{Holding::Constant, constant};
      constant && constant.getType() == type && satisfies(property, same))
    return same;
  if (property.getType() != r.values.getType())
    return {};
  if (satisfies(property, {Holding::TheValue}))
    return {Holding::TheValue};
  bool isBounded =
      !type.isInteger(1) && satisfies(property, {Holding::NoBetter});
  return {isBounded ? Holding::NoBetter : Holding::Anything};
}

//===----------------------------------------------------------------------===//
// What the rounds leave
//===----------------------------------------------------------------------===//

/// Whether what the rounds leave in `property` may be read. If they run again,
/// they may do so themselves.
static bool isLive(Value property, Operation *rounds, bool isReadByRounds) {
  if (!property.getDefiningOp())
    return true;
  bool isRepeated = false;
  for (Operation *op = rounds; op->getBlock() != property.getParentBlock();) {
    op = op->getParentOp();
    isRepeated |= !isa<scf::IfOp>(op);
  }
  return (isRepeated && isReadByRounds) ||
         llvm::any_of(property.getUsers(), [&](Operation *user) {
           if (rounds->isAncestor(user))
             return false;
           Operation *op = rounds, *later = nullptr;
           while (!(later = op->getBlock()->findAncestorOpInBlock(*user)))
             op = op->getParentOp();
           return isRepeated || op->isBeforeInBlock(later);
         });
}

/// What each site gives a property that keeps the payload of the best offer.
static std::optional<SmallVector<OpFoldResult>>
findPayload(Round &busy, Value property, const Offers &o) {
  SmallVector<OpFoldResult> bySite(o.sites.size());
  bool holds = busy.everywhere([&](const NodeState &state) {
    Symbol held = state.cells.lookup(property);
    if (state.bestSite < 0)
      return held == Symbol::opaque(property);
    OpFoldResult payload =
        held.constant ? OpFoldResult(held.constant) : held.origin;
    if (!payload || (held.origin && !isScalar(held.origin.getType())) ||
        (held.site >= 0 && held.grade != Grade::Best))
      return false;
    for (auto [site, known] : llvm::enumerate(bySite)) {
      if (held.site >= 0 && held.site != static_cast<int>(site))
        continue;
      if (known && known != payload)
        return false;
      known = payload;
    }
    return true;
  });
  // Only a reduction leaves open which of two equal offers gives the payload.
  bool leavesTiesOpen = llvm::all_of(o.sites, [](const Site &site) {
    return !site.edges ||
           (isa<ForeachOp>(site.edges) && isa<ReduceOp, AccumulateOp>(site.op));
  });
  if (!holds || !leavesTiesOpen || llvm::is_contained(bySite, OpFoldResult()))
    return std::nullopt;
  return bySite;
}

static Operation *findWriter(Operation *rounds, Value property) {
  for (UpdateOpInterface update : collect<UpdateOpInterface>(rounds))
    if (llvm::is_contained(update.getProperties(), property))
      return update;
  return rounds;
}

static Verdict findOutcome(Relaxation &r, Round &busy, Round &quiet) {
  r.outcome.clear();
  r.payloads.clear();
  for (const auto &[property, holding] : r.invariant) {
    if (property == r.values ||
        !isLive(property, r.offers.rounds, holding.kind != Holding::Anything))
      continue;
    // The last round before a limit may be a busy one.
    Holding last = r.limit ? holding : quiet.describeHolding(property);
    if (last.kind == Holding::Constant || last.kind == Holding::TheValue) {
      r.outcome[property] = last;
      continue;
    }
    Value source = quiet.states.front().cells.lookup(property).origin;
    auto payload =
        r.invariant.contains(source) && (!r.limit || source == property) &&
                quiet.everywhere([&](const NodeState &state) {
                  return state.cells.lookup(property) == Symbol::opaque(source);
                })
            ? findPayload(busy, source, r.offers)
            : std::nullopt;
    if (!payload)
      return Obstacle{findWriter(r.offers.rounds, property),
                      "what this stores in " + describe(property) +
                          " depends on them"};
    r.payloads[source] = *payload;
    r.outcome[property] = {
        source == property ? Holding::Payload : Holding::Copy, nullptr, source};
  }
  for (const auto &[property, last] : r.outcome)
    if (r.payloads.contains(property) && last.kind != Holding::Payload)
      return Obstacle{findWriter(r.offers.rounds, property),
                      "this observes each of them"};
  return std::nullopt;
}

//===----------------------------------------------------------------------===//
// The search
//===----------------------------------------------------------------------===//

/// Checks `r.invariant`, and fills in the rest of `r`.
static Verdict check(Relaxation &r) {
  Round busy(r, /*isBusy=*/true);
  Offers &o = r.offers;
  if (!busy.satisfies(r.values, {Holding::TheValue}))
    busy.fail(o.sites[0].op, describe(r.values) + " may not end up as the "
                                                  "best of its offers");
  for (const auto &[property, holding] : r.invariant)
    if (!busy.satisfies(property, holding))
      busy.fail(o.spread,
                "the nodes of one are not just those that the last improved");
  if (busy.model.obstacle)
    return busy.model.obstacle;
  Round quiet(r, /*isBusy=*/false);
  if (!quiet.satisfies(r.values, {Holding::TheValue}))
    quiet.fail(o.rounds, "the last one may change " + describe(r.values));
  if (r.limit && llvm::any_of(r.invariant, [&](const auto &entry) {
        return !quiet.satisfies(entry.first, entry.second);
      }))
    quiet.fail(o.rounds, "they go on changing something once nothing improves");
  if (quiet.model.obstacle)
    return quiet.model.obstacle;
  Verdict verdict = findOutcome(r, busy, quiet);
  r.limits = busy.model.grading.limits;
  r.limits.insert_range(quiet.model.grading.limits);
  return verdict;
}

/// With `r.values` and `r.turns` chosen.
static Verdict findInvariant(Relaxation &r, ArrayRef<Value> properties) {
  Attribute no = Builder(r.offers.rounds).getBoolAttr(false);
  r.invariant.clear();
  for (Value property : properties) {
    bool isFlag = getValueType(property.getType()).isInteger(1);
    bool isValue = property == r.values || property == r.offers.current ||
                   (!isFlag && property.getType() == r.values.getType());
    r.invariant[property] = property == r.turns ? Holding{Holding::Turn}
                            : isValue           ? Holding{Holding::TheValue}
                            : isFlag            ? Holding{Holding::Constant, no}
                                                : Holding{};
    if (isValue && property.getType() != r.values.getType())
      r.invariant[property] = {};
  }
  // A copy may take a round to reach each property.
  for (size_t round = 0; round < properties.size(); ++round) {
    Round busy(r, /*isBusy=*/true);
    bool hasChanged = false;
    for (auto &[property, holding] : r.invariant)
      if (property != r.values && property != r.turns) {
        Holding next = busy.describeHolding(property);
        hasChanged |= std::exchange(holding, next) != next;
      }
    if (!hasChanged)
      break;
  }
  if (Verdict verdict = check(r))
    return verdict;

  for (auto &[property, holding] : r.invariant) {
    if (property == r.values || property == r.turns ||
        holding.kind == Holding::Anything)
      continue;
    SmallVector<Holding> choices{{}};
    if (holding.constant == no)
      choices.push_back({Holding::LateTurn});
    else if (holding.kind == Holding::TheValue &&
             !getValueType(property.getType()).isInteger(1))
      choices.push_back({Holding::NoBetter});
    choices.push_back(holding);
    for (const Holding &choice : choices)
      if (holding = choice; !check(r))
        break;
  }
  return check(r);
}

/// What the model does not follow at all.
static Verdict proveUnobserved(Relaxation &r) {
  Offers &o = r.offers;
  Value graph = getGraphOfNodeLoop(o.spread);
  for (auto ops = collect<Operation *>(o.rounds);
       Operation *op : llvm::drop_begin(ops)) {
    Footprint own;
    own.addOwn(op);
    auto isFollowed = [&](Value handle) {
      auto type = dyn_cast<PropertyType>(handle.getType());
      return isa<AccumulatorType>(handle.getType()) ||
             (type && isa<NodeType>(type.getKey()) && !isTable(type) &&
              !isFrontier(handle) && getGraphOf(handle) == graph);
    };
    if (auto check = dyn_cast<AssertOp>(op);
        check && !getOutermostForeach(op) &&
        Slicer(o.rounds, {}).canCompute(check.getCondition())) {
      r.assertions.push_back(check.getCondition());
      continue;
    }
    bool mayNotEnd = own.mayStop || isa<scf::WhileOp>(op);
    if (own.isObservable() || !llvm::all_of(own.writes, isFollowed) ||
        (mayNotEnd && !o.spread->isAncestor(op)))
      return Obstacle{op, "this observes each of them"};
  }
  if (!o.stops.empty() && !o.operands.empty())
    return Obstacle{o.stops[0].op,
                    "whether this stops the run may depend on the order"};
  return std::nullopt;
}

/// Whether the offers can be reduced into `property`.
static bool canHold(Value property, Offers &o) {
  Type type = getValueType(property.getType());
  return llvm::all_of(o.sites, [&](const Site &site) {
    if (site.offer.getType() == type && !o.avoidsNil)
      return true;
    // A node that travels as its position.
    auto choice = site.offer.getDefiningOp<arith::SelectOp>();
    Value sent = withoutConversions(
        choice && o.avoidsNil ? choice.getFalseValue() : site.offer);
    return isElement(type) && sent.getType() == type && o.getSenderLoad(sent) &&
           (!choice || !o.isFixed(choice.getCondition()));
  });
}

Verdict Relaxation::prove() {
  // A limit may end the rounds at their test, so nothing may come after that.
  if (offers.spread->getBlock() == offers.rounds.getAfterBody() ||
      llvm::hasSingleElement(*offers.rounds.getAfterBody()))
    limit = RoundLimit::find(offers);
  if (Verdict verdict = proveUnobserved(*this))
    return verdict;
  Values properties =
      llvm::filter_to_vector(offers.footprint.writes, [&](Value handle) {
        return isa<PropertyType>(handle.getType()) &&
               !isDefinedInside(handle, offers.rounds);
      });
  auto list = [&](Value likeliest, function_ref<bool(Value)> fits) {
    Values found = llvm::filter_to_vector(properties, fits);
    if (auto *place = llvm::find(found, likeliest); place != found.end())
      std::rotate(found.begin(), place, place + 1);
    return found;
  };
  Values allTurns = list(offers.flags, [&](Value property) {
    return getValueType(property.getType()).isInteger(1);
  });
  if (!offers.flags)
    allTurns = {nullptr};

  Verdict first;
  for (Value holder :
       list(offers.current, [&](Value v) { return canHold(v, offers); }))
    for (Value flags : allTurns) {
      if (flags == holder)
        continue;
      values = holder;
      turns = flags;
      Verdict verdict = findInvariant(*this, properties);
      if (!verdict)
        return std::nullopt;
      first = first ? first : verdict;
    }
  return first.value_or(
      Obstacle{offers.sites[0].op, "no property keeps the best of these"});
}
