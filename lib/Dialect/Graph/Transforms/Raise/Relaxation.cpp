//===- Relaxation.cpp - Rounds that converge in any order -----------------===//
//
// This half of the proof runs the statements between two passes of the loop on
// symbols, so their order and their spelling do not matter. Monotonicity.cpp
// has the other half.
//
//===----------------------------------------------------------------------===//

#include "Relaxation.h"

#include "gm/Analysis/Assumptions.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool setsFlag(Value property, Value value) {
  return getValueType(property.getType()).isInteger(1) &&
         matchPattern(value, m_One());
}

std::optional<Relaxation> Relaxation::find(scf::WhileOp rounds) {
  for (Region *region : {&rounds.getBefore(), &rounds.getAfter()})
    for (ForeachOp loop : region->getOps<ForeachOp>()) {
      auto reductions = collect<ReduceOp>(loop);
      Values filters = getGraphOfNodeLoop(loop) ? getFilters(loop) : Values();
      if (reductions.empty() || filters.empty() ||
          !isSelecting(reductions[0].getKind()))
        continue;
      auto first = cast<UpdateOpInterface>(*reductions[0]);
      Values flags;
      for (auto update : collect<UpdateOpInterface>(loop))
        for (auto [property, value] :
             llvm::zip(update.getProperties(), update.getValues()))
          if (property != first.getProperty() && setsFlag(property, value))
            flags.push_back(property);
      // Of several, the ones that matter are those that the rounds write again.
      auto changesInRounds = [&](Value property) {
        return llvm::any_of(property.getUsers(), [&](Operation *user) {
          return rounds->isAncestor(user) && !loop->isAncestor(user) &&
                 isa<StoreOp>(user);
        });
      };
      const Value *active = llvm::find_if(filters, changesInRounds);
      const Value *improved = llvm::find_if(flags, changesInRounds);
      if (active == filters.end() || improved == flags.end())
        continue;
      Relaxation found;
      found.rounds = rounds;
      found.loop = loop;
      found.kind = first.getKind();
      found.columns = first.getProperties();
      llvm::erase(found.columns, *improved);
      found.active = *active;
      found.improved = *improved;
      return found;
    }
  return std::nullopt;
}

//===----------------------------------------------------------------------===//
// The rest of the round
//===----------------------------------------------------------------------===//

namespace {
class Round {
public:
  Round(Relaxation &relaxation, bool anyImproved)
      : r(relaxation), anyImproved(anyImproved) {}
  Verdict run();

private:
  enum class Flags : uint8_t { Stale, Improved, None };

  Verdict runFrom(Operation *op, Operation *end);
  Verdict runAssignment(Operation *op, const Assignment &assignment);
  bool runTest(ForeachOp test);
  Verdict passCondition(scf::ConditionOp condition);
  void pass(ValueRange values, ValueRange arguments);

  Relaxation &r;
  bool anyImproved;
  DenseMap<Value, Flags> flags;
  Assumptions scalars;
};
} // namespace

Verdict Round::runAssignment(Operation *op, const Assignment &assignment) {
  auto [target, source, constant] = assignment;
  if (flags.contains(target) && flags.contains(source)) {
    flags[target] = Flags(flags[source]);
  } else if (flags.contains(target) && constant &&
             matchPattern(constant, m_Zero())) {
    flags[target] = Flags::None;
  } else if (llvm::is_contained(r.columns, source) && !flags.contains(target) &&
             !llvm::is_contained(r.columns, target) &&
             llvm::none_of(r.copies, [&](const Assignment &other) {
               return other.target == assignment.target;
             })) {
    r.copies.push_back(assignment);
  } else {
    return Obstacle{op, "each round also changes " + describe(target)};
  }
  return std::nullopt;
}

/// Runs a loop that asks whether any node has a flag.
bool Round::runTest(ForeachOp test) {
  auto updates = collect<AccumulateOp>(test);
  Values filters = getGraphOfNodeLoop(test) ? getFilters(test) : Values();
  Footprint footprint(test);
  if (test.getNumResults() != 1 || updates.size() != 1 || filters.empty() ||
      footprint.writes.size() != 1 || footprint.isObservable() ||
      footprint.mayStop || flags.lookup(filters[0]) == Flags::Stale)
    return false;
  if (flags[filters[0]] == Flags::None || !anyImproved) {
    scalars.assume(test.getResult(0), scalars.evaluate(test.getInits()[0]));
    return true;
  }
  // Some node has the flag. The result is known if its update is certain.
  Assumptions flagged;
  for (Value load : getLoadsAtItem(test, filters[0]))
    flagged.assume(load, 1);
  for (Operation *op = updates[0]; op->getParentOp() != test;
       op = op->getParentOp()) {
    auto branch = dyn_cast<scf::IfOp>(op->getParentOp());
    if (!branch || flagged.evaluate(branch.getCondition()) !=
                       (op->getBlock() == branch.thenBlock()))
      return false;
  }
  Reduction kind = updates[0].getAccumulator().getType().getKind();
  std::optional<int64_t> value = flagged.evaluate(updates[0].getValues()[0]);
  if (!test.getResult(0).getType().isInteger(1) ||
      !((kind == Reduction::Or && value == 1) ||
        (kind == Reduction::And && value == 0)))
    return false;
  scalars.assume(test.getResult(0), value);
  return true;
}

