//===- CheckStmt.cpp - Declarations, assignments and branches -------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

Stmt *Checker::checkStmt(Stmt *stmt) {
  switch (stmt->kind) {
  case Stmt::Block: {
    Scope scope(*this);
    SaveAndRestore<const BlockStmt *> inBlock(block, cast<BlockStmt>(stmt));
    for (Stmt *&child : cast<BlockStmt>(stmt)->body)
      child = checkStmt(child);
    break;
  }
  case Stmt::Declare:
    checkDeclare(*cast<DeclareStmt>(stmt));
    break;
  case Stmt::Assign:
    return checkAssign(*cast<AssignStmt>(stmt));
  case Stmt::Evaluate: {
    Expr *&call = cast<EvaluateStmt>(stmt)->call;
    call->standsAlone = true;
    call = checkExpr(call);
    if (call->builtin && call->builtin->change == Change::None)
      diags.warning(call->loc,
                    "the result of " + quote(call->name.text) + " is not used");
    break;
  }
  case Stmt::Foreign:
    checkForeign(cast<ForeignStmt>(stmt)->code, cast<ForeignStmt>(stmt));
    break;
  case Stmt::Output:
    for (Expr *&part : cast<OutputStmt>(stmt)->parts) {
      part = settle(checkExpr(part));
      if (!part->type->isScalar() && !part->type->is(Type::Invalid))
        fail(part, quote(part->type->str()) + " cannot be printed");
    }
    break;
  case Stmt::Return:
    checkReturn(*cast<ReturnStmt>(stmt));
    break;
  case Stmt::Jump:
    checkJump(*cast<JumpStmt>(stmt));
    break;
  case Stmt::If: {
    auto *branch = cast<IfStmt>(stmt);
    branch->condition->standsAlone = true;
    branch->condition = checkCondition(branch->condition, "the condition");
    checkStmt(branch->then);
    if (branch->otherwise)
      checkStmt(branch->otherwise);
    break;
  }
  case Stmt::While: {
    auto *loop = cast<WhileStmt>(stmt);
    loop->condition->standsAlone = true;
    loop->condition = checkCondition(loop->condition, "the condition");
    SaveAndRestore<const Stmt *> inLoop(repeating, loop);
    checkStmt(loop->body);
    break;
  }
  case Stmt::Loop: {
    Scope scope(*this);
    enterLoop(*cast<LoopStmt>(stmt));
    checkLoopBody(*cast<LoopStmt>(stmt));
    break;
  }
  case Stmt::Traversal:
    checkTraversal(*cast<TraversalStmt>(stmt));
    break;
  }
  return stmt;
}

/// Checks all that is assigned or returned, where a call may have effects.
Expr *Checker::checkValue(Expr *value, const Type *type, const Twine &what) {
  value->standsAlone = true;
  value = type->is(Type::Property)
              ? checkHandle(value, /*prefersProperty=*/true)
              : checkExpr(value, type);
  return convert(value, type, what);
}

/// Why a variable cannot be given a value, if it cannot.
static std::string refuseAssignment(const Symbol &symbol, const Expr *value) {
  std::string name = symbol.name.str();
  if (symbol.loop)
    return "the iterator " + quote(name) + " cannot be assigned";
  if (symbol.type->is(Type::Graph))
    return "the graph " + quote(name) + " cannot be assigned";
  if (symbol.type->is(Type::Table))
    return "the table " + quote(name) + " cannot be assigned";
  if (symbol.type->is(Type::Property) && !(value && value->is(Expr::Call)))
    return "the property " + quote(name) +
           " cannot be assigned as a whole; write '" +
           symbol.type->key->graph->name.str() + "." + name + " = ...'";
  return "";
}

/// Several names may share one type, and checking changes what it checks.
Expr *Checker::copyTree(const Expr *expr) {
  Expr *copy = program.keep(*expr);
  for (Expr *&operand : copy->operands)
    operand = copyTree(operand);
  if (copy->is(Expr::Reduction)) {
    diags.error(copy->loc,
                "a length cannot hold a reduction; assign that first");
    return program.makeInteger(copy->loc, 0, Type::Int);
  }
  return copy;
}

