//===- Infinities.cpp - Which integers may be infinite --------------------===//

#include "GreenMarl/Infinities.h"

#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace gm::greenmarl {

using Holder = Infinities::Holder;
using Edges = DenseMap<Holder, SmallVector<Holder, 2>>;

static Holder valuesOf(const void *owner) { return {owner, 0}; }
static Holder keysOf(const void *owner) { return {owner, 1}; }

/// The variable, property or map that a place is a part of.
static const Symbol *getSymbol(const Expr *place) {
  return (place->is(Expr::Index) ? place->operands[0] : place)->symbol;
}

namespace {
/// Where values go.
struct Flow {
  void connect(Holder from, Holder to) {
    forward[from].push_back(to);
    backward[to].push_back(from);
  }
  /// For a value that may be a whole map.
  void copy(const void *from, const void *to) {
    connect(valuesOf(from), valuesOf(to));
    connect(keysOf(from), keysOf(to));
  }
  void write(const void *value, const Expr *place);
  void visitCall(const Expr &call);
  void visit(const Expr &expr);
  void visitAssign(const AssignStmt &stmt);
  void noteFills(const LoopStmt &loop);
  void visit(Stmt *stmt);

  Edges forward, backward;
  /// Where infinities arise, what minima and maxima go into, and the sums.
  SmallVector<Holder> origins, optima, sums;
  /// The properties that a loop assigns for the whole graph.
  DenseSet<const Symbol *> filled;
};
} // namespace

void Flow::write(const void *value, const Expr *place) {
  const Symbol *symbol = getSymbol(place);
  if (!symbol)
    return;
  copy(value, symbol);
  if (place->is(Expr::Index))
    connect(valuesOf(place->operands[1]), keysOf(symbol));
}

void Flow::visitCall(const Expr &call) {
  const Procedure &callee = *call.callee;
  for (auto [index, argument] : enumerate(call.operands)) {
    const Symbol *parameter = callee.parameters[index].symbol;
    if (!callee.isResult(index))
      copy(argument, parameter);
    if (callee.isResult(index) || !parameter->type->isScalar())
      write(parameter, argument);
  }
  if (callee.result)
    copy(callee.result, &call);
}

void Flow::visit(const Expr &expr) {
  auto takeFrom = [&](ArrayRef<Expr *> operands) {
    for (const Expr *operand : operands)
      connect(valuesOf(operand), valuesOf(&expr));
  };
  if (expr.is(Expr::Sequence))
    visit(expr.stmt);
  if (expr.is(Expr::Call) && expr.callee)
    return visitCall(expr);
  // The checker has replaced some expressions, and left them without a type.
  if (!expr.type || (expr.type->isScalar() && !expr.type->isInteger()))
    return;
  ArrayRef<Expr *> operands = expr.operands;
  switch (expr.kind) {
  case Expr::Infinity:
  case Expr::Foreign:
    return origins.push_back(valuesOf(&expr));
  case Expr::Variable:
  case Expr::Member:
    return copy(expr.symbol, &expr);
  case Expr::Index:
    return takeFrom(operands.take_front());
  case Expr::Convert:
    if (operands[0]->type && operands[0]->type->isReal())
      origins.push_back(valuesOf(&expr));
    return takeFrom(operands);
  case Expr::Unary:
  case Expr::Sequence:
    return takeFrom(operands);
  case Expr::Conditional:
    return takeFrom(operands.drop_front());
  case Expr::Binary:
    if (expr.op != Operator::Add && expr.op != Operator::Subtract)
      return;
    sums.push_back(valuesOf(&expr));
    return takeFrom(operands);
  default:
    if (expr.is(Builtin::MinValue) || expr.is(Builtin::MaxValue))
      takeFrom(operands);
    else if (expr.builtin && expr.builtin->result == Slot::Key)
      connect(keysOf(operands[0]), valuesOf(&expr));
    else if (expr.builtin && expr.builtin->change == Change::Grow &&
             operands[0]->symbol)
      connect(expr.builtin->parameters[0] == Slot::Key ? valuesOf(operands[1])
                                                       : keysOf(operands[1]),
              keysOf(operands[0]->symbol));
  }
}

