//===- CheckCall.cpp - Calls of built-ins and procedures ------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

static std::string describeCount(StringRef callee, size_t wanted, size_t given,
                                 StringRef noun) {
  return (quote(callee) + " takes " + Twine(wanted) + " " + noun +
          (wanted == 1 ? "" : "s") + ", but is given " + Twine(given))
      .str();
}

//===----------------------------------------------------------------------===//
// Built-ins
//===----------------------------------------------------------------------===//

Expr *Checker::checkMethod(Expr *expr) {
  StringRef name = expr->name.text;
  Expr *&receiver = expr->operands[0];
  // In `G.p = G.NumNodes() + G.Degree()` the method says what `G` means.
  bool isOfGroup =
      group && !findBuiltins(group->source->type->kind, name).empty();
  receiver = isOfGroup ? checkHandle(receiver) : checkExpr(receiver);
  receiver = settle(receiver);
  const Type *type = receiver->type;
  if (type->is(Type::Invalid))
    return invalid(expr);
  if (findBuiltins(type->kind, name).empty())
    return fail(expr, quote(type->str()) + " has no method " + quote(name) +
                          suggest(name, listBuiltins(type->kind)));

  checkBuiltin(expr, type);
  const LoopStmt *loop =
      receiver->is(Expr::Variable) ? receiver->symbol->loop : nullptr;
  if (expr->is(Builtin::ToEdge) && (!loop || !loop->followsEdges()))
    return fail(expr,
                quote(name) + " needs the iterator of a loop over neighbours");
  if (expr->builtin && expr->builtin->change != Change::None &&
      receiver->is(Expr::Method))
    return fail(expr, quote(receiver->name.text) +
                          " gives a copy, so this change would be lost");
  if (expr->is(Builtin::Has) && !type->key->isScalar())
    return fail(expr, quote(name) + " does not apply to a 'Collection'");
  if (expr->builtin && expr->builtin->id >= Builtin::MinKey &&
      type->value->is(Type::String))
    return fail(expr, quote(name) + " does not apply to a map of strings");
  return expr;
}

const Type *Checker::resolveSlot(Slot slot, const Type *receiver) {
  static constexpr Type::Kind kPlain[] = {Type::Void,   Type::Bool,
                                          Type::Int,    Type::Long,
                                          Type::Double, Type::String};
  switch (slot) {
  case Slot::Node:
    return types.get(Type::Node, receiver->graph);
  case Slot::Edge:
    return types.get(Type::Edge, receiver->graph);
  case Slot::Key:
    return receiver->key;
  case Slot::Value:
    return receiver->value;
  case Slot::Self:
    return receiver;
  default:
    return types.get(kPlain[static_cast<int>(slot)]);
  }
}

/// A free function has the receiver `Void`, and no operand for it.
Expr *Checker::checkBuiltin(Expr *expr, const Type *receiver) {
  StringRef name = expr->name.text;
  auto arguments = MutableArrayRef<Expr *>(expr->operands)
                       .drop_front(!receiver->is(Type::Void));
  for (Expr *&argument : arguments)
    argument = checkExpr(argument);

  SmallVector<const BuiltinInfo *> overloads =
      findBuiltins(receiver->kind, name);
  const BuiltinInfo *chosen = nullptr;
  for (const BuiltinInfo *info : overloads)
    if (info->getArity() == arguments.size() &&
        (!chosen || arguments[0]->type->kind == receiver->kind) &&
        (!chosen || arguments[0]->type != receiver->key))
      chosen = info;
  if (!chosen)
    return fail(expr, describeCount(name, overloads.back()->getArity(),
                                    arguments.size(), "argument"));
  for (auto [index, argument] : enumerate(arguments))
    argument =
        convert(argument, resolveSlot(chosen->parameters[index], receiver),
                "argument " + Twine(index + 1) + " of " + quote(name));
  expr->kind = Expr::Method;
  expr->builtin = chosen;
  expr->type = resolveSlot(chosen->result, receiver);
  return expr;
}

//===----------------------------------------------------------------------===//
// Procedures
//===----------------------------------------------------------------------===//

/// A type of the callee in terms of the caller's graphs.
const Type *Checker::substitute(const Type *type, const GraphMap &graphs) {
  if (!type)
    return nullptr;
  const Symbol *graph = graphs.lookup(type->graph);
  if (type->graph && !graph)
    return types.get(Type::Invalid);
  return types.get(Type{type->kind, graph, substitute(type->key, graphs),
                        substitute(type->value, graphs)});
}