void Checker::checkDeclare(DeclareStmt &stmt) {
  Symbol *symbol = stmt.symbol;
  if (const TypeSyntax *vector = stmt.written->getVector())
    stmt.length = convert(checkExpr(copyTree(vector->length)),
                          types.get(Type::Long), "the length of a vector");
  declare(symbol, *stmt.written);
  if (symbol->type->is(Type::Table))
    diags.error(symbol->loc, "a table can only be an output of a procedure");
  if (symbol->type->is(Type::Graph))
    symbol->awaitsValueIn = block;
  if (!stmt.initializer)
    return;
  if (symbol->type->is(Type::Graph)) {
    hideLatest();
    stmt.initializer = checkGraphValue(*symbol, stmt.initializer);
    return show(symbol);
  }
  if (std::string why = refuseAssignment(*symbol, stmt.initializer);
      !why.empty()) {
    diags.error(symbol->loc, why);
    return;
  }
  // The name is not yet visible in its own initializer.
  hideLatest();
  symbol->initializer = stmt.initializer = checkValue(
      stmt.initializer, symbol->type, "the value of " + quote(symbol->name));
  show(symbol);
}

bool Checker::isWritable(Expr *place) {
  const Symbol *symbol = place->symbol;
  if (!symbol || !symbol->fallback || !symbol->type->is(Type::Property))
    return true;
  fail(place, quote(symbol->name) + " has a default, so it can only be read");
  return false;
}

Expr *Checker::checkTarget(Expr *target, const Expr *value) {
  if (!target->is(Expr::Variable) && !target->is(Expr::Member) &&
      !target->is(Expr::Index))
    return fail(target, "only a variable, an element of a property or an entry "
                        "of a map can be assigned");
  target = checkExpr(target);
  if (!isWritable(target) || !target->is(Expr::Variable) || !target->symbol)
    return target;
  target->symbol->isReassigned = true;
  std::string why = refuseAssignment(*target->symbol, value);
  return why.empty() ? target : fail(target, why);
}

static std::string describeValueFor(const Expr *target) {
  const Expr *named = target->is(Expr::Index) ? target->operands[0] : target;
  return "the value of " + quote(named->name.text);
}

Stmt *Checker::checkAssign(AssignStmt &stmt) {
  if (stmt.targets.size() != stmt.values.size()) {
    diags.error(stmt.loc, "there are " + Twine(stmt.targets.size()) +
                              " targets, but " + Twine(stmt.values.size()) +
                              " values");
    return &stmt;
  }
  if (Expr *first = stmt.targets.front();
      first->is(Expr::Variable) && stmt.update == Update::Store)
    if (Symbol *graph = lookup(first->name.text, /*isProperty=*/false);
        graph && graph->type->is(Type::Graph)) {
      checkHandle(first);
      stmt.values[0] = checkGraphValue(*graph, stmt.values[0]);
      return &stmt;
    }
  for (auto [target, value] : zip(stmt.targets, stmt.values)) {
    if (target->is(Expr::Member)) {
      Expr *owner = target->operands[0] = checkExpr(target->operands[0]);
      if (Stmt *transfer = checkTransfer(stmt, owner))
        return transfer;
      if (owner->type->is(Type::Graph) || owner->type->isCollection())
        return checkGroupAssign(stmt, owner);
      isWritable(checkMember(target));
    } else {
      target = checkTarget(target, value);
    }
  }
  checkUpdate(stmt);
  for (auto [target, value] : zip(stmt.targets, stmt.values))
    value = checkValue(value, target->type, describeValueFor(target));
  if (stmt.update == Update::Store)
    return spareRoot(stmt);
  bindToLoop(stmt);
  return &stmt;
}

/// Checks that the operator suits the targets, and marks them invalid if not.
void Checker::checkUpdate(AssignStmt &stmt) {
  Expr *first = stmt.targets.front();
  const Type *type = stmt.isTransfer ? first->type->value : first->type;
  if (type->is(Type::Vector) && stmt.update != Update::Defer &&
      stmt.targets.size() == 1)
    type = type->key;
  if (stmt.update == Update::Store ||
      any_of(stmt.targets, [](const Expr *target) {
        return target->type->is(Type::Invalid);
      }))
    return;
  auto require = [&](bool holds, StringRef what) {
    if (!holds)
      fail(first, quote(spell(stmt.update)) + " needs " + what + ", but has " +
                      (first->is(Expr::Index) && stmt.update == Update::Defer
                           ? "an entry of a map or a vector"
                           : quote(type->str())));
  };
  if (stmt.update == Update::Defer)
    require(type->isScalar() && !first->is(Expr::Index),
            "a scalar variable or property");
  else if (stmt.update == Update::And || stmt.update == Update::Or)
    require(type->is(Type::Bool), "a 'Bool'");
  else if (stmt.update == Update::Min || stmt.update == Update::Max)
    require(type->isNumber() || type->isElement(),
            "a number, a node or an edge");
  else
    require(type->isNumber(), "a number");

  for (size_t i = 1; i < stmt.targets.size(); ++i) {
    Expr *target = stmt.targets[i];
    if (!target->type->isScalar())
      fail(target, "a payload must be a scalar, but this is " +
                       quote(target->type->str()));
    else if (target->kind != first->kind || first->is(Expr::Index) ||
             (first->is(Expr::Member) &&
              !isSame(first->operands[0], target->operands[0])))
      fail(target, "the targets must all be variables, or all be properties "
                   "of one node or edge");
    else if (any_of(ArrayRef(stmt.targets).take_front(i),
                    [&](const Expr *other) {
                      return other->symbol == target->symbol;
                    }))
      fail(target, quote(target->name.text) + " is a target twice");
  }
}