void Round::pass(ValueRange values, ValueRange arguments) {
  auto known =
      llvm::map_to_vector(values, [&](Value v) { return scalars.evaluate(v); });
  for (auto [argument, number] : llvm::zip(arguments, known))
    scalars.assume(argument, number);
}

Verdict Round::passCondition(scf::ConditionOp condition) {
  if (scalars.evaluate(condition.getCondition()) != anyImproved)
    return Obstacle{
        r.rounds,
        "they may stop for another reason than that nothing improves"};
  pass(condition.getArgs(), r.rounds.getAfterArguments());
  if (anyImproved)
    return std::nullopt;
  for (auto [result, value] :
       llvm::zip(r.rounds.getResults(), condition.getArgs())) {
    if (result.use_empty())
      continue;
    std::optional<int64_t> number = scalars.evaluate(value);
    if (!number)
      return Obstacle{
          value.getDefiningOp() ? value.getDefiningOp() : r.rounds,
          "a value that they compute, such as a count, is used afterwards"};
    r.outcome.emplace_back(result, *number);
  }
  for (Value property : {r.active, r.improved})
    if (flags[property] == Flags::Stale && isUsedAfter(property, r.rounds))
      return Obstacle{r.rounds,
                      describe(property) +
                          " shows afterwards who was in the last one"};
  return std::nullopt;
}

Verdict Round::runFrom(Operation *op, Operation *end) {
  while (op != end) {
    Verdict verdict;
    Operation *next = op->getNextNode();
    if (auto condition = dyn_cast<scf::ConditionOp>(op)) {
      verdict = passCondition(condition);
      next = anyImproved ? &r.rounds.getAfterBody()->front() : end;
    } else if (isa<scf::YieldOp>(op)) {
      pass(op->getOperands(), r.rounds.getBeforeArguments());
      next = &r.rounds.getBeforeBody()->front();
    } else if (auto assignment = Assignment::match(op)) {
      verdict = runAssignment(op, *assignment);
    } else if (!isPure(op) &&
               !(isa<ForeachOp>(op) && runTest(cast<ForeachOp>(op)))) {
      verdict = Obstacle{op, "this observes each of them"};
    }
    if (verdict)
      return verdict;
    op = next;
  }
  return std::nullopt;
}

Verdict Round::run() {
  r.copies.clear();
  flags[r.active] = Flags::Stale;
  flags[r.improved] = Flags::Improved;
  if (Verdict verdict = runFrom(r.loop->getNextNode(), r.loop))
    return verdict;
  if (anyImproved &&
      (flags[r.active] != Flags::Improved || flags[r.improved] != Flags::None))
    return Obstacle{
        r.loop, "the nodes of one are not just those that the last improved"};
  return std::nullopt;
}

Verdict Relaxation::prove() {
  if (active == improved)
    return Obstacle{loop, "the loop sets the flags that filter it"};
  for (bool anyImproved : {false, true})
    if (Verdict verdict = Round(*this, anyImproved).run())
      return verdict;
  for (Value input : getInputs(loop))
    if (isDefinedInside(input, rounds) && input != loop.getRange())
      return Obstacle{loop, "the offers depend on the round"};
  // The rounds may end between the first offers and a copy after the test.
  for (const Assignment &copy : copies)
    if (loop->getBlock() == rounds.getBeforeBody() && !startsEqual(copy) &&
        llvm::any_of(*rounds.getAfterBody(), [&](Operation &op) {
          return Footprint(&op).mayWrite(copy.target);
        }))
      return Obstacle{rounds, "the last one may leave " +
                                  describe(copy.target) + " as it was"};
  return proveMonotone();
}

bool Relaxation::startsEqual(const Assignment &copy) {
  // Walks backwards from the offers, along the way by which they are first
  // reached.
  for (Operation *op = loop; true;) {
    if (!op->getPrevNode()) {
      Operation *parent = op->getParentOp();
      if (parent != rounds && !isa<scf::IfOp>(parent))
        return false;
      op = op->getBlock() == rounds.getAfterBody() ? rounds.getConditionOp()
                                                   : parent;
      continue;
    }
    op = op->getPrevNode();
    Footprint footprint(op);
    if (!footprint.mayWrite(copy.target) && !footprint.mayWrite(copy.source))
      continue;
    std::optional<Assignment> last = Assignment::match(op);
    return last &&
           ((last->target == copy.target && last->source == copy.source) ||
            (last->target == copy.source && last->source == copy.target));
  }
}
