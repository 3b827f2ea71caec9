//===- Outboxes.cpp - Lowering of aggregated updates ----------------------===//

#include "Emitter.h"

#include "gm/Support/Loops.h"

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
    columns.setFlag(marks, key, e.tag("marks"), [&] {
      appendSlot(e, box, offsetof(gm_outbox, changed), key);
    });
  });
}

//===----------------------------------------------------------------------===//
// Updates that a thread hands to the lane of their slot
//===----------------------------------------------------------------------===//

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

static void appendToBin(Emitter &e, spmd::PostOp op, Value group, Value slot,
                        ValueRange values) {
  auto [queue, sorter] = e.state.sorters.at(op);
  Record record(e, op.getOutbox().getDefiningOp<spmd::OutboxOp>());
  Value lane = e.make<arith::ExtUIOp>(
      e.getI64Type(), e.read(e.stableField(sorter, GM_FIELD(gm_sorter, lanes)),
                             e.getI8Type(), group, e.tag("structure")));
  Value bin =
      e.address(e.stableField(sorter, GM_FIELD(gm_sorter, bins)), e.getI8Type(),
                e.make<arith::MulIOp>(lane, e.i64(sizeof(gm_bin))));
  auto field = [&](Field which) { return e.readField(bin, which); };
  Value isFull =
      e.compare(Writer::Predicate::eq, e.toWord(field(GM_FIELD(gm_bin, next))),
                e.toWord(field(GM_FIELD(gm_bin, end))));
  e.ifThen(isFull, [&] {
    e.call(GM_CALLEE(gm_queue_grow_bin), {queue, lane, record.bytes});
  });
  Value next = field(GM_FIELD(gm_bin, next));
  auto append = [&](Value value) {
    e.write(next, e.i64(0), value, e.tag("bins"));
    next = e.address(next, record.cell, e.i64(1));
  };
  append(e.resize(slot, e.getI32Type()));
  for (auto [type, value] : llvm::zip(record.types, values))
    if (type)
      append(value);
  e.writeField(bin, GM_FIELD(gm_bin, next), next);
}

/// A slot's group, and the array in which this thread keeps its best value.
static std::pair<Value, Value> findArray(Emitter &e, Value sorter, Value slot) {
  Value group = e.make<arith::AndIOp>(
      e.make<arith::ShRUIOp>(e.toWord(slot),
                             e.stableField(sorter, GM_FIELD(gm_sorter, shift))),
      e.i64(GM_SLOT_GROUPS - 1));
  return {group, e.read(e.stableField(sorter, GM_FIELD(gm_sorter, arrays)),
                        e.pointerType(), group, e.tag("structure"))};
}

static Value reducedBy(spmd::PostOp op) {
  return op.getOutbox().getDefiningOp<spmd::OutboxOp>().getColumns()[0];
}

/// Where updates are handed over, the property's own array may be in use by
/// another thread, whose cache must keep it.
static void lowerPrefetch(Emitter &e, spmd::PrefetchOp op, ValueRange in) {
  Value property = op.getProperty(), array = e.valuesOf(property);
  auto edges = op->getParentOfType<scf::ForOp>();
  if (edges && edges.getLowerBound().getDefiningOp<spmd::OffsetOp>())
    for (spmd::PostOp post : collect<spmd::PostOp>(edges))
      if (e.state.sorters.contains(post) && reducedBy(post) == property)
        array = findArray(e, e.state.sorters.at(post).second, in[1]).second;
  e.forEachLayout(property, [&](TypeRange stored) {
    e.prefetch(array, stored[0], in[1]);
    return Values();
  });
}

