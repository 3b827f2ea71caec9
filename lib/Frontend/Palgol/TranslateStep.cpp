//===- TranslateStep.cpp - Steps, writes and loops ------------------------===//
//
// A step is a parallel loop in which local writes change variables, which are
// stored last: at once if no other vertex reads the field, and else deferred.
// Remote writes are reduced into a property of their own, and a second loop
// merges that in. A remote minimum or maximum of tuples is found one key at a
// time, by running the step once for each.
//
//===----------------------------------------------------------------------===//

#include "Palgol/Translator.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::palgol {

static void forEachWrite(ArrayRef<Stmt *> body,
                         function_ref<void(const Stmt &)> action) {
  for (const Stmt *stmt : body) {
    if (stmt->kind == Stmt::Write)
      action(*stmt);
    forEachWrite(stmt->body, action);
    forEachWrite(stmt->otherwise, action);
  }
}

static bool selects(Update update) {
  return update == Update::Min || update == Update::Max;
}

/// Null if no vertex ever stops.
target::Expr *Translator::isRunning(target::Expr *vertex) {
  return stopped ? apply(Operator::Not, load(stopped, vertex), nullptr)
                 : nullptr;
}

Row Translator::describe(const Binding *field,
                         function_ref<target::Expr *(size_t)> getScalar) {
  Row row;
  for (size_t i = 0; i < fields.at(field).size(); ++i)
    row.push_back({getScalar(i), widths.at({field, i}).mayBeInfinite});
  return row;
}

//===----------------------------------------------------------------------===//
// Statements
//===----------------------------------------------------------------------===//

/// Converts a value to a field's type, and notes what the field must hold.
Row Translator::widen(const Binding *field, Row row) {
  for (auto [index, scalar] : enumerate(row)) {
    const target::Type *type = fields.at(field)[index]->type->value;
    if (type->isInteger()) {
      Width &width = widths.at({field, index});
      Width wanted{width.isReal || scalar.expr->type->isReal(),
                   width.mayBeInfinite || scalar.mayBeInfinite};
      hasWidened |= wanted.isReal != width.isReal ||
                    wanted.mayBeInfinite != width.mayBeInfinite;
      width = wanted;
    }
    scalar.expr = convert(scalar, type);
  }
  return row;
}

void Translator::updateCurrent(const Binding *field, Update update,
                               const Row &value) {
  const Symbols &current = changes[field].current;
  Row held = describe(field, [&](size_t i) { return use(current[i]); });
  auto store = [&](const Row &row) {
    for (auto [place, scalar] : zip_equal(held, row))
      assign(place.expr, Update::Store, scalar.expr);
  };
  if (update == Update::Store) {
    store(value);
  } else if (selects(update)) {
    Row offered = bind(value), keys = toKeys(offered, field->type);
    addIf(improves(update, keys, toKeys(held, field->type)),
          [&] { store(offered); });
  } else if (update >= Update::And) {
    assign(held[0].expr, update, value[0].expr);
  } else {
    store({calculate(update == Update::Add ? Operator::Add : Operator::Multiply,
                     held[0], value[0])});
  }
}

void Translator::translateWrite(const Stmt &write) {
  const Binding *field = write.target->binding;
  Update update = write.getUpdate();
  Row value = translate(write.value);
  if (write.name.text == "-=")
    value = {calculate(Operator::Subtract, {constant(0, value[0].expr->type)},
                       value[0])};
  // Remote sums are not checked for `inf`, so one that may meet it is real.
  if (write.isRemote && !selects(update) && value[0].mayBeInfinite &&
      value[0].expr->type->isInteger())
    value = {{convert(value[0], getType(Kind::Double))}};
  value = widen(field, value);
  if (!write.isRemote)
    return updateCurrent(field, update, value);

  const Symbols &incoming = changes[field].incoming;
  if (phase >= incoming.size())
    return;
  target::Expr *vertex = bind(translateScalar(write.target->operands[0]));
  if (selects(update))
    value = toKeys(value, field->type);
  target::Expr *isAhead = nullptr;
  for (size_t i = 0; i < phase; ++i) {
    target::Expr *tie =
        apply(Operator::Equal, value[i].expr, load(incoming[i], vertex));
    isAhead = isAhead ? apply(Operator::And, isAhead, tie) : tie;
  }
  loc = write.target->name.getLoc();
  addIf(isAhead, [&] {
    assign(load(incoming[phase], vertex), update, value[phase].expr);
  });
}

