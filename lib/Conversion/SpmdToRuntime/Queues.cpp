//===- Queues.cpp - Lowering of a queue's steps ---------------------------===//
//
// An update in a step sets no flag and no mark. It only lists its slot, and the
// runtime sorts that list out after each batch.
//
// In a team, a thread first compares an update with the best value that it has
// seen for the slot, and hands it to the slot's lane. So threads share no cache
// line until they read each other's bins. On stripes (see the runtime's
// Stripes.h) a thread updates its own slots in place, and hands over the rest.
//
// A lazy update beyond the horizon always stores, so no branch waits for the
// old value. Few are inside, and the processor can run far ahead.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"

#include "gm/Dialect/Spmd/Utils/Regions.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

/// How many records ahead a lane asks for the values that they update.
constexpr int64_t kMailDistance = 16;

static spmd::OutboxOp outboxOf(spmd::PostOp op) {
  return op.getOutbox().getDefiningOp<spmd::OutboxOp>();
}

static Value reducedBy(spmd::PostOp op) { return outboxOf(op).getColumns()[0]; }

static bool isHanded(Emitter &e) {
  return e.isInThreads() &&
         e.getScope()->kernel.getProtocol() == exec::Protocol::Handed;
}

/// Whether a post only lists its slot, which needs a single writer.
static bool isListing(Emitter &e, spmd::PostOp op) {
  return e.state.fedQueues.contains(op) && (isHanded(e) || !e.isInThreads());
}

static Value queueOf(Emitter &e, spmd::PostOp op) {
  return e.converted(e.state.fedQueues.at(op));
}

/// The calling thread's `gm_sorter`, for the step that such a post is in.
static Value sorterOf(Emitter &e, spmd::PostOp op) {
  Value queue = queueOf(e, op), box = e.converted(op.getOutbox());
  return e.onceForTeamSize(queue, "sorter", e.pointerType(), [&] {
    return e.call(GM_CALLEE(gm_queue_sorter),
                  {queue, box, op.getLazy() ? GM_LAZY : GM_EAGER});
  });
}

namespace {
/// A slot and its values, in cells of one width.
struct Record {
  Record(Emitter &e, spmd::OutboxOp outbox) : cell(e.getI32Type()) {
    for (Value column : outbox.getColumns()) {
      Type type = e.types.convertType(graph::getValueType(column.getType()));
      types.push_back(types.empty() || !graph::isFrontier(column) ? type
                                                                  : Type());
      if (type.getIntOrFloatBitWidth() == 64)
        cell = e.getI64Type();
    }
    bytes = (1 + llvm::count_if(types, [](Type type) { return type; })) *
            cell.getWidth() / 8;
  }

  IntegerType cell;
  /// Null for a frontier's flag, which is always true.
  SmallVector<Type> types;
  int64_t bytes;
};
} // namespace

static void appendRecord(Emitter &e, Value queue, Value bin, IntegerType cell,
                         ValueRange values) {
  appendToBin(e, bin, cell, values, [&] {
    e.callRarely(GM_CALLEE(gm_queue_grow_bin),
                 {queue, bin, values.size() * cell.getWidth() / 8});
  });
}

static void listImproved(Emitter &e, spmd::PostOp op, Value slot) {
  Value queue = queueOf(e, op), sorter = sorterOf(e, op);
  appendRecord(e, queue, e.stableField(sorter, GM_FIELD(gm_sorter, improved)),
               e.getI32Type(), e.resize(slot, e.getI32Type()));
}

/// Updates a slot that no other thread writes.
static void apply(Emitter &e, spmd::PostOp op, Value slot, ValueRange values) {
  Columns(e, outboxOf(op).getKind(), outboxOf(op).getColumns(), e.sharingOf(op))
      .update(slot, values, [&] { listImproved(e, op, slot); });
}

