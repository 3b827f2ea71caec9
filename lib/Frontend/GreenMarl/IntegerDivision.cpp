//===- IntegerDivision.cpp - A quotient that loses its fraction -----------===//
//
// `1 / G.NumNodes()` is 0. Where such a quotient becomes a real without a cast,
// its fraction was most likely wanted.
//
//===----------------------------------------------------------------------===//

#include "GreenMarl/Phases.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

static void warnOfQuotientsIn(const Expr *expr, Diagnostics &diags) {
  if (!expr->type->isInteger() || expr->written)
    return;
  ArrayRef<Expr *> operands = expr->operands;
  if (expr->is(Expr::Binary) && expr->op == Operator::Divide) {
    auto literal = find_if(operands, [](const Expr *operand) {
      return operand->is(Expr::Integer);
    });
    diags.warning(
        expr->loc,
        "this division of integers drops its fraction before the "
        "result becomes a real; to keep it, " +
            (literal == operands.end()
                 ? "multiply an operand by '1.0'"
                 : "write '" + std::to_string((*literal)->integer) + ".0'"));
  } else if (expr->is(Expr::Sequence)) {
    auto *loop = cast<LoopStmt>(cast<BlockStmt>(expr->stmt)->body.back());
    warnOfQuotientsIn(cast<AssignStmt>(loop->body)->values.front(), diags);
  } else if (expr->is(Expr::Unary) || expr->is(Expr::Conditional) ||
             expr->is(Expr::Convert) ||
             (expr->is(Expr::Binary) && expr->op < Operator::Divide)) {
    for (const Expr *operand : operands)
      warnOfQuotientsIn(operand, diags);
  }
}

void warnOfIntegerDivision(const Program &program, Diagnostics &diags) {
  for (const Expr *expr : program.exprs)
    if (expr->is(Expr::Convert) && !expr->written && expr->type &&
        expr->type->isReal())
      warnOfQuotientsIn(expr->operands[0], diags);
}

} // namespace gm::greenmarl
