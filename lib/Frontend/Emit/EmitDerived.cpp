//===- EmitDerived.cpp - Graphs that a program makes ----------------------===//

#include "Emit/Emitter.h"

namespace gm::greenmarl {

Value Emitter::emitDerivation(const Expr &call) {
  using enum graph::Derivation;
  graph::Derivation kind = call.is(Builtin::Filter)       ? Filter
                           : call.is(Builtin::Simple)     ? Simple
                           : call.is(Builtin::Undirected) ? Undirected
                                                          : Contract;
  Value parent = emit(call.operands[0]), ofNodes, ofEdges;
  for (const Expr *property : llvm::drop_begin(call.operands))
    (property->type->key->is(Type::Node) ? ofNodes : ofEdges) = emit(property);
  return values[call.type->graph] =
             make<graph::DeriveOp>(kind, parent, ofNodes, ofEdges, nullptr);
}

void Emitter::bindGraph(const Symbol *variable, Value value) {
  values[variable] = value;
  for (const Symbol *property : variable->earlyProperties) {
    Value fresh = property->type->value->is(Type::Vector)
                      ? makeVectors(property->type, lengthOf(property))
                      : makeDefault(property->type);
    setName(fresh.getDefiningOp(), property->name);
    values[property] = fresh;
  }
}

void Emitter::emitTransfer(const AssignStmt &stmt) {
  const Expr *to = stmt.targets[0], *from = stmt.values[0];
  make<graph::TransferOp>(lower(stmt.update, to->symbol),
                          getGraph(to->type->key), values.at(to->symbol),
                          getGraph(from->type->key), emit(from));
}

// Each node of `to` offers its position. One of `from` that gets none keeps -1,
// and one that gets several keeps the least.
Value Emitter::makeCounterparts(const Symbol *from, const Symbol *to,
                                bool goesDown) {
  Type fromNode{Type::Node, from}, toNode{Type::Node, to};
  auto type = graph::PropertyType::get(lower(&toNode), builder.getI64Type());
  Value own = make<graph::PropertyOp>(type, values.at(to));
  forEachKey(&toNode, [&](Value node) {
    make<graph::StoreOp>(own, node, make<graph::PositionOp>(node));
  });
  Value found = make<graph::PropertyOp>(type, values.at(from));
  setName(found.getDefiningOp(), (to->name + ".NodeOf").str());
  forEachKey(&fromNode, [&](Value node) {
    make<graph::StoreOp>(found, node, makeLong(goesDown ? -1 : INT64_MAX));
  });
  make<graph::TransferOp>(goesDown ? graph::Reduction::Any
                                   : graph::Reduction::Min,
                          values.at(from), found, values.at(to), own);
  return found;
}

/// The counterparts are found where the later graph appears, outside all loops.
Value Emitter::emitNodeOf(const Expr &call) {
  Value target = emit(call.operands[0]), node = emit(call.operands[1]);
  const Symbol *from = call.operands[1]->type->graph;
  Value source = values.at(from);
  bool goesDown = call.integer != 0;
  Value found = counterparts.lookup({source, target});
  if (!found) {
    mlir::OpBuilder::InsertionGuard guard(builder);
    builder.setInsertionPointAfterValue(goesDown ? target : source);
    found = makeCounterparts(from, call.type->graph, goesDown);
    counterparts[{source, target}] = found;
  }
  Value isNode =
      make<mlir::arith::CmpIOp>(mlir::arith::CmpIPredicate::sge,
                                make<graph::PositionOp>(node), makeLong(0));
  return make<graph::AtOp>(
      lower(call.type),
      choose(
          isNode, builder.getI64Type(),
          [&]() -> Value { return make<graph::LoadOp>(found, node); },
          [&] { return makeLong(-1); }));
}

} // namespace gm::greenmarl
