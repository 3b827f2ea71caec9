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

Value Emitter::emitRange(const LoopStmt &loop) {
  Value from = emit(loop.source);
  switch (loop.range) {
  case Range::Nodes:
    return make<graph::NodesOp>(from);
  case Range::Edges:
    return make<graph::EdgesOp>(from);
  case Range::Items:
    if (loop.iteratesOverCopy) {
      Value copy = makeDefault(loop.source->type);
      copyHandle(loop.source->type, copy, std::exchange(from, copy));
    }
    return make<graph::ItemsOp>(from);
  case Range::Up:
    return make<graph::UpEdgesOp>(levels.at(loop.traversal), from);
  case Range::Down:
    return make<graph::DownEdgesOp>(levels.at(loop.traversal), from);
  default:
    return make<graph::IncidentOp>(loop.goesOut() ? Direction::Out
                                                  : Direction::In,
                                   getGraph(loop.source->type), from);
  }
}

/// `common` is the other node of `CommonNbrs`.
void Emitter::emitIteration(const LoopStmt &loop, Value item, Value common) {
  const Symbol *iterator = loop.iterator;
  if (loop.followsEdges() && iterator->type->is(Type::Node)) {
    Value owner = getGraph(iterator->type);
    edges[iterator] = item;
    item = loop.goesOut() ? Value(make<graph::TargetOp>(owner, item))
                          : Value(make<graph::SourceOp>(owner, item));
  }
  values[iterator] = item;
  auto emitFiltered = [&] {
    emitBranch(loop.filter, loop.changed, [&] { emit(loop.body); });
  };
  if (!common)
    return emitFiltered();
  emitBranch(make<graph::HasEdgeOp>(getGraph(iterator->type), common, item),
             loop.changed, emitFiltered);
}

void Emitter::emitForeach(const LoopStmt &loop, Value range, Value common) {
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
  auto op = make<graph::ForeachOp>(range, types, getValues(combined));
  setName(op, loop.iterator->name);
  for (auto [accumulator, argument] : llvm::zip(fresh, op.getAccumulators()))
    for (const Symbol *symbol : accumulator->symbols)
      accumulators[symbol] = argument;

  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(op.getBody());
  emitIteration(loop, op.getItem(), common);
  for (const Symbol *symbol : combined)
    accumulators.erase(symbol);
  setValues(combined, op.getResults());
}

void Emitter::emitLoop(const LoopStmt &loop, Value range) {
  Value common = loop.argument ? emit(loop.argument) : nullptr;
  if (loop.runsInParallel)
    return emitForeach(loop, range, common);
  Symbols carried = getCarried(loop.changed);
  auto op = make<graph::ForOp>(range, getValues(carried), loop.isReversed);
  setName(op, loop.iterator->name);
  mlir::OpBuilder::InsertionGuard guard(builder);
  builder.setInsertionPointToStart(op.getBody());
  setValues(carried, op.getRegionIterArgs());
  emitIteration(loop, op.getItem(), common);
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
    SmallVector<Value> inits = getValues(carried);
    SmallVector<mlir::Type> types(ValueRange(inits).getTypes());
    mlir::Operation *op =
        isBreadthFirst
            ? make<graph::BfsOp>(types, direction, owner, root, inits)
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
        emitLoop(*part, level);
      } else {
        emitIteration(*part, enter(region, root.getType()));
      }
      make<graph::YieldOp>(getValues(carried));
    }
    setValues(carried, op->getResults());
  });
}

} // namespace gm::greenmarl
