//===- Properties.cpp - Lowering of property accesses ---------------------===//

#include "Emitter.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Reduction;

static Value valuesOf(Emitter &e, Value property) {
  return e.stableField(e.converted(property), GM_FIELD(gm_property, values));
}

void lowering::appendSlot(Emitter &e, Value base, size_t offset, Value slot) {
  Field slots = GM_FIELD(gm_slot_list, slots);
  Field count = GM_FIELD(gm_slot_list, count);
  slots.offset += offset;
  count.offset += offset;
  Value end = e.readField(base, count);
  e.write(e.stableField(base, slots), end, e.resize(slot, e.getI32Type()),
          e.tag("slot list"));
  e.writeField(base, count, e.plus(end, 1));
}

Values Columns::valueArrays() {
  return llvm::map_to_vector(properties,
                             [&](Value column) { return valuesOf(e, column); });
}

void Columns::update(ValueRange arrays, Value index, ValueRange values,
                     function_ref<void()> onChange) {
  auto store = [&](Value first) {
    e.write(arrays[0], index, first, e.tag(properties[0]));
    for (size_t i = 1; i < properties.size(); ++i)
      if (!graph::isFrontier(properties[i]))
        e.write(arrays[i], index, values[i], e.tag(properties[i]));
    onChange();
  };
  if (kind == Reduction::Any)
    return store(values[0]);
  Value current =
      e.read(arrays[0], values[0].getType(), index, e.tag(properties[0]));
  if (graph::isSelecting(kind))
    e.ifThen(e.improves(kind, current, values[0]), [&] { store(values[0]); });
  else
    store(e.combine(kind, current, values[0]));
}

void Columns::joinFrontiers(Value slot) {
  for (Value frontier :
       llvm::make_filter_range(properties, graph::isFrontier)) {
    auto list = [&] {
      appendSlot(e, e.converted(frontier), offsetof(gm_property, members),
                 slot);
    };
    // The reduced property's flag has just changed.
    if (frontier == properties[0]) {
      list();
      continue;
    }
    Value flags = valuesOf(e, frontier);
    Value isMember = e.read(flags, e.getI1Type(), slot, e.tag(frontier));
    e.ifThen(e.negate(isMember), [&] {
      e.write(flags, slot, e.boolean(true), e.tag(frontier));
      list();
    });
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

static void lowerLocalUpdate(Emitter &e, graph::UpdateOpInterface op,
                             ValueRange in) {
  Columns(e, op.getKind(), op.getProperties())
      .updateOwned(in[1], e.converted(op.getValues()));
}

static void lowerAccumulate(Emitter &e, spmd::AccumulateOp op, ValueRange in) {
  auto update = cast<graph::UpdateOpInterface>(*op);
  Values handles = e.converted(update.getProperties());
  e.call(GM_CALLEE(gm_accumulate),
         {op.getKind(), in[1], e.words(handles),
          e.words(e.converted(update.getValues())), handles.size()});
}

void lowering::addPropertyPatterns(Patterns &patterns) {
  patterns.add<spmd::LoadOp>([](Emitter &e, spmd::LoadOp op, ValueRange in) {
    return e.read(valuesOf(e, op.getProperty()),
                  e.types.convertType(op.getType()), in[1],
                  e.tag(op.getProperty()));
  });
  patterns.add<spmd::StoreOp>(lowerLocalUpdate);
  patterns.add<spmd::ReduceOp>(lowerLocalUpdate);
  patterns.add<spmd::DegreesOp>(
      [](Emitter &e, spmd::DegreesOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_degrees), {in[0], op.getDirection()});
      });
  patterns.addCall<graph::SwapOp>(GM_CALLEE(gm_property_swap));

  patterns.addCall<graph::FrontierOp>(GM_CALLEE(gm_frontier_new));
  patterns.addCall<graph::ResetOp>(GM_CALLEE(gm_frontier_reset));
  patterns.addCall<graph::SaveOp>(GM_CALLEE(gm_frontier_save));
  patterns.addCall<graph::RestoreOp>(GM_CALLEE(gm_frontier_restore));
  patterns.addCall<spmd::RescanOp>(GM_CALLEE(gm_frontier_rescan));
  patterns.add<spmd::ListMembersOp>(
      [](Emitter &e, spmd::ListMembersOp op, ValueRange in) {
        return e.toMemRef(e.call(GM_CALLEE(gm_frontier_members), {in[0]}),
                          op.getType());
      });

  patterns.add<graph::AdvanceOp>([](Emitter &e, graph::AdvanceOp op,
                                    ValueRange in) {
    Value step =
        e.call(GM_CALLEE(gm_queue_advance),
               {in[0], in[1], op.getKind(), e.convertedOrNull(op.getWide())});
    return Values{e.compare(Writer::Predicate::ne, step, GM_DONE),
                  e.compare(Writer::Predicate::eq, step, GM_WIDE)};
  });
  patterns.add<spmd::TakeOp>([](Emitter &e, auto, ValueRange in) {
    return e.callForSlots(GM_CALLEE(gm_queue_take), {in[0]});
  });

  patterns.addCall<spmd::ExposeOp>(GM_CALLEE(gm_expose));
  patterns.addCall<spmd::GetOp>(GM_CALLEE(gm_get));
  patterns.addCall<spmd::CachedGetOp>(GM_CALLEE(gm_cached_get));
  patterns.addCall<spmd::PutOp>(GM_CALLEE(gm_put));
  patterns.add<spmd::AccumulateOp>(lowerAccumulate);
}
