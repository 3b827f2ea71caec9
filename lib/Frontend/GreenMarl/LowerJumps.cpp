//===- LowerJumps.cpp - Jumps as structured control flow ------------------===//
//
// `Return e` assigns to the procedure's result. If anything could still run
// after it, it also sets a flag that guards the rest of each block and loop
// around it. The usual `If (c) Return x; ...` needs no flag, because the rest
// can become its `Else`.
//
// `Continue` leaves the body of its loop in the same way. So does `Break`,
// which also sets a flag that guards the loop.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Phases.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

static bool contains(Stmt *stmt, Stmt::Kind kind) {
  return stmt->kind == kind || any_of(getChildren(stmt), [=](Stmt *child) {
           return contains(child, kind);
         });
}

/// Whether control never gets past a statement.
static bool alwaysLeaves(Stmt *stmt) {
  if (auto *branch = dyn_cast<IfStmt>(stmt))
    return branch->otherwise && all_of(getChildren(stmt), alwaysLeaves);
  if (auto *repeat = dyn_cast<WhileStmt>(stmt))
    return (repeat->condition->is(Expr::Integer) &&
            repeat->condition->integer) ||
           (!repeat->testsFirst && alwaysLeaves(repeat->body));
  if (auto *output = dyn_cast<OutputStmt>(stmt))
    return output->keyword == Keyword::Error;
  return isa<ReturnStmt, JumpStmt>(stmt) ||
         (isa<BlockStmt>(stmt) && any_of(getChildren(stmt), alwaysLeaves));
}

/// "`flag` is not set, and `condition`", which may be null.
static Expr *guard(Program &program, Symbol *flag, Expr *condition) {
  Expr *isClear = program.makeOperation(
      Operator::Not,
      program.makeVariable(condition ? condition->loc : flag->loc, flag));
  return condition ? program.makeOperation(Operator::And, {isClear, condition})
                   : isClear;
}

/// Has a `While` or a `For` do nothing more once `flag` is set.
static void guardLoop(Program &program, Symbol *flag, Stmt *stmt) {
  auto *loop = dyn_cast<LoopStmt>(stmt);
  Expr *&condition = !loop ? cast<WhileStmt>(stmt)->condition
                     : loop->range == Range::Integers ? loop->goesOn
                                                      : loop->filter;
  condition = guard(program, flag, condition);
}

namespace {
/// Lowers the statements of one `kind` that leave `body`.
struct ExitLowering {
  void run();
  /// `isLast` says that nothing runs after `stmt`.
  Stmt *lower(Stmt *stmt, bool isLast);
  Stmt *lowerExit(Stmt *stmt, bool isLast);
  void lowerBlock(BlockStmt &block, bool isLast);
  /// Makes one of the two flags, if there is none yet.
  Symbol *use(Symbol *&flag);

  Program &program;
  Stmt::Kind kind;
  BlockStmt &body;
  Symbol *result;
  const Stmt *&overflow;
  Symbol *hasLeft = nullptr, *hasBroken = nullptr;
  unsigned nesting = 0;
};
} // namespace

Symbol *ExitLowering::use(Symbol *&flag) {
  if (!flag)
    flag = program.keep(Symbol{"", body.loc, program.types.get(Type::Bool)});
  return flag;
}

void ExitLowering::lowerBlock(BlockStmt &block, bool isLast) {
  std::vector<Stmt *> &body = block.body;
  size_t index =
      find_if(body, [&](Stmt *stmt) { return contains(stmt, kind); }) -
      body.begin();
  Stmt *first = body[index];
  BlockStmt *rest =
      program.makeBlock(first->loc, ArrayRef(body).drop_front(index + 1));
  body.resize(index + 1);

  auto *branch = dyn_cast<IfStmt>(first);
  if (rest->body.empty() || alwaysLeaves(first)) {
    body[index] = lower(first, isLast);
  } else if (branch && !branch->otherwise && alwaysLeaves(branch->then)) {
    branch->otherwise = rest;
    lower(branch, isLast);
  } else {
    lower(first, /*isLast=*/false);
    body.push_back(program.makeIf(guard(program, use(hasLeft), nullptr),
                                  lower(rest, isLast)));
  }
}

