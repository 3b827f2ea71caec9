//===- CheckCall.cpp - Calls of built-ins and procedures ------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVectorExtras.h"

using namespace llvm;

namespace gm::greenmarl {

std::string describeCount(StringRef callee, size_t wanted, size_t given,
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

  if (Expr *checked =
          checkSpecialBuiltin(expr, *findBuiltins(type->kind, name).front()))
    return checked;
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

Expr *Checker::checkAddRow(Expr *expr) {
  SmallVector<const Type *> columns;
  for (const Type *rest = expr->operands[0]->type; rest; rest = rest->value)
    columns.push_back(rest->key);
  auto arguments = MutableArrayRef<Expr *>(expr->operands).drop_front();
  if (arguments.size() != columns.size())
    return fail(expr, describeCount(expr->name.text, columns.size(),
                                    arguments.size(), "argument"));
  for (auto [index, argument] : enumerate(arguments))
    argument = convert(checkExpr(argument, columns[index]), columns[index],
                       "column " + Twine(index + 1));
  expr->type = types.get(Type::Void);
  return expr;
}

Expr *Checker::checkSpecialBuiltin(Expr *expr, const BuiltinInfo &info) {
  auto takes = [&](size_t wanted) {
    size_t given = expr->operands.size() - expr->is(Expr::Method);
    if (given != wanted)
      fail(expr, describeCount(expr->name.text, wanted, given, "argument"));
    return given == wanted;
  };
  switch (info.id) {
  case Builtin::Abs:
    if (!takes(1))
      return expr;
    expr->kind = Expr::Unary;
    expr->op = Operator::Abs;
    return checkUnary(expr);
  case Builtin::CurrentLevel:
  case Builtin::ParentNode:
  case Builtin::ParentEdge:
    return takes(0) ? checkLevelQuery(expr, info.id) : expr;
  case Builtin::Evaluate:
    if (!takes(1))
      return expr;
    if (!expr->operands[0]->is(Expr::Variable))
      return fail(expr, quote(expr->name.text) + " needs the name of a filter");
    expr->kind = Expr::Member;
    expr->name = expr->operands[0]->name;
    expr->operands = {checkExpr(expr->operands[1])};
    return checkMember(expr);
  case Builtin::Filter:
  case Builtin::Simple:
  case Builtin::Undirected:
  case Builtin::Contract:
    expr->builtin = &info;
    return checkDerivation(expr);
  case Builtin::NodeOf:
    expr->builtin = &info;
    return checkNodeOf(expr);
  case Builtin::AddRow:
    expr->builtin = &info;
    return checkAddRow(expr);
  default:
    return nullptr;
  }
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

bool Checker::matchInputs(Expr &call, const Procedure &callee) {
  // PGX writes no ';' before the outputs of a call.
  if (call.numInputs == callee.parameters.size() &&
      call.numInputs == call.operands.size() &&
      none_of(call.operands,
              [](const Expr *each) { return bool(each->label); }))
    call.numInputs = callee.numInputs;
  auto parameters = ArrayRef(callee.parameters).take_front(callee.numInputs);
  StringRef name = call.name.text;
  auto names = map_to_vector(
      parameters, [](const Parameter &each) { return each.symbol->name; });
  SmallVector<Expr *> inputs(parameters.size());
  bool hasLabels = false;
  for (auto [position, argument] :
       enumerate(ArrayRef(call.operands).take_front(call.numInputs))) {
    Name label = argument->label;
    size_t index = label ? find(names, label.text) - names.begin() : position;
    if (label && index == names.size())
      diags.error(label.getLoc(), quote(name) + " has no input " +
                                      quote(label.text) +
                                      suggest(label.text, names));
    else if (!label && hasLabels)
      diags.error(argument->loc,
                  "after a named argument, the others need names too");
    else if (index >= names.size())
      diags.error(call.loc,
                  describeCount(name, names.size(), call.numInputs, "input"));
    else if (std::exchange(inputs[index], argument))
      diags.error(label.getLoc(), quote(label.text) + " is given twice");
    else {
      hasLabels = bool(label);
      continue;
    }
    return false;
  }
  for (auto [input, parameter] : zip(inputs, parameters)) {
    const Symbol *symbol = parameter.symbol;
    if (input)
      continue;
    if (!symbol->fallback) {
      diags.error(
          call.loc,
          none_of(parameters,
                  [](const Parameter &each) { return each.symbol->fallback; })
              ? describeCount(name, names.size(), call.numInputs, "input")
              : quote(name) + " needs its input " + quote(symbol->name));
      return false;
    }
    input = symbol->type->isScalar()
                ? program.keep(*symbol->fallback)
                : program.makeExpr(Expr::Dropped, call.loc);
    input->loc = call.loc;
  }
  append_range(inputs, drop_begin(call.operands, call.numInputs));
  call.operands.assign(inputs);
  call.numInputs = callee.numInputs;
  return true;
}

/// For all but graphs.
Expr *Checker::checkArgument(Expr *argument, const Type *type, bool isOutput,
                             const Twine &what) {
  if (argument->is(Expr::Dropped)) {
    argument->type = type;
    return type->held()->is(Type::Vector)
               ? fail(argument, "an output of vectors cannot be dropped")
               : argument;
  }
  if (type->isScalar())
    return isOutput ? checkOutput(argument, type, what)
                    : convert(checkExpr(argument, type), type, what);
  argument = checkHandle(argument, type->is(Type::Property));
  if (isOutput)
    isWritable(argument);
  if (type->is(Type::Vector) && !argument->type->is(Type::Invalid) &&
      (isOutput ? argument->type != type || !argument->is(Expr::Variable)
                : !argument->type->is(Type::Vector)))
    return fail(argument, what + " must be a " +
                              (isOutput ? "variable of " : "") +
                              quote(type->str()));
  return convert(argument, type, what);
}

Expr *Checker::checkCall(Expr *expr) {
  StringRef name = expr->name.text;
  Procedure *callee = findProcedure(*current, name);
  size_t numOutputs = expr->operands.size() - expr->numInputs;
  if (!callee) {
    SmallVector<const BuiltinInfo *> builtins = findBuiltins(Type::Void, name);
    if (builtins.empty()) {
      SmallVector<StringRef> names = listBuiltins(Type::Void);
      append_range(names, procedures.at(current->file).keys());
      return fail(expr,
                  "unknown procedure " + quote(name) + suggest(name, names));
    }
    if (numOutputs != 0)
      return fail(expr, describeCount(name, 0, numOutputs, "output"));
    if (any_of(expr->operands,
               [](const Expr *each) { return bool(each->label); }))
      return fail(expr, "the arguments of " + quote(name) + " have no names");
    Expr *checked = checkSpecialBuiltin(expr, *builtins.front());
    return checked ? checked : checkBuiltin(expr, types.get(Type::Void));
  }
  // A callee's own error has been reported, but the caller cannot be trusted.
  if (!callee->hasSignature) {
    current->hasSignature = false;
    return invalid(expr);
  }
  size_t wantedOutputs = callee->parameters.size() - callee->numInputs;
  bool hasInputs = matchInputs(*expr, *callee);
  numOutputs = expr->operands.size() - expr->numInputs;
  if (hasInputs && numOutputs != wantedOutputs)
    diags.error(expr->loc,
                describeCount(name, wantedOutputs, numOutputs, "output") +
                    " after ';'");
  if (!hasInputs || numOutputs != wantedOutputs) {
    diags.note(callee->name.getLoc(), "it is defined here");
    return invalid(expr);
  }
  if (callee->derives)
    noteDerivation(expr->loc);

  // The graphs come first, because the other types depend on them.
  GraphMap graphs;
  auto describe = [&](const Symbol *symbol) {
    return quote(symbol->name) + " of " + quote(name);
  };
  for (auto [parameter, argument] : zip(callee->parameters, expr->operands)) {
    const Symbol *symbol = parameter.symbol;
    if (!symbol->type->is(Type::Graph))
      continue;
    if (argument->is(Expr::Dropped))
      argument->type = makeGraphFor(*symbol, graphs, argument->loc)->type;
    else
      argument = checkHandle(argument);
    const Type *type = argument->type;
    if (!type->is(Type::Graph) ||
        (!symbol->isOutput &&
         type->graph->isUndirected < symbol->isUndirected)) {
      convert(argument, symbol->type, describe(symbol));
      continue;
    }
    if (symbol->isOutput && argument->symbol)
      bindGraph(*argument->symbol,
                *makeGraphFor(*symbol, graphs, argument->loc), argument->loc);
    else if (symbol->isOutput && !argument->is(Expr::Dropped))
      fail(argument,
           describe(symbol) + " is an output, so it needs a variable");
    graphs[symbol] = type->graph;
  }
  for (auto [index, argument] : enumerate(expr->operands))
    if (const Symbol *symbol = callee->parameters[index].symbol;
        !symbol->type->is(Type::Graph))
      argument = checkArgument(argument, substitute(symbol->type, graphs),
                               index >= callee->numInputs, describe(symbol));

  expr->callee = callee;
  const Symbol *result = callee->result;
  if (result && result->type->is(Type::Graph))
    graphs[result] = makeGraphFor(*result, graphs, expr->loc);
  expr->type =
      result ? substitute(result->type, graphs) : types.get(Type::Void);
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