void Translator::translateBlock(ArrayRef<Stmt *> body) {
  for (const Stmt *stmt : body) {
    SaveAndRestore here(loc, stmt->name.getLoc());
    if (stmt->kind == Stmt::Let) {
      Row value = bind(translate(stmt->value));
      variables[stmt->variable] = value;
    } else if (stmt->kind == Stmt::If) {
      auto otherwise = [&] { translateBlock(stmt->otherwise); };
      addIf(
          translateScalar(stmt->value), [&] { translateBlock(stmt->body); },
          stmt->otherwise.empty() ? nullptr : Action(otherwise));
    } else if (stmt->kind == Stmt::For) {
      bool isParallel = true;
      forEachWrite(stmt->body,
                   [&](const Stmt &write) { isParallel &= write.isRemote; });
      forEach(*stmt->value, stmt->variable->name.text, isParallel,
              [&](const Row &item) {
                variables[stmt->variable] = bind(item);
                translateBlock(stmt->body);
              });
    } else if (stmt->kind == Stmt::Error) {
      auto *error = program.makeStmt<target::OutputStmt>(loc);
      error->keyword = target::Keyword::Error;
      error->parts = {program.makeExpr(target::Expr::String, loc, {},
                                       getType(Kind::String))};
      error->parts[0]->text = stmt->message;
      add(error);
    } else {
      translateWrite(*stmt);
    }
  }
}

//===----------------------------------------------------------------------===//
// Steps
//===----------------------------------------------------------------------===//

/// Sets `flag`, if there is one, unless the two are the same.
void Translator::watch(Symbol *flag, target::Expr *before,
                       target::Expr *after) {
  if (!flag)
    return;
  before = bind(before);
  after = bind(after);
  target::Expr *differs = apply(Operator::NotEqual, before, after);
  // A NaN that stays one has not changed.
  if (before->type->isReal())
    differs = apply(Operator::And, differs,
                    apply(Operator::Or, apply(Operator::Equal, before, before),
                          apply(Operator::Equal, after, after)));
  assign(use(flag), Update::Or, differs);
}

/// Between steps, an `incoming` property holds its reduction's identity.
void Translator::prepareRemoteWrites(const Binding *field, Change &change) {
  const Symbols &properties = fields.at(field);
  Symbols &intermediate = scratch[{field, Update::Store}];
  if (change.isLocal && intermediate.empty())
    for (const Symbol *property : properties)
      intermediate.push_back(
          makeScratch("next " + property->name, property->type->value));
  change.intermediate = change.isLocal ? intermediate : properties;

  Symbols &incoming = scratch[{field, change.remote}];
  if (incoming.empty()) {
    Row keys = describe(field, [&](size_t i) {
      return infinity(1, properties[i]->type->value);
    });
    if (selects(change.remote))
      collect([&] { keys = toKeys(keys, field->type); });
    for (Scalar key : keys)
      incoming.push_back(
          makeScratch("incoming " + field->name.text, key.expr->type));
    SaveAndRestore first(block, prologue);
    forAllVertices("", [&](target::LoopStmt &loop) {
      for (Symbol *property : incoming)
        assign(load(property, use(loop.iterator)), Update::Store,
               getIdentity(change.remote, property->type->value));
    });
  }
  change.incoming = incoming;
}

void Translator::runStep(const Stmt &step, target::LoopStmt &loop,
                         bool isLast) {
  target::Expr *vertex = use(loop.iterator);
  variables[step.variable] = {{vertex}};
  for (auto &[field, change] : changes) {
    change.current.clear();
    if (change.isLocal)
      for (Symbol *property : fields.at(field))
        change.current.push_back(declare(load(property, vertex)));
  }
  addIf(isRunning(vertex), [&] {
    if (step.kind == Stmt::Stop)
      assign(load(stopped, vertex), Update::Store, translateScalar(step.value));
    translateBlock(step.body);
  });
  if (!isLast)
    return;

  for (auto &[field, change] : changes) {
    for (auto [index, current] : enumerate(change.current)) {
      if (change.remote != Update::Store) {
        assign(load(change.intermediate[index], vertex), Update::Store,
               use(current));
        continue;
      }
      Symbol *property = fields.at(field)[index];
      watch(watchers.lookup(field), load(property, vertex), use(current));
      target::AssignStmt *store =
          assign(load(property, vertex), Update::Store, use(current));
      if (!readElsewhere.contains(field))
        continue;
      store->update = Update::Defer;
      store->bound = &loop;
      store->deferral = program.keep(
          target::Deferral{property, makeSymbol("", property->type)});
      loop.deferrals.push_back(store->deferral);
    }
  }
}

