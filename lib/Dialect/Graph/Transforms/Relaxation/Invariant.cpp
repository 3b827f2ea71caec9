//===- Invariant.cpp - The state in which a round is a relaxation ---------===//
//
// After a busy round each node must hold the best of its value and its offers,
// and have a turn just if that is new, and the loop must go on. After a quiet
// one it must end.
//
// What the other properties hold between rounds is first guessed, then taken
// from what a round leaves, and last weakened as far as the proof allows.
//
//===----------------------------------------------------------------------===//

#include "Round.h"

#include "gm/Support/Remarks.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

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
