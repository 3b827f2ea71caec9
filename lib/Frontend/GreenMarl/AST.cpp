//===- AST.cpp - The syntax tree of a Green-Marl program ------------------===//

#include "GreenMarl/AST.h"

#include "llvm/ADT/STLExtras.h"

namespace gm::greenmarl {

bool isSame(const Expr *a, const Expr *b) {
  if (a->kind != b->kind || a->type != b->type)
    return false;
  if (a->isLiteral())
    return a->integer == b->integer && a->real == b->real && a->text == b->text;
  bool isPlace = a->is(Expr::Variable) || a->is(Expr::Member) ||
                 a->is(Expr::Index) || a->is(Builtin::ToEdge) ||
                 a->is(Builtin::FromNode) || a->is(Builtin::ToNode);
  bool isOperation = a->kind >= Expr::Unary && a->kind <= Expr::Convert;
  return (isPlace || isOperation) && a->op == b->op && a->symbol == b->symbol &&
         a->builtin == b->builtin &&
         llvm::equal(a->operands, b->operands, isSame);
}

const Symbol *findLengthOf(const Expr *vector) {
  if (vector->is(Expr::Sequence))
    return llvm::cast<DeclareStmt>(
               llvm::cast<BlockStmt>(vector->stmt)->body.front())
        ->asLongAs;
  if (vector->symbol)
    return vector->symbol;
  for (const Expr *operand : vector->operands)
    if (operand->type->is(Type::Vector))
      if (const Symbol *found = findLengthOf(operand))
        return found;
  return nullptr;
}

StringRef spell(Update update) {
  static constexpr llvm::StringLiteral kSpellings[] = {
      "=", "<=", "+=", "*=", "min=", "max=", "&=", "|="};
  return kSpellings[static_cast<int>(update)];
}

SmallVector<Stmt *> getChildren(Stmt *stmt) {
  SmallVector<Stmt *> children;
  if (auto *block = llvm::dyn_cast<BlockStmt>(stmt))
    append_range(children, block->body);
  else if (auto *branch = llvm::dyn_cast<IfStmt>(stmt))
    children = {branch->then, branch->otherwise};
  else if (auto *repeat = llvm::dyn_cast<WhileStmt>(stmt))
    children = {repeat->body};
  else if (auto *loop = llvm::dyn_cast<LoopStmt>(stmt))
    children = {loop->body};
  else if (auto *traversal = llvm::dyn_cast<TraversalStmt>(stmt))
    children = {traversal->forward, traversal->backward};
  erase(children, nullptr);
  return children;
}

bool LoopStmt::goesOut() const {
  if (range == Range::Up || range == Range::Down)
    return (range == Range::Up) == traversal->isTransposed;
  return range != Range::In;
}

bool LoopStmt::goesBothWays() const {
  return range == Range::Both ||
         ((range == Range::Up || range == Range::Down) &&
          traversal->goesBothWays);
}

Expr *Program::makeExpr(Expr::Kind kind, SMLoc loc, ArrayRef<Expr *> operands,
                        const Type *type) {
  Expr *expr = keep(Expr{kind, loc, SmallVector<Expr *, 2>(operands), type});
  for (const Expr *operand : operands)
    expr->height = std::max(expr->height, operand->height + 1);
  return expr;
}

Expr *Program::makeInteger(SMLoc loc, int64_t value, Type::Kind type) {
  Expr *expr = makeExpr(Expr::Integer, loc, {}, types.get(type));
  expr->integer = value;
  return expr;
}

Expr *Program::makeVariable(SMLoc loc, Symbol *symbol) {
  Expr *expr = makeExpr(Expr::Variable, loc, {}, symbol->type);
  expr->symbol = symbol;
  return expr;
}

Expr *Program::makeOperation(Operator op, ArrayRef<Expr *> operands) {
  Expr *expr = makeExpr(
      operands.size() == 1 ? Expr::Unary : Expr::Binary, operands[0]->loc,
      operands, isComparison(op) ? types.get(Type::Bool) : operands[0]->type);
  expr->op = op;
  return expr;
}

BlockStmt *Program::makeBlock(SMLoc loc, ArrayRef<Stmt *> body) {
  auto *block = makeStmt<BlockStmt>(loc);
  block->body = body;
  return block;
}

Stmt *Program::makeDeclare(Symbol *symbol, Expr *initializer) {
  auto *declare = makeStmt<DeclareStmt>(symbol->loc);
  declare->symbol = symbol;
  declare->initializer = initializer;
  return declare;
}

Stmt *Program::makeAssign(Symbol *target, Update update, Expr *value) {
  auto *assign = makeStmt<AssignStmt>(value->loc);
  assign->update = update;
  assign->targets = {makeVariable(value->loc, target)};
  assign->values = {value};
  target->isReassigned = true;
  return assign;
}

Stmt *Program::makeIf(Expr *condition, Stmt *then) {
  auto *branch = makeStmt<IfStmt>(then->loc);
  branch->condition = condition;
  branch->then = then;
  return branch;
}

} // namespace gm::greenmarl
