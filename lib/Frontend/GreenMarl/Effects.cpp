//===- Effects.cpp - What a piece of a program touches --------------------===//
//
// Callees are visited before their callers, and a call counts as the accesses
// that its callee makes to the arguments.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Effects.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SetVector.h"

#include <set>

using namespace llvm;

namespace gm::greenmarl {

namespace {
/// An access to a parameter, whose key is another parameter or unknown.
struct SummaryEntry {
  Access access;
  unsigned parameter;
  std::optional<unsigned> key;
};
using Summaries = DenseMap<const Procedure *, std::vector<SummaryEntry>>;

class Collector {
public:
  Collector(const Summaries &summaries, Diagnostics &diags)
      : summaries(summaries), diags(diags) {}

  void visit(Stmt *stmt);
  std::vector<SummaryEntry> summarize(const Procedure &procedure) const;

private:
  /// A point in the walk.
  struct Mark {
    size_t numAccesses, numDeclared;
  };
  Mark mark() const { return {accesses.size(), declared.size()}; }
  void declare(const Symbol *symbol) {
    declared.try_emplace(symbol, declared.size() + 1);
  }
  /// The accesses since `start` to what was declared before it.
  std::vector<Access> since(Mark start) const;
  void recordChanges(Stmt &stmt, Mark start);

  void read(const Expr *expr);
  void touch(const Expr *place, Access access);
  void visitCall(const Expr &call);
  void visitAssign(const AssignStmt &stmt);
  void visitLoop(LoopStmt &loop);
  void visitTraversal(TraversalStmt &stmt);
  void withDeferrals(const LoopStmt &loop, function_ref<void()> visitInside);
  void protectItems(LoopStmt &loop, ArrayRef<Access> inside);

