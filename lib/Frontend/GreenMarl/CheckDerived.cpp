//===- CheckDerived.cpp - Graphs that a program makes ---------------------===//
//
// Each derivation is a graph of its own, without a name. A variable takes one,
// once, and then counts as its child. So all that relates two graphs is known
// from the text, and no graph flows through a branch or a loop.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

/// All steps from `graph` up to the first ancestor that `isEnd`, as one. It has
/// no parent if there is no such ancestor.
static Lineage traceBack(const Symbol *graph,
                         function_ref<bool(const Symbol *)> isEnd) {
  Lineage all{graph};
  for (; all.parent && !isEnd(all.parent);
       all.parent = all.parent->lineage.parent) {
    all.mergesNodes |= all.parent->lineage.mergesNodes;
    all.mergesEdges |= all.parent->lineage.mergesEdges;
  }
  return all;
}

static Lineage traceBack(const Symbol *graph, const Symbol *ancestor) {
  return traceBack(graph, [=](const Symbol *each) { return each == ancestor; });
}

static bool areRelated(const Symbol *a, const Symbol *b) {
  return a != b && (traceBack(a, b).parent || traceBack(b, a).parent);
}

static std::string describeStrangers(const Symbol *a, const Symbol *b) {
  return "neither of " + quote(a->name) + " and " + quote(b->name) +
         " is derived from the other";
}

void Checker::noteDerivation(SMLoc loc) {
  current->derives = true;
  if (isInParallelLoop())
    diags.error(loc, "a parallel loop cannot make a graph, or pass a whole "
                     "property from one to another");
}

Symbol *Checker::makeGraph(SMLoc loc, Lineage lineage, bool isUndirected) {
  Symbol *graph = makeTemporary(loc, nullptr);
  graph->type = types.get(Type::Graph, graph);
  graph->lineage = lineage;
  graph->isUndirected = isUndirected;
  return graph;
}

Symbol *Checker::makeGraphFor(const Symbol &output, const GraphMap &graphs,
                              SMLoc loc) {
  Lineage lineage = traceBack(
      &output, [&](const Symbol *each) { return !each->lineage.parent; });
  lineage.parent = graphs.lookup(lineage.parent);
  return makeGraph(loc, lineage, output.isUndirected);
}

Expr *Checker::checkDerivation(Expr *expr) {
  const Symbol *graph = expr->operands[0]->type->graph;
  auto arguments = MutableArrayRef<Expr *>(expr->operands).drop_front();
  StringRef name = expr->name.text;
  bool filters = expr->is(Builtin::Filter),
       contracts = expr->is(Builtin::Contract);
  size_t wanted =
      filters ? std::clamp<size_t>(arguments.size(), 1, 2) : contracts;
  if (arguments.size() != wanted)
    return fail(expr,
                describeCount(name, wanted, arguments.size(), "argument"));

  const Type *node = types.get(Type::Node, graph);
  bool filtersEdges = false;
  for (auto [index, argument] : enumerate(arguments)) {
    argument = checkHandle(argument, /*prefersProperty=*/true);
    const Type *given = argument->type;
    filtersEdges = filters && (wanted == 2 ? index == 1
                                           : given->is(Type::Property) &&
                                                 given->key->is(Type::Edge));
    const Type *type =
        types.get(Type{Type::Property, nullptr,
                       filtersEdges ? types.get(Type::Edge, graph) : node,
                       filters ? types.get(Type::Bool) : node});
    argument = convert(argument, type,
                       "argument " + Twine(index + 1) + " of " + quote(name));
  }
  noteDerivation(expr->loc);
  expr->type = makeGraph(expr->loc, {graph, contracts, !filters},
                         expr->is(Builtin::Undirected) ||
                             (graph->isUndirected && !filtersEdges))
                   ->type;
  return expr;
}

Expr *Checker::checkNodeOf(Expr *expr) {
  if (expr->operands.size() != 2)
    return fail(expr, describeCount(expr->name.text, 1,
                                    expr->operands.size() - 1, "argument"));
  const Symbol *graph = expr->operands[0]->type->graph;
  Expr *node = expr->operands[1] = settle(checkExpr(expr->operands[1]));
  if (node->type->is(Type::Invalid))
    return invalid(expr);
  if (!node->type->is(Type::Node))
    return fail(expr, quote(expr->name.text) + " needs a node, but has " +
                          quote(node->type->str()));
  if (node->type->graph == graph)
    return node;
  if (!areRelated(graph, node->type->graph))
    return fail(expr, describeStrangers(graph, node->type->graph));
  // Whether it is the way down.
  expr->integer = traceBack(graph, node->type->graph).parent != nullptr;
  expr->type = types.get(Type::Node, graph);
  return expr;
}

