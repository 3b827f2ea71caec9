//===- Model.cpp - What a loop does to one abstract node ------------------===//
//
// A parallel loop may run in any order, so it is enough to follow one: offers
// arrive one at a time, and each was made from its sender's old value.
//
//===----------------------------------------------------------------------===//

#include "Model.h"

#include "gm/Support/Remarks.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Programs that do relax have a few dozen.
constexpr size_t kMostStates = 1024;

void Model::fail(Operation *op, const Twine &why) {
  if (!obstacle)
    obstacle = Obstacle{op, why.str()};
}

void Model::add(NodeStates &states, NodeState state) {
  if (states.size() == kMostStates)
    fail(o.spread, "a round has too many cases to follow");
  else if (!llvm::is_contained(states, state))
    states.push_back(std::move(state));
}

Symbol Model::get(const NodeState &state, Value value) {
  for (const Bindings *bindings : {&state.values, &std::as_const(scalars)})
    if (auto found = bindings->find(value); found != bindings->end())
      return found->second;
  if (value.getDefiningOp<NilOp>())
    return Symbol::of(b.getI64IntegerAttr(-1));
  if (Attribute constant; matchPattern(value, m_Constant(&constant)) &&
                          isa<IntegerAttr, FloatAttr>(constant))
    return Symbol::of(constant);
  if (!isDefinedInside(value, o.rounds))
    return Symbol::opaque(value);
  if (arrival.grade == Grade::None || !o.isFixed(value))
    return {};
  return {.kind = Symbol::Opaque,
          .grade = arrival.grade,
          .site = arrival.site,
          .origin = value};
}

Symbol Model::getNewValue(const NodeState &state) {
  if (state.bestSite < 0)
    return state.old;
  return state.old.constant ? flag(!o.seeksLeast()) : Symbol::of(Grade::Best);
}

//===----------------------------------------------------------------------===//
// Ops
//===----------------------------------------------------------------------===//

NodeStates Model::run(Block &block, const NodeState &state, ValueRange results,
                      bool areCells) {
  NodeStates states{state};
  for (Operation &op : block) {
    NodeStates next;
    for (NodeState &each : states) {
      if (!op.hasTrait<OpTrait::IsTerminator>()) {
        run(&op, std::move(each), next);
        continue;
      }
      auto yielded = llvm::map_to_vector(
          op.getOperands(), [&](Value v) { return get(each, v).held(); });
      each.values = state.values;
      for (auto [result, symbol] : llvm::zip(results, yielded))
        if (areCells)
          each.cells[result] = symbol;
        else
          each.values.try_emplace(result, symbol);
      add(next, std::move(each));
    }
    states = std::move(next);
  }
  return states;
}

/// For an op with one result, that goes only one way.
Symbol Model::evaluate(Operation *op, const NodeState &state) {
  auto operand = [&](unsigned i) { return get(state, op->getOperand(i)); };
  auto integer = [&](unsigned i) { return operand(i).getInteger(); };
  Value result = op->getResult(0);
  bool isFlag = result.getType().isInteger(1);
  // `decisive` is the operand that settles an `and` or an `or`.
  auto logic = [&](bool decisive) -> Symbol {
    if (isFlag && (integer(0) == decisive || integer(1) == decisive))
      return flag(decisive);
    return isFlag && integer(0) && integer(1) ? flag(!decisive) : Symbol();
  };
  return TypeSwitch<Operation *, Symbol>(op)
      .Case([&](LoadOp load) {
        return load.getKey() == node ? state.cells.lookup(load.getProperty())
                                     : Symbol();
      })
      .Case<PositionOp, AtOp>([&](Operation *) {
        return operand(0).kind == Symbol::Opaque ? Symbol() : operand(0);
      })
      .Case([&](arith::AndIOp) { return logic(false); })
      .Case([&](arith::OrIOp) { return logic(true); })
      .Case([&](arith::XOrIOp) {
        return isFlag && integer(0) && integer(1)
                   ? flag(integer(0) != integer(1))
                   : Symbol();
      })
      .Case([&](arith::ExtUIOp extend) {
        return extend.getIn().getType().isInteger(1) && integer(0)
                   ? Symbol::of(b.getIntegerAttr(result.getType(), *integer(0)))
                   : Symbol();
      })
      .Case<arith::ExtSIOp, arith::TruncIOp>([&](Operation *) {
        if (integer(0) == 0)
          return Symbol::of(b.getZeroAttr(result.getType()));
        return !isFlag && operand(0).kind == Symbol::Positive ? operand(0)
                                                              : Symbol();
      })
      .Case([&](arith::AddIOp) { return addCounts(operand(0), operand(1)); })
      .Case([&](arith::AddFOp) {
        Symbol term = operand(0);
        term.isInexact = false;
        bool isKept = term.kind == Symbol::Graded ||
                      (term.constant && isOrdinary(term.constant));
        return withSignedZero(result) != result && isKept ? term : Symbol();
      })
      .Case([&](arith::SelectOp) {
        if (integer(0))
          return operand(*integer(0) ? 1 : 2).held();
        return operand(1).is(operand(2)) ? operand(1) : Symbol();
      })
      .Default(Symbol());
}

