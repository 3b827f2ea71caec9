//===- Collections.cpp - Lowering of collections, maps and tables ---------===//

#include "Lowering.h"

#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static gm_collection_kind kindOf(Type collection) {
  return TypeSwitch<Type, gm_collection_kind>(collection)
      .Case([](graph::SetType) { return GM_SET; })
      .Case([](graph::OrderType) { return GM_ORDER; })
      .Case([](graph::SeqType) { return GM_SEQ; })
      .Default(GM_MAP);
}

static Value lowerCollection(Emitter &e, graph::CollectionOp op, ValueRange) {
  auto map = dyn_cast<graph::MapType>(op.getType());
  return e.call(GM_CALLEE(gm_collection_new),
                {kindOf(op.getType()), abiType(graph::getKeyType(op.getType())),
                 map ? abiType(map.getValue()) : GM_LONG});
}

static Value lowerProperty(Emitter &e, graph::PropertyOp op, ValueRange in) {
  gm_type key = abiType(op.getType().getKey());
  Type value = op.getType().getValue();
  if (auto vector = dyn_cast<VectorType>(value))
    return e.call(GM_CALLEE(gm_vectors_new),
                  {in[0], key, abiType(vector.getElementType()),
                   vector.getNumElements()});
  if (!graph::isCollection(value))
    return e.call(GM_CALLEE(gm_property_new), {in[0], key, abiType(value)});
  return e.call(GM_CALLEE(gm_table_new),
                {in[0], key, kindOf(value), abiType(graph::getKeyType(value))});
}

static void lowerFree(Emitter &e, spmd::FreeOp op, ValueRange in) {
  Type type = op.getHandle().getType();
  if (graph::isCollection(type))
    e.call(GM_CALLEE(gm_collection_free), {in[0]});
  else if (isa<spmd::RouteType>(type))
    e.call(GM_CALLEE(gm_route_free), {in[0]});
  else if (isa<graph::GraphType>(type))
    e.call(GM_CALLEE(gm_graph_free), {in[0]});
  else if (graph::isTable(type))
    e.call(GM_CALLEE(gm_table_free), {in[0]});
  else
    e.call(GM_CALLEE(gm_property_free), {in[0]});
}

template <typename Op>
static void addContainerCall(Patterns &patterns, const Callee &forCollection,
                             const Callee &forTable) {
  patterns.add<Op>([=](Emitter &e, Op op, ValueRange in) {
    bool isTable = graph::isTable(op.getContainer().getType());
    e.call(isTable ? forTable : forCollection, {in[0]});
  });
}

void lowering::addCollectionPatterns(Patterns &patterns) {
  using namespace graph;
  patterns.add<CollectionOp>(lowerCollection);
  patterns.add<PropertyOp>(lowerProperty);
  patterns.add<spmd::FreeOp>(lowerFree);
  patterns.add<DiscardOp>(
      [](Emitter &e, auto, auto) { return e.convertedOrNull(nullptr); });
  patterns.add<AddRowOp>([](Emitter &e, auto, ValueRange in) {
    e.call(GM_CALLEE(gm_relation_add), {in[0], e.words(in.drop_front())});
  });

  patterns.addCall<SizeOp>(GM_CALLEE(gm_collection_size));
  patterns.addCall<ContainsOp>(GM_CALLEE(gm_collection_contains));
  patterns.addCall<IsSubsetOp>(GM_CALLEE(gm_collection_is_subset));
  patterns.addCall<ItemOp>(GM_CALLEE(gm_collection_item));
  patterns.addCall<EraseOp>(GM_CALLEE(gm_collection_erase));
  patterns.addCall<ClearOp>(GM_CALLEE(gm_collection_clear));
  patterns.addCall<GetOp>(GM_CALLEE(gm_map_get));
  patterns.add<InsertOp>([](Emitter &e, InsertOp op, ValueRange in) {
    e.call(GM_CALLEE(gm_collection_insert), {in[0], in[1], op.getEnd()});
  });
  patterns.add<PopOp>([](Emitter &e, PopOp op, ValueRange in) {
    return e.fromWord(
        e.call(GM_CALLEE(gm_collection_pop), {in[0], op.getEnd()}),
        op.getType());
  });
  patterns.add<CombineOp>([](Emitter &e, CombineOp op, ValueRange in) {
    e.call(GM_CALLEE(gm_collection_combine), {in[0], op.getHow(), in[1]});
  });
  patterns.add<UpdateOp>([](Emitter &e, UpdateOp op, ValueRange in) {
    e.call(GM_CALLEE(gm_map_update), {in[0], op.getKind(), in[1], in[2]});
  });
  patterns.add<BestKeyOp>([](Emitter &e, BestKeyOp op, ValueRange in) {
    return e.fromWord(e.call(GM_CALLEE(gm_map_best_key), {in[0], op.getKind()}),
                      op.getType());
  });
  patterns.add<ElementOp>([](Emitter &e, auto, ValueRange in) {
    return e.call(GM_CALLEE(gm_table_element), {in[0], in[1], e.where()});
  });

  addContainerCall<spmd::ReplicateOp>(patterns,
                                      GM_CALLEE(gm_collection_replicate),
                                      GM_CALLEE(gm_table_replicate));
  addContainerCall<spmd::ShareOp>(patterns, GM_CALLEE(gm_collection_share),
                                  GM_CALLEE(gm_table_share));
  patterns.add<spmd::MergeOp>([](Emitter &e, spmd::MergeOp op, ValueRange in) {
    if (isTable(op.getContainer().getType()))
      e.call(GM_CALLEE(gm_table_merge), {in[0]});
    else
      e.call(GM_CALLEE(gm_collection_merge), {in[0], op.getSpread()});
  });
  patterns.addCall<spmd::IsSpreadOp>(GM_CALLEE(gm_collection_is_spread));
  patterns.addCall<spmd::WantKeyOp>(GM_CALLEE(gm_collection_want));
  patterns.add<spmd::FetchKeysOp>(
      [](Emitter &e, spmd::FetchKeysOp op, ValueRange in) {
        if (std::optional<Reduction> best = op.getBest())
          e.call(GM_CALLEE(gm_map_fetch_best), {in[0], *best});
        else
          e.call(GM_CALLEE(gm_collection_fetch), {in[0]});
      });
  patterns.add<spmd::FetchOwnedOp>(
      [](Emitter &e, spmd::FetchOwnedOp op, ValueRange in) {
        e.call(GM_CALLEE(gm_collection_fetch_owned),
               {in[0], in[1], in[2], e.convertedOrNull(op.getIndices())});
      });
  addContainerCall<spmd::BroadcastCollectionOp>(
      patterns, GM_CALLEE(gm_collection_broadcast),
      GM_CALLEE(gm_table_broadcast));
}
