//===- Races.cpp - Data races, and how a parallel loop can run ------------===//
//
// Tables 21 and 22 of the specification say which pairs of accesses race. A
// race is an error where the classic compiler refuses it, and else a warning.
//
// Running a parallel loop in order is always one of its meanings, so that is
// what happens to a loop whose shared scalars fit no accumulator, or whose
// changes to a collection depend on their order.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Effects.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

using AccessesBySymbol = MapVector<const Symbol *, SmallVector<const Access *>>;

static AccessesBySymbol groupBySymbol(ArrayRef<Access> accesses) {
  AccessesBySymbol groups;
  for (const Access &access : accesses)
    groups[access.symbol].push_back(&access);
  return groups;
}

//===----------------------------------------------------------------------===//
// Places
//===----------------------------------------------------------------------===//

static bool isConstant(const Symbol *symbol) {
  return symbol->loop || !symbol->isReassigned;
}

/// Looks through variables that only ever name one value.
static const Expr *skipAliases(const Expr *expr) {
  for (unsigned i = 0; i < kMaxNesting && expr->is(Expr::Variable); ++i) {
    const Symbol *symbol = expr->symbol;
    if (!symbol->initializer || !isConstant(symbol) || !expr->type->isScalar())
      break;
    expr = symbol->initializer;
  }
  return expr;
}

static bool isVariable(const Expr *expr, const Symbol *symbol) {
  expr = skipAliases(expr);
  return expr->is(Expr::Variable) && expr->symbol == symbol;
}

static Place locate(const Expr *key, const Symbol *anchor) {
  key = skipAliases(key);
  bool isEdge = key->type->is(Type::Edge);
  std::optional<bool> isTarget;
  if (key->is(Builtin::ToNode) || key->is(Builtin::FromNode)) {
    isTarget = key->is(Builtin::ToNode);
    key = skipAliases(key->operands[0]);
  }
  if (key->is(Builtin::ToEdge))
    key = key->operands[0];
  if (!key->is(Expr::Variable))
    return Place::Anywhere;
  if (key->symbol == anchor)
    return isTarget ? Place::Anywhere : Place::Self;
  const LoopStmt *loop = key->symbol->loop;
  if (!loop || !loop->followsEdges() || !isVariable(loop->source, anchor) ||
      (loop->goesBothWays() && (isEdge || isTarget)))
    return Place::Anywhere;
  // One end of the edge is the anchor, and the other its neighbour.
  if (isTarget == !loop->goesOut())
    return Place::Self;
  if (isEdge)
    return loop->goesOut() ? Place::OutEdge : Place::InEdge;
  return loop->range == Range::Up     ? Place::Above
         : loop->range == Range::Down ? Place::Below
                                      : Place::Anywhere;
}

Place Access::seenFrom(const Symbol *anchor) const {
  Place found = key ? locate(key, anchor) : Place::Anywhere;
  if (place == Place::Self)
    return found;
  return found == Place::Self ? place : Place::Anywhere;
}

/// Whether two iterations can reach one element through these places.
static bool mayMeet(Place a, Place b) {
  if (a == Place::Anywhere || b == Place::Anywhere)
    return true;
  if (a == b)
    return a == Place::Above || a == Place::Below;
  return std::min(a, b) == Place::OutEdge && std::max(a, b) == Place::InEdge;
}

//===----------------------------------------------------------------------===//
// Bindings
//===----------------------------------------------------------------------===//

void checkBindings(const LoopStmt &loop, ArrayRef<Access> accesses,
                   Diagnostics &diags) {
  for (auto &[symbol, group] : groupBySymbol(accesses)) {
    auto *found = find_if(group, [&](const Access *access) {
      return access->bound && access->bound->iterator == loop.iterator;
    });
    if (found == group.end())
      continue;
    const Access &first = **found;
    std::string name = quote(symbol->name),
                iterator = quote(loop.iterator->name);
    for (const Access *other : group) {
      if (other->isImplied || other->kind == Access::Read)
        continue;
      if (other->bound && other->bound->getDepth() > loop.getDepth() &&
          (loop.isParallel || first.kind == Access::Defer))
        diags
            .error(other->loc, name + " is already bound to the loop over " +
                                   iterator + "; write '@ " +
                                   loop.iterator->name + "' here too")
            .note(first.loc, "it is bound here");
      else if (first.kind == Access::Defer && other->kind != Access::Defer)
        diags
            .error(other->loc, name + " has a deferred write in this loop, so "
                                      "it can only be written with '<='")
            .note(first.loc, "the deferred write is here");
      else
        continue;
      break;
    }
  }
}

