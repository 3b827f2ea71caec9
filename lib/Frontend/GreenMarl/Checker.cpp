//===- Checker.cpp - Procedures, names and written types ------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

void check(Program &program, Diagnostics &diags) {
  Checker(program, diags).checkProgram();
}

/// A file's own procedures hide those that it imports.
void Checker::addProcedures() {
  for (Procedure *procedure : program.procedures) {
    Name name = procedure->name;
    auto [entry, isNew] =
        procedures[procedure->file].try_emplace(name.text, procedure);
    if (!isNew)
      diags
          .error(name.getLoc(),
                 "there is already a procedure " + quote(name.text))
          .note(entry->second->name.getLoc(), "it is defined here");
  }
  for (const Import &import : program.imports)
    for (Procedure *procedure : program.procedures) {
      if (procedure->file != import.imported || procedure->isLocal)
        continue;
      StringRef name = procedure->name.text;
      const Procedure *known = procedures[import.importer]
                                   .try_emplace(name, procedure)
                                   .first->second;
      if (known->file != import.importer && known->file != import.imported)
        diags.error(import.loc, "two imports have a procedure " + quote(name))
            .note(known->name.getLoc(), "the earlier one is here");
    }
}

Procedure *Checker::findProcedure(const Procedure &caller,
                                  StringRef name) const {
  return procedures.at(caller.file).lookup(name);
}

void Checker::checkProgram() {
  addProcedures();
  for (Procedure *procedure : program.procedures) {
    unsigned numErrors = diags.getNumErrors();
    if (procedure->hasSignature)
      checkSignature(*procedure);
    procedure->hasSignature &= numErrors == diags.getNumErrors();
  }
  for (Procedure *procedure : program.procedures)
    checkBody(*procedure);
}

void Checker::checkBody(Procedure &procedure, unsigned depth) {
  // Calls that nest so deep are refused later.
  if (depth > kMaxNesting || !started.insert(&procedure).second ||
      !procedure.body)
    return;
  for (StringRef name : procedure.calledNames)
    if (Procedure *callee = findProcedure(procedure, name))
      checkBody(*callee, depth + 1);

  unsigned numErrors = diags.getNumErrors();
  Scope scope(*this);
  current = &procedure;
  for (const Parameter &parameter : procedure.parameters)
    show(parameter.symbol);
  checkStmt(procedure.body);
  for (const Parameter &parameter : procedure.parameters)
    if (parameter.symbol->awaitsValueIn && numErrors == diags.getNumErrors())
      diags.error(parameter.symbol->loc,
                  "the graph " + quote(parameter.symbol->name) +
                      " is an output, but is given no value");
  if (!procedure.hasSignature || numErrors != diags.getNumErrors())
    procedure.body = nullptr;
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

/// The graph that a type names, or else the procedure's only input that is one,
/// or the only one in scope.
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
  SmallVector<const Symbol *> inputs;
  for (auto [symbol, type] :
       ArrayRef(current->parameters).take_front(current->numInputs))
    if (type->kind == Type::Graph)
      inputs.push_back(symbol);
  if (inputs.size() == 1)
    return inputs.front();
  if (graphs.size() == 1)
    return graphs.front();
  if (graphs.empty())
    diags.error(written.loc,
                "this type needs a graph; add a parameter 'G: Graph'");
  else
    diags.error(written.loc, "there are several graphs, so this type must name "
                             "its own, as in '(" +
                                 graphs.front()->name + ")'");
  return nullptr;
}

/// Why a type cannot be the key or the value of one of the kind `whole`.
static StringRef findFault(Type::Kind whole, const TypeSyntax &part,
                           bool isValue) {
  Type shape{part.kind};
  if (shape.isScalar() || (whole == Type::Table && isValue) ||
      (whole == Type::Property && shape.is(Type::Vector)))
    return "";
  if (whole == Type::Map)
    return "a map holds numbers, Booleans, strings, nodes and edges";
  if (whole == Type::Table)
    return "a table holds numbers, Booleans, strings, nodes and edges";
  if (!shape.isCollection())
    return whole == Type::Property
               ? "a property cannot hold maps, properties or graphs"
               : "a sequence holds scalars or collections";
  if (shape.is(Type::Seq) && !Type{part.key->kind}.isScalar())
    return "a 'Collection' cannot be a part of another type";
  return "";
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
    StringRef fault = findFault(type.kind, *part, part == written.value);
    if (!fault.empty()) {
      diags.error(part->loc, fault);
      return invalid;
    }
    *slot = resolveType(*part, graph);
    if (*slot == invalid)
      return invalid;
  }
  return types.get(type);
}

} // namespace gm::greenmarl