void Translator::mergeRemoteWrites(target::Expr *vertex) {
  for (auto &entry : changes) {
    const Binding *field = entry.first;
    Change &change = entry.second;
    if (change.remote == Update::Store)
      continue;
    change.current.clear();
    for (Symbol *property : change.intermediate)
      change.current.push_back(declare(load(property, vertex)));
    Row offered;
    for (Symbol *property : change.incoming) {
      offered.push_back({bind(load(property, vertex))});
      assign(load(property, vertex), Update::Store,
             getIdentity(change.remote, property->type->value));
    }
    addIf(isRunning(vertex), [&] {
      if (!selects(change.remote))
        return updateCurrent(field, change.remote, offered);
      // Compare the keys, for no vertex stands for the identity of a maximum.
      Row held =
          describe(field, [&](size_t i) { return use(change.current[i]); });
      addIf(improves(change.remote, offered, toKeys(held, field->type)), [&] {
        updateCurrent(field, Update::Store, fromKeys(offered, field->type));
      });
    });
    for (auto [property, current] :
         zip_equal(fields.at(field), change.current)) {
      watch(watchers.lookup(field), load(property, vertex), use(current));
      assign(load(property, vertex), Update::Store, use(current));
    }
  }
}

void Translator::translateStep(const Stmt &step) {
  SaveAndRestore<const Binding *> inStep(self, step.variable);
  SaveAndRestore hoisted(beforeStep, block);
  changes.clear();
  readElsewhere.clear();
  forEachWrite(step.body, [&](const Stmt &write) {
    Change &change = changes[write.target->binding];
    change.isLocal |= !write.isRemote;
    if (write.isRemote)
      change.remote = write.getUpdate();
  });
  size_t numPhases = 0;
  for (auto &[field, change] : changes) {
    if (change.remote != Update::Store)
      prepareRemoteWrites(field, change);
    numPhases = std::max(numPhases, change.incoming.size());
  }

  StringRef name = step.variable->name.text;
  for (phase = 0; phase == 0 || phase < numPhases; ++phase)
    forAllVertices(name, [&](target::LoopStmt &loop) {
      runStep(step, loop, /*isLast=*/phase + 1 >= numPhases);
    });
  if (numPhases != 0)
    forAllVertices(name, [&](target::LoopStmt &loop) {
      mergeRemoteWrites(use(loop.iterator));
    });
}

//===----------------------------------------------------------------------===//
// Loops
//===----------------------------------------------------------------------===//

/// Whether one step, which runs once in a round, does all writing of a field.
static bool hasOneWriter(const Stmt &repeat, const Binding *field) {
  int numWriters = 0;
  for (Stmt *step : repeat.body) {
    bool writes = false;
    forEachWrite(step, [&](const Stmt &write) {
      writes |= write.target->binding == field;
    });
    numWriters += writes ? (step->kind == Stmt::Step ? 1 : 2) : 0;
  }
  return numWriters <= 1;
}

/// Where several steps write a field, one may undo what another did, so the
/// field is compared with a copy from the start of the round.
void Translator::translateRepeat(const Stmt &repeat) {
  const target::Type *boolean = getType(Kind::Bool),
                     *integer = getType(Kind::Long);
  Symbol *changed = declare(constant(true, boolean));
  auto *loop = program.makeStmt<target::WhileStmt>(loc);
  loop->condition = use(changed);
  Symbol *left = nullptr;
  if (repeat.value) {
    left = declare(convert(translate(repeat.value).front(), integer));
    loop->condition =
        apply(Operator::And, loop->condition,
              apply(Operator::Greater, use(left), constant(0, integer)));
  }

  SaveAndRestore inLoop(watchers, decltype(watchers)());
  SmallVector<std::pair<Symbol *, Symbol *>> copies;
  for (const Expr *fixed : repeat.fixed) {
    if (hasOneWriter(repeat, fixed->binding))
      watchers[fixed->binding] = changed;
    else
      for (Symbol *property : fields.at(fixed->binding))
        copies.emplace_back(property, makeScratch("last " + property->name,
                                                  property->type->value));
  }
  auto forAllCopies =
      [&](function_ref<void(target::Expr *, target::Expr *)> action) {
        if (!copies.empty())
          forAllVertices("", [&](target::LoopStmt &each) {
            for (auto [property, copy] : copies)
              action(load(copy, use(each.iterator)),
                     load(property, use(each.iterator)));
          });
      };
  loop->body = collect([&] {
    if (!repeat.fixed.empty())
      assign(use(changed), Update::Store, constant(false, boolean));
    if (left)
      assign(use(left), Update::Add, constant(-1, integer));
    forAllCopies(
        [&](auto *copy, auto *now) { assign(copy, Update::Store, now); });
    translateSteps(repeat.body);
    forAllCopies([&](auto *copy, auto *now) { watch(changed, copy, now); });
  });
  add(loop);
}

void Translator::translateSteps(ArrayRef<Stmt *> steps) {
  for (const Stmt *step : steps) {
    SaveAndRestore here(loc, step->name.getLoc());
    if (step->kind == Stmt::Repeat)
      translateRepeat(*step);
    else
      translateStep(*step);
  }
}

} // namespace gm::palgol
