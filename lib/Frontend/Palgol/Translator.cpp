//===- Translator.cpp - The procedure, and pieces of Green-Marl -----------===//

#include "Palgol/Translator.h"

#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::palgol {

/// Each field can make the translation start again, so there is a limit.
constexpr size_t kMaxGlobals = 500;

void translate(const Program &program, StringRef name,
               greenmarl::Program &result, Diagnostics &diags) {
  if (program.globals.size() > kMaxGlobals) {
    diags.error(program.globals[kMaxGlobals]->name.getLoc(),
                "there are more than " + Twine(kMaxGlobals) +
                    " fields and parameters");
    return;
  }
  Widths widths;
  while (!Translator(program, widths, result).run(name))
    result = greenmarl::Program();
  warnOfIntegerDivision(result, diags);
  analyzeEffects(result.procedures, diags);
}

bool Translator::run(StringRef name) {
  loc = source.body.front()->name.getLoc();
  procedure = program.keep(target::Procedure());
  program.procedures.push_back(procedure);
  procedure->name = {*program.keep(name.str())};
  procedure->loc = procedure->end = loc;
  auto addParameter = [&](Symbol *symbol) {
    procedure->parameters.push_back({symbol, nullptr});
    return symbol;
  };
  graph = addParameter(makeSymbol("graph", nullptr));
  graph->type = getType(Kind::Graph);
  graph->isUndirected = source.isUndirected;
  procedure->body = prologue = program.makeBlock(loc, {});

  for (const Binding *global : source.globals) {
    SaveAndRestore here(loc, global->name.getLoc());
    bool isField = global->kind == Binding::Field;
    for (auto [index, scalar] : enumerate(flatten(global->type))) {
      Width &width = widths[{global, index}];
      width.isReal |= !isField || (global->isInput && !global->isLocal);
      const target::Type *type =
          getType(scalar.first == Type::Bool     ? Kind::Bool
                  : scalar.first == Type::Vertex ? Kind::Node
                  : width.isReal                 ? Kind::Double
                                                 : Kind::Long);
      std::string path = global->name.text.str() + scalar.second;
      if (global->isLocal)
        fields[global].push_back(makeScratch(path, type));
      else if (isField)
        fields[global].push_back(addParameter(makeProperty(path, type)));
      else
        variables[global].push_back(
            {use(addParameter(makeSymbol(*program.keep(path), type)))});
      if (!global->fallback)
        continue;
      // No call can leave it out, so only the signature needs its spelling.
      target::Expr *fallback = constant(global->fallback.text == "true", type);
      fallback->name = global->fallback;
      procedure->parameters.back().symbol->fallback = fallback;
    }
  }
  ids = addParameter(makeProperty("Id", getType(Kind::Long)));
  edgeValues =
      addParameter(makeProperty(kEdgeValue, getType(Kind::Double), Kind::Edge));
  ids->isOptional = edgeValues->isOptional = true;
  procedure->numInputs = procedure->parameters.size();

  if (any_of(source.stmts,
             [](const Stmt &stmt) { return stmt.kind == Stmt::Stop; }))
    stopped = makeScratch("stopped", getType(Kind::Bool));
  target::BlockStmt *steps = collect([&] { translateSteps(source.body); });
  prologue->body.push_back(steps);
  return !hasWidened;
}

//===----------------------------------------------------------------------===//
// Symbols and expressions
//===----------------------------------------------------------------------===//

const target::Type *Translator::getType(Kind kind) {
  return program.types.get(kind, kind >= Kind::Node ? graph : nullptr);
}

Symbol *Translator::makeSymbol(StringRef name, const target::Type *type) {
  return program.keep(Symbol{name, loc, type});
}

Symbol *Translator::makeProperty(const Twine &name, const target::Type *value,
                                 Kind key) {
  return makeSymbol(*program.keep(name.str()),
                    program.types.get(target::Type{Kind::Property, nullptr,
                                                   getType(key), value}));
}

Symbol *Translator::makeScratch(const Twine &name, const target::Type *value) {
  Symbol *property = makeProperty(name, value);
  prologue->body.push_back(program.makeDeclare(property));
  return property;
}

