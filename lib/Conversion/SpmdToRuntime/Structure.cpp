//===- Structure.cpp - Lowering of nodes, edges and rows ------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Direction;

static Value readStructure(Emitter &e, Value graph, Field array, Type item,
                           Value index) {
  return e.read(e.stableField(graph, array), item, index, e.tag("structure"));
}

Field lowering::inRows(Direction direction, Field array) {
  array.offset += direction == Direction::Out ? offsetof(gm_graph, out)
                                              : offsetof(gm_graph, in);
  return array;
}

static Value readRows(Emitter &e, Value graph, Direction direction, Field array,
                      Type item, Value index) {
  return readStructure(e, graph, inRows(direction, array), item, index);
}

static void lowerPrefetch(Emitter &e, exec::PrefetchRowOp op, ValueRange in) {
  Field array =
      op.getOffset() ? GM_FIELD(gm_csr, offsets) : GM_FIELD(gm_csr, slots);
  e.prefetch(e.stableField(in[0], inRows(op.getDirection(), array)),
             op.getOffset() ? e.getI64Type() : e.getI32Type(), in[1],
             op.getOffset() ? Emitter::Cache::First : Emitter::Cache::Second);
}

Value lowering::offsetOf(Emitter &e, Value graph, Direction direction,
                         Value slot) {
  return readRows(e, graph, direction, GM_FIELD(gm_csr, offsets),
                  e.getI64Type(), slot);
}

static Value neighborAt(Emitter &e, Value graph, Direction direction,
                        Value position) {
  Value slot = readRows(e, graph, direction, GM_FIELD(gm_csr, slots),
                        e.getI32Type(), position);
  return e.make<arith::IndexCastUIOp>(e.getIndexType(), slot);
}

static Value nodeIn(Emitter &e, Value graph, Value slot) {
  return readStructure(e, graph, GM_FIELD(gm_graph, nodes), e.getI64Type(),
                       slot);
}

/// Rows of nodes are read front to back, where the slots' nodes are far apart.
static Value lowerNode(Emitter &e, spmd::NodeOp op, ValueRange in) {
  auto neighbor = op.getSlot().getDefiningOp<spmd::NeighborOp>();
  if (!neighbor || !e.state.hasNodeRows)
    return nodeIn(e, in[0], in[1]);
  Value nodes = e.stableField(
      in[0], inRows(neighbor.getDirection(), GM_FIELD(gm_csr, nodes)));
  Value position = e.converted(neighbor.getPosition());
  return e.ifElse(
      e.compare(Writer::Predicate::ne, e.toWord(nodes), 0),
      [&] {
        return Values{e.make<arith::ExtUIOp>(
            e.getI64Type(),
            e.read(nodes, e.getI32Type(), position, e.tag("structure")))};
      },
      [&] { return Values{nodeIn(e, in[0], in[1])}; })[0];
}

static Value shiftOf(Emitter &e, Value graph) {
  return e.stableField(graph, GM_FIELD(gm_graph, edge_shift));
}

static Value lowerEdge(Emitter &e, spmd::EdgeOp op, ValueRange in) {
  Value graph = in[0], source = in[1], position = in[2], index;
  if (op.getDirection() == Direction::Out) {
    index = e.make<arith::SubIOp>(e.toWord(position),
                                  offsetOf(e, graph, Direction::Out, source));
  } else {
    source = neighborAt(e, graph, Direction::In, position);
    index = e.make<arith::ExtUIOp>(
        e.getI64Type(), readStructure(e, graph, GM_FIELD(gm_graph, in_index),
                                      e.getI32Type(), position));
  }
  Value high =
      e.make<arith::ShLIOp>(nodeIn(e, graph, source), shiftOf(e, graph));
  return e.make<arith::OrIOp>(high, index);
}

template <typename Op>
static void addField(Patterns &patterns, Field field) {
  patterns.add<Op>([=](Emitter &e, Op op, ValueRange in) {
    return e.resize(e.stableField(in[0], field), op.getType());
  });
}

