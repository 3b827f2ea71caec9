//===- RoundLimit.cpp - A limit on the rounds that never binds ------------===//

#include "Relaxation.h"

#include "gm/Analysis/Assumptions.h"
#include "mlir/Dialect/Utils/StaticValueUtils.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

using Predicate = Writer::Predicate;

/// Follows a value back through constant steps to an argument of `start`, and
/// gives that argument and the sum of the steps. With `goesRound` it does not
/// stop at the value itself.
static std::pair<BlockArgument, int64_t> trace(Value value, scf::WhileOp rounds,
                                               Block *start, bool goesRound) {
  int64_t offset = 0;
  while (true) {
    auto argument = dyn_cast<BlockArgument>(value);
    Block *block = value.getParentBlock();
    if (argument && block == start && !std::exchange(goesRound, false))
      return {argument, offset};
    if (argument && block->getParentOp() == rounds) {
      value = block == rounds.getBeforeBody()
                  ? rounds.getYieldOp().getOperand(argument.getArgNumber())
                  : rounds.getConditionOp().getArgs()[argument.getArgNumber()];
      continue;
    }
    Operation *op = value.getDefiningOp();
    std::optional<int64_t> step =
        isa_and_nonnull<arith::AddIOp, arith::SubIOp>(op)
            ? getConstantIntValue(op->getOperand(1))
            : std::nullopt;
    if (!step || std::abs(*step) > 1 || !isDefinedInside(value, rounds))
      return {};
    offset += isa<arith::SubIOp>(op) ? -*step : *step;
    value = op->getOperand(0);
  }
}

/// Whether no offer is better than its sender's value, given that the run finds
/// the `operands` in their range. Adds to those.
static bool neverGains(Offers &o) {
  if (o.range != Offers::Range::Positive)
    return true;
  if (!o.operands.empty())
    return false;
  decltype(o.operands) terms;
  for (const Site &site : o.sites) {
    Value offer = withoutConversions(site.offer);
    if (o.getSenderLoad(offer))
      continue;
    Operation *sum = offer.getDefiningOp();
    if (!o.seeksLeast() || !o.keepsWorst(site))
      return false;
    Value term = sum->getOperand(o.getSenderLoad(sum->getOperand(0)) ? 1 : 0);
    if (!o.isFixed(term))
      return false;
    terms.emplace_back(&site, term);
  }
  o.operands = terms;
  o.range = Offers::Range::NonNegative;
  return true;
}

/// Whether the rounds end, and do nothing more, once a test in their condition
/// fails.
static bool endsRounds(arith::CmpIOp test, scf::WhileOp rounds) {
  Operation *op = rounds.getBeforeBody()->findAncestorOpInBlock(*test);
  Assumptions failed;
  failed.assume(test, 0);
  if (!op || failed.evaluate(rounds.getConditionOp().getCondition()) != 0)
    return false;
  while (op && !containsOp<UpdateOpInterface, SwapOp>(op))
    op = op->getNextNode();
  return !op;
}

std::optional<RoundLimit> RoundLimit::find(Offers &o) {
  Block *start = o.spread->getBlock();
  for (arith::CmpIOp test : collect<arith::CmpIOp>(o.rounds)) {
    Predicate relation = test.getPredicate();
    bool countsUp = relation == Predicate::slt || relation == Predicate::sle;
    if (getOutermostForeach(test) || !o.isFixed(test.getRhs()) ||
        !endsRounds(test, o.rounds) ||
        (!countsUp && relation != Predicate::sgt && relation != Predicate::sge))
      continue;
    auto [counter, offset] = trace(test.getLhs(), o.rounds, start, false);
    if (!counter)
      continue;
    auto [again, step] = trace(counter, o.rounds, start, true);
    if (again == counter && step == (countsUp ? 1 : -1) && o.stops.empty() &&
        Slicer(o.rounds, {}).canCompute(test.getRhs()) && neverGains(o))
      return RoundLimit{test, test.getRhs(), counter.getArgNumber(), step,
                        offset};
  }
  return std::nullopt;
}

Value RoundLimit::allows(Writer &b, ValueRange start, Value limit,
                         Value count) const {
  // The last test that has to hold comes `count - 2` rounds after the next.
  Type wide = b.getIntegerType(128);
  auto widen = [&](Value value) { return b.make<arith::ExtSIOp>(wide, value); };
  Value later = b.make<arith::MulIOp>(b.plus(count, -2), b.i64(step));
  Value seen = b.make<arith::AddIOp>(widen(start[counter]),
                                     widen(b.plus(later, offset)));
  return b.compare(arith::CmpIOp(test).getPredicate(), seen, widen(limit));
}
