//===- CheckForeign.cpp - Variables in C++ fragments ----------------------===//
//
// `$x` and `$n.p` become operands. The classic compiler pastes a fragment into
// code that keeps the variables' names, and programs rely on that, so the plain
// name of a scalar counts too, and so does a write that `::[...]` leaves out.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace gm::greenmarl {

/// Whether C++ assigns to the variable that stands between two texts.
static bool isAssigned(StringRef before, StringRef after) {
  before = before.rtrim();
  after = after.ltrim();
  for (StringRef step : {"++", "--"})
    if (before.ends_with(step) || after.starts_with(step))
      return true;
  for (StringRef op : {"+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"})
    if (after.consume_front(op))
      break;
  return after.starts_with("=") && !after.starts_with("==");
}

/// Takes the variable, with any properties of it, that `rest` starts with.
Expr *Checker::takeForeignVariable(StringRef &rest) {
  Expr *expr = nullptr;
  do {
    Name name{rest.take_front(measureWord(rest))};
    rest = rest.drop_front(name.text.size());
    if (expr) {
      expr = program.makeExpr(Expr::Member, name.getLoc(), expr);
      expr->name = name;
      expr = checkMember(expr);
    } else {
      expr = program.makeExpr(Expr::Variable, name.getLoc());
      expr->name = name;
      expr = checkExpr(expr);
    }
  } while (expr->type->isElement() && expr->height < kMaxNesting &&
           measureWord(rest.substr(1)) && rest.consume_front("."));
  return expr;
}

Expr *Checker::checkForeign(Expr *code, ForeignStmt *stmt) {
  auto findOperand = [&](Expr *variable) {
    if (!variable->type->isScalar() && !variable->type->is(Type::Invalid))
      fail(variable, "foreign code can only use scalars, but this is " +
                         quote(variable->type->str()));
    auto *same = find_if(code->operands, [&](const Expr *other) {
      return isSame(other, variable);
    });
    size_t index = same - code->operands.begin();
    if (same == code->operands.end())
      code->operands.push_back(variable);
    return index;
  };
  auto markWritten = [&](Expr *variable) {
    Expr *operand = code->operands[findOperand(variable)];
    if (operand->type->is(Type::String))
      fail(variable, "foreign code cannot write a 'String'");
    if (operand->is(Expr::Variable) && operand->symbol)
      operand->symbol->isReassigned = true;
    if (!is_contained(stmt->written, operand))
      stmt->written.push_back(operand);
  };

  SmallVector<Expr *, 2> listed;
  if (stmt)
    listed = std::exchange(stmt->written, {});
  std::string &text = code->text;
  for (StringRef rest = code->name.text; !rest.empty();) {
    bool hasDollar = measureWord(rest.substr(1)) && rest.consume_front("$");
    StringRef word = rest.take_front(measureWord(rest));
    StringRef before = StringRef(text).rtrim();
    const Symbol *plain = lookup(word, /*isProperty=*/false);
    bool isPlain = plain && plain->type->isScalar() &&
                   Lexer(word).next().keyword == Keyword::None &&
                   !before.ends_with(".") && !before.ends_with("->") &&
                   !before.ends_with("::") &&
                   !rest.drop_front(word.size()).ltrim().starts_with("(");
    if (!hasDollar && !isPlain) {
      size_t length = std::max({rest.take_while(isAlnum).size(), word.size(),
                                measureOpaqueCode(rest), size_t{1}});
      text += rest.take_front(length);
      rest = rest.drop_front(length);
      continue;
    }
    Expr *variable = takeForeignVariable(rest);
    bool isIterator = variable->is(Expr::Variable) && variable->symbol &&
                      variable->symbol->loop;
    if (stmt && !isIterator && isAssigned(before, rest))
      markWritten(variable);
    text += "gm_" + std::to_string(findOperand(variable));
  }
  for (Expr *target : listed)
    markWritten(checkTarget(target));
  code->type = types.get(Type::Foreign);
  return code;
}

} // namespace gm::greenmarl
