//===- GuardedWrites.cpp - A test and a write as one reduction ------------===//
//
// Programs often spell a minimum as
//
//   If (v < n.p) { n.p = v; n.q = w; }
//
// In a parallel loop that races. On threads it seldom shows, but between ranks
// a whole round's writes can be lost. Doing the test and the writes in one step
// is one of the statement's meanings, and the one intended, so it becomes
// `<n.p; n.q> min= <v; w>`.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Phases.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

/// Whether an expression reads a property of `written`, or is more than
/// operators on variables and elements. `mayFail` allows a NIL key and a
/// division.
static bool isUnfit(const Expr *expr, ArrayRef<Expr *> written, bool mayFail) {
  if (expr->is(Expr::Member)) {
    const Expr *key = expr->operands[0];
    const LoopStmt *loop =
        key->is(Expr::Variable) ? key->symbol->loop : nullptr;
    if (any_of(written,
               [&](Expr *place) { return place->symbol == expr->symbol; }) ||
        (!mayFail && (!loop || loop->range == Range::Items)))
      return true;
  } else if (expr->is(Expr::Binary) && expr->type->isInteger()) {
    if (!mayFail &&
        (expr->op == Operator::Divide || expr->op == Operator::Remainder))
      return true;
  } else if (expr->kind > Expr::Convert && !expr->is(Builtin::ToEdge)) {
    return true;
  }
  return any_of(expr->operands, [&](const Expr *operand) {
    return isUnfit(operand, written, mayFail);
  });
}

/// The reduction that does what `body` does under `test`, or null.
static Stmt *matchReduction(const Expr &test, const BlockStmt &body,
                            const LoopStmt &parallel, Program &program) {
  if (!test.is(Expr::Binary) ||
      (test.op != Operator::Less && test.op != Operator::Greater))
    return nullptr;
  AssignStmt merged;
  std::optional<size_t> tested;
  for (const Stmt *stmt : body.body) {
    const auto *store = dyn_cast<AssignStmt>(stmt);
    if (!store || store->update != Update::Store ||
        !store->targets[0]->type->isScalar())
      return nullptr;
    Expr *target = store->targets[0], *value = store->values[0];
    if (!target->is(Expr::Member) || !target->type->isScalar() ||
        isUnfit(target, merged.targets, /*mayFail=*/true) ||
        (!merged.targets.empty() &&
         !isSame(target->operands[0], merged.targets[0]->operands[0])))
      return nullptr;
    bool isLeft =
        isSame(target, test.operands[0]) && isSame(value, test.operands[1]);
    bool isRight =
        isSame(target, test.operands[1]) && isSame(value, test.operands[0]);
    // A payload is now evaluated whatever the test says.
    if (isUnfit(value, merged.targets, /*mayFail=*/isLeft || isRight))
      return nullptr;
    if (isLeft || isRight) {
      tested = merged.targets.size();
      merged.loc = store->loc;
      merged.update =
          isRight == (test.op == Operator::Less) ? Update::Min : Update::Max;
    }
    merged.targets.push_back(target);
    merged.values.push_back(value);
  }
  if (!tested)
    return nullptr;
  std::swap(merged.targets[0], merged.targets[*tested]);
  std::swap(merged.values[0], merged.values[*tested]);
  const Expr *target = merged.targets[0], *key = target->operands[0];
  bool isOwn = key->is(Expr::Variable) && key->symbol == parallel.iterator;
  if (isOwn || (!target->type->isNumber() && !target->type->isElement()))
    return nullptr;
  return program.keep(merged);
}

/// `parallel` is the outermost loop around `stmt` that runs in parallel.
static void visit(Stmt *stmt, const LoopStmt *parallel, Program &program) {
  auto *loop = dyn_cast<LoopStmt>(stmt);
  if (!parallel && loop && loop->runsInParallel)
    parallel = loop;
  auto *branch = dyn_cast<IfStmt>(stmt);
  Expr **guard = loop                           ? &loop->filter
                 : branch && !branch->otherwise ? &branch->condition
                                                : nullptr;
  if (parallel && guard && *guard) {
    // The test may be the last of several.
    Expr *test = *guard, *others = nullptr;
    if (test->is(Expr::Binary) && test->op == Operator::And)
      std::tie(others, test) = std::pair(test->operands[0], test->operands[1]);
    Stmt *&guarded = loop ? loop->body : branch->then;
    auto *body = dyn_cast<BlockStmt>(guarded);
    if (Stmt *reduction =
            body ? matchReduction(*test, *body, *parallel, program) : nullptr) {
      *guard = others;
      guarded = reduction;
    }
  }
  for (Stmt *child : getChildren(stmt))
    visit(child, parallel, program);
}

void mergeGuardedWrites(Procedure &procedure, Program &program) {
  visit(procedure.body, nullptr, program);
}

} // namespace gm::greenmarl
