//===- EmitLoop.cpp - Loops and traversals --------------------------------===//

#include "Emit/Emitter.h"

#include "llvm/Support/SaveAndRestore.h"

namespace gm::greenmarl {

using graph::Direction;

void Emitter::withDeferrals(const LoopStmt &loop, Action emitInside) {
  for (auto [target, pending] : llvm::make_pointee_range(loop.deferrals)) {
    Value old = readVariable(target);
    values[pending] =
        target->type->isScalar() ? old : make<graph::PendingOp>(old);
  }
  emitInside();
  for (auto [target, pending] : llvm::make_pointee_range(loop.deferrals)) {
    if (target->type->isScalar())
      writeVariable(target, values.at(pending));
    else
      make<graph::CommitOp>(values.at(pending));
  }
}

SmallVector<Emitter::Pass, 2> Emitter::emitPasses(const LoopStmt &loop) {
  Value from = emit(loop.source);
  switch (loop.range) {
  case Range::Nodes:
    return {{make<graph::NodesOp>(from)}};
  case Range::Edges:
    return {{make<graph::EdgesOp>(from)}};
  case Range::Items:
    if (loop.iteratesOverCopy) {
      Value copy = makeDefault(loop.source->type);
      copyHandle(loop.source->type, copy, std::exchange(from, copy));
    }
    return {{make<graph::ItemsOp>(from)}};
  case Range::Integers: {
    auto widen = [&](Value bound) {
      return convert(bound, builder.getI64Type(), false);
    };
    Value end = widen(emit(loop.argument));
    return {
        {make<graph::IntervalOp>(make<arith::SubIOp>(end, widen(from))), from}};
  }
  default:
    break;
  }
  SmallVector<Pass, 2> passes;
  for (bool isAgainst : {false, true}) {
    Pass &pass = passes.emplace_back();
    pass.goesOut = loop.goesOut() != isAgainst;
    if (loop.range == Range::Up)
      pass.range =
          make<graph::UpEdgesOp>(levels.at(loop.traversal), from, isAgainst);
    else if (loop.range == Range::Down)
      pass.range =
          make<graph::DownEdgesOp>(levels.at(loop.traversal), from, isAgainst);
    else
      pass.range =
          make<graph::IncidentOp>(pass.goesOut ? Direction::Out : Direction::In,
                                  getGraph(loop.source->type), from);
    pass.argument = loop.argument ? emit(loop.argument) : nullptr;
    if (!loop.goesBothWays())
      break;
  }
  if (loop.isReversed)
    std::ranges::reverse(passes);
  return passes;
}

void Emitter::emitIteration(const LoopStmt &loop, Value item,
                            const Pass &pass) {
  const Symbol *iterator = loop.iterator;
  if (loop.followsEdges() && iterator->type->is(Type::Node)) {
    Value owner = getGraph(iterator->type);
    edges[iterator] = item;
    item = pass.goesOut ? Value(make<graph::TargetOp>(owner, item))
                        : Value(make<graph::SourceOp>(owner, item));
  }
  if (loop.range == Range::Integers && pass.argument)
    item = make<arith::AddIOp>(pass.argument,
                               convert(item, pass.argument.getType(), false));
  values[iterator] = item;
  auto emitFiltered = [&] {
    emitBranch(loop.filter, loop.changed, [&] { emit(loop.body); });
  };
  if (loop.range != Range::Common)
    return emitFiltered();
  emitBranch(
      make<graph::HasEdgeOp>(getGraph(iterator->type), pass.argument, item),
      loop.changed, emitFiltered);
}

void Emitter::emitForeach(const LoopStmt &loop, const Pass &pass) {
  SmallVector<const Accumulator *> fresh;
  SmallVector<mlir::Type> types;
  Symbols combined;
  for (const Accumulator &accumulator : loop.accumulators) {
    // One that a loop further out has takes this loop's values too.
    if (accumulators.contains(accumulator.symbols.front()))
      continue;
    fresh.push_back(&accumulator);
    llvm::append_range(combined, accumulator.symbols);
    SmallVector<mlir::Type> parts;
    for (const Symbol *symbol : accumulator.symbols)
      parts.push_back(lower(symbol->type));
    types.push_back(graph::AccumulatorType::get(
        builder.getContext(),
        lower(accumulator.update, accumulator.symbols.front()), parts));
  }
  auto op = make<graph::ForeachOp>(pass.range, types, getValues(combined));
  setName(op, loop.iterator->name);
  for (auto [accumulator, argument] : llvm::zip(fresh, op.getAccumulators()))
    for (const Symbol *symbol : accumulator->symbols)
      accumulators[symbol] = argument;

  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(op.getBody());
  emitIteration(loop, op.getItem(), pass);
  for (const Symbol *symbol : combined)
    accumulators.erase(symbol);
  setValues(combined, op.getResults());
}

/// A sequential loop over integers is what `While` would make of it.
void Emitter::emitCountedLoop(const LoopStmt &loop) {
  Value first = emit(loop.source), end = emit(loop.argument);
  withDeferrals(loop, [&] {
    Symbols carried = getCarried(loop.changed);
    carried.push_back(loop.iterator);
    values[loop.iterator] = first;
    emitRepetition(
        carried,
        [&] {
          Value hasMore =
              compare(Operator::Less, values.at(loop.iterator), end);
          return loop.goesOn ? make<arith::AndIOp>(hasMore, emit(loop.goesOn))
                             : hasMore;
        },
        [&] {
          Value item = values.at(loop.iterator);
          emitIteration(loop, item, {});
          values[loop.iterator] =
              make<arith::AddIOp>(item, makeInteger(item.getType(), 1));
        });
  });
}

void Emitter::emitLoop(const LoopStmt &loop) {
  if (loop.range == Range::Integers && !loop.runsInParallel)
    return emitCountedLoop(loop);
  SmallVector<Pass, 2> passes = emitPasses(loop);
  withDeferrals(loop, [&] {
    for (const Pass &pass : passes)
      emitPass(loop, pass);
  });
}

void Emitter::emitPass(const LoopStmt &loop, const Pass &pass) {
  if (loop.runsInParallel)
    return withSharedVectors(loop, [&] { emitForeach(loop, pass); });
  Symbols carried = getCarried(loop.changed);
  auto op = make<graph::ForOp>(pass.range, getValues(carried), loop.isReversed);
  setName(op, loop.iterator->name);
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(op.getBody());
  setValues(carried, op.getRegionIterArgs());
  emitIteration(loop, op.getItem(), pass);
  make<graph::YieldOp>(getValues(carried));
  setValues(carried, op.getResults());
}

void Emitter::emitTraversal(const TraversalStmt &stmt) {
  Value root = values[stmt.rootSymbol] = emit(stmt.root);
  Value owner = getGraph(stmt.root->type);
  Direction direction = stmt.isTransposed ? Direction::In : Direction::Out;
  bool isBreadthFirst = stmt.forward->range == Range::Level;

  withDeferrals(*stmt.forward, [&] {
    Symbols carried = getCarried(stmt.changed);
    // It counts the levels that have begun on the way down, and not ended on
    // the way up.
    auto countLevel = [&](int64_t step) {
      if (stmt.level)
        values[stmt.level] = make<arith::AddIOp>(
            values.at(stmt.level), makeInteger(builder.getI32Type(), step));
    };
    if (stmt.level) {
      carried.push_back(stmt.level);
      values[stmt.level] = makeInteger(builder.getI32Type(), -1);
    }
    SmallVector<Value> inits = getValues(carried);
    SmallVector<mlir::Type> types(ValueRange(inits).getTypes());
    mlir::Operation *op =
        isBreadthFirst
            ? make<graph::BfsOp>(types, direction, owner, root, inits,
                                 stmt.goesBothWays)
            : make<graph::DfsOp>(types, direction, owner, root, inits)
                  .getOperation();
    setName(op, stmt.forward->iterator->name);

    mlir::OpBuilder::InsertionGuard guard(builder);
    auto enter = [&](unsigned region, mlir::Type first) {
      mlir::Block *block = builder.createBlock(&op->getRegion(region));
      block->addArgument(first, location);
      for (const Symbol *symbol : carried)
        values[symbol] = block->addArgument(lower(symbol->type), location);
      return block->getArgument(0);
    };
    if (stmt.navigator) {
      Value node = enter(0, root.getType());
      values[stmt.forward->iterator] = node;
      countLevel(1);
      make<graph::YieldOp>(emit(stmt.navigator));
    }
    for (auto [region, part] :
         {std::pair(1, stmt.forward), std::pair(2, stmt.backward)}) {
      if (!part)
        continue;
      llvm::SaveAndRestore here(location, locate(part->loc));
      if (isBreadthFirst) {
        Value level = enter(region, graph::RangeType::get(root.getType()));
        levels[&stmt] = level;
        if (part == stmt.forward)
          countLevel(1);
        emitPass(*part, {level});
        if (part == stmt.backward)
          countLevel(-1);
      } else {
        emitIteration(*part, enter(region, root.getType()), {});
      }
      make<graph::YieldOp>(getValues(carried));
    }
    setValues(carried, op->getResults());
  });
}

} // namespace gm::greenmarl