/// For an op that takes a graph and one of its nodes or edges.
template <typename Op>
static void addLookup(Patterns &patterns, const Callee &callee) {
  patterns.add<Op>([=](Emitter &e, Op op, ValueRange in) {
    gm_type key = abiType(op.getElement().getType());
    return e.fromWord(e.call(callee, {in[0], key, in[1], e.where()}),
                      op.getType());
  });
}

static void addLocalPatterns(Patterns &patterns) {
  addField<graph::NumNodesOp>(patterns, GM_FIELD(gm_graph, num_nodes));
  addField<graph::NumEdgesOp>(patterns, GM_FIELD(gm_graph, num_edges));
  addField<spmd::NumOwnedOp>(patterns, GM_FIELD(gm_graph, num_owned));
  patterns.add<exec::IsScatteredOp>([](Emitter &e, auto, ValueRange in) {
    Value field = e.stableField(in[0], GM_FIELD(gm_graph, is_scattered));
    return e.once(field, "flag",
                  [&] { return e.resize(field, e.getI1Type()); });
  });
  // Such a graph keeps one set of rows for both directions.
  patterns.add<graph::IsSymmetricOp>([](Emitter &e, auto, ValueRange in) {
    auto offsets = [&](Direction direction) {
      return e.toWord(
          e.stableField(in[0], inRows(direction, GM_FIELD(gm_csr, offsets))));
    };
    Value out = offsets(Direction::Out);
    return e.compare(Writer::Predicate::eq, out, offsets(Direction::In));
  });
  patterns.addCall<graph::EmptyOp>(GM_CALLEE(gm_empty_graph));
  patterns.add<graph::SubgraphOp>(
      [](Emitter &e, graph::SubgraphOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_subgraph_new),
                      {in[0], in[1], e.text(op.getNeeds().value_or(""))});
      });
  patterns.add<graph::DeriveOp>(
      [](Emitter &e, graph::DeriveOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_derive),
                      {op.getKind(), in[0], e.convertedOrNull(op.getNodes()),
                       e.convertedOrNull(op.getEdges()),
                       e.text(op.getNeeds().value_or(""))});
      });
  patterns.add<graph::TransferOp>(
      [](Emitter &e, graph::TransferOp op, ValueRange in) {
        bool absorbs = op.getKind() == graph::Reduction::Sum;
        e.call(GM_CALLEE(gm_transfer),
               {absorbs ? graph::Reduction::Add : op.getKind(), absorbs, in[1],
                in[3]});
      });
  patterns.add<spmd::BlockOp>([](Emitter &e, auto, ValueRange in) {
    Value first = e.call(GM_CALLEE(gm_block_start), {in[0], 0});
    Value end = e.call(GM_CALLEE(gm_block_start), {in[0], 1});
    return Values{first, e.make<arith::SubIOp>(end, first)};
  });
  patterns.add<graph::NilOp>(
      [](Emitter &e, auto, auto) { return e.i64(GM_NIL); });
  auto unchanged = [](Emitter &, auto, ValueRange in) { return in[0]; };
  patterns.add<graph::PositionOp>(unchanged);
  patterns.add<graph::AtOp>(unchanged);

  patterns.add<spmd::OffsetOp>([](Emitter &e, spmd::OffsetOp op,
                                  ValueRange in) {
    return e.resize(offsetOf(e, in[0], op.getDirection(), in[1]), op.getType());
  });
  patterns.add<spmd::NeighborOp>(
      [](Emitter &e, spmd::NeighborOp op, ValueRange in) {
        return neighborAt(e, in[0], op.getDirection(), in[1]);
      });
  patterns.add<spmd::NodeOp>(lowerNode);
  patterns.add<spmd::EdgeOp>(lowerEdge);
  patterns.add<exec::PrefetchRowOp>(lowerPrefetch);
  patterns.add<spmd::EdgeMirrorOp>(
      [](Emitter &e, auto, ValueRange in) -> Value {
        Value first = e.stableField(in[0], GM_FIELD(gm_graph, num_owned_edges));
        return e.make<arith::AddIOp>(e.resize(first, e.getIndexType()), in[1]);
      });
  patterns.add<graph::SourceOp>([](Emitter &e, auto, ValueRange in) -> Value {
    e.make<graph::AssertOp>(e.isNotNil(in[1]), "end of a NIL edge");
    return e.make<arith::ShRSIOp>(in[1], shiftOf(e, in[0]));
  });
}

