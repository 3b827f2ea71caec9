//===- Columns.cpp - Updates of elements, plain and atomic ----------------===//
//
// A thread that improves a value and then finds the node in a frontier counts
// on the node's next visit to see the new value. So both steps are sequentially
// consistent, and all other shared accesses are relaxed.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"

#include "gm/Support/Loops.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Reduction;
using LLVM::AtomicOrdering;

static void appendInThreads(Emitter &e, Value base, size_t offset, Value slot) {
  // A call inside a loop would cost more than the append.
  Value buffer = e.onceForTeamSize(base, "buffer", e.pointerType(), [&] {
    return e.call(GM_CALLEE(gm_thread_buffer),
                  {e.address(base, e.getI8Type(), e.i64(int64_t(offset)))});
  });
  Field nextField = GM_FIELD(gm_slot_buffer, next);
  Value isFull =
      e.compare(Writer::Predicate::eq, e.toWord(e.readField(buffer, nextField)),
                e.toWord(e.readField(buffer, GM_FIELD(gm_slot_buffer, end))));
  e.ifThen(e.make<LLVM::ExpectOp>(isFull, e.boolean(false)),
           [&] { e.callRarely(GM_CALLEE(gm_thread_grow_buffer), {buffer}); });
  Value next = e.readField(buffer, nextField);
  e.write(next, e.i64(0), e.resize(slot, e.getI32Type()), e.tag("slot list"));
  e.writeField(buffer, nextField, e.address(next, e.getI32Type(), e.i64(1)));
}

static void appendAlone(Emitter &e, Value base, size_t offset, Value slot) {
  Field slots = GM_FIELD(gm_slot_list, slots);
  Field count = GM_FIELD(gm_slot_list, count);
  slots.offset += offset;
  count.offset += offset;
  Value end = e.readField(base, count);
  e.write(e.stableField(base, slots), end, e.resize(slot, e.getI32Type()),
          e.tag("slot list"));
  e.writeField(base, count, e.plus(end, 1));
}

void lowering::appendSlot(Emitter &e, Value base, size_t offset, Value slot) {
  e.forEachTeamSize([&] {
    (e.isInThreads() ? appendInThreads : appendAlone)(e, base, offset, slot);
    return Values();
  });
}

void Columns::setFlag(Value flags, Value slot, ArrayAttr tag,
                      function_ref<void()> ifNew) {
  Value wasSet = e.read(flags, e.getI1Type(), slot, tag,
                        isContended() ? AtomicOrdering::seq_cst : ordering());
  e.ifThen(e.negate(wasSet), [&] {
    if (!isContended()) {
      e.write(flags, slot, e.boolean(true), tag, ordering());
      return ifNew();
    }
    Value old = e.make<LLVM::AtomicRMWOp>(
        LLVM::AtomicBinOp::xchg, e.address(flags, e.getI1Type(), slot),
        e.number(e.getI8Type(), 1), AtomicOrdering::seq_cst);
    e.ifThen(e.compare(Writer::Predicate::eq, old, 0), ifNew);
  });
}

AtomicOrdering Columns::ordering() const {
  return sharing == Sharing::None ? AtomicOrdering::not_atomic
                                  : AtomicOrdering::monotonic;
}

Values Columns::valueArrays() {
  return llvm::map_to_vector(properties,
                             [&](Value column) { return e.valuesOf(column); });
}

/// The integer that holds a value in memory.
static Value toBits(Emitter &e, Value value) {
  Type type = value.getType();
  if (isa<FloatType>(type))
    return e.make<arith::BitcastOp>(
        e.getIntegerType(type.getIntOrFloatBitWidth()), value);
  return type.isInteger(1) ? e.resize(value, e.getI8Type()) : value;
}