void Flow::visitAssign(const AssignStmt &stmt) {
  const Expr *first = stmt.targets.front();
  if (stmt.isTransfer)
    return write(stmt.values.front(), first);
  if (stmt.update == Update::Multiply || stmt.update == Update::Add) {
    write(&stmt, first);
    if (stmt.update == Update::Multiply || !first->type->isInteger())
      return;
    sums.push_back(valuesOf(&stmt));
    connect(valuesOf(stmt.values.front()), valuesOf(&stmt));
    connect(valuesOf(getSymbol(first)), valuesOf(&stmt));
    return;
  }
  for (auto [target, value] : zip(stmt.targets, stmt.values))
    write(value, target);
  if (stmt.update == Update::Min || stmt.update == Update::Max)
    optima.push_back(valuesOf(getSymbol(first)));
}

void Flow::noteFills(const LoopStmt &loop) {
  if (loop.filter || (loop.range != Range::Nodes && loop.range != Range::Edges))
    return;
  for (const Stmt *stmt : isa<BlockStmt>(loop.body)
                              ? getChildren(loop.body)
                              : SmallVector<Stmt *>{loop.body}) {
    const auto *assign = dyn_cast<AssignStmt>(stmt);
    const Expr *target = assign ? assign->targets.front() : nullptr;
    if (assign && assign->update == Update::Store && target->is(Expr::Member) &&
        target->operands[0]->symbol == loop.iterator)
      filled.insert(target->symbol);
  }
}

void Flow::visit(Stmt *stmt) {
  if (auto *loop = dyn_cast<LoopStmt>(stmt)) {
    noteFills(*loop);
    if (loop->range == Range::Items)
      connect(keysOf(loop->source), valuesOf(loop->iterator));
  }
  if (auto *declare = dyn_cast<DeclareStmt>(stmt);
      declare && declare->initializer)
    copy(declare->initializer, declare->symbol);
  if (auto *assign = dyn_cast<AssignStmt>(stmt))
    visitAssign(*assign);
  if (auto *foreign = dyn_cast<ForeignStmt>(stmt)) {
    origins.push_back(valuesOf(foreign));
    for (const Expr *place : foreign->written)
      write(foreign, place);
  }
  for (Stmt *child : getChildren(stmt))
    visit(child);
}

static DenseSet<Holder> reach(SmallVector<Holder> open, const Edges &edges) {
  DenseSet<Holder> reached;
  while (!open.empty()) {
    Holder next = open.pop_back_val();
    if (auto found = edges.find(next);
        reached.insert(next).second && found != edges.end())
      append_range(open, found->second);
  }
  return reached;
}

Infinities::Infinities(const Program &program, const Procedure &entry) {
  Flow flow;
  for (const Expr *expr : program.exprs)
    flow.visit(*expr);
  for (const Procedure *procedure : program.procedures) {
    flow.visit(procedure->body);
    for (const Parameter &parameter : procedure->parameters)
      if (parameter.symbol->fallback)
        flow.copy(parameter.symbol->fallback, parameter.symbol);
  }
  // An output property starts as the column of its name, if there is one.
  for (auto [index, parameter] : enumerate(entry.parameters))
    if (index < entry.numInputs ||
        (parameter.symbol->type->is(Type::Property) &&
         !flow.filled.contains(parameter.symbol)))
      flow.origins.append(
          {valuesOf(parameter.symbol), keysOf(parameter.symbol)});

  DenseSet<Holder> fromOptimum = reach(flow.optima, flow.forward);
  DenseSet<Holder> toOptimum = reach(flow.optima, flow.backward);
  for (Holder sum : flow.sums)
    if (fromOptimum.contains(sum) && toOptimum.contains(sum)) {
      paths.insert(sum);
      flow.origins.push_back(sum);
    }
  infinite = reach(flow.origins, flow.forward);
}

} // namespace gm::greenmarl