/// What the first of two compared symbols is after it has taken the better.
static Symbol select(const Comparison &way, Reduction kind) {
  std::optional<bool> improves = way.improves(kind);
  return improves ? (*improves ? way.rhs : way.lhs).held() : Symbol();
}

void Model::runComparison(Operation *op, const NodeState &state,
                          NodeStates &out) {
  Value lhs = op->getOperand(0), rhs = op->getOperand(1);
  for (Comparison way : grading.compare(get(state, lhs), get(state, rhs))) {
    if (lhs == rhs && way.order <= Comparison::Greater)
      way.order = Comparison::Equal;
    NodeState next = state;
    for (auto [value, symbol] : {std::pair(lhs, way.lhs), {rhs, way.rhs}})
      if (symbol.kind == Symbol::Graded)
        next.values[value] = symbol;
    Symbol &result = next.values[op->getResult(0)];
    if (isa<arith::MinSIOp, arith::MaxSIOp>(op))
      result = op->getResult(0).getType().isInteger(1)
                   ? Symbol()
                   : select(way, isa<arith::MinSIOp>(op) ? Reduction::Min
                                                         : Reduction::Max);
    else if (std::optional<bool> holds = way.satisfies(op))
      result = flag(*holds);
    add(out, std::move(next));
  }
}

void Model::reduce(Operation *op, Reduction kind, ValueRange cells,
                   ValueRange operands, NodeState state, NodeStates &out) {
  auto symbols = llvm::map_to_vector(
      operands, [&](Value operand) { return get(state, operand).held(); });
  // A constant offer has no SSA value of its own to carry its grade.
  if (arrival.grade != Grade::None && op == o.sites[arrival.site].op)
    symbols[0] = arrival.value.held();
  Symbol current = state.cells.lookup(cells[0]);
  bool isDecided = (kind == Reduction::Or || kind == Reduction::And) &&
                   cells.size() == 1 &&
                   symbols[0].getInteger() == (kind == Reduction::Or);
  if (!isSelecting(kind) || isDecided) {
    state.cells[cells[0]] = kind == Reduction::Any || isDecided ? symbols[0]
                            : kind == Reduction::Add
                                ? addCounts(current, symbols[0])
                                : Symbol();
    return add(out, std::move(state));
  }
  for (const Comparison &way : grading.compare(current, symbols[0])) {
    NodeState next = state;
    next.cells[cells[0]] = select(way, kind);
    std::optional<bool> improves = way.improves(kind);
    for (auto [cell, symbol] : llvm::drop_begin(llvm::zip(cells, symbols)))
      if (improves != false)
        next.cells[cell] = improves ? symbol : Symbol();
    add(out, std::move(next));
  }
}

void Model::runAccumulate(AccumulateOp op, NodeState state, NodeStates &out) {
  auto accumulator = cast<BlockArgument>(op.getAccumulator());
  auto loop = cast<ForeachOp>(accumulator.getOwner()->getParentOp());
  Reduction kind = kindOf(accumulator);
  if (getOutermostForeach(loop))
    return reduce(op, kind, loop.getResultsOf(accumulator), op.getValues(),
                  std::move(state), out);

  // An outermost accumulator has a cell only if the node may have changed it.
  Symbol term = get(state, op.getValues()[0]).held();
  if (kind == Reduction::Add)
    term = addCounts(Symbol::of(b.getI64IntegerAttr(0)), term);
  bool isFlag = op.getValues()[0].getType().isInteger(1);
  bool isIdentity = kind == Reduction::And
                        ? isFlag && term.getInteger() == 1
                        : (kind == Reduction::Or || kind == Reduction::Add) &&
                              term.getInteger() == 0;
  if (!isIdentity) {
    bool isKnown =
        op.getValues().size() == 1 &&
        (kind == Reduction::Add ? term.kind == Symbol::Positive
         : kind == Reduction::Any
             ? term.kind == Symbol::Constant
             : isFlag && term.kind == Symbol::Constant &&
                   (kind == Reduction::Or || kind == Reduction::And));
    auto [cell, isNew] = state.cells.try_emplace(accumulator, term);
    if (!isKnown || cell->second != term)
      cell->second = {};
  }
  add(out, std::move(state));
}

static Operation *getLoopAround(Operation *op) {
  return op->getParentOfType<LoopLikeOpInterface>();
}

