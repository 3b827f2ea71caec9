//===- Outboxes.cpp - Lowering of aggregated updates ----------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Reduction;
using spmd::OutboxMode;

/// A frontier is only ever set, so storing into it is the same as `or`.
static Reduction kindOf(spmd::OutboxOp outbox) {
  return graph::isFrontier(outbox.getColumns().front()) ? Reduction::Or
                                                        : outbox.getKind();
}

static Columns columnsOf(Emitter &e, spmd::OutboxOp outbox,
                         Sharing sharing = Sharing::None) {
  return {e, kindOf(outbox), outbox.getColumns(), sharing};
}

/// The arrays that hold the box's own entries.
static Values entryArrays(Emitter &e, spmd::OutboxOp outbox, Value box) {
  Value arrays = e.readField(box, GM_FIELD(gm_outbox, columns));
  Values values;
  for (int64_t i = 0; i < outbox->getNumOperands(); ++i)
    values.push_back(e.read(arrays, e.pointerType(), e.i64(i), nullptr));
  return values;
}

static void post(Emitter &e, spmd::OutboxOp outbox, Sharing sharing, Value key,
                 ValueRange values) {
  Columns columns = columnsOf(e, outbox, sharing);
  Value box = e.converted(outbox.getResult());
  if (outbox.getMode() == OutboxMode::Dense)
    return columns.updateOwned(key, values);
  if (outbox.getMode() == OutboxMode::Hashed) {
    if (e.isInThreads())
      box = e.onceForTeamSize(box, "own part", e.pointerType(), [&] {
        return e.call(GM_CALLEE(gm_outbox_of_thread), {box});
      });
    Value index = e.call(GM_CALLEE(gm_outbox_entry), {box, key, e.where()});
    return e.ifThen(
        e.isNotNil(index), [&] { columns.updateOwned(index, values); },
        [&] {
          columnsOf(e, outbox).updateEntry(
              entryArrays(e, outbox, box),
              e.make<arith::XOrIOp>(index, e.i64(-1)), values);
        });
  }
  Value numOwned = e.stableField(box, GM_FIELD(gm_outbox, num_owned));
  columns.updateSlot(key, values, numOwned, [&] {
    Value marks = e.stableField(box, GM_FIELD(gm_outbox, marks));
    columns.setFlag(marks, key, e.tag("marks"), [&] {
      appendSlot(e, box, offsetof(gm_outbox, changed), key);
    });
  });
}

static void lowerPost(Emitter &e, spmd::PostOp op, ValueRange in) {
  if (op.getLazy())
    return appendRequest(e, op, in);
  e.forEachSharing(op, [&] {
    post(e, op.getOutbox().getDefiningOp<spmd::OutboxOp>(), e.sharingOf(op),
         in[1], in.drop_front(2));
    return Values();
  });
}

//===----------------------------------------------------------------------===//
// Delivery
//===----------------------------------------------------------------------===//

void lowering::applyArrivals(Emitter &e, spmd::OutboxOp outbox) {
  Value box = e.converted(outbox.getResult());
  Value count = e.readField(box, GM_FIELD(gm_outbox, num_arrivals));
  Value targets = e.readField(box, GM_FIELD(gm_outbox, targets));
  Values arrays = entryArrays(e, outbox, box);
  ArrayAttr tag = e.tag("arrivals");
  e.count(e.i64(0), count, [&](Value arrival) {
    Values values;
    for (auto [column, array] : llvm::zip(outbox.getColumns(), arrays)) {
      bool isSent = values.empty() || !graph::isFrontier(column);
      values.push_back(isSent ? e.readValue(column, array, arrival, tag)
                              : e.boolean(true));
    }
    columnsOf(e, outbox).updateOwned(
        e.read(targets, e.getI64Type(), arrival, tag), values);
  });
}

void lowering::addOutboxPatterns(Patterns &patterns) {
  patterns.add<spmd::OutboxOp>(
      [](Emitter &e, spmd::OutboxOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_outbox_open),
                      {op.getMode(), kindOf(op), e.words(in), in.size()});
      });
  patterns.add<spmd::PostOp>(lowerPost);
  patterns.add<spmd::TrickleOp>(
      [](Emitter &e, spmd::TrickleOp op, ValueRange in) {
        e.call(GM_CALLEE(gm_outbox_trickle), {in[0]});
        applyArrivals(e, op.getOutbox().getDefiningOp<spmd::OutboxOp>());
      });
  patterns.addCall<spmd::CloseOp>(GM_CALLEE(gm_outbox_close));
}
