//===- Queues.cpp - Lowering of a queue's steps ---------------------------===//
//
// A lazy post appends a request to its thread's buffer, which the runtime
// applies (see its Worklist/Requests.h). So it is the same code for one thread
// or many.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static void prefetch(Emitter &e, Value property, Value index) {
  bool isOfEdges = isa<graph::EdgeType>(graph::getKeyType(property.getType()));
  e.forEachLayout(property, [&](TypeRange stored) {
    e.prefetch(e.valuesOf(property), stored[0], index,
               isOfEdges ? Emitter::Cache::Second : Emitter::Cache::First);
    return Values();
  });
}

void lowering::appendRequest(Emitter &e, spmd::PostOp op, ValueRange in) {
  auto outbox = op.getOutbox().getDefiningOp<spmd::OutboxOp>();
  Value queue = e.converted(outbox.getQueue());
  Value requests = e.once(in[0], "requests", [&] {
    return e.call(GM_CALLEE(gm_queue_relax), {queue, in[0]});
  });
  Value words = e.stableField(requests, GM_FIELD(gm_requests, values));
  Value reduced = outbox.getColumns()[0];
  Value old = e.readValue(reduced, e.valuesOf(reduced), in[1], e.tag(reduced),
                          Emitter::Ordering::monotonic);
  ArrayAttr tag = e.tag("requests");
  Value count = e.readField(requests, GM_FIELD(gm_requests, count));
  e.write(
      e.address(requests, e.getI8Type(), e.i64(offsetof(gm_requests, slots))),
      count, e.resize(in[1], e.getI32Type()), tag);
  int64_t start = 0;
  for (auto [column, value] :
       llvm::zip_equal(outbox.getColumns(), in.drop_front(2)))
    if (column != outbox.getQueue()) {
      e.write(words, e.plus(count, start), e.toWord(value), tag);
      start += GM_MOST_REQUESTS;
    }
  // The next request overwrites this one, unless it may improve the value.
  count = e.make<arith::AddIOp>(
      count,
      e.resize(e.improves(outbox.getKind(), old, in[2]), e.getI64Type()));
  e.writeField(requests, GM_FIELD(gm_requests, count), count);
  Value isFull = e.compare(Writer::Predicate::eq, count, GM_MOST_REQUESTS);
  e.ifThen(e.make<LLVM::ExpectOp>(isFull, e.boolean(false)),
           [&] { e.callRarely(GM_CALLEE(gm_queue_relax), {queue, in[0]}); });
}

template <typename Op>
static Value advance(Emitter &e, Op op, Value wide, Value outbox) {
  return e.call(GM_CALLEE(gm_queue_advance),
                {e.converted(op.getQueue()), e.converted(op.getPriority()),
                 op.getKind(), op.getBudget().value_or(0),
                 e.convertedOrNull(wide), e.convertedOrNull(outbox)});
}

void lowering::addQueuePatterns(Patterns &patterns) {
  patterns.add<graph::AdvanceOp>([](Emitter &e, graph::AdvanceOp op, auto) {
    Value step = advance(e, op, op.getWide(), nullptr);
    return Values{e.compare(Writer::Predicate::ne, step, GM_DONE),
                  e.compare(Writer::Predicate::eq, step, GM_WIDE)};
  });
  patterns.add<spmd::ProgressOp>([](Emitter &e, spmd::ProgressOp op, auto) {
    return e.compare(Writer::Predicate::ne,
                     advance(e, op, nullptr, op.getOutbox()), GM_DONE);
  });
  patterns.add<exec::TakeOp>([](Emitter &e, auto, ValueRange in) {
    return e.callForSlots(GM_CALLEE(gm_queue_take), {in[0]});
  });
  patterns.add<exec::PrefetchOp>(
      [](Emitter &e, exec::PrefetchOp op, ValueRange in) {
        prefetch(e, op.getProperty(), in[1]);
      });
}
