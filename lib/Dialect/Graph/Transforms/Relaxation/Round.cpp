//===- Round.cpp - One round, for all abstract nodes ----------------------===//

#include "Round.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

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