/// `G.p = e` is a loop over the nodes or edges of `G`, and likewise for a
/// collection. The race analysis decides whether it can be a parallel one.
Stmt *Checker::checkGroupAssign(AssignStmt &stmt, Expr *source) {
  if (stmt.update != Update::Store) {
    diags.error(stmt.loc, "a group assignment cannot use " +
                              quote(spell(stmt.update)) +
                              "; write a 'Foreach'");
    return &stmt;
  }
  Expr *target = stmt.targets.front();
  const Type *member = source->type->key;
  auto *loop = program.makeStmt<LoopStmt>(stmt.loc);
  loop->range = Range::Items;
  if (source->type->is(Type::Graph)) {
    const Symbol *property = lookup(target->name.text, /*isProperty=*/true);
    bool isOfEdges = property && property->type->is(Type::Property) &&
                     property->type->key->is(Type::Edge);
    loop->range = isOfEdges ? Range::Edges : Range::Nodes;
    member =
        types.get(isOfEdges ? Type::Edge : Type::Node, source->type->graph);
  }
  loop->source = source;
  loop->body = &stmt;
  loop->isParallel = loop->isGroupAssignment = true;
  loop->isInParallelLoop = isInParallelLoop();

  Scope scope(*this);
  SaveAndRestore<const LoopStmt *> inGroup(group, loop);
  loops.push_back(loop);
  loop->iterator = makeTemporary(source->loc, member);
  loop->iterator->name = source->name.text;
  loop->iterator->loop = loop;
  target->operands[0] = program.makeVariable(source->loc, loop->iterator);
  isWritable(checkMember(target));
  stmt.values[0] =
      checkValue(stmt.values[0], target->type, describeValueFor(target));
  return loop;
}

void Checker::checkReturn(ReturnStmt &stmt) {
  auto parallel =
      find_if(loops, [](const LoopStmt *loop) { return loop->isParallel; });
  if (parallel != loops.end())
    diags.error(stmt.loc, "'Return' cannot leave a parallel loop")
        .note((*parallel)->loc, "the loop starts here");
  std::string name = quote(current->name.text);
  bool returnsGraph = current->result && current->result->type->is(Type::Graph);
  bool makesGraph =
      returnsGraph || any_of(current->parameters, [](const Parameter &each) {
        return each.symbol->isOutput;
      });
  if (makesGraph && &stmt != current->body->body.back())
    diags.error(stmt.loc,
                name + " hands back a graph, so it can only return at its end");
  else if (stmt.value && returnsGraph)
    stmt.value = checkGraphValue(*current->result, stmt.value);
  else if (stmt.value && current->result)
    stmt.value =
        checkValue(stmt.value, current->result->type, "the result of " + name);
  else if (stmt.value)
    diags.error(stmt.value->loc,
                name + " returns no value; add ': Type' after its parameters");
  else if (current->result)
    diags.error(stmt.loc, name + " must return a value");
}

void Checker::checkJump(const JumpStmt &stmt) {
  const auto *loop = dyn_cast_if_present<LoopStmt>(repeating);
  if (!repeating)
    diags.error(stmt.loc, Twine(stmt.breaks ? "'Break'" : "'Continue'") +
                              " is in no loop");
  else if (stmt.breaks && loop &&
           (loop->isParallel || loop->isPartOfTraversal()))
    diags.error(stmt.loc, "'Break' cannot leave a parallel loop or a traversal")
        .note(loop->loc, "it starts here");
}

} // namespace gm::greenmarl
