//===- TranslateList.cpp - Lists and aggregates ---------------------------===//

#include "Palgol/Translator.h"

#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace gm::palgol {

/// Calls `consume` once, inside the loops that produce the items.
void Translator::forEach(const Expr &list, StringRef name, bool isParallel,
                         Consumer consume) {
  SaveAndRestore here(loc, list.name.getLoc());
  if (list.kind == Expr::Comprehension)
    return qualify(ArrayRef(list.operands).drop_front(), isParallel,
                   [&] { consume(translate(list.operands[0])); });
  if (list.kind == Expr::Vertices)
    return addLoop(
        target::Range::Nodes, use(graph), name, isParallel,
        [&](target::LoopStmt &loop) { consume({{use(loop.iterator)}}); });
  addLoop(list.is("In") ? target::Range::In : target::Range::Out,
          translateScalar(list.operands[0]), name, isParallel,
          [&](target::LoopStmt &loop) {
            target::Expr *other = use(loop.iterator);
            target::Expr *edge =
                call(target::Builtin::ToEdge, Kind::Edge, other);
            consume({{other}, {load(edgeValues, edge)}});
          });
}

void Translator::qualify(ArrayRef<Expr *> qualifiers, bool isParallel,
                         Action inside) {
  if (qualifiers.empty())
    return inside();
  const Expr *first = qualifiers.consume_front();
  if (first->kind != Expr::Generator)
    return addIf(translateScalar(first),
                 [&] { qualify(qualifiers, isParallel, inside); });
  forEach(*first->operands[0], first->name.text, isParallel,
          [&](const Row &item) {
            variables[first->binding] = bind(item);
            qualify(qualifiers, isParallel, inside);
          });
}

target::Expr *Translator::getIdentity(Update update, const target::Type *type) {
  if (update == Update::Min || update == Update::Max)
    return infinity(update == Update::Min ? 1 : -1, type);
  return constant(update == Update::Multiply || update == Update::And, type);
}

Row Translator::translateAggregate(const Expr &expr) {
  const Expr &list = *expr.operands[0];
  if (expr.is("length") && list.kind != Expr::Comprehension) {
    using enum target::Builtin;
    target::Expr *count =
        list.kind == Expr::Vertices
            ? call(NumNodes, Kind::Int, use(graph))
            : call(list.is("In") ? InDegree : OutDegree, Kind::Int,
                   translateScalar(list.operands[0]));
    return {{convert({count}, getType(Kind::Long))}};
  }
  if (!expr.isGlobal || !beforeStep)
    return reduce(expr);
  SaveAndRestore outside(block, beforeStep);
  SaveAndRestore<const Binding *> noVertex(self, nullptr);
  return reduce(expr);
}

Row Translator::reduce(const Expr &expr) {
  Update update = StringSwitch<Update>(expr.name.text)
                      .Case("minimum", Update::Min)
                      .Case("maximum", Update::Max)
                      .Case("product", Update::Multiply)
                      .Case("and", Update::And)
                      .Case("or", Update::Or)
                      .Default(Update::Add);
  bool selects = update == Update::Min || update == Update::Max;
  bool isScalar = !expr.type->resolve()->isTuple();

  // The totals are declared before the loops, once the items' types are known.
  target::BlockStmt *declarations = program.makeBlock(loc, {});
  Row totals;
  auto addTotal = [&](Update how, const target::Type *type) {
    Symbol *total = makeSymbol("", type);
    declarations->body.push_back(
        program.makeDeclare(total, getIdentity(how, type)));
    return use(total);
  };
  target::Expr *above = nullptr, *below = nullptr;
  auto consume = [&](Row item) {
    if (expr.is("length"))
      item = {{constant(1, getType(Kind::Long))}};
    if (selects)
      item = toKeys(item, expr.type);
    for (Scalar scalar : item)
      totals.push_back({addTotal(update, scalar.expr->type), selects});
    if (!isScalar)
      return addIf(improves(update, item, totals), [&] {
        for (auto [total, key] : zip_equal(totals, item))
          assign(total.expr, Update::Store, key.expr);
      });
    target::Expr *value = item[0].expr;
    if (!selects && item[0].mayBeInfinite && value->type->isInteger()) {
      // An integer `inf` would wrap, so the extremes are kept too.
      value = bind(value);
      assign(above = addTotal(Update::Max, value->type), Update::Max, value);
      assign(below = addTotal(Update::Min, value->type), Update::Min, value);
    }
    assign(totals[0].expr, update, value);
  };
  target::BlockStmt *loops =
      collect([&] { forEach(*expr.operands[0], "", isScalar, consume); });
  add(declarations);
  add(loops);

  if (!above)
    return selects ? fromKeys(totals, expr.type) : totals;
  auto orLimit = [&](target::Expr *extreme, int sign, target::Expr *otherwise) {
    target::Expr *limit = infinity(sign, extreme->type);
    return choose(apply(Operator::Equal, extreme, limit), limit, otherwise);
  };
  return {{orLimit(above, 1, orLimit(below, -1, totals[0].expr)), true}};
}

} // namespace gm::palgol
