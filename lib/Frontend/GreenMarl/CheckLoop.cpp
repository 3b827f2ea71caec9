//===- CheckLoop.cpp - Loops, traversals and reduction operators ----------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::greenmarl {

namespace {
struct RangeWord {
  StringLiteral name;
  /// `Set` stands for any collection.
  Type::Kind source;
  Range range;
  Type::Kind item;
};
} // namespace

static constexpr RangeWord kRangeWords[] = {
    {"Nodes", Type::Graph, Range::Nodes, Type::Node},
    {"Edges", Type::Graph, Range::Edges, Type::Edge},
    {"Items", Type::Set, Range::Items, Type::Invalid},
    {"Keys", Type::Map, Range::Items, Type::Invalid},
    {"Nbrs", Type::Node, Range::Out, Type::Node},
    {"OutNbrs", Type::Node, Range::Out, Type::Node},
    {"InNbrs", Type::Node, Range::In, Type::Node},
    {"InOutNbrs", Type::Node, Range::Both, Type::Node},
    {"UpNbrs", Type::Node, Range::Up, Type::Node},
    {"DownNbrs", Type::Node, Range::Down, Type::Node},
    {"CommonNbrs", Type::Node, Range::Common, Type::Node},
    {"Edges", Type::Node, Range::Out, Type::Edge},
    {"NbrEdges", Type::Node, Range::Out, Type::Edge},
    {"OutEdges", Type::Node, Range::Out, Type::Edge},
    {"InEdges", Type::Node, Range::In, Type::Edge},
    {"InOutEdges", Type::Node, Range::Both, Type::Edge},
    {"UpEdges", Type::Node, Range::Up, Type::Edge},
    {"DownEdges", Type::Node, Range::Down, Type::Edge},
};

static Type::Kind classifySource(const Type *type) {
  return type->isCollection() ? Type::Set : type->kind;
}

static const RangeWord *findRange(const Type *source, StringRef name) {
  for (const RangeWord &word : kRangeWords)
    if (word.source == classifySource(source) && isSpellingOf(name, word.name))
      return &word;
  return nullptr;
}

static std::string suggestRange(const Type *source, StringRef name) {
  SmallVector<StringRef> names;
  for (const RangeWord &word : kRangeWords)
    if (word.source == classifySource(source))
      names.push_back(word.name);
  std::string nearest = suggest(name, names);
  return nearest.empty() && !names.empty() ? "; try " + quote(names.front())
                                           : nearest;
}

const Type *Checker::checkIntegers(LoopStmt &loop) {
  const Type *type = types.get(Type::Int);
  for (Expr **bound : {&loop.source, &loop.argument}) {
    *bound = checkExpr(*bound);
    if ((*bound)->type->isReal())
      fail(*bound, "a range runs over integers, but this is " +
                       quote((*bound)->type->str()));
    if ((*bound)->type->is(Type::Long))
      type = (*bound)->type;
  }
  for (Expr **bound : {&loop.source, &loop.argument})
    *bound = convert(*bound, type, "the end of a range");
  return type;
}

/// Returns the iterator's type.
const Type *Checker::checkRange(LoopStmt &loop) {
  if (loop.range == Range::Integers)
    return checkIntegers(loop);
  StringRef name = loop.rangeName.text;
  bool isOfGroup = group && findRange(group->source->type, name);
  Expr *source = loop.source =
      isOfGroup ? checkHandle(loop.source) : checkExpr(loop.source);
  auto refuse = [&](const Twine &text) {
    diags.error(loop.rangeName.getLoc(), text);
    return types.get(Type::Invalid);
  };
  if (source->type->is(Type::Invalid))
    return source->type;
  const RangeWord *word = findRange(source->type, name);
  if (!word)
    return refuse(quote(source->type->str()) + " has no range " + quote(name) +
                  suggestRange(source->type, name));

  loop.range = word->range;
  if ((loop.range == Range::Common) != (loop.argument != nullptr))
    return refuse(quote(name) + (loop.argument ? " takes no argument"
                                               : " needs a second node"));
  if (loop.argument)
    loop.argument = convert(checkExpr(loop.argument), source->type,
                            "the argument of " + quote(name));
  if (loop.range == Range::Up || loop.range == Range::Down) {
    LoopStmt *level =
        source->is(Expr::Variable) ? source->symbol->loop : nullptr;
    if (!level || level->range != Range::Level)
      return refuse(quote(name) + " needs the iterator of an 'InBFS'");
    if (level->traversal == navigating)
      return refuse(quote(name) + " cannot be used in a navigator, which runs "
                                  "before the node has a level");
    loop.traversal = level->traversal;
  }
  return loop.range == Range::Items
             ? source->type->key
             : types.get(word->item, source->type->graph);
}

bool Checker::isInParallelLoop() const {
  return any_of(loops, [](const LoopStmt *loop) { return loop->isParallel; });
}

void Checker::enterLoop(LoopStmt &loop) {
  loop.isInParallelLoop = isInParallelLoop();
  const Type *type = checkRange(loop);
  loops.push_back(&loop);
  loop.iterator->loop = &loop;
  declare(loop.iterator, type);
}