static void storeLazily(Emitter &e, spmd::PostOp op, Value array, Value slot,
                        Value value, function_ref<void()> ifUrgent) {
  graph::Reduction kind = outboxOf(op).getKind();
  ArrayAttr tag = e.tag(reducedBy(op));
  Value horizon =
      e.fromWord(e.stableField(sorterOf(e, op), GM_FIELD(gm_sorter, horizon)),
                 value.getType());
  Value old = e.read(array, value.getType(), slot, tag);
  auto store = [&](Value best) { e.write(array, slot, best, tag); };
  e.ifThen(
      e.make<LLVM::ExpectOp>(e.improves(kind, horizon, value),
                             e.boolean(false)),
      [&] {
        e.ifThen(e.improves(kind, old, value), [&] {
          store(value);
          ifUrgent();
        });
      },
      [&] { store(e.combine(kind, old, value)); });
}

/// The array in which this thread keeps the best values that it has seen.
static Value bestValues(Emitter &e, spmd::PostOp op) {
  return e.stableField(sorterOf(e, op), GM_FIELD(gm_sorter, best));
}

static void noteBest(Emitter &e, spmd::PostOp op, Value slot, Value value,
                     function_ref<void()> ifBetter) {
  Value array = bestValues(e, op);
  ArrayAttr tag = e.tag(reducedBy(op));
  e.forEachLayout(reducedBy(op), [&](TypeRange types) {
    Value stored = e.resize(value, types[0]);
    Value best = e.read(array, types[0], slot, tag);
    e.ifThen(e.improves(outboxOf(op).getKind(), best, stored), [&] {
      e.write(array, slot, stored, tag, Emitter::Ordering::monotonic);
      ifBetter();
    });
    return Values();
  });
}

static Value laneOf(Emitter &e, spmd::PostOp op, Value slot) {
  Value sorter = sorterOf(e, op);
  Value group = e.make<arith::ShRUIOp>(e.toWord(slot), e.i64(GM_GROUP_BITS));
  return e.make<arith::ExtUIOp>(
      e.getI64Type(), e.read(e.stableField(sorter, GM_FIELD(gm_sorter, lanes)),
                             e.getI8Type(), group, e.tag("structure")));
}

static void handOver(Emitter &e, spmd::PostOp op, Value slot,
                     ValueRange values) {
  Value queue = queueOf(e, op), sorter = sorterOf(e, op);
  Value lane = laneOf(e, op, slot);
  Value bin =
      e.address(e.stableField(sorter, GM_FIELD(gm_sorter, bins)), e.getI8Type(),
                e.make<arith::MulIOp>(lane, e.i64(sizeof(gm_bin))));
  Record record(e, outboxOf(op));
  Values cells{e.resize(slot, e.getI32Type())};
  for (auto [type, value] : llvm::zip(record.types, values))
    if (type)
      cells.push_back(value);
  appendRecord(e, queue, bin, record.cell, cells);
}

static void postInTeam(Emitter &e, spmd::PostOp op, Value slot,
                       ValueRange values) {
  auto hand = [&] { handOver(e, op, slot, values); };
  Value own =
      e.resize(e.stableField(sorterOf(e, op), GM_FIELD(gm_sorter, own_lane)),
               e.getI64Type());
  e.ifThen(
      e.compare(Writer::Predicate::sge, own, 0),
      [&] {
        Value isOwn =
            e.compare(Writer::Predicate::eq, laneOf(e, op, slot), own);
        e.ifThen(
            e.make<LLVM::ExpectOp>(isOwn, e.boolean(true)),
            [&] { apply(e, op, slot, values); }, hand);
      },
      [&] {
        if (op.getLazy())
          storeLazily(e, op, bestValues(e, op), slot, values[0], hand);
        else
          noteBest(e, op, slot, values[0], hand);
      });
}

bool lowering::postInStep(Emitter &e, spmd::PostOp op, Value slot,
                          ValueRange values) {
  if (!isListing(e, op))
    return false;
  if (isHanded(e))
    postInTeam(e, op, slot, values);
  else if (op.getLazy())
    storeLazily(e, op, e.valuesOf(reducedBy(op)), slot, values[0],
                [&] { listImproved(e, op, slot); });
  else
    apply(e, op, slot, values);
  return true;
}

static void prefetchValue(Emitter &e, Value property, Value array, Value slot) {
  bool isOfEdges = isa<graph::EdgeType>(graph::getKeyType(property.getType()));
  e.forEachLayout(property, [&](TypeRange stored) {
    e.prefetch(array, stored[0], slot,
               isOfEdges ? Emitter::Cache::Second : Emitter::Cache::First);
    return Values();
  });
}

