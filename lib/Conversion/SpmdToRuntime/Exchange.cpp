//===- Exchange.cpp - Lowering of regions, collectives and outboxes -------===//

#include "Emitter.h"

#include "gm/Analysis/Footprint.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Reduction;
using spmd::OutboxMode;

//===----------------------------------------------------------------------===//
// Regions
//===----------------------------------------------------------------------===//

/// Moves the body of `op` into an `scf.execute_region`.
static ValueRange inlineRegion(Emitter &e, Operation *op) {
  auto inlined = e.make<scf::ExecuteRegionOp>(
      llvm::map_to_vector(op->getResultTypes(), [&](Type type) {
        return e.types.convertType(type);
      }));
  inlined->setAttr(kRegionAttr, e.getUnitAttr());
  e.rewriter->inlineRegionBefore(op->getRegion(0), inlined.getRegion(),
                                 inlined.getRegion().end());
  return inlined.getResults();
}

static Values lowerParallel(Emitter &e, spmd::ParallelOp op, ValueRange) {
  e.call(GM_CALLEE(gm_parallel_begin), {Footprint(op).drawsRandom});
  Values results = inlineRegion(e, op);
  e.call(GM_CALLEE(gm_parallel_end));
  return results;
}

static Values lowerSolo(Emitter &e, spmd::SoloOp op, ValueRange) {
  Value words = e.words({}, op.getNumResults());
  Value runs = e.resize(e.call(GM_CALLEE(gm_solo_begin)), e.getI1Type());
  e.ifThen(runs, [&] {
    for (auto [number, result] : llvm::enumerate(inlineRegion(e, op)))
      e.write(words, e.i64(static_cast<int64_t>(number)), e.toWord(result),
              nullptr);
  });
  e.call(GM_CALLEE(gm_solo_end), {words, op.getNumResults()});
  return e.readWords(words, op.getResultTypes());
}

static Values lowerAllReduce(Emitter &e, spmd::AllReduceOp op, ValueRange in) {
  std::string plan;
  for (Type type : op.getReductions().getAsValueRange<TypeAttr>()) {
    auto reduction = cast<graph::AccumulatorType>(type);
    Reduction kind = reduction.getKind();
    for (Type value : reduction.getTypes()) {
      plan += static_cast<char>(std::exchange(kind, Reduction::Any));
      plan += static_cast<char>(abiType(value));
    }
  }
  Value words = e.words(in);
  e.call(GM_CALLEE(gm_all_reduce), {words, e.text(plan), in.size()});
  return e.readWords(words, op.getResultTypes());
}

//===----------------------------------------------------------------------===//
// Outboxes
//===----------------------------------------------------------------------===//

/// A frontier is only ever set, so storing into it is the same as `or`.
static Reduction kindOf(spmd::OutboxOp outbox) {
  return graph::isFrontier(outbox.getColumns().front()) ? Reduction::Or
                                                        : outbox.getKind();
}

static Columns columnsOf(Emitter &e, spmd::OutboxOp outbox) {
  return {e, kindOf(outbox), outbox.getColumns()};
}

/// The arrays that hold the box's own entries.
static Values entryArrays(Emitter &e, spmd::OutboxOp outbox, Value box) {
  Value arrays = e.readField(box, GM_FIELD(gm_outbox, columns));
  Values values;
  for (int64_t i = 0; i < outbox->getNumOperands(); ++i)
    values.push_back(e.read(arrays, e.pointerType(), e.i64(i), nullptr));
  return values;
}

static void lowerPost(Emitter &e, spmd::PostOp op, ValueRange in) {
  auto outbox = op.getOutbox().getDefiningOp<spmd::OutboxOp>();
  Columns columns = columnsOf(e, outbox);
  Value box = in[0], key = in[1];
  ValueRange values = in.drop_front(2);
  if (outbox.getMode() == OutboxMode::Dense)
    return columns.updateOwned(key, values);
  if (outbox.getMode() == OutboxMode::Hashed) {
    Value index = e.call(GM_CALLEE(gm_outbox_entry), {box, key, e.where()});
    return e.ifThen(
        e.isNotNil(index), [&] { columns.updateOwned(index, values); },
        [&] {
          columns.updateEntry(entryArrays(e, outbox, box),
                              e.make<arith::XOrIOp>(index, e.i64(-1)), values);
        });
  }
  Value numOwned = e.stableField(box, GM_FIELD(gm_outbox, num_owned));
  columns.updateSlot(key, values, numOwned, [&] {
    Value marks = e.stableField(box, GM_FIELD(gm_outbox, marks));
    e.ifThen(e.negate(e.read(marks, e.getI1Type(), key, e.tag("marks"))), [&] {
      e.write(marks, key, e.boolean(true), e.tag("marks"));
      appendSlot(e, box, offsetof(gm_outbox, changed), key);
    });
  });
}

static void lowerDeliver(Emitter &e, spmd::DeliverOp op, ValueRange in) {
  auto outbox = op.getOutbox().getDefiningOp<spmd::OutboxOp>();
  Value count = e.call(GM_CALLEE(gm_outbox_deliver), {in[0]});
  Value targets = e.readField(in[0], GM_FIELD(gm_outbox, targets));
  Values arrays = entryArrays(e, outbox, in[0]);
  ArrayAttr tag = e.tag("arrivals");
  e.count(e.i64(0), count, [&](Value arrival) {
    Values values;
    for (auto [column, array] : llvm::zip(outbox.getColumns(), arrays)) {
      Type type = e.types.convertType(graph::getValueType(column.getType()));
      bool isSent = values.empty() || !graph::isFrontier(column);
      values.push_back(isSent ? e.read(array, type, arrival, tag)
                              : e.boolean(true));
    }
    columnsOf(e, outbox).updateOwned(
        e.read(targets, e.getI64Type(), arrival, tag), values);
  });
}

void lowering::addExchangePatterns(Patterns &patterns) {
  patterns.add<spmd::ParallelOp>(lowerParallel);
  patterns.add<spmd::SoloOp>(lowerSolo);
  patterns.add<spmd::YieldOp>(
      [](Emitter &e, auto, ValueRange in) { e.make<scf::YieldOp>(in); });
  patterns.addCall<spmd::IterationOp>(GM_CALLEE(gm_iteration));
  patterns.add<spmd::AllReduceOp>(lowerAllReduce);
  patterns.addCall<spmd::BarrierOp>(GM_CALLEE(gm_barrier));
  patterns.addCall<spmd::BroadcastLoadOp>(GM_CALLEE(gm_broadcast_load));
  patterns.add<spmd::RefreshOp>([](Emitter &e, auto, ValueRange in) {
    e.call(GM_CALLEE(gm_refresh), {e.words(in), in.size()});
  });

  patterns.add<spmd::OutboxOp>(
      [](Emitter &e, spmd::OutboxOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_outbox_open),
                      {op.getMode(), kindOf(op), e.words(in), in.size()});
      });
  patterns.add<spmd::PostOp>(lowerPost);
  patterns.add<spmd::DeliverOp>(lowerDeliver);
  patterns.addCall<spmd::CloseOp>(GM_CALLEE(gm_outbox_close));
}