static Field inTiles(Direction direction, Field field) {
  field.offset += offsetof(gm_graph, tiles) +
                  llvm::to_underlying(direction) * sizeof(gm_tiles);
  return field;
}

/// The entry `index` of an array of `gm_tiles`, and the next.
static Values readTwo(Emitter &e, Value graph, Direction direction, Field array,
                      Type item, Value index) {
  Values entries;
  for (Value place : {index, e.plus(index, 1)})
    entries.push_back(e.make<arith::IndexCastUIOp>(
        e.getIndexType(),
        readStructure(e, graph, inTiles(direction, array), item, place)));
  return entries;
}

static void addTilePatterns(Patterns &patterns) {
  using namespace exec;
  auto count = [](Emitter &e, Value graph, Direction direction, Field field) {
    return e.resize(e.stableField(graph, inTiles(direction, field)),
                    e.getIndexType());
  };
  patterns.add<NumTilesOp>([=](Emitter &e, NumTilesOp op, ValueRange in) {
    return Values{
        count(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, num_strips)),
        count(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, num_across)),
        count(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, num_inner))};
  });
  patterns.add<StripOp>([](Emitter &e, StripOp op, ValueRange in) {
    return readTwo(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, starts),
                   e.getI64Type(), in[1]);
  });
  patterns.add<TileOp>([=](Emitter &e, TileOp op, ValueRange in) {
    Value across =
        count(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, num_across));
    Value number =
        e.make<arith::AddIOp>(e.make<arith::MulIOp>(in[1], across), in[2]);
    Values results =
        readTwo(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, offsets),
                e.getI64Type(), number);
    results.push_back(e.make<arith::ShLIOp>(in[2], e.index(GM_TILE_BITS)));
    return results;
  });
  patterns.add<TileEdgeOp>([](Emitter &e, TileEdgeOp op, ValueRange in) {
    return readTwo(e, in[0], op.getDirection(), GM_FIELD(gm_tiles, ends),
                   e.getI16Type(), e.make<arith::AddIOp>(in[1], in[1]));
  });
}

void lowering::addStructurePatterns(Patterns &patterns) {
  addLocalPatterns(patterns);
  addTilePatterns(patterns);
  addLookup<spmd::FindOp>(patterns, GM_CALLEE(gm_find));
  addLookup<spmd::LocateOp>(patterns, GM_CALLEE(gm_locate));
  patterns.addCall<spmd::OwnAddressOp>(GM_CALLEE(gm_own_address));
  patterns.add<graph::TargetOp>([](Emitter &e, auto, ValueRange in) {
    return e.call(GM_CALLEE(gm_edge_target), {in[0], in[1], e.where()});
  });
  patterns.add<graph::EdgeAtOp>(
      [](Emitter &e, graph::EdgeAtOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_edge_at),
                      {in[0], op.getDirection(), in[1], in[2], e.where()});
      });
  patterns.add<graph::HasEdgeOp>([](Emitter &e, auto, ValueRange in) {
    return e.resize(
        e.call(GM_CALLEE(gm_has_edge), {in[0], in[1], in[2], e.where()}),
        e.getI1Type());
  });
  patterns.add<spmd::FetchRowOp>(
      [](Emitter &e, spmd::FetchRowOp op, ValueRange in) {
        Value list =
            e.call(GM_CALLEE(gm_fetch_row), {in[0], op.getDirection(), in[1],
                                             e.state.numRowSites++, e.where()});
        return e.toMemRef(list, op.getType());
      });
  patterns.add<graph::LabelOp>(
      [](Emitter &e, graph::LabelOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_label),
                      {in[0], abiType(op.getElement().getType()), in[1]});
      });
}