target::Expr *Translator::load(Symbol *property, target::Expr *key) {
  target::Expr *element =
      program.makeExpr(target::Expr::Member, loc, key, property->type->value);
  element->symbol = property;
  return element;
}

target::Expr *Translator::constant(int64_t value, const target::Type *type) {
  if (!type->isReal())
    return program.makeInteger(loc, value, type->kind);
  target::Expr *real = program.makeExpr(target::Expr::Real, loc, {}, type);
  real->real = static_cast<double>(value);
  return real;
}

target::Expr *Translator::infinity(int sign, const target::Type *type) {
  if (type->is(Kind::Bool))
    return constant(sign > 0, type);
  target::Expr *expr = program.makeExpr(
      type->isNumber() ? target::Expr::Infinity : target::Expr::Nil, loc, {},
      type);
  expr->integer = sign;
  return expr;
}

target::Expr *Translator::apply(Operator op, target::Expr *left,
                                target::Expr *right) {
  target::Expr *expr = right ? program.makeOperation(op, {left, right})
                             : program.makeOperation(op, left);
  expr->loc = loc;
  return expr;
}

target::Expr *Translator::choose(target::Expr *condition, target::Expr *then,
                                 target::Expr *otherwise) {
  return program.makeExpr(target::Expr::Conditional, loc,
                          {condition, then, otherwise}, then->type);
}

target::Expr *Translator::call(target::Builtin id, Kind result,
                               target::Expr *operand) {
  target::Expr *expr =
      program.makeExpr(target::Expr::Method, loc, operand, getType(result));
  expr->builtin = &getBuiltin(id);
  return expr;
}

target::Expr *Translator::convert(Scalar scalar, const target::Type *to) {
  target::Expr *expr = scalar.expr;
  if (expr->type == to)
    return expr;
  if (expr->is(target::Expr::Integer))
    return constant(expr->integer, to);
  if (expr->is(target::Expr::Infinity))
    return infinity(expr->integer, to);
  expr = program.makeExpr(target::Expr::Convert, loc, expr, to);
  expr->keepsInfinity = scalar.mayBeInfinite;
  return expr;
}

//===----------------------------------------------------------------------===//
// Statements
//===----------------------------------------------------------------------===//

Symbol *Translator::declare(target::Expr *value) {
  Symbol *symbol = makeSymbol("", value->type);
  add(program.makeDeclare(symbol, value));
  return symbol;
}

target::AssignStmt *Translator::assign(target::Expr *place, Update update,
                                       target::Expr *value) {
  auto *stmt = program.makeStmt<target::AssignStmt>(loc);
  stmt->update = update;
  stmt->targets = {place};
  stmt->values = {value};
  add(stmt);
  return stmt;
}

target::Expr *Translator::bind(target::Expr *expr) {
  // An edge's value is only read if it is used.
  if (expr->isLiteral() || expr->is(target::Expr::Variable) ||
      expr->symbol == edgeValues)
    return expr;
  return use(declare(expr));
}

Row Translator::bind(Row row) {
  for (Scalar &scalar : row)
    scalar.expr = bind(scalar.expr);
  return row;
}

target::BlockStmt *Translator::collect(Action action) {
  SaveAndRestore inner(block, program.makeBlock(loc, {}));
  action();
  return block;
}

void Translator::addIf(target::Expr *condition, Action then, Action otherwise) {
  if (!condition)
    return then();
  auto *branch = cast<target::IfStmt>(program.makeIf(condition, collect(then)));
  branch->otherwise = otherwise ? collect(otherwise) : nullptr;
  add(branch);
}

void Translator::addLoop(target::Range range, target::Expr *from,
                         StringRef name, bool isParallel,
                         function_ref<void(target::LoopStmt &)> fill) {
  auto *loop = program.makeStmt<target::LoopStmt>(loc);
  loop->range = range;
  loop->source = from;
  loop->isParallel = isParallel;
  loop->iterator = makeSymbol(name, getType(Kind::Node));
  loop->iterator->loop = loop;
  loop->body = collect([&] { fill(*loop); });
  add(loop);
}

void Translator::forAllVertices(StringRef name,
                                function_ref<void(target::LoopStmt &)> fill) {
  addLoop(target::Range::Nodes, use(graph), name, /*isParallel=*/true, fill);
}

} // namespace gm::palgol