//===----------------------------------------------------------------------===//
// Races
//===----------------------------------------------------------------------===//

namespace {
/// An access as the other iterations of one loop see it.
struct Use {
  Access::Kind kind;
  Update update;
  Place place;
  const Access *access;
};

enum class Verdict { Fine, Warning, NeedsOrder, Error };

struct Race {
  Verdict verdict = Verdict::Fine;
  Use first = {}, second = {};
};
} // namespace

static SmallVector<Use> getDistinctUses(const LoopStmt &loop,
                                        ArrayRef<const Access *> accesses) {
  bool mayRepeat = loop.range == Range::Items &&
                   loop.source->type->is(Type::Seq) &&
                   loop.iterator->type->isScalar();
  SmallVector<Use> uses;
  for (const Access *access : accesses) {
    Use use{access->kind, Update::Store,
            mayRepeat ? Place::Anywhere : access->seenFrom(loop.iterator),
            access};
    // A traversal's node is on another level than those above or below it.
    if (use.place == Place::Anywhere &&
        (loop.range == Range::Up || loop.range == Range::Down) &&
        access->seenFrom(loop.source->symbol) == Place::Self)
      use.place = loop.range == Range::Up ? Place::Below : Place::Above;
    // What an inner loop completes is a plain write for this one.
    if (access->bound && access->bound->getDepth() > loop.getDepth())
      use.kind = Access::Write;
    if (use.kind == Access::Reduce)
      use.update = access->assignment->update;
    if (!access->isImplied && none_of(uses, [&](const Use &other) {
          return std::tie(use.kind, use.update, use.place) ==
                 std::tie(other.kind, other.update, other.place);
        }))
      uses.push_back(use);
  }
  return uses;
}

static Verdict judge(const Use &a, const Use &b) {
  if (!mayMeet(a.place, b.place))
    return Verdict::Fine;
  auto [low, high] = std::minmax(a.kind, b.kind);
  // The classic compiler does not look into maps.
  bool isMap = a.access->symbol->type->is(Type::Map);
  Verdict refusal = isMap ? Verdict::NeedsOrder : Verdict::Error;
  if (low == Access::Read) {
    if (high == Access::Read || high == Access::Defer)
      return Verdict::Fine;
    return high == Access::Reduce ? refusal : Verdict::Warning;
  }
  if (low >= Access::Grow)
    return low == high && low != Access::Reshape ? Verdict::Fine
                                                 : Verdict::NeedsOrder;
  if (low != high)
    // `checkBindings` reports what else writes a deferred property.
    return high == Access::Defer ? Verdict::Fine : refusal;
  if (low == Access::Reduce)
    return a.update == b.update ? Verdict::Fine : refusal;
  const Type *type = a.access->symbol->type;
  bool copiesCollection =
      type->is(Type::Property)
          ? type->value->isCollection()
          : type->isCollection() || (isMap && !a.access->key);
  return copiesCollection ? Verdict::NeedsOrder : Verdict::Warning;
}

static Race findWorstRace(ArrayRef<Use> uses) {
  Race worst;
  for (auto [index, second] : enumerate(uses))
    for (const Use &first : uses.take_front(index + 1)) {
      Verdict verdict = judge(first, second);
      // Two places explain more than one.
      if (verdict > worst.verdict ||
          (verdict == worst.verdict &&
           worst.first.access == worst.second.access))
        worst = {verdict, first, second};
    }
  return worst;
}

static std::string describe(const Use &use) {
  static constexpr StringLiteral kVerbs[] = {
      "read",     "written",      "reduced by ", "written with '<='",
      "added to", "removed from", "rearranged"};
  return kVerbs[use.kind].str() +
         (use.kind == Access::Reduce ? quote(spell(use.update)) : "");
}

