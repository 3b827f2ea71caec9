//===- Properties.cpp - Lowering of property accesses ---------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static void update(Emitter &e, graph::UpdateOpInterface op, ValueRange in) {
  Values values = e.converted(op.getValues());
  graph::Reduction kind = op.getKind();
  Value property = op.getProperty();
  // A store costs less than a branch that goes either way.
  if (graph::isSelecting(kind) && values.size() == 1 &&
      !graph::isFrontier(property) && e.sharingOf(op) == Sharing::None) {
    Value current =
        e.readValue(property, e.valuesOf(property), in[1], e.tag(property));
    values[0] = e.combine(std::exchange(kind, graph::Reduction::Any), current,
                          values[0]);
  }
  Columns(e, kind, op.getProperties(), e.sharingOf(op))
      .updateOwned(in[1], values);
}

static void lowerLocalUpdate(Emitter &e, graph::UpdateOpInterface op,
                             ValueRange in) {
  e.forEachSharing(op, [&] {
    update(e, op, in);
    return Values();
  });
}

static Values lowerLoad(Emitter &e, spmd::LoadOp op, ValueRange in) {
  Value property = op.getProperty();
  return e.forEachSharing(op, [&] {
    return Values{e.readValue(
        property, e.valuesOf(property), in[1], e.tag(property),
        e.sharingOf(op) == Sharing::None ? Emitter::Ordering::not_atomic
                                         : Emitter::Ordering::monotonic)};
  });
}

static void lowerAccumulate(Emitter &e, spmd::AccumulateOp op, ValueRange in) {
  auto update = cast<graph::UpdateOpInterface>(*op);
  Values handles = e.converted(update.getProperties());
  e.call(GM_CALLEE(gm_accumulate),
         {op.getKind(), in[1], e.words(handles),
          e.words(e.converted(update.getValues())), handles.size()});
}

/// A vector is read lane by lane.
static Value get(Emitter &e, const Callee &callee, Type type, ValueRange in) {
  auto vector = dyn_cast<VectorType>(type);
  if (!vector)
    return e.fromWord(e.call(callee, {in[0], in[1]}), type);
  Value result = e.make<LLVM::PoisonOp>(vector);
  for (int64_t lane = 0; lane < vector.getNumElements(); ++lane) {
    Value address = e.call(GM_CALLEE(gm_lane_address), {in[0], in[1], lane});
    result = e.make<LLVM::InsertElementOp>(
        result, get(e, callee, vector.getElementType(), {in[0], address}),
        e.i64(lane));
  }
  return result;
}

/// The page that holds the element of an access, and its index there.
static std::pair<Value, Value> findInPage(Emitter &e,
                                          graph::AccessOpInterface op,
                                          ValueRange in, bool writes) {
  Value node = in[1];
  if (graph::mayBeNil(op.getAccessKey()))
    e.assertNotNil(node);
  Value pages = e.once(in[0], "pages", [&] {
    return e.call(GM_CALLEE(gm_pages_open), {in[0]});
  });
  Value table = e.stableField(pages, writes ? GM_FIELD(gm_pages, writable)
                                            : GM_FIELD(gm_pages, readable));
  Value number = e.make<arith::ShRUIOp>(node, e.i64(GM_PAGE_BITS));
  auto lookUp = [&] {
    return Values{e.read(table, e.pointerType(), number, e.tag("page table"))};
  };
  Values page = lookUp();
  Value isMissing = e.compare(Writer::Predicate::eq, e.toWord(page[0]), 0);
  page = e.ifElse(
      e.make<LLVM::ExpectOp>(isMissing, e.boolean(false)),
      [&] {
        e.callRarely(GM_CALLEE(gm_pages_fetch), {pages, number, writes});
        return lookUp();
      },
      [&] { return page; });
  return {page[0], e.make<arith::AndIOp>(node, e.i64((1 << GM_PAGE_BITS) - 1))};
}

static Value lowerPagedLoad(Emitter &e, spmd::PagedLoadOp op, ValueRange in) {
  auto [page, index] = findInPage(e, op, in, /*writes=*/false);
  return e.readValue(op.getProperty(), page, index, e.tag(op.getProperty()));
}

static void lowerPagedStore(Emitter &e, spmd::PagedStoreOp op, ValueRange in) {
  auto [page, index] = findInPage(e, op, in, /*writes=*/true);
  Value property = op.getProperty();
  e.forEachLayout(property, [&](TypeRange stored) {
    e.write(page, index, e.resize(in[2], stored[0]), e.tag(property));
    return Values();
  });
}

void lowering::addPropertyPatterns(Patterns &patterns) {
  patterns.add<spmd::FetchValuesOp>([](Emitter &e, spmd::FetchValuesOp op,
                                       ValueRange in) {
    return e.toMemRef(e.call(GM_CALLEE(gm_fetch_values),
                             {in[0], in[1], e.state.numRowSites++, e.where()}),
                      op.getType());
  });
  patterns.add<spmd::PagedLoadOp>(lowerPagedLoad);
  patterns.add<spmd::PagedStoreOp>(lowerPagedStore);
  patterns.add<spmd::LoadOp>(lowerLoad);
  patterns.add<spmd::StoreOp>(lowerLocalUpdate);
  patterns.add<spmd::ReduceOp>(lowerLocalUpdate);
  patterns.add<spmd::DegreesOp>(
      [](Emitter &e, spmd::DegreesOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_degrees), {in[0], op.getDirection()});
      });
  patterns.add<graph::IsGivenOp>([](Emitter &e, auto, ValueRange in) {
    return e.compare(Writer::Predicate::eq,
                     e.stableField(in[0], GM_FIELD(gm_property, is_omitted)),
                     0);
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

  patterns.add<exec::PackFlagsOp>([](Emitter &e, exec::PackFlagsOp op,
                                     ValueRange in) {
    return e.toMemRef(e.call(GM_CALLEE(gm_pack_flags), {in[0]}), op.getType());
  });

  patterns.addCall<spmd::ExposeOp>(GM_CALLEE(gm_expose));
  patterns.add<spmd::GetOp>([](Emitter &e, spmd::GetOp op, ValueRange in) {
    return get(e, GM_CALLEE(gm_get), op.getType(), in);
  });
  patterns.add<spmd::CachedGetOp>(
      [](Emitter &e, spmd::CachedGetOp op, ValueRange in) {
        return get(e, GM_CALLEE(gm_cached_get), op.getType(), in);
      });
  patterns.addCall<spmd::PutOp>(GM_CALLEE(gm_put));
  patterns.add<spmd::AccumulateOp>(lowerAccumulate);
}
