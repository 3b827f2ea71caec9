//===- EmitCall.cpp - Calls of procedures and built-ins -------------------===//

#include "Emit/Emitter.h"

#include "mlir/Dialect/Math/IR/Math.h"

namespace gm::greenmarl {

using graph::Combination;
using graph::Direction;
using graph::End;
using graph::StringRelation;

Value Emitter::emitArgument(const Expr &argument, const Symbol &parameter) {
  const Expr *fallback = parameter.fallback;
  if (!fallback || !argument.type->is(Type::Property))
    return emit(&argument);
  if (argument.is(Expr::Dropped))
    return make<graph::PropertyOp>(
        lower(argument.type), getGraph(argument.type->key), /*omitted=*/true);
  // With the same default, the callee can find out for itself.
  const Expr *own = argument.symbol ? argument.symbol->fallback : nullptr;
  return own && isSame(own, fallback) ? values.at(argument.symbol)
                                      : emit(&argument);
}

/// Null if the callee returns nothing.
Value Emitter::emitCall(const Expr &call) {
  const Procedure &callee = *call.callee;
  bool returnsValue =
      callee.result && Procedure::isHandedBack(callee.result->type);
  SmallVector<mlir::Type> types;
  if (returnsValue)
    types.push_back(lower(call.type));
  SmallVector<Value> inputs(call.operands.size());
  SmallVector<std::pair<const Expr *, const Symbol *>> outputs;
  // A property that is left out needs its graph.
  for (bool takesGraphs : {true, false})
    for (auto [index, argument] : llvm::enumerate(call.operands))
      if (!callee.isResult(index) &&
          argument->type->is(Type::Graph) == takesGraphs)
        inputs[index] =
            emitArgument(*argument, *callee.parameters[index].symbol);
  llvm::erase(inputs, Value());
  for (auto [index, argument] : llvm::enumerate(call.operands))
    if (callee.isResult(index)) {
      outputs.emplace_back(argument, callee.parameters[index].symbol);
      types.push_back(lower(outputs.back().second->type));
    }
  Value returned;
  if (callee.result && !returnsValue)
    returned = inputs.emplace_back(makeDefault(call.type));

  ValueRange results =
      make<mlir::func::CallOp>(getSymbolName(callee), types, inputs)
          .getResults();
  for (bool takesGraphs : {true, false})
    for (auto [output, result] :
         llvm::zip(outputs, results.drop_front(returnsValue))) {
      auto [target, parameter] = output;
      if (target->is(Expr::Dropped) ||
          target->type->is(Type::Graph) != takesGraphs)
        continue;
      if (target->type->is(Type::Property))
        values[target->symbol] = result;
      else
        store(target, convert(result, lower(target->type),
                              infinities.mayBeInfinite(parameter)));
    }
  if (call.type->is(Type::Graph))
    values[call.type->graph] = results.front();
  return returnsValue ? results.front() : returned;
}

/// The 64 bits of a count whose type is `Int`, or null if `call` is no such.
Value Emitter::emitWideCount(const Expr &call) {
  if (call.is(Builtin::NumNodes))
    return make<graph::NumNodesOp>(emit(call.operands[0]));
  if (call.is(Builtin::NumEdges))
    return make<graph::NumEdgesOp>(emit(call.operands[0]));
  if (call.is(Builtin::Size))
    return make<graph::SizeOp>(emit(call.operands[0]));
  return nullptr;
}

/// The check is made where the graph appears, which keeps it out of all loops.
Value Emitter::emitGraphCount(const Expr &call) {
  Value owner = emit(call.operands[0]);
  Value &count = counts[{owner, call.builtin->id}];
  if (count)
    return count;
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointAfterValue(owner);
  Value wide = emitWideCount(call);
  std::string name = call.name.text.str() + "()";
  make<graph::AssertOp>(compare(Operator::Less, wide, makeLong(INT32_MAX)),
                        name + " does not fit an 'Int'; write '(Long) " +
                            call.operands[0]->name.text.str() + "." + name +
                            "'");
  return count = make<arith::TruncIOp>(builder.getI32Type(), wide);
}

Value Emitter::emitBuiltin(const Expr &call) {
  mlir::Type i32 = builder.getI32Type();
  if (call.is(Builtin::NumNodes) || call.is(Builtin::NumEdges))
    return emitGraphCount(call);
  if (call.is(Builtin::ToEdge))
    return edges.at(call.operands[0]->symbol);
  if (call.type->is(Type::Graph))
    return emitDerivation(call);
  if (call.is(Builtin::NodeOf))
    return emitNodeOf(call);
  if (call.is(Builtin::IsGiven)) {
    const Symbol *property = call.operands[0]->symbol;
    return property && property->fallback
               ? make<graph::IsGivenOp>(values.at(property))
               : makeInteger(builder.getI1Type(), 1);
  }
  if (call.is(Builtin::Lanes))
    return make<arith::IndexCastOp>(i32, emitLanes(call.operands[0]).length);

  SmallVector<Value> operands;
  for (const Expr *operand : call.operands)
    operands.push_back(emit(operand));
  auto getOwner = [&] { return getGraph(call.operands[0]->type); };
  auto match = [&](StringRelation relation) -> Value {
    return make<graph::MatchOp>(relation, operands[0], operands[1]);
  };
  switch (call.builtin->id) {
  case Builtin::Uniform:
    return make<graph::UniformOp>();
  case Builtin::Rand:
    if (!operands.empty())
      return make<graph::RandomOp>(operands[0]);
    return make<arith::TruncIOp>(i32,
                                 make<graph::RandomOp>(makeLong(INT32_MAX)));
  case Builtin::Log:
    return make<mlir::math::LogOp>(operands[0]);
  case Builtin::Exp:
    return make<mlir::math::ExpOp>(operands[0]);
  case Builtin::Pow:
    return make<mlir::math::PowFOp>(operands[0], operands[1]);
  case Builtin::Sqrt:
    return make<mlir::math::SqrtOp>(operands[0]);
  case Builtin::PickRandom:
    return make<graph::AtOp>(
        lower(call.type),
        make<graph::RandomOp>(make<graph::NumNodesOp>(getOwner())));
  case Builtin::OutDegree:
    return make<graph::DegreeOp>(Direction::Out, getOwner(), operands[0]);
  case Builtin::InDegree:
    return make<graph::DegreeOp>(Direction::In, getOwner(), operands[0]);
  case Builtin::HasEdgeTo:
    return make<graph::HasEdgeOp>(getOwner(), operands[0], operands[1]);
  case Builtin::HasEdgeFrom:
    return make<graph::HasEdgeOp>(getOwner(), operands[1], operands[0]);
  case Builtin::PickRandomNbr: {
    Value degree =
        make<graph::DegreeOp>(Direction::Out, getOwner(), operands[0]);
    Value index =
        make<graph::RandomOp>(convert(degree, builder.getI64Type(), false));
    auto pick = [&]() -> Value {
      return make<graph::TargetOp>(
          getOwner(), make<graph::EdgeAtOp>(Direction::Out, getOwner(),
                                            operands[0], index));
    };
    return choose(compare(Operator::GreaterEqual, index, makeLong(0)),
                  lower(call.type), pick,
                  [&] { return makeDefault(call.type); });
  }
  case Builtin::AddRow:
    make<graph::AddRowOp>(operands[0], ArrayRef(operands).drop_front());
    return nullptr;
  case Builtin::FromNode:
    return make<graph::SourceOp>(getOwner(), operands[0]);
  case Builtin::ToNode:
    return make<graph::TargetOp>(getOwner(), operands[0]);
  case Builtin::Length:
    return make<graph::LengthOp>(operands[0]);
  case Builtin::Contains:
    return match(StringRelation::Contains);
  case Builtin::BeginsWith:
    return match(StringRelation::BeginsWith);
  case Builtin::EndsWith:
    return match(StringRelation::EndsWith);
  case Builtin::Equals: {
    Value loosely = match(StringRelation::EqualIgnoringCase);
    return select(operands[2], match(StringRelation::Equal), loosely);
  }
  default:
    return emitCollectionMethod(call, operands);
  }
}

/// Null if the method returns nothing.
Value Emitter::emitCollectionMethod(const Expr &call,
                                    ArrayRef<Value> operands) {
  Builtin id = call.builtin->id;
  Value self = operands.front(), other = operands.back();
  auto getBestKey = [&]() -> Value {
    bool isMin = llvm::is_contained({Builtin::MinKey, Builtin::MinValue,
                                     Builtin::HasMinValue, Builtin::RemoveMin},
                                    id);
    return make<graph::BestKeyOp>(
        isMin ? graph::Reduction::Min : graph::Reduction::Max, self);
  };
  auto combine = [&](Combination how) {
    make<graph::CombineOp>(how, self, other);
    return Value();
  };
  switch (id) {
  case Builtin::Size: {
    // A size that does not fit is +INF.
    Value size = make<graph::SizeOp>(self);
    return make<arith::TruncIOp>(
        builder.getI32Type(), make<arith::MinSIOp>(size, makeLong(INT32_MAX)));
  }
  case Builtin::Has:
    return make<graph::ContainsOp>(self, other);
  case Builtin::IsSubsetOf:
    return make<graph::IsSubsetOp>(self, other);
  case Builtin::Front:
    return make<graph::ItemOp>(self, makeLong(0));
  case Builtin::Back: {
    Value size = make<graph::SizeOp>(self);
    return make<graph::ItemOp>(self, make<arith::SubIOp>(size, makeLong(1)));
  }
  case Builtin::PushBack:
  case Builtin::PushFront:
    make<graph::InsertOp>(id == Builtin::PushBack ? End::Back : End::Front,
                          self, other);
    return nullptr;
  case Builtin::PopBack:
  case Builtin::PopFront:
    return make<graph::PopOp>(id == Builtin::PopBack ? End::Back : End::Front,
                              self);
  case Builtin::Append:
    return combine(Combination::Append);
  case Builtin::Prepend:
    return combine(Combination::Prepend);
  case Builtin::Subtract:
    return combine(Combination::Subtract);
  case Builtin::Intersect:
    return combine(Combination::Intersect);
  case Builtin::Complement:
    return combine(Combination::Toggle);
  case Builtin::Remove:
  case Builtin::RemoveMin:
  case Builtin::RemoveMax:
    make<graph::EraseOp>(self, id == Builtin::Remove ? other : getBestKey());
    return nullptr;
  case Builtin::Clear:
    make<graph::ClearOp>(self);
    return nullptr;
  case Builtin::MinKey:
  case Builtin::MaxKey:
    return getBestKey();
  case Builtin::MinValue:
  case Builtin::MaxValue:
    return make<graph::GetOp>(self, getBestKey());
  case Builtin::HasMinValue:
  case Builtin::HasMaxValue: {
    Value best = make<graph::GetOp>(self, getBestKey());
    Value isBest =
        compare(Operator::Equal, make<graph::GetOp>(self, other), best);
    return make<arith::AndIOp>(make<graph::ContainsOp>(self, other), isBest);
  }
  default:
    llvm_unreachable("not a method of a collection");
  }
}

} // namespace gm::greenmarl