static void handOver(Emitter &e, spmd::PostOp op, Value slot,
                     ValueRange values) {
  auto outbox = op.getOutbox().getDefiningOp<spmd::OutboxOp>();
  Value reduced = reducedBy(op);
  auto [group, array] = findArray(e, e.state.sorters.at(op).second, slot);
  Value best = e.readValue(reduced, array, slot, e.tag(reduced));
  e.ifThen(e.improves(kindOf(outbox), best, values[0]), [&] {
    e.ifThen(
        e.compare(Writer::Predicate::eq, e.toWord(array),
                  e.toWord(e.valuesOf(reduced))),
        [&] { post(e, outbox, Sharing::Watched, slot, values); },
        [&] {
          e.forEachLayout(reduced, [&](TypeRange stored) {
            e.write(array, slot, e.resize(values[0], stored[0]),
                    e.tag(reduced));
            return Values();
          });
          appendToBin(e, op, group, slot, values);
        });
  });
}

void lowering::applyHandedUpdates(Emitter &e, spmd::TakeOp take) {
  auto posts = llvm::filter_to_vector(
      collect<spmd::PostOp>(take->getParentOp()), [](spmd::PostOp op) {
        return op->getAttr(spmd::SpmdDialect::kSharedAttr) ==
               StringAttr::get(op.getContext(), "handed");
      });
  if (posts.empty())
    return;
  Value queue = e.converted(take.getQueue());
  {
    OpBuilder::InsertionGuard guard(e);
    e.setInsertionPoint(e.findAround(kRegionAttr));
    Value sorter = e.call(GM_CALLEE(gm_queue_sorter),
                          {queue, e.converted(posts[0].getOutbox())});
    for (spmd::PostOp op : posts)
      e.state.sorters[op] = {queue, sorter};
  }
  auto outbox = posts[0].getOutbox().getDefiningOp<spmd::OutboxOp>();
  Record record(e, outbox);
  Value mail = e.words({}, sizeof(gm_list) / sizeof(gm_word));
  auto apply = [&](Value next) {
    auto pop = [&](Type type) {
      Value value = e.read(next, type, e.i64(0), e.tag("bins"));
      next = e.address(next, record.cell, e.i64(1));
      return value;
    };
    Value slot =
        e.make<arith::IndexCastUIOp>(e.getIndexType(), pop(e.getI32Type()));
    Values values;
    for (Type type : record.types)
      values.push_back(type ? pop(type) : e.boolean(true));
    post(e, outbox, Sharing::Watched, slot, values);
  };
  e.whileLoop(
      {},
      [&](ValueRange) {
        return e.resize(e.call(GM_CALLEE(gm_queue_mail), {queue, mail}),
                        e.getI1Type());
      },
      [&](ValueRange) {
        Value first = e.readField(mail, GM_FIELD(gm_list, items));
        Value size = e.i64(record.bytes);
        Value count = e.make<arith::DivUIOp>(
            e.readField(mail, GM_FIELD(gm_list, count)), size);
        e.count(e.i64(0), count, [&](Value i) {
          apply(
              e.address(first, e.getI8Type(), e.make<arith::MulIOp>(i, size)));
        });
        return Values();
      });
}

static void lowerPost(Emitter &e, spmd::PostOp op, ValueRange in) {
  if (e.state.sorters.contains(op))
    return handOver(e, op, in[1], in.drop_front(2));
  post(e, op.getOutbox().getDefiningOp<spmd::OutboxOp>(), sharingOf(op), in[1],
       in.drop_front(2));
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
  patterns.add<spmd::PrefetchOp>(lowerPrefetch);
  patterns.add<spmd::TrickleOp>(
      [](Emitter &e, spmd::TrickleOp op, ValueRange in) {
        e.call(GM_CALLEE(gm_outbox_trickle), {in[0]});
        applyArrivals(e, op.getOutbox().getDefiningOp<spmd::OutboxOp>());
      });
  patterns.add<spmd::ProgressOp>(
      [](Emitter &e, spmd::ProgressOp op, ValueRange in) {
        return e.resize(e.call(GM_CALLEE(gm_queue_progress),
                               {in[0], in[1], op.getKind(), in[2]}),
                        e.getI1Type());
      });
  patterns.addCall<spmd::CloseOp>(GM_CALLEE(gm_outbox_close));
}