void Checker::checkLoopBody(LoopStmt &loop) {
  loop.filter = checkCondition(loop.filter, "the filter");
  SaveAndRestore<const Stmt *> inLoop(repeating, &loop);
  checkStmt(loop.body);
}

void Checker::checkTraversal(TraversalStmt &stmt) {
  Expr *graph = stmt.graph = checkExpr(stmt.graph);
  if (!graph->type->is(Type::Graph) && !graph->type->is(Type::Invalid))
    fail(graph,
         "a traversal needs a graph, but has " + quote(graph->type->str()));
  const Type *node = graph->type->is(Type::Graph)
                         ? types.get(Type::Node, graph->type->graph)
                         : graph->type;
  stmt.root = convert(checkExpr(stmt.root), node, "the root");
  stmt.rootSymbol = makeTemporary(stmt.root->loc, node);

  Scope scope(*this);
  loops.push_back(stmt.forward);
  stmt.forward->iterator->loop = stmt.forward;
  declare(stmt.forward->iterator, node);
  {
    SaveAndRestore<const TraversalStmt *> inNavigator(navigating, &stmt);
    stmt.navigator = checkCondition(stmt.navigator, "the navigator");
  }
  checkLoopBody(*stmt.forward);
  if (stmt.backward) {
    loops.back() = stmt.backward;
    checkLoopBody(*stmt.backward);
  }
}

/// PGX's questions about the node that the innermost `InBFS` is at. As a
/// method, each asks about the `InBFS` of its receiver.
Expr *Checker::checkLevelQuery(Expr *call, Builtin id) {
  const Expr *node = call->is(Expr::Method) ? call->operands[0] : nullptr;
  auto level = find_if(reverse(loops), [&](const LoopStmt *loop) {
    return loop->range == Range::Level &&
           (!node ||
            (node->is(Expr::Variable) && node->symbol == loop->iterator));
  });
  std::string name = quote(call->name.text);
  if (level == loops.rend())
    return fail(call, name + (node ? " needs the iterator of an 'InBFS'"
                                   : " needs an 'InBFS' around it"));
  TraversalStmt &traversal = *(*level)->traversal;
  if (id == Builtin::CurrentLevel) {
    if (!traversal.level)
      traversal.level = makeTemporary(traversal.loc, types.get(Type::Int));
    return program.makeVariable(call->loc, traversal.level);
  }
  if (&traversal == navigating)
    return fail(call, name +
                          " cannot be used in a navigator, which runs before "
                          "the node has a level");
  // It is `Min(parent: n.UpNbrs){parent}`.
  auto named = [&](StringRef text) {
    Expr *variable = program.makeExpr(Expr::Variable, call->loc);
    variable->name = {text};
    return variable;
  };
  auto *loop = program.makeStmt<LoopStmt>(call->loc);
  loop->iterator = program.keep(Symbol{"the parent", call->loc});
  loop->source = named((*level)->iterator->name);
  loop->rangeName = {id == Builtin::ParentNode ? "UpNbrs" : "UpEdges"};
  loop->isParallel = true;
  call->builtin = nullptr;
  call->keyword = Keyword::Min;
  call->stmt = loop;
  call->operands = {named(loop->iterator->name)};
  return checkReduction(call, nullptr);
}

/// `v.p = Sum(w: v.UpNbrs){...}` leaves the root of the traversal as it is.
Stmt *Checker::spareRoot(AssignStmt &stmt) {
  const Expr *target = stmt.targets.front(), *value = stmt.values.front();
  if (value->is(Expr::Convert))
    value = value->operands[0];
  if (!target->is(Expr::Member) || !value->is(Expr::Sequence) ||
      value->keyword != Keyword::Sum)
    return &stmt;
  auto *sum = cast<LoopStmt>(cast<BlockStmt>(value->stmt)->body.back());
  if (sum->range != Range::Up || !sum->traversal ||
      !isSame(sum->source, target->operands[0]))
    return &stmt;
  Expr *root = program.makeVariable(stmt.loc, sum->traversal->rootSymbol);
  return program.makeIf(
      program.makeOperation(Operator::NotEqual, {sum->source, root}), &stmt);
}

//===----------------------------------------------------------------------===//
// Binding
//===----------------------------------------------------------------------===//

void Checker::bindToLoop(AssignStmt &stmt) {
  bool isDeferred = stmt.update == Update::Defer;
  size_t depth = loops.size();
  if (Name name = stmt.boundName) {
    const Symbol *iterator = lookup(name.text, /*isProperty=*/false);
    if (!iterator || !iterator->loop) {
      SmallVector<StringRef> names;
      for (const LoopStmt *loop : loops)
        names.push_back(loop->iterator->name);
      diags.error(name.getLoc(),
                  quote(name.text) +
                      " is not the iterator of a loop around this" +
                      suggest(name.text, names));
      return;
    }
    depth = iterator->depth;
  } else if (!isDeferred) {
    return;
  }

  if (depth == 0) {
    diags.error(stmt.loc, "'<=' waits for the end of a 'For', a 'Foreach' or a "
                          "traversal, but is in none");
  } else if (isDeferred) {
    LoopStmt *loop = loops[depth - 1];
    defer(stmt, loop->isPartOfTraversal() ? *loop->traversal->forward : *loop);
  } else {
    // Binding to a sequential loop means the first parallel one inside it.
    auto parallel =
        find_if(drop_begin(loops, depth - 1),
                [](const LoopStmt *loop) { return loop->isParallel; });
    stmt.bound = parallel == loops.end() ? loops[depth - 1] : *parallel;
  }
}