void Model::runUpdate(UpdateOpInterface op, const NodeState &state,
                      NodeStates &out) {
  bool isSpread = o.spread->isAncestor(op);
  if (isSpread && !o.pulls()) {
    // What else a push writes must go with one offer, to its receiver.
    auto beside = llvm::filter_to_vector(o.sites, [&](const Site &site) {
      return getLoopAround(site.op) == getLoopAround(op);
    });
    bool isSite = llvm::any_of(
        beside, [&](const Site &site) { return site.op == op.getOperation(); });
    if (!isSite && (beside.size() != 1 || beside[0].key != op.getAccessKey()))
      fail(op, "this observes each of them");
    if (isSite ? op != o.sites[arrival.site].op : op.getAccessKey() != node)
      return add(out, state);
  }
  NodeStates updated;
  reduce(op, op.getKind(), op.getProperties(), op.getValues(), state, updated);
  for (NodeState &next : updated) {
    // An iteration sees its own writes, along an edge to itself.
    for (Value property : op.getProperties()) {
      Symbol now = next.cells.lookup(property);
      bool isNoWorse = now.is(next.old) || now.is(getNewValue(next)) ||
                       (now.kind == Symbol::Graded && now.grade < Grade::Old);
      if (isSpread &&
          (property == o.flags || (property == o.current && !isNoWorse)))
        fail(op, "this changes " + describe(property) + " while it is read");
    }
    add(out, std::move(next));
  }
}

void Model::run(Operation *op, NodeState state, NodeStates &out) {
  if (op->getNumResults() != 0 &&
      llvm::all_of(op->getResults(), [&](Value result) {
        return o.isFixed(result) ||
               (op->getNumRegions() == 0 &&
                (state.values.contains(result) || scalars.contains(result)));
      }))
    return add(out, std::move(state));
  if (isa<arith::CmpIOp, arith::CmpFOp, arith::MinSIOp, arith::MaxSIOp>(op))
    return runComparison(op, state, out);
  if (auto update = dyn_cast<UpdateOpInterface>(op))
    return runUpdate(update, state, out);
  if (auto update = dyn_cast<AccumulateOp>(op))
    return runAccumulate(update, std::move(state), out);
  if (auto branch = dyn_cast<scf::IfOp>(op)) {
    std::optional<int64_t> taken =
        get(state, branch.getCondition()).getInteger();
    for (Region &region : op->getRegions()) {
      if (taken == region.getRegionNumber())
        continue;
      for (NodeState &next : region.empty()
                                 ? NodeStates{state}
                                 : run(region.front(), state, op->getResults()))
        add(out, std::move(next));
    }
    return;
  }
  if (op->getNumRegions() != 0)
    return runInnerLoop(op, std::move(state), out);
  if (op->getNumResults() == 1)
    state.values[op->getResult(0)] = evaluate(op, state);
  add(out, std::move(state));
}

void Model::runScalar(Operation *op) {
  node = nullptr;
  NodeStates states;
  run(op, NodeState(), states);
  for (Value result : op->getResults()) {
    Symbol symbol = states.empty() ? Symbol() : get(states[0], result);
    bool agree = llvm::all_of(states, [&](const NodeState &state) {
      return get(state, result) == symbol;
    });
    bool isPositive =
        !result.getType().isInteger(1) && !states.empty() &&
        llvm::all_of(states, [&](const NodeState &state) {
          Symbol each = get(state, result);
          return each.kind == Symbol::Positive || each.getInteger() > 0;
        });
    scalars[result] = agree        ? symbol
                      : isPositive ? Symbol{Symbol::Positive}
                                   : Symbol();
  }
}

//===----------------------------------------------------------------------===//
// Offers
//===----------------------------------------------------------------------===//

/// Whether an offer is never -0.0, given that no node's value is.
static bool isExact(Value offer, Offers &offers) {
  if (!offer.getType().isFloat() || withSignedZero(offer) != offer ||
      offers.range == Offers::Range::Fractions || offers.getSenderLoad(offer))
    return true;
  auto sum = offer.getDefiningOp<arith::AddFOp>();
  return sum && (offers.getSenderLoad(sum.getLhs()) ||
                 offers.getSenderLoad(sum.getRhs()));
}

std::optional<Symbol> Model::getOffer(const NodeState &state, const Site &site,
                                      Grade grade) {
  if ((grade < Grade::Old && state.bestSite < 0) ||
      (grade == Grade::NaN && !site.offer.getType().isFloat()))
    return std::nullopt;
  if (!state.old.constant) {
    Symbol offer = Symbol::of(grade);
    offer.isInexact = !isExact(site.offer, o);
    return offer;
  }
  Symbol good = flag(!o.seeksLeast());
  if (grade == Grade::Between || (grade == Grade::Worse && !state.old.is(good)))
    return std::nullopt;
  Symbol offer = grade == Grade::Old    ? state.old
                 : grade == Grade::Best ? good
                                        : flag(o.seeksLeast());
  Symbol fixed = get(site.offer);
  return !fixed.constant || fixed.is(offer) ? std::optional(offer)
                                            : std::nullopt;
}

