//===- CheckSignature.cpp - Parameters, defaults and results --------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace gm::greenmarl {

void Checker::checkDefault(Symbol &parameter) {
  Expr *&value = parameter.fallback;
  const Type *type = parameter.type;
  std::string what = "the default of " + quote(parameter.name);
  if (type->isContainer() && value->is(Expr::Dropped))
    value->type = type;
  else if (type->isContainer())
    fail(value, what + " can only be '{}'");
  else if (!type->held()->isScalar())
    fail(value, quote(type->str()) + " cannot have a default");
  else if (value->is(Expr::Dropped))
    fail(value, what + " must be " + quote(type->held()->str()));
  else
    value = convert(checkExpr(value), type->held(), what);
  if (value->is(Expr::Convert))
    fail(value, what + " must be " + quote(type->held()->str()));
}

/// The runtime makes an entry's vectors, so it must know their length.
static bool isPlainLength(const Expr &length, const Procedure &procedure) {
  auto inputs = ArrayRef(procedure.parameters).take_front(procedure.numInputs);
  return length.is(Expr::Integer) ||
         (length.is(Expr::Variable) &&
          any_of(inputs, [&](const Parameter &input) {
            return input.symbol->name == length.name.text &&
                   input.symbol->type->isInteger();
          }));
}

void Checker::checkParameter(const Procedure &procedure, unsigned index) {
  auto [symbol, written] = procedure.parameters[index];
  const Type *type = symbol->type;
  bool isInput = index < procedure.numInputs;
  if (type->is(Type::Invalid))
    return;
  if (symbol->fallback && isInput)
    checkDefault(*symbol);
  else if (symbol->fallback)
    diags.error(symbol->loc, "an output cannot have a default");

  if (const TypeSyntax *vector = written->getVector()) {
    if (isPlainLength(*vector->length, procedure))
      checkExpr(vector->length);
    else
      diags.error(vector->length->loc,
                  "the length of a parameter's vectors is a number, or an "
                  "input that is an integer");
  }
  StringSet<> columns;
  for (const TypeSyntax *rest = written; rest && rest->column;
       rest = rest->value)
    if (!columns.insert(rest->column.text).second)
      diags.error(rest->column.getLoc(),
                  "there is already a column " + quote(rest->column.text));
  if (type->is(Type::Table) && isInput)
    diags.error(symbol->loc,
                "a table is an output, so it belongs after the ';'");

  auto mentionsOutput = [](auto &self, const Type *part) -> bool {
    return part && ((part->graph && part->graph->isOutput) ||
                    self(self, part->key) || self(self, part->value));
  };
  if (mentionsOutput(mentionsOutput, type) &&
      (!procedure.isResult(index) ||
       (type->is(Type::Property) && !type->value->isScalar())))
    diags.error(symbol->loc, "only outputs that are scalars or properties of "
                             "scalars can belong to a graph that is an output");
}

void Checker::checkSignature(Procedure &procedure) {
  Scope scope(*this);
  current = &procedure;
  // A parameter may belong to a graph that comes after it.
  for (bool takesGraphs : {true, false})
    for (auto [index, parameter] : enumerate(procedure.parameters)) {
      auto [symbol, written] = parameter;
      if ((written->kind == Type::Graph) != takesGraphs)
        continue;
      declare(symbol, *written);
      symbol->isOutput = takesGraphs && index >= procedure.numInputs;
      symbol->awaitsValueIn = symbol->isOutput ? procedure.body : nullptr;
    }
  for (unsigned index = 0; index < procedure.parameters.size(); ++index)
    checkParameter(procedure, index);

  const TypeSyntax *written = procedure.writtenResult;
  if (!written)
    return;
  if (written->kind == Type::Graph) {
    procedure.result = makeGraph(written->loc, {}, written->isUndirected);
    procedure.result->awaitsValueIn = procedure.body;
  } else {
    procedure.result = makeTemporary(written->loc, resolveType(*written));
  }
  procedure.result->name = "return";
  if (written->getVector() || written->kind == Type::Table)
    diags.error(written->loc,
                "vectors and tables cannot be returned; make it an "
                "output, after the ';'");
  else if (const Type *key = procedure.result->type->key;
           key && key->graph && key->graph->isOutput)
    diags.error(written->loc, "what belongs to a graph that is an output must "
                              "be an output too");
}

} // namespace gm::greenmarl