Value Columns::exchangeUntilDone(Value array, Value index, Value value) {
  Type type = value.getType();
  Value place = e.address(array, type, index);
  if (kind == Reduction::Add && isa<IntegerType>(type)) {
    e.make<LLVM::AtomicRMWOp>(LLVM::AtomicBinOp::add, place, value,
                              AtomicOrdering::monotonic);
    return e.boolean(true);
  }
  // Whether to try again, and whether the element has changed.
  return e.whileLoop(
      {e.boolean(true), e.boolean(false)},
      [](ValueRange state) { return state[0]; },
      [&](ValueRange) {
        Value current =
            e.read(array, type, index, e.tag(properties[0]), ordering());
        return e.ifElse(
            graph::isSelecting(kind) ? e.improves(kind, current, value)
                                     : e.boolean(true),
            [&] {
              Value outcome = e.make<LLVM::AtomicCmpXchgOp>(
                  place, toBits(e, current),
                  toBits(e, e.combine(kind, current, value)),
                  AtomicOrdering::seq_cst, AtomicOrdering::monotonic);
              Value won = e.make<LLVM::ExtractValueOp>(outcome, 1);
              return Values{e.negate(won), won};
            },
            [&] { return Values{e.boolean(false), e.boolean(false)}; });
      })[1];
}

void Columns::updateAlone(ValueRange arrays, Value index, ValueRange values,
                          function_ref<void()> onChange) {
  auto store = [&](Value first) {
    e.write(arrays[0], index, first, e.tag(properties[0]), ordering());
    for (size_t i = 1; i < properties.size(); ++i)
      if (!graph::isFrontier(properties[i]))
        e.write(arrays[i], index, values[i], e.tag(properties[i]), ordering());
    onChange();
  };
  if (kind == Reduction::Any)
    return store(values[0]);
  Value current = e.read(arrays[0], values[0].getType(), index,
                         e.tag(properties[0]), ordering());
  if (graph::isSelecting(kind))
    e.ifThen(e.improves(kind, current, values[0]), [&] { store(values[0]); });
  else
    store(e.combine(kind, current, values[0]));
}

void Columns::update(ValueRange arrays, Value index, ValueRange values,
                     function_ref<void()> onChange) {
  e.forEachLayout(properties, [&](TypeRange types) {
    Values stored;
    for (auto [value, type] : llvm::zip_equal(values, types))
      stored.push_back(e.resize(value, type));
    updateStored(arrays, index, stored, onChange);
    return Values();
  });
}

void Columns::updateStored(ValueRange arrays, Value index, ValueRange values,
                           function_ref<void()> onChange) {
  // A frontier's flag is also set as a payload, which takes no lock.
  bool locks = sharing == Sharing::Locked &&
               (properties.size() > 1 || !graph::isFrontier(properties[0]));
  if (!locks && (!isContended() || kind == Reduction::Any))
    return updateAlone(arrays, index, values, onChange);
  if (!locks)
    return e.ifThen(exchangeUntilDone(arrays[0], index, values[0]), onChange);
  Value mayChange = e.boolean(true);
  if (graph::isSelecting(kind))
    mayChange = e.improves(kind,
                           e.read(arrays[0], values[0].getType(), index,
                                  e.tag(properties[0]), ordering()),
                           values[0]);
  e.ifThen(mayChange, [&] {
    e.call(GM_CALLEE(gm_lock), {index});
    updateAlone(arrays, index, values, [&] {
      e.make<LLVM::FenceOp>(AtomicOrdering::seq_cst);
      onChange();
    });
    e.call(GM_CALLEE(gm_unlock), {index});
  });
}

void Columns::joinFrontiers(Value slot) {
  for (Value frontier :
       llvm::make_filter_range(properties, graph::isFrontier)) {
    auto list = [&] {
      appendSlot(e, e.converted(frontier), offsetof(gm_property, members),
                 slot);
    };
    // The reduced property's flag has just changed.
    if (frontier == properties[0])
      list();
    else
      setFlag(e.valuesOf(frontier), slot, e.tag(frontier), list);
  }
}

void Columns::updateOwned(Value index, ValueRange values) {
  if (graph::isFrontier(properties[0]))
    kind = Reduction::Or;
  update(valueArrays(), index, values, [&] { joinFrontiers(index); });
}

void Columns::updateSlot(Value slot, ValueRange values, Value numOwned,
                         function_ref<void()> ifMirror) {
  update(valueArrays(), slot, values, [&] {
    Value isOwned = e.compare(Writer::Predicate::slt, e.toWord(slot), numOwned);
    e.ifThen(isOwned, [&] { joinFrontiers(slot); }, ifMirror);
  });
}

void Columns::updateEntry(ValueRange arrays, Value index, ValueRange values) {
  update(arrays, index, values, [] {});
}
