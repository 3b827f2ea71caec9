//===- Checker.cpp - Procedures, names and written types ------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

void check(Program &program, Diagnostics &diags) {
  Checker(program, diags).checkProgram();
}

void Checker::checkProgram() {
  for (Procedure *procedure : program.procedures) {
    Name name = procedure->name;
    auto [entry, isNew] = procedures.try_emplace(name.text, procedure);
    if (!isNew)
      diags
          .error(name.getLoc(),
                 "there is already a procedure " + quote(name.text))
          .note(entry->second->name.getLoc(), "it is defined here");
    unsigned numErrors = diags.getNumErrors();
    if (procedure->hasSignature)
      checkSignature(*procedure);
    procedure->hasSignature &= numErrors == diags.getNumErrors();
  }
  for (Procedure *procedure : program.procedures) {
    unsigned numErrors = diags.getNumErrors();
    if (procedure->body)
      checkBody(*procedure);
    if (!procedure->hasSignature || numErrors != diags.getNumErrors())
      procedure->body = nullptr;
  }
}

void Checker::checkSignature(Procedure &procedure) {
  Scope scope(*this);
  current = &procedure;
  // A parameter may belong to a graph that comes after it.
  for (bool takesGraphs : {true, false})
    for (auto [symbol, written] : procedure.parameters)
      if ((written->kind == Type::Graph) == takesGraphs)
        declare(symbol, *written);
  for (auto [symbol, written] :
       drop_begin(procedure.parameters, procedure.numInputs))
    if (written->kind == Type::Graph)
      diags.error(symbol->loc, "a graph cannot be an output");

  const TypeSyntax *written = procedure.writtenResult;
  if (!written)
    return;
  if (written->kind == Type::Graph)
    diags.error(written->loc, "a procedure cannot return a graph");
  procedure.result = makeTemporary(written->loc, written->kind == Type::Graph
                                                     ? types.get(Type::Invalid)
                                                     : resolveType(*written));
  procedure.result->name = "return";
}

void Checker::checkBody(Procedure &procedure) {
  Scope scope(*this);
  current = &procedure;
  for (const Parameter &parameter : procedure.parameters)
    show(parameter.symbol);
  checkStmt(procedure.body);
}

//===----------------------------------------------------------------------===//
// Names
//===----------------------------------------------------------------------===//

void Checker::show(Symbol *symbol) {
  visible.push_back(symbol);
  visibleByName[symbol->name].push_back(symbol);
  if (symbol->type->is(Type::Graph))
    visibleGraphs.push_back(symbol);
}

void Checker::hideLatest() {
  visibleByName[visible.back()->name].pop_back();
  if (visible.back()->type->is(Type::Graph))
    visibleGraphs.pop_back();
  visible.pop_back();
}

Symbol *Checker::lookup(StringRef name, bool isProperty) const {
  auto found = visibleByName.find(name);
  if (found == visibleByName.end())
    return nullptr;
  for (Symbol *symbol : reverse(found->second))
    if (symbol->type->is(Type::Invalid) ||
        symbol->type->is(Type::Property) == isProperty)
      return symbol;
  return nullptr;
}

std::string Checker::suggestName(StringRef name, bool isProperty) const {
  if (diags.isFull())
    return "";
  SmallVector<StringRef> names;
  if (!isProperty)
    names = {"True", "False", "INF", "NIL"};
  for (const Symbol *symbol : visible)
    if (symbol->type->is(Type::Property) == isProperty)
      names.push_back(symbol->name);
  return suggest(name, names);
}

void Checker::declare(Symbol *symbol, const Type *type) {
  const Symbol *other = lookup(symbol->name, type->is(Type::Property));
  if (other && !type->is(Type::Invalid) && !other->type->is(Type::Invalid))
    diags
        .error(symbol->loc, quote(symbol->name) +
                                " is already declared, and a name cannot hide "
                                "another")
        .note(other->loc, "it is declared here");
  symbol->type = type;
  symbol->depth = loops.size();
  show(symbol);
}

void Checker::declare(Symbol *symbol, const TypeSyntax &written) {
  if (written.kind != Type::Graph)
    return declare(symbol, resolveType(written));
  auto binding = implicitBindings.find(current);
  if (binding != implicitBindings.end())
    diags
        .error(symbol->loc, "a second graph makes types without a graph "
                            "ambiguous; name theirs, as in 'Node(G)'")
        .note(binding->second, "this type names no graph");
  symbol->isUndirected = written.isUndirected;
  declare(symbol, types.get(Type::Graph, symbol));
}

Symbol *Checker::makeTemporary(SMLoc loc, const Type *type) {
  return program.keep(
      Symbol{"", loc, type, static_cast<unsigned>(loops.size())});
}

//===----------------------------------------------------------------------===//
// Types
//===----------------------------------------------------------------------===//

/// The graph that a type names, or else the only one in scope.
const Symbol *Checker::resolveGraph(const TypeSyntax &written) {
  if (Name name = written.graph) {
    const Symbol *symbol = lookup(name.text, /*isProperty=*/false);
    if (symbol && symbol->type->is(Type::Graph))
      return symbol;
    if (!symbol)
      diags.error(name.getLoc(), "unknown graph " + quote(name.text) +
                                     suggestName(name.text, false));
    else if (!symbol->type->is(Type::Invalid))
      diags.error(name.getLoc(), quote(name.text) + " is not a graph, but " +
                                     quote(symbol->type->str()));
    return nullptr;
  }

  ArrayRef<Symbol *> graphs = visibleGraphs;
  if (graphs.size() == 1) {
    implicitBindings.try_emplace(current, written.loc);
    return graphs.front();
  }
  if (graphs.empty())
    diags.error(written.loc,
                "this type needs a graph; add a parameter 'G: Graph'");
  else
    diags.error(written.loc, "there are several graphs, so this type must name "
                             "its own, as in '(" +
                                 graphs.front()->name + ")'");
  return nullptr;
}

const Type *Checker::resolveType(const TypeSyntax &written,
                                 const Symbol *graph) {
  const Type *invalid = types.get(Type::Invalid);
  Type type{written.kind};
  if (written.graph || (type.isElement() && !graph)) {
    graph = resolveGraph(written);
    if (!graph)
      return invalid;
  }
  if (type.isElement())
    type.graph = graph;

  for (auto [part, slot] : {std::pair(written.key, &type.key),
                            std::pair(written.value, &type.value)}) {
    if (!part)
      continue;
    Type shape{part->kind};
    if (type.is(Type::Map) && !shape.isScalar()) {
      diags.error(part->loc, "a map holds numbers, Booleans, strings, nodes "
                             "and edges");
      return invalid;
    }
    if (!shape.isScalar() && !shape.isCollection()) {
      diags.error(part->loc,
                  "a property cannot hold maps, properties or graphs");
      return invalid;
    }
    if (shape.is(Type::Seq) && !Type{part->key->kind}.isElement()) {
      diags.error(part->loc, "a 'Collection' cannot be a part of another type");
      return invalid;
    }
    *slot = resolveType(*part, graph);
    if (*slot == invalid)
      return invalid;
  }
  return types.get(type);
}

} // namespace gm::greenmarl