void Checker::bindGraph(Symbol &variable, const Symbol &value, SMLoc loc) {
  std::string name = quote(variable.name);
  if (!variable.awaitsValueIn) {
    diags.error(loc, "the graph " + name +
                         " cannot be assigned, since it has a value");
    return;
  }
  if (std::exchange(variable.awaitsValueIn, nullptr) != block)
    diags.error(loc, "the graph " + name +
                         " must get its value in the block that declares it");
  else if (variable.isUndirected && !value.isUndirected)
    diags.error(loc, name + " is a 'UGraph', but this graph may be directed");
  variable.lineage = {&value};
  variable.isUndirected |= value.isUndirected;
  for (const Symbol *other : visible)
    if (other->type->is(Type::Property) && other->type->key->graph == &variable)
      variable.earlyProperties.push_back(other);
}

Expr *Checker::checkGraphValue(Symbol &variable, Expr *value) {
  value->standsAlone = true;
  value = checkHandle(value);
  if (value->type->is(Type::Invalid)) {
    variable.awaitsValueIn = nullptr;
    return value;
  }
  if (!value->type->is(Type::Graph))
    return convert(value, variable.type,
                   "the value of " + quote(variable.name));
  // A variable ends with its procedure, so `Return` can hand its graph on.
  const Symbol *graph = value->type->graph;
  if (value->is(Expr::Variable) &&
      (&variable != current->result || !graph->lineage.parent ||
       graph->isOutput)) {
    variable.awaitsValueIn = nullptr;
    return fail(value, "a graph cannot be copied; derive one, as in '" +
                           value->name.text + ".Simple()'");
  }
  bindGraph(variable, *graph, value->loc);
  return value;
}

Stmt *Checker::checkTransfer(AssignStmt &stmt, const Expr *graph) {
  Expr *target = stmt.targets.front(), *value = stmt.values.front();
  if (!graph->type->is(Type::Graph) || !value->is(Expr::Member) ||
      !value->operands[0]->is(Expr::Variable))
    return nullptr;
  const Symbol *to = graph->type->graph;
  const Symbol *from =
      lookup(value->operands[0]->name.text, /*isProperty=*/false);
  if (!from || !from->type->is(Type::Graph) || from == to)
    return nullptr;

  stmt.isTransfer = true;
  noteDerivation(stmt.loc);
  for (auto [side, owner] : {std::pair(target, to), std::pair(value, from)}) {
    side->kind = Expr::Variable;
    side->operands.clear();
    const Type *type = checkHandle(side, /*prefersProperty=*/true)->type;
    if (type->is(Type::Invalid))
      return &stmt;
    if (!type->is(Type::Property) || type->key->graph != owner)
      return fail(side, quote(side->name.text) + " is not a property of " +
                            quote(owner->name)),
             &stmt;
  }
  const Type *type = target->type;
  Lineage down = traceBack(to, from);
  if (!areRelated(to, from))
    diags.error(stmt.loc, describeStrangers(to, from));
  else if (type->key->kind != value->type->key->kind ||
           type->value != value->type->value || !type->value->isScalar())
    diags.error(
        stmt.loc,
        "values pass between properties of one scalar type, but these are " +
            quote(type->str(true)) + " and " + quote(value->type->str(true)));
  else if (stmt.targets.size() > 1 || stmt.update == Update::Defer ||
           stmt.boundName)
    diags.error(stmt.loc,
                "values pass between graphs by '=' or a plain reduction");
  else if (stmt.update == Update::Store && down.parent &&
           (type->key->is(Type::Node) ? down.mergesNodes : down.mergesEdges))
    diags.error(stmt.loc,
                Twine("several ") +
                    (type->key->is(Type::Node) ? "nodes" : "edges") + " of " +
                    quote(from->name) + " may be one of " + quote(to->name) +
                    "; say how their values combine, as with '+=' or 'max='");
  else if (isWritable(target))
    checkUpdate(stmt);
  return &stmt;
}

} // namespace gm::greenmarl
