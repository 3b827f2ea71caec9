//===- EmitStmt.cpp - Assignments, branches and While ---------------------===//

#include "Emit/Emitter.h"

#include "llvm/Support/SaveAndRestore.h"

namespace gm::greenmarl {

using llvm::cast;

void Emitter::emit(const Stmt *stmt) {
  llvm::SaveAndRestore here(location, locate(stmt->loc));
  switch (stmt->kind) {
  case Stmt::Block:
    for (const Stmt *child : cast<BlockStmt>(stmt)->body)
      emit(child);
    return;
  case Stmt::Declare:
    return emitDeclare(*cast<DeclareStmt>(stmt));
  case Stmt::Assign:
    return emitAssign(*cast<AssignStmt>(stmt));
  case Stmt::Evaluate:
    emit(cast<EvaluateStmt>(stmt)->call);
    return;
  case Stmt::Foreign:
    return emitForeign(*cast<ForeignStmt>(stmt));
  case Stmt::Output:
    return emitOutput(*cast<OutputStmt>(stmt));
  case Stmt::If: {
    const auto *branch = cast<IfStmt>(stmt);
    auto otherwise = [&] { emit(branch->otherwise); };
    return emitBranch(
        branch->condition, stmt->changed, [&] { emit(branch->then); },
        branch->otherwise ? Action(otherwise) : nullptr);
  }
  case Stmt::While:
    return emitWhile(*cast<WhileStmt>(stmt));
  case Stmt::Loop:
    return emitLoop(*cast<LoopStmt>(stmt));
  case Stmt::Traversal:
    return emitTraversal(*cast<TraversalStmt>(stmt));
  case Stmt::Return:
  case Stmt::Jump:
    llvm_unreachable("'lowerJumps' leaves none");
  }
}

void Emitter::emitDeclare(const DeclareStmt &stmt) {
  const Symbol *symbol = stmt.symbol;
  const Type *type = symbol->type;
  if (stmt.length || stmt.asLongAs)
    values[symbol] =
        makeVectors(type, stmt.length ? checkLength(emit(stmt.length))
                                      : lengthOf(stmt.asLongAs));
  else if (!stmt.initializer || !Procedure::isHandedBack(type) ||
           type->is(Type::Property))
    values[symbol] = makeDefault(type);
  if (stmt.initializer && type->is(Type::Vector)) {
    Expr variable{.kind = Expr::Variable,
                  .loc = symbol->loc,
                  .type = type,
                  .symbol = stmt.symbol};
    updateVector(&variable, Update::Store, emitLanes(stmt.initializer));
  } else if (stmt.initializer) {
    writeVariable(symbol, emit(stmt.initializer));
  }
  if (!type->isScalar())
    setName(values.at(symbol).getDefiningOp(), symbol->name);
}

//===----------------------------------------------------------------------===//
// Assignments
//===----------------------------------------------------------------------===//

void Emitter::store(const Expr *target, Value value) {
  llvm::SaveAndRestore here(location, locate(target->loc));
  if (target->is(Expr::Variable))
    return writeVariable(target->symbol, value);
  if (isLane(target))
    return updateVector(target, Update::Store,
                        {nullptr, [=](Value) { return value; }});
  if (!target->type->isScalar())
    return copyHandle(target->type, emit(target), value);
  Value key = emit(target->operands.back());
  if (target->is(Expr::Member))
    make<graph::StoreOp>(values.at(target->symbol), key, value);
  else
    make<graph::UpdateOp>(graph::Reduction::Any, emit(target->operands[0]), key,
                          value);
}

void Emitter::emitAssign(const AssignStmt &stmt) {
  const Expr *target = stmt.targets.front();
  if (stmt.isTransfer)
    return emitTransfer(stmt);
  if (target->type->is(Type::Vector) || isLane(target))
    return updateVector(target, stmt.update, emitLanes(stmt.values[0]));
  SmallVector<Value> operands;
  for (const Expr *value : stmt.values)
    operands.push_back(emit(value));
  if (stmt.update == Update::Store)
    return store(target, operands[0]);
  if (target->is(Expr::Variable))
    return stmt.deferral ? writeVariable(stmt.deferral->pending, operands[0])
                         : reduceVariables(stmt, operands);

  Value key = emit(target->operands.back());
  location = locate(target->loc);
  if (stmt.deferral) {
    make<graph::DeferOp>(values.at(stmt.deferral->pending), key, operands[0]);
  } else if (target->is(Expr::Index)) {
    const Expr *map = target->operands[0];
    make<graph::UpdateOp>(lower(stmt.update, map->symbol), emit(map), key,
                          operands[0]);
  } else {
    SmallVector<Value> payload;
    for (const Expr *other : llvm::drop_begin(stmt.targets))
      payload.push_back(values.at(other->symbol));
    make<graph::ReduceOp>(lower(stmt.update, target->symbol),
                          values.at(target->symbol), key, operands[0], payload,
                          ArrayRef(operands).drop_front());
  }
}

void Emitter::reduceVariables(const AssignStmt &stmt,
                              ArrayRef<Value> operands) {
  const Symbol *symbol = stmt.targets.front()->symbol;
  if (Value accumulator = accumulators.lookup(symbol)) {
    make<graph::AccumulateOp>(accumulator, operands);
    return;
  }
  Value old = values.at(symbol), operand = operands[0];
  if (stmt.update == Update::Min || stmt.update == Update::Max) {
    // As `normalize-zeros` does for the reductions that are ops.
    if (symbol->type->isReal())
      operand = make<arith::AddFOp>(operand, makeDefault(symbol->type));
    Value improves =
        compare(stmt.update == Update::Min ? Operator::Less : Operator::Greater,
                operand, old);
    values[symbol] = select(improves, operand, old);
    for (auto [target, value] :
         llvm::drop_begin(llvm::zip(stmt.targets, operands)))
      values[target->symbol] =
          select(improves, value, values.at(target->symbol));
    return;
  }
  bool isReal = symbol->type->isReal();
  if (stmt.update == Update::Add && !isReal) {
    values[symbol] =
        emitSum(Operator::Add, {old, infinities.mayBeInfinite(symbol)},
                asTerm(stmt.values[0], operand), infinities.extendsPath(&stmt));
    return;
  }
  using enum arith::AtomicRMWKind;
  arith::AtomicRMWKind kind = stmt.update == Update::And   ? andi
                              : stmt.update == Update::Or  ? ori
                              : stmt.update == Update::Add ? addf
                              : isReal                     ? mulf
                                                           : muli;
  values[symbol] = arith::getReductionOp(kind, builder, location, old, operand);
}

//===----------------------------------------------------------------------===//
// The outside world
//===----------------------------------------------------------------------===//

void Emitter::emitForeign(const ForeignStmt &stmt) {
  ArrayRef<Expr *> variables = stmt.code->operands;
  SmallVector<Value> inputs;
  for (const Expr *variable : variables)
    inputs.push_back(emit(variable));
  std::string code = "{" + stmt.code->text + "\n;}";
  SmallVector<mlir::Type> types;
  for (auto [index, target] : llvm::enumerate(stmt.written)) {
    code += " gm_result_" + std::to_string(index) + " = gm_" +
            std::to_string(llvm::find(variables, target) - variables.begin()) +
            ";";
    types.push_back(lower(target->type));
  }
  auto foreign = make<graph::ForeignOp>(types, code, inputs);
  // The keys of elements must not yet see what is written to variables.
  for (bool takesVariables : {false, true})
    for (auto [target, result] : llvm::zip(stmt.written, foreign.getResults()))
      if (target->is(Expr::Variable) == takesVariables)
        store(target, result);
}

void Emitter::emitOutput(const OutputStmt &stmt) {
  std::string format;
  SmallVector<Value> operands;
  SmallVector<const Type *> types;
  for (const Expr *part : stmt.parts) {
    if (part->is(Expr::String) && !StringRef(part->text).contains('{')) {
      format += part->text;
      continue;
    }
    format += "{}";
    operands.push_back(emit(part));
    types.push_back(part->type);
  }
  for (auto [operand, type] : llvm::zip(operands, types))
    if (type->isElement())
      operand = make<graph::LabelOp>(getGraph(type), operand);
  if (stmt.keyword == Keyword::Error)
    make<graph::ErrorOp>(format, operands);
  else if (stmt.keyword == Keyword::Warning)
    make<graph::WarnOp>(format, operands);
  else
    make<graph::PrintOp>(format + "\n", operands);
}

//===----------------------------------------------------------------------===//
// Control flow
//===----------------------------------------------------------------------===//

/// With no `Else`, each part of `a && b` is a branch of its own, which the
/// passes can match.
void Emitter::emitBranch(const Expr *condition,
                         ArrayRef<const Symbol *> changed, Action then,
                         Action otherwise) {
  if (!condition)
    return then();
  if (otherwise || !condition->is(Expr::Binary) ||
      condition->op != Operator::And)
    return emitBranch(emit(condition), changed, then, otherwise);
  emitBranch(condition->operands[0], changed,
             [&] { emitBranch(condition->operands[1], changed, then); });
}

void Emitter::emitBranch(Value condition, ArrayRef<const Symbol *> changed,
                         Action then, Action otherwise) {
  Symbols carried = getCarried(changed);
  SmallVector<Value> before = getValues(carried);
  auto branch = make<scf::IfOp>(ValueRange(before).getTypes(), condition,
                                /*addThenBlock=*/false, /*addElseBlock=*/false);
  mlir::OpBuilder::InsertionGuard guard(builder);
  auto fill = [&](mlir::Region &region, Action action) {
    builder.createBlock(&region);
    setValues(carried, before);
    if (action)
      action();
    make<scf::YieldOp>(getValues(carried));
  };
  fill(branch.getThenRegion(), then);
  if (otherwise || !carried.empty())
    fill(branch.getElseRegion(), otherwise);
  setValues(carried, branch.getResults());
}

void Emitter::emitWhile(const WhileStmt &stmt) {
  emitRepetition(
      getCarried(stmt.changed),
      [&] {
        if (!stmt.testsFirst)
          emit(stmt.body);
        return emit(stmt.condition);
      },
      [&] {
        if (stmt.testsFirst)
          emit(stmt.body);
      });
}

void Emitter::emitRepetition(ArrayRef<const Symbol *> carried,
                             llvm::function_ref<Value()> test, Action body) {
  SmallVector<Value> inits = getValues(carried);
  SmallVector<mlir::Type> types(ValueRange(inits).getTypes());
  auto loop = make<scf::WhileOp>(types, inits);
  mlir::OpBuilder::InsertionGuard guard(builder);
  auto enter = [&](mlir::Region &region) {
    SmallVector<mlir::Location> locations(types.size(), location);
    setValues(
        carried,
        builder.createBlock(&region, {}, types, locations)->getArguments());
  };

  enter(loop.getBefore());
  Value condition = test();
  make<scf::ConditionOp>(condition, getValues(carried));
  enter(loop.getAfter());
  body();
  make<scf::YieldOp>(getValues(carried));
  setValues(carried, loop.getResults());
}

} // namespace gm::greenmarl
