//===- AST.cpp - The syntax tree of a Palgol program ----------------------===//

#include "Palgol/AST.h"

#include "llvm/ADT/StringSwitch.h"

namespace gm::palgol {

void analyze(StringRef text, Program &program, Diagnostics &diags) {
  parse(text, program, diags);
  if (diags.getNumErrors() == 0)
    infer(program, diags);
}

Type *Type::resolve() {
  Type *root = this;
  while (root->link)
    root = root->link;
  for (Type *type = this; type != root;)
    type = std::exchange(type->link, root);
  return root;
}

std::string Type::str(unsigned depth) {
  static constexpr llvm::StringLiteral kNames[] = {"_", "bool", "number",
                                                   "vertex"};
  Type *type = resolve();
  if (!type->isTuple())
    return kNames[type->kind].str();
  if (depth == 4)
    return "...";
  std::string parts =
      type->parts[0]->str(depth + 1) + ", " + type->parts[1]->str(depth + 1);
  return type->kind == Pair ? "(" + parts + ")" : "{" + parts + "}";
}

SmallVector<std::pair<Type::Kind, std::string>> flatten(Type *type) {
  type = type->resolve();
  if (!type->isTuple())
    return {{type->kind, ""}};
  static constexpr const char *kPaths[2][2] = {{".fst", ".snd"},
                                               {".ref", ".val"}};
  SmallVector<std::pair<Type::Kind, std::string>> scalars;
  for (int index : {0, 1})
    for (auto &[kind, path] : flatten(type->parts[index]))
      scalars.emplace_back(kind, kPaths[type->kind == Type::Ref][index] + path);
  return scalars;
}

greenmarl::Update Stmt::getUpdate() const {
  using enum greenmarl::Update;
  return llvm::StringSwitch<greenmarl::Update>(name.text)
      .Cases({"+=", "-="}, Add)
      .Case("*=", Multiply)
      .Case("<?=", Min)
      .Case(">?=", Max)
      .Cases({"&=", "&&="}, And)
      .Cases({"|=", "||="}, Or)
      .Default(Store);
}

} // namespace gm::palgol