NodeStates Model::deliver(Arrival next, const Gate *closed, Operation *loop,
                          NodeState state) {
  const Site &site = o.sites[next.site];
  llvm::SaveAndRestore arriving(arrival, next);
  llvm::SaveAndRestore receiver(node, site.key);
  Bindings outside = state.values;
  if (closed) {
    state.values[closed->condition] = flag(!closed->wanted);
  } else {
    for (const Gate &gate : site.gates)
      state.values[gate.condition] = flag(gate.wanted);
    for (Value offer : {withSignedZero(site.offer), site.offer}) {
      Symbol symbol = next.value;
      symbol.isInexact = !isExact(offer, o);
      if (!matchPattern(offer, m_Constant()))
        state.values[offer] = symbol;
    }
    state.hasSeenBest |=
        next.site == state.bestSite && next.grade == Grade::Best;
  }
  Block &body = loop->getRegion(0).front();
  ValueRange carried = isa<ForOp>(loop) ? loop->getResults() : ValueRange();
  for (auto [argument, cell] :
       llvm::zip(body.getArguments().drop_front(), carried))
    state.values[argument] = state.cells.lookup(cell);
  NodeStates states = run(body, state, carried, /*areCells=*/true);
  for (NodeState &each : states)
    each.values = outside;
  return states;
}

NodeStates Model::receive(ArrayRef<int> sites, Operation *loop,
                          const NodeState &state) {
  NodeStates states{state};
  for (size_t i = 0; i < states.size() && !obstacle; ++i)
    for (int number : sites) {
      auto take = [&](Arrival next, const Gate *closed) {
        for (NodeState &after : deliver(next, closed, loop, states[i]))
          add(states, std::move(after));
      };
      const Site &site = o.sites[number];
      for (Grade grade :
           {Grade::Best, Grade::Between, Grade::Old, Grade::Worse, Grade::NaN})
        if (std::optional<Symbol> offer = getOffer(state, site, grade))
          take({number, grade, *offer}, nullptr);
      for (const Gate &gate : site.gates)
        if (loop->isAncestor(gate.branch))
          take({number}, &gate);
    }
  if (llvm::is_contained(sites, state.bestSite))
    llvm::erase_if(states,
                   [](const NodeState &each) { return !each.hasSeenBest; });
  return states;
}

void Model::runInnerLoop(Operation *loop, NodeState state, NodeStates &out) {
  auto isAround = [&](const Site &site) { return loop->isAncestor(site.op); };
  const Site *site = llvm::find_if(o.sites, isAround);
  if (site == o.sites.end()) {
    if (llvm::any_of(Footprint(loop).writes, [&](Value handle) {
          return !isDefinedInside(handle, loop);
        }))
      fail(loop, "this observes each of them");
    return add(out, std::move(state));
  }
  if (!o.pulls()) {
    // One iteration makes the offer that is arriving, and others make others.
    if (!isAround(o.sites[arrival.site]))
      return add(out, std::move(state));
    for (NodeState &next : run(loop->getRegion(0).front(), state))
      add(out, std::move(next));
    return;
  }
  for (auto [result, init] :
       llvm::zip(loop->getResults(), loop->getOperands().drop_front()))
    state.cells[result] = get(state, init).held();
  int number = static_cast<int>(site - o.sites.begin());
  for (NodeState &next : receive(number, loop, state)) {
    for (Value result : loop->getResults()) {
      next.values[result] = next.cells.lookup(result);
      next.cells.erase(result);
    }
    add(out, std::move(next));
  }
}

NodeStates Model::runLoop(ForeachOp loop, const NodeStates &states) {
  node = loop.getItem();
  auto sites = llvm::to_vector(llvm::seq<int>(o.sites.size()));
  NodeStates out;
  for (NodeState state : states) {
    bool isSpread = loop == o.spread;
    if (isSpread && o.pulls() && state.bestSite >= 0)
      for (const Gate &gate : o.sites[state.bestSite].gates)
        if (!o.sites[state.bestSite].edges->isAncestor(gate.branch))
          state.values[gate.condition] = flag(gate.wanted);
    for (NodeState &next : isSpread && !o.pulls()
                               ? receive(sites, loop, state)
                               : run(*loop.getBody(), state)) {
      next.values.clear();
      add(out, std::move(next));
    }
  }
  return out;
}