static std::string advise(const LoopStmt &loop, const Race &race) {
  auto [low, high] = std::minmax(race.first.kind, race.second.kind);
  const Type *type = race.first.access->symbol->type;
  bool holdsScalars =
      (type->is(Type::Property) ? type->value : type)->isScalar();
  if (race.verdict == Verdict::Error)
    return "; use two loops";
  if (!holdsScalars)
    return "";
  if (low == Access::Read)
    return type->isScalar()
               ? "; use a reduction, or declare it inside the loop"
               : "; write with '<=' if all should read the old values";
  if (race.first.access->kind == Access::Reduce)
    return "; write '@ " + loop.iterator->name.str() + "'";
  return "; a reduction says which value is kept";
}

static void report(const LoopStmt &loop, const Race &race, Diagnostics &diags) {
  const Access &first = *race.first.access, &second = *race.second.access;
  std::string text = "data race: " + quote(first.symbol->name) + " is " +
                     describe(race.second) + " here while it is " +
                     describe(race.first) + " in another iteration" +
                     advise(loop, race);
  if (race.verdict == Verdict::Error)
    diags.error(second.loc, text);
  else
    diags.warning(second.loc, text);
  if (first.loc != second.loc)
    diags.note(first.loc, "it is " + describe(race.first) + " here");
  diags.note(loop.loc, loop.runsInParallel || race.verdict == Verdict::Error
                           ? "in this parallel loop"
                           : "so this loop runs one iteration at a time");
}

//===----------------------------------------------------------------------===//
// Accumulators
//===----------------------------------------------------------------------===//

static Accumulator getAccumulator(const Access &access) {
  if (access.kind != Access::Reduce)
    return {Update::Store, {access.symbol}};
  Accumulator accumulator{access.assignment->update, {}};
  for (const Expr *target : access.assignment->targets)
    accumulator.symbols.push_back(target->symbol);
  return accumulator;
}

/// Adds the accumulator of a scalar, if it needs one. Fails if none will do.
static bool addAccumulator(LoopStmt &loop, ArrayRef<const Access *> accesses,
                           const AccessesBySymbol &outer) {
  std::optional<Accumulator> accumulator;
  bool isRead = false, isFlag = true;
  for (const Access *access : accesses) {
    isRead |= access->kind == Access::Read;
    if (access->kind == Access::Read || access->kind == Access::Defer)
      continue;
    Accumulator wanted = getAccumulator(*access);
    if (accumulator && *accumulator != wanted)
      return false;
    accumulator = wanted;
    isFlag &= access->kind == Access::Write && access->assignment &&
              access->assignment->values[0]->isLiteral();
  }
  if (!accumulator)
    return true;
  if (accumulator->symbols.front() == accesses.front()->symbol)
    loop.accumulators.push_back(*accumulator);
  return (!isRead || isFlag) &&
         all_of(accumulator->symbols,
                [&](const Symbol *symbol) { return outer.contains(symbol); });
}

/// Notes a vector that the loop reduces into. Fails if it changes it in another
/// way, or if an iteration of an outer loop owns it.
static bool addSharedVector(LoopStmt &loop, ArrayRef<const Access *> accesses) {
  if (all_of(accesses,
             [](const Access *access) { return access->kind == Access::Read; }))
    return true;
  const Symbol *symbol = accesses.front()->symbol;
  loop.sharedVectors.push_back(symbol);
  return !loop.isInParallelLoop && all_of(accesses, [&](const Access *access) {
    if (access->kind != Access::Reduce)
      return false;
    const Expr *target = access->assignment->targets.front();
    return (target->is(Expr::Index) ? target->operands[0] : target)->symbol ==
           symbol;
  });
}

void scheduleLoop(LoopStmt &loop, ArrayRef<Access> accesses,
                  Diagnostics &diags) {
  AccessesBySymbol groups = groupBySymbol(accesses);
  SmallVector<Race> races;
  loop.runsInParallel = true;
  for (auto &[symbol, group] : groups) {
    Race race = findWorstRace(getDistinctUses(loop, group));
    if (race.verdict != Verdict::Fine)
      races.push_back(race);
    if (race.verdict == Verdict::NeedsOrder ||
        (symbol->type->isScalar() && !addAccumulator(loop, group, groups)) ||
        (symbol->type->is(Type::Vector) && !addSharedVector(loop, group)))
      loop.runsInParallel = false;
  }
  // A group assignment means a sequential loop.
  if (loop.isGroupAssignment)
    loop.runsInParallel &= races.empty();
  else
    for (const Race &race : races)
      report(loop, race, diags);
}

} // namespace gm::greenmarl
