//===- LowerReturns.cpp - Return as structured control flow ---------------===//
//
// `Return e` assigns to the procedure's result. If anything could still run
// after it, it also sets a flag that guards the rest of each block and loop
// around it. The usual `If (c) Return x; ...` needs no flag, because the rest
// can become its `Else`.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Phases.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

static bool mayReturn(Stmt *stmt) {
  return isa<ReturnStmt>(stmt) || any_of(getChildren(stmt), mayReturn);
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
  return isa<ReturnStmt>(stmt) ||
         (isa<BlockStmt>(stmt) && any_of(getChildren(stmt), alwaysLeaves));
}

namespace {
struct ReturnLowering {
  /// `isLast` says that nothing runs after `stmt`.
  Stmt *lower(Stmt *stmt, bool isLast);
  void lowerBlock(BlockStmt &block, bool isLast);
  Symbol *getFlag();
  /// "Not yet returned, and `condition`", which may be null.
  Expr *guard(Expr *condition);

  Procedure &procedure;
  Program &program;
  Symbol *flag = nullptr;
  unsigned nesting = 0;
  /// The statement at which the guards got too deep.
  const Stmt *overflow = nullptr;
};
} // namespace

Symbol *ReturnLowering::getFlag() {
  if (!flag)
    flag = program.keep(
        Symbol{"", procedure.body->loc, program.types.get(Type::Bool)});
  return flag;
}

Expr *ReturnLowering::guard(Expr *condition) {
  SMLoc loc = condition ? condition->loc : procedure.body->loc;
  Expr *isRunning = program.makeOperation(Operator::Not,
                                          program.makeVariable(loc, getFlag()));
  return condition
             ? program.makeOperation(Operator::And, {isRunning, condition})
             : isRunning;
}

void ReturnLowering::lowerBlock(BlockStmt &block, bool isLast) {
  std::vector<Stmt *> &body = block.body;
  size_t index = find_if(body, mayReturn) - body.begin();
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
    body.push_back(program.makeIf(guard(nullptr), lower(rest, isLast)));
  }
}

Stmt *ReturnLowering::lower(Stmt *stmt, bool isLast) {
  SaveAndRestore level(nesting, nesting + 1);
  if (!stmt || overflow || !mayReturn(stmt))
    return stmt;
  if (nesting > 3 * kMaxNesting) {
    overflow = stmt;
  } else if (auto *exit = dyn_cast<ReturnStmt>(stmt)) {
    BlockStmt *block = program.makeBlock(stmt->loc, {});
    if (exit->value)
      block->body.push_back(
          program.makeAssign(procedure.result, Update::Store, exit->value));
    if (!isLast)
      block->body.push_back(
          program.makeAssign(getFlag(), Update::Store,
                             program.makeInteger(stmt->loc, 1, Type::Bool)));
    return block;
  } else if (auto *block = dyn_cast<BlockStmt>(stmt)) {
    lowerBlock(*block, isLast);
  } else if (auto *branch = dyn_cast<IfStmt>(stmt)) {
    lower(branch->then, isLast);
    lower(branch->otherwise, isLast);
  } else if (auto *repeat = dyn_cast<WhileStmt>(stmt)) {
    repeat->condition = guard(repeat->condition);
    lower(repeat->body, /*isLast=*/false);
  } else if (auto *loop = dyn_cast<LoopStmt>(stmt)) {
    loop->filter = guard(loop->filter);
    lower(loop->body, /*isLast=*/false);
  } else {
    auto *traversal = cast<TraversalStmt>(stmt);
    traversal->navigator = guard(traversal->navigator);
    for (Stmt *child : getChildren(stmt)) {
      auto *part = cast<LoopStmt>(child);
      part->filter = guard(part->filter);
      lower(part->body, /*isLast=*/false);
    }
  }
  return stmt;
}

void lowerReturns(Procedure &procedure, Program &program, Diagnostics &diags) {
  BlockStmt *body = procedure.body;
  if (procedure.result && !alwaysLeaves(body))
    diags.warning(procedure.end, "'" + procedure.name.text +
                                     "' can reach its end without a 'Return'");
  ReturnLowering lowering{procedure, program};
  lowering.lower(body, /*isLast=*/true);
  if (lowering.flag)
    body->body.insert(body->body.begin(), program.makeDeclare(lowering.flag));
  if (lowering.overflow) {
    diags.error(lowering.overflow->loc,
                "too many statements before this one can return");
    procedure.body = nullptr;
  }
}

} // namespace gm::greenmarl