Stmt *ExitLowering::lowerExit(Stmt *stmt, bool isLast) {
  BlockStmt *block = program.makeBlock(stmt->loc, {});
  auto set = [&](Symbol *&flag) {
    block->body.push_back(
        program.makeAssign(use(flag), Update::Store,
                           program.makeInteger(stmt->loc, 1, Type::Bool)));
  };
  if (auto *exit = dyn_cast<ReturnStmt>(stmt); exit && exit->value)
    block->body.push_back(
        program.makeAssign(result, Update::Store, exit->value));
  if (auto *jump = dyn_cast<JumpStmt>(stmt); jump && jump->breaks)
    set(hasBroken);
  if (!isLast)
    set(hasLeft);
  return block;
}

Stmt *ExitLowering::lower(Stmt *stmt, bool isLast) {
  SaveAndRestore level(nesting, nesting + 1);
  if (!stmt || overflow || !contains(stmt, kind))
    return stmt;
  if (nesting > 3 * kMaxNesting) {
    overflow = stmt;
  } else if (stmt->kind == kind) {
    return lowerExit(stmt, isLast);
  } else if (auto *block = dyn_cast<BlockStmt>(stmt)) {
    lowerBlock(*block, isLast);
  } else if (auto *branch = dyn_cast<IfStmt>(stmt)) {
    lower(branch->then, isLast);
    lower(branch->otherwise, isLast);
  } else if (auto *traversal = dyn_cast<TraversalStmt>(stmt)) {
    traversal->navigator = guard(program, use(hasLeft), traversal->navigator);
    for (Stmt *part : getChildren(stmt)) {
      guardLoop(program, hasLeft, part);
      lower(cast<LoopStmt>(part)->body, /*isLast=*/false);
    }
  } else {
    guardLoop(program, use(hasLeft), stmt);
    lower(getChildren(stmt).front(), /*isLast=*/false);
  }
  return stmt;
}

void ExitLowering::run() {
  lower(&body, /*isLast=*/true);
  if (hasLeft)
    body.body.insert(body.body.begin(), program.makeDeclare(hasLeft));
}

/// Lowers the jumps of the loops in `stmt`, the inner ones first. Returns what
/// takes its place.
static Stmt *lowerLoops(Stmt *stmt, Program &program, const Stmt *&overflow) {
  if (auto *block = dyn_cast<BlockStmt>(stmt)) {
    for (Stmt *&child : block->body)
      child = lowerLoops(child, program, overflow);
    return stmt;
  }
  SmallVector<Stmt *> children = getChildren(stmt);
  for (Stmt *child : children)
    lowerLoops(child, program, overflow);
  if (!isa<WhileStmt, LoopStmt>(stmt) || !isa<BlockStmt>(children[0]))
    return stmt;
  ExitLowering lowering{program, Stmt::Jump, *cast<BlockStmt>(children[0]),
                        nullptr, overflow};
  lowering.run();
  if (!lowering.hasBroken)
    return stmt;
  guardLoop(program, lowering.hasBroken, stmt);
  return program.makeBlock(stmt->loc,
                           {program.makeDeclare(lowering.hasBroken), stmt});
}

void lowerJumps(Procedure &procedure, Program &program, Diagnostics &diags) {
  BlockStmt *body = procedure.body;
  // The statement at which the guards got too deep.
  const Stmt *overflow = nullptr;
  lowerLoops(body, program, overflow);
  if (procedure.result && !alwaysLeaves(body))
    diags.warning(procedure.end, "'" + procedure.name.text +
                                     "' can reach its end without a 'Return'");
  ExitLowering{program, Stmt::Return, *body, procedure.result, overflow}.run();
  if (overflow) {
    diags.error(overflow->loc,
                "too many statements before this one can return");
    procedure.body = nullptr;
  }
}

} // namespace gm::greenmarl