void Checker::defer(AssignStmt &stmt, LoopStmt &loop) {
  const Expr *target = stmt.targets.front();
  Symbol *symbol = target->symbol;
  if (target->type->is(Type::Invalid))
    return;
  if (symbol->depth >= loop.getDepth()) {
    diags
        .error(target->loc, quote(symbol->name) +
                                " is gone when its loop ends, so a deferred "
                                "write would never be seen")
        .note(symbol->loc, "it is declared here, inside the loop");
    return;
  }
  stmt.bound = &loop;
  for (const Deferral *deferral : loop.deferrals)
    if (deferral->target == symbol)
      stmt.deferral = deferral;
  if (stmt.deferral)
    return;
  Symbol *pending =
      program.keep(Symbol{"", stmt.loc, symbol->type, loop.getDepth() - 1});
  stmt.deferral = program.keep(Deferral{symbol, pending});
  loop.deferrals.push_back(stmt.deferral);
}

//===----------------------------------------------------------------------===//
// Reduction operators
//===----------------------------------------------------------------------===//

/// The assignment that a reduction operator repeats, and what it starts from.
static std::pair<Update, int> classifyReduction(Keyword keyword) {
  switch (keyword) {
  case Keyword::Product:
    return {Update::Multiply, 1};
  case Keyword::Min:
    return {Update::Min, 1};
  case Keyword::Max:
    return {Update::Max, -1};
  case Keyword::Exist:
    return {Update::Or, 0};
  case Keyword::All:
    return {Update::And, 1};
  default:
    return {Update::Add, 0};
  }
}

/// Turns `Sum(n: ...){e}` into `t = 0; Foreach(n: ...) t += e;` followed by
/// `t`.
Expr *Checker::checkReduction(Expr *expr, const Type *hint) {
  auto *loop = cast<LoopStmt>(expr->stmt);
  SMLoc loc = expr->loc;
  auto [update, start] = classifyReduction(expr->keyword);
  bool selects = update == Update::Min || update == Update::Max;
  const Type *longType = types.get(Type::Long);
  std::string name = quote(expr->name.text);

  Expr *value = expr->operands[0];
  {
    Scope scope(*this);
    enterLoop(*loop);
    loop->filter = checkCondition(loop->filter, "the filter");
    value = update == Update::And || update == Update::Or
                ? checkCondition(value, "the body of " + name)
                : settle(checkExpr(value, hint));
  }
  const Type *type = value->type;
  if (type->is(Type::Invalid))
    return invalid(expr);
  if (type->is(Type::Vector))
    return sumVectors(expr, value);
  if (update < Update::And && !type->isNumber() &&
      !(selects && type->isElement()))
    return fail(expr, name + " does not apply to " + quote(type->str()));

  if (expr->keyword == Keyword::Avg) {
    value = makeConversion(value, types.get(Type::Double));
  } else if (type->isElement()) {
    // NIL is the least node, so the search starts from a position past them
    // all.
    value = program.makeExpr(Expr::Convert, loc, value, longType);
  } else if (!selects && type->is(Type::Int) && hint && hint->isNumber() &&
             hint != type) {
    // A sum that goes into a wider type must not overflow on the way.
    value = makeConversion(value, longType);
  }

  Symbol *total = makeTemporary(loc, value->type);
  Expr *initial = program.makeInteger(loc, start, Type::Int);
  if (selects)
    initial->kind = Expr::Infinity;
  auto *prologue = program.makeBlock(
      loc,
      {program.makeDeclare(total, makeConversion(initial, total->type)), loop});
  loop->body = program.makeAssign(total, update, value);
  Expr *result = program.makeVariable(loc, total);

  if (type->isElement())
    result = program.makeExpr(Expr::Convert, loc, result, type);
  if (expr->keyword == Keyword::Avg) {
    Symbol *count = makeTemporary(loc, longType);
    auto constant = [&](int n) {
      return program.makeInteger(loc, n, Type::Long);
    };
    prologue->body.insert(prologue->body.begin(), program.makeDeclare(count));
    loop->body = program.makeBlock(
        loc, {loop->body, program.makeAssign(count, Update::Add, constant(1))});
    // The sum of nothing is 0, and so is its average.
    prologue->body.push_back(
        program.makeAssign(count, Update::Max, constant(1)));
    Expr *divisor = program.makeExpr(
        Expr::Convert, loc, program.makeVariable(loc, count), total->type);
    result = program.makeOperation(Operator::Divide, {result, divisor});
  }
  expr->kind = Expr::Sequence;
  expr->stmt = prologue;
  expr->operands = {result};
  expr->type = result->type;
  return expr;
}

} // namespace gm::greenmarl