Expr *Checker::checkOutput(Expr *target, const Type *type, const Twine &what) {
  target = checkTarget(target);
  if (canConvert(type, target->type))
    return target;
  auto [given, found] = contrast(type, target->type);
  return fail(target,
              what + " is " + given + ", and cannot be stored in " + found);
}

Expr *Checker::checkCall(Expr *expr) {
  StringRef name = expr->name.text;
  Procedure *callee = procedures.lookup(name);
  size_t numOutputs = expr->operands.size() - expr->numInputs;
  if (!callee) {
    if (findBuiltins(Type::Void, name).empty()) {
      SmallVector<StringRef> names = listBuiltins(Type::Void);
      append_range(names, procedures.keys());
      return fail(expr,
                  "unknown procedure " + quote(name) + suggest(name, names));
    }
    if (numOutputs != 0)
      return fail(expr, describeCount(name, 0, numOutputs, "output"));
    return checkBuiltin(expr, types.get(Type::Void));
  }
  // A callee's own error has been reported, but the caller cannot be trusted.
  if (!callee->hasSignature) {
    current->hasSignature = false;
    return invalid(expr);
  }
  size_t wantedOutputs = callee->parameters.size() - callee->numInputs;
  if (expr->numInputs != callee->numInputs || numOutputs != wantedOutputs) {
    fail(expr,
         expr->numInputs != callee->numInputs
             ? describeCount(name, callee->numInputs, expr->numInputs, "input")
             : describeCount(name, wantedOutputs, numOutputs, "output") +
                   " after ';'");
    diags.note(callee->name.getLoc(), "it is defined here");
    return expr;
  }

  // The graphs come first, because the other types depend on them.
  GraphMap graphs;
  for (auto [parameter, argument] : zip(callee->parameters, expr->operands)) {
    const Symbol *symbol = parameter.symbol;
    if (!symbol->type->is(Type::Graph))
      continue;
    argument = checkHandle(argument);
    const Type *type = argument->type;
    if (type->is(Type::Graph) &&
        type->graph->isUndirected >= symbol->isUndirected)
      graphs[symbol] = type->graph;
    else
      convert(argument, symbol->type,
              quote(symbol->name) + " of " + quote(name));
  }
  for (auto [index, argument] : enumerate(expr->operands)) {
    const Symbol *symbol = callee->parameters[index].symbol;
    if (symbol->type->is(Type::Graph))
      continue;
    const Type *type = substitute(symbol->type, graphs);
    std::string what = quote(symbol->name) + " of " + quote(name);
    if (argument->is(Expr::Dropped))
      argument->type = type;
    else if (callee->isResult(index))
      argument = checkOutput(argument, type, what);
    else if (type->isScalar())
      argument = convert(checkExpr(argument, type), type, what);
    else
      argument = convert(
          checkHandle(argument, symbol->type->is(Type::Property)), type, what);
  }

  expr->callee = callee;
  expr->type = callee->result ? substitute(callee->result->type, graphs)
                              : types.get(Type::Void);
  current->calls.push_back(expr);
  checkAliases(*expr);
  return expr;
}

/// The property or collection that a collection is a part of, if any.
static const Symbol *getContainer(const Expr *expr) {
  if (expr->is(Expr::Variable) && expr->symbol->loop)
    return getContainer(expr->symbol->loop->source);
  return expr->is(Expr::Variable) || expr->is(Expr::Member) ? expr->symbol
                                                            : nullptr;
}

void Checker::checkAliases(const Expr &call) {
  SmallVector<const Expr *> earlier;
  for (auto [index, argument] : enumerate(call.operands)) {
    const Type *type = argument->type;
    if (argument->is(Expr::Dropped) || type->is(Type::Invalid) ||
        (type->isScalar() && index < call.numInputs))
      continue;
    for (const Expr *other : earlier) {
      if (isSame(other, argument))
        diags
            .error(argument->loc,
                   type->isScalar()
                       ? "two outputs of a call cannot go to one place"
                       : "a graph, property, collection or map cannot be "
                         "passed twice in one call")
            .note(other->loc, "it is also passed here");
      else if (!type->isScalar() && !other->type->isScalar() &&
               getContainer(other) &&
               getContainer(other) == getContainer(argument))
        diags
            .warning(argument->loc,
                     "this may be the same collection as another "
                     "argument, which is undefined")
            .note(other->loc, "the other is here");
    }
    earlier.push_back(argument);
  }
}

} // namespace gm::greenmarl