/// Applies the records of one bin.
static void readBin(Emitter &e, spmd::PostOp op, Value mail) {
  Record record(e, outboxOf(op));
  Value first = e.readField(mail, GM_FIELD(gm_list, items));
  Value size = e.i64(record.bytes), next;
  Value count =
      e.make<arith::DivUIOp>(e.readField(mail, GM_FIELD(gm_list, count)), size);
  auto pop = [&](Type type) {
    Value value = e.read(next, type, e.i64(0), e.tag("bins"));
    next = e.address(next, record.cell, e.i64(1));
    return value;
  };
  auto open = [&](Value number) -> Value {
    next = e.address(first, e.getI8Type(), e.make<arith::MulIOp>(number, size));
    return e.make<arith::IndexCastUIOp>(e.getIndexType(), pop(e.getI32Type()));
  };
  e.count(e.i64(0), count, [&](Value number) {
    Value later = open(e.make<arith::MinSIOp>(e.plus(number, kMailDistance),
                                              e.plus(count, -1)));
    prefetchValue(e, reducedBy(op), e.valuesOf(reducedBy(op)), later);
    Value slot = open(number);
    Values values;
    for (Type type : record.types)
      values.push_back(type ? pop(type) : e.boolean(true));
    apply(e, op, slot, values);
  });
}

static void readMail(Emitter &e, spmd::PostOp op, Value queue) {
  Value mail = e.words({}, sizeof(gm_list) / sizeof(gm_word));
  e.whileLoop(
      {},
      [&](ValueRange) {
        return e.resize(e.call(GM_CALLEE(gm_queue_mail), {queue, mail}),
                        e.getI1Type());
      },
      [&](ValueRange) {
        readBin(e, op, mail);
        return Values();
      });
}

void lowering::findFedQueues(ModuleState &state) {
  for (exec::TakeOp take : collect<exec::TakeOp>(state.module))
    if (spmd::onlyFeedsQueue(take->getParentOp(), take.getQueue()))
      for (auto post : collect<spmd::PostOp>(take->getParentOp()))
        state.fedQueues[post] = take.getQueue();
}

/// A post of the step around the insertion point that feeds its queue, or null.
static spmd::PostOp findFeedingPost(Emitter &e) {
  spmd::PostOp found;
  if (Scope *scope = e.getScope())
    scope->body->walk([&](spmd::PostOp post) {
      if (!found && e.state.fedQueues.contains(post))
        found = post;
    });
  return found;
}

static Values lowerTake(Emitter &e, exec::TakeOp, ValueRange in) {
  if (spmd::PostOp post = findFeedingPost(e))
    e.forEachTeamSize([&] {
      if (isHanded(e))
        readMail(e, post, in[0]);
      return Values();
    });
  return e.callForSlots(GM_CALLEE(gm_queue_take), {in[0]});
}

/// Updates in a team read the thread's best values instead of the property.
static void lowerPrefetch(Emitter &e, exec::PrefetchOp op, ValueRange in) {
  Value property = op.getProperty();
  spmd::PostOp post = findFeedingPost(e);
  if (!post || reducedBy(post) != property ||
      !op.getIndex().getDefiningOp<spmd::NeighborOp>())
    return prefetchValue(e, property, e.valuesOf(property), in[1]);
  Value array = e.forEachTeamSize([&] {
    return Values{isHanded(e) ? bestValues(e, post) : e.valuesOf(property)};
  })[0];
  prefetchValue(e, property, array, in[1]);
}

void lowering::addQueuePatterns(Patterns &patterns) {
  patterns.add<graph::AdvanceOp>([](Emitter &e, graph::AdvanceOp op,
                                    ValueRange in) {
    Value step =
        e.call(GM_CALLEE(gm_queue_advance),
               {in[0], in[1], op.getKind(), e.convertedOrNull(op.getWide())});
    return Values{e.compare(Writer::Predicate::ne, step, GM_DONE),
                  e.compare(Writer::Predicate::eq, step, GM_WIDE)};
  });
  patterns.add<exec::TakeOp>(lowerTake);
  patterns.add<exec::PrefetchOp>(lowerPrefetch);
}