  const Summaries &summaries;
  Diagnostics &diags;
  std::vector<Access> accesses;
  /// Counts from 1, so that parameters come before all else.
  DenseMap<const Symbol *, size_t> declared;
};
} // namespace

/// The variable, property, collection or map that a place is a part of.
static const Symbol *getRoot(const Expr *place) {
  if (place->is(Expr::Index))
    return getRoot(place->operands[0]);
  if (place->is(Expr::Variable) && place->symbol->loop &&
      place->type->isCollection())
    return getRoot(place->symbol->loop->source);
  if (place->is(Builtin::Front) || place->is(Builtin::Back))
    return getRoot(place->operands[0]);
  return place->is(Expr::Variable) || place->is(Expr::Member) ? place->symbol
                                                              : nullptr;
}

std::vector<Access> Collector::since(Mark start) const {
  std::vector<Access> outer;
  for (const Access &access : drop_begin(accesses, start.numAccesses))
    if (declared.lookup(access.symbol) <= start.numDeclared)
      outer.push_back(access);
  return outer;
}

void Collector::recordChanges(Stmt &stmt, Mark start) {
  SmallSetVector<const Symbol *, 4> changed;
  for (const Access &access : since(start))
    if (access.symbol->type->isScalar() && access.kind != Access::Read &&
        access.kind != Access::Defer)
      changed.insert(access.symbol);
  stmt.changed.assign(changed.begin(), changed.end());
}

/// Completes `access` from `place`, and reads what locates the place.
void Collector::touch(const Expr *place, Access access) {
  access.symbol = getRoot(place);
  // A lane of a node's vector lies where the node does.
  if (place->is(Expr::Index) && place->operands[0]->is(Expr::Member)) {
    read(place->operands[1]);
    place = place->operands[0];
  }
  if (place->is(Expr::Member) || place->is(Expr::Index)) {
    access.key = place->operands.back();
    read(access.key);
  } else if (!place->is(Expr::Variable)) {
    read(place);
  } else if (access.symbol != place->symbol) {
    access.key = place;
  }
  if (access.symbol)
    accesses.push_back(access);
}

void Collector::read(const Expr *expr) {
  if (!expr)
    return;
  if (expr->is(Expr::Variable) || expr->is(Expr::Member) ||
      expr->is(Expr::Index))
    return touch(expr, {Access::Read, nullptr, expr->loc});
  if (expr->is(Expr::Call))
    return visitCall(*expr);
  if (expr->is(Expr::Sequence))
    visit(expr->stmt);

  ArrayRef<Expr *> operands = expr->operands;
  if (expr->builtin && expr->builtin->change != Change::None) {
    Change change = expr->builtin->change;
    Access::Kind kind = change == Change::Grow     ? Access::Grow
                        : change == Change::Shrink ? Access::Shrink
                                                   : Access::Reshape;
    touch(operands.consume_front(), {kind, nullptr, expr->loc});
  }
  for (const Expr *operand : operands)
    read(operand);
}

/// A callee gets a copy of such a one.
static bool isComputedVector(const Expr *argument) {
  return argument->type->is(Type::Vector) && !argument->is(Expr::Variable);
}

void Collector::visitCall(const Expr &call) {
  bool hasEffects = false;
  for (auto [index, argument] : enumerate(call.operands)) {
    if (argument->is(Expr::Dropped))
      continue;
    if (call.callee->isResult(index)) {
      touch(argument, {Access::Write, nullptr, argument->loc});
      hasEffects = true;
    } else if (argument->type->isScalar() || isComputedVector(argument)) {
      read(argument);
    } else if (!argument->is(Expr::Variable)) {
      read(argument->is(Expr::Member) ? argument->operands[0] : argument);
    }
  }
  for (const SummaryEntry &entry : summaries.at(call.callee)) {
    const Expr *argument = call.operands[entry.parameter];
    Access access = entry.access;
    access.symbol = getRoot(argument);
    if (!access.symbol || isComputedVector(argument))
      continue;
    hasEffects |= access.kind != Access::Read;
    access.loc = argument->loc;
    access.key = entry.key ? call.operands[*entry.key] : nullptr;
    if (access.symbol != argument->symbol || argument->is(Expr::Member)) {
      access.key =
          argument->is(Expr::Member) ? argument->operands[0] : argument;
      access.place = Place::Self;
    }
    accesses.push_back(access);
  }
  if (hasEffects && !call.standsAlone)
    diags.error(call.loc, "this call of " + quote(call.name.text) +
                              " changes its arguments, so it cannot be a part "
                              "of an expression; assign its result first");
}

void Collector::visitAssign(const AssignStmt &stmt) {
  for (const Expr *value : stmt.values)
    read(value);
  Access::Kind kind = isReduction(stmt.update)       ? Access::Reduce
                      : stmt.update == Update::Defer ? Access::Defer
                                                     : Access::Write;
  for (const Expr *target : stmt.targets)
    touch(target, {.kind = kind,
                   .symbol = nullptr,
                   .loc = target->loc,
                   .assignment = &stmt,
                   .bound = stmt.bound});
  if (stmt.deferral && stmt.deferral->target->type->isScalar())
    accesses.push_back({.kind = Access::Write,
                        .symbol = stmt.deferral->pending,
                        .loc = stmt.loc,
                        .assignment = &stmt,
                        .isImplied = true});
}

/// A deferred scalar is copied before its loop, and copied back after it.
void Collector::withDeferrals(const LoopStmt &loop,
                              function_ref<void()> visitInside) {
  for (const Deferral *deferral : loop.deferrals)
    declare(deferral->pending);
  visitInside();
  for (const Deferral *deferral : loop.deferrals)
    if (deferral->target->type->isScalar())
      for (Access::Kind kind : {Access::Read, Access::Write})
        accesses.push_back({.kind = kind,
                            .symbol = deferral->target,
                            .loc = loop.loc,
                            .isImplied = true});
}

/// A loop visits the items that its collection had when it started.
void Collector::protectItems(LoopStmt &loop, ArrayRef<Access> inside) {
  const Access *ofItem = nullptr, *ofWhole = nullptr;
  bool lendsItems = loop.iterator->type->isCollection();
  for (const Access &access : inside)
    if (access.symbol == getRoot(loop.source) && access.kind != Access::Read)
      (lendsItems && access.key ? ofItem : ofWhole) = &access;
  loop.iteratesOverCopy = ofWhole != nullptr;
  if (ofItem && ofWhole)
    diags
        .error(ofWhole->loc, "a loop cannot change both its collection and "
                             "the collections in it")
        .note(ofItem->loc, "one of those is changed here");
}

void Collector::visitLoop(LoopStmt &loop) {
  Mark start = mark();
  declare(loop.iterator);
  read(loop.goesOn);
  read(loop.filter);
  visit(loop.body);
  recordChanges(loop, start);
  std::vector<Access> inside = since(start);
  checkBindings(loop, inside, diags);
  if (loop.range == Range::Items)
    protectItems(loop, inside);
  if (loop.isParallel)
    scheduleLoop(loop, inside, diags);
}

void Collector::visitTraversal(TraversalStmt &stmt) {
  read(stmt.root);
  withDeferrals(*stmt.forward, [&] {
    Mark start = mark();
    read(stmt.navigator);
    visitLoop(*stmt.forward);
    if (stmt.backward)
      visitLoop(*stmt.backward);
    // Deferred writes wait through both parts.
    if (!stmt.forward->deferrals.empty())
      checkBindings(*stmt.forward, since(start), diags);
    recordChanges(stmt, start);
  });
}

void Collector::visit(Stmt *stmt) {
  if (!stmt)
    return;
  Mark start = mark();
  if (auto *block = dyn_cast<BlockStmt>(stmt)) {
    for (Stmt *child : block->body)
      visit(child);
  } else if (auto *declaration = dyn_cast<DeclareStmt>(stmt)) {
    read(declaration->length);
    read(declaration->initializer);
    declare(declaration->symbol);
  } else if (auto *assign = dyn_cast<AssignStmt>(stmt)) {
    visitAssign(*assign);
  } else if (auto *evaluate = dyn_cast<EvaluateStmt>(stmt)) {
    read(evaluate->call);
  } else if (auto *foreign = dyn_cast<ForeignStmt>(stmt)) {
    read(foreign->code);
    for (const Expr *target : foreign->written)
      touch(target, {Access::Write, nullptr, target->loc});
  } else if (auto *output = dyn_cast<OutputStmt>(stmt)) {
    for (const Expr *part : output->parts)
      read(part);
  } else if (auto *branch = dyn_cast<IfStmt>(stmt)) {
    read(branch->condition);
    visit(branch->then);
    visit(branch->otherwise);
    recordChanges(*stmt, start);
  } else if (auto *repeat = dyn_cast<WhileStmt>(stmt)) {
    read(repeat->condition);
    visit(repeat->body);
    recordChanges(*stmt, start);
  } else if (auto *loop = dyn_cast<LoopStmt>(stmt)) {
    read(loop->source);
    read(loop->argument);
    withDeferrals(*loop, [&] { visitLoop(*loop); });
  } else {
    visitTraversal(*cast<TraversalStmt>(stmt));
  }
}

std::vector<SummaryEntry>
Collector::summarize(const Procedure &procedure) const {
  DenseMap<const Symbol *, unsigned> indices;
  SmallVector<unsigned> keys;
  for (auto [index, parameter] : enumerate(procedure.parameters)) {
    const Symbol *symbol = parameter.symbol;
    if (!symbol->type->isScalar())
      indices[symbol] = index;
    else if (!symbol->isReassigned && index < procedure.numInputs)
      keys.push_back(index);
  }

  std::vector<SummaryEntry> summary;
  std::set<std::tuple<unsigned, Access::Kind, Update, int, Place>> seen;
  for (const Access &access : accesses) {
    auto found = indices.find(access.symbol);
    if (found == indices.end())
      continue;
    SummaryEntry entry{access, found->second, std::nullopt};
    for (unsigned key : keys) {
      Place place = access.seenFrom(procedure.parameters[key].symbol);
      if (place != Place::Anywhere)
        std::tie(entry.key, entry.access.place) = std::pair(key, place);
    }
    // The callee's loops have ended by the time that it returns.
    entry.access.bound = nullptr;
    if (access.kind == Access::Defer)
      entry.access.kind = Access::Write;
    Update update =
        access.assignment ? access.assignment->update : Update::Store;
    if (seen.emplace(entry.parameter, entry.access.kind, update,
                     entry.key.value_or(-1), entry.access.place)
            .second)
      summary.push_back(entry);
  }
  return summary;
}

void analyzeEffects(ArrayRef<Procedure *> calleesFirst, Diagnostics &diags) {
  Summaries summaries;
  for (Procedure *procedure : calleesFirst) {
    Collector collector(summaries, diags);
    collector.visit(procedure->body);
    summaries[procedure] = collector.summarize(*procedure);
  }
}

} // namespace gm::greenmarl
