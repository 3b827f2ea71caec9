//===- NodeRows.cpp - Lowering of fetched and intersected rows ------------===//
//
// On a sparse graph most rows fit in one vector, and a call would cost more
// than comparing two such vectors in all rotations. So that case is inline.
//
//===----------------------------------------------------------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Direction;
using Predicate = Writer::Predicate;

namespace {
/// An owned slot's row in `gm_csr::nodes`.
struct Row {
  Row(Emitter &e, Value graph, Direction direction, Value slot)
      : nodes(e.stableField(graph, inRows(direction, GM_FIELD(gm_csr, nodes)))),
        first(offsetOf(e, graph, direction, slot)),
        size(e.make<arith::SubIOp>(
            offsetOf(e, graph, direction, e.plus(slot, 1)), first)) {}

  Value nodes, first, size;
};
} // namespace

/// A row's first entries as a vector, with -1, which is no node, beyond its
/// end.
static Value readBlock(Emitter &e, const Row &row) {
  auto type = VectorType::get(GM_ROW_BLOCK, e.getI32Type());
  auto constant = [&](ArrayRef<int32_t> values) -> Value {
    return e.make<arith::ConstantOp>(DenseElementsAttr::get(type, values));
  };
  Value size = e.make<LLVM::InsertElementOp>(
      constant(0), e.resize(row.size, e.getI32Type()), e.i32(0));
  size = e.make<LLVM::ShuffleVectorOp>(size, size,
                                       SmallVector<int32_t>(GM_ROW_BLOCK, 0));
  Value entries = e.make<LLVM::LoadOp>(
      type, e.address(row.nodes, e.getI32Type(), row.first), sizeof(uint32_t));
  Value lanes = constant(llvm::to_vector(llvm::seq<int32_t>(GM_ROW_BLOCK)));
  return e.make<arith::SelectOp>(
      e.make<arith::CmpIOp>(Predicate::slt, lanes, size), entries,
      constant(-1));
}

/// A bit for each entry of `a` that is in `b`.
static Value matchBlocks(Emitter &e, const Row &a, const Row &b) {
  Value x = readBlock(e, a), y = readBlock(e, b), same;
  for (int32_t turn = 0; turn < GM_ROW_BLOCK; ++turn) {
    auto order = llvm::map_to_vector(llvm::seq<int32_t>(GM_ROW_BLOCK),
                                     [&](int32_t lane) { return lane ^ turn; });
    Value equal = e.make<arith::CmpIOp>(
        Predicate::eq, x, e.make<LLVM::ShuffleVectorOp>(y, y, order));
    same = same ? e.make<arith::OrIOp>(same, equal) : equal;
  }
  Value bits = e.make<arith::ExtUIOp>(
      e.getI64Type(),
      e.make<LLVM::BitcastOp>(e.getIntegerType(GM_ROW_BLOCK), same));
  return e.make<arith::AndIOp>(
      bits, e.plus(e.make<arith::ShLIOp>(e.i64(1), a.size), -1));
}

/// Writes the list of `op` for two short rows to `items`, and gives its length.
static Value intersectBlocks(Emitter &e, spmd::CommonOp op, ValueRange in,
                             const Row &a, const Row &b, Value items) {
  return e.whileLoop(
      {matchBlocks(e, a, b), e.i64(0)},
      [&](ValueRange state) { return e.compare(Predicate::ne, state[0], 0); },
      [&](ValueRange state) {
        Value bits = state[0], count = state[1];
        Value position = e.make<arith::AddIOp>(
            a.first, e.make<LLVM::CountTrailingZerosOp>(bits, true));
        Value node = e.make<arith::ExtUIOp>(
            e.getI64Type(),
            e.read(a.nodes, e.getI32Type(), position, e.tag("structure")));
        e.write(items, count, op.getPositions() ? position : node, nullptr);
        Value isWanted =
            e.make<arith::AndIOp>(e.compare(Predicate::sge, node, in[3]),
                                  e.compare(Predicate::slt, node, in[4]));
        return Values{e.make<arith::AndIOp>(bits, e.plus(bits, -1)),
                      e.make<arith::AddIOp>(count, e.toWord(isWanted))};
      })[1];
}

static Value lowerCommon(Emitter &e, spmd::CommonOp op, ValueRange in) {
  Value graph = in[0], items = e.words({}, GM_ROW_BLOCK);
  auto isZero = [&](Field field) {
    return e.compare(Predicate::eq, e.toWord(e.stableField(graph, field)), 0);
  };
  // Without locality the runtime's prefetching gains more.
  Value mayBeShort = isZero(GM_FIELD(gm_graph, is_scattered));
  auto require = [&](Value holds) {
    mayBeShort = e.make<arith::AndIOp>(mayBeShort, holds);
  };
  for (auto [direction, slot] :
       {std::pair(op.getDirection(), in[1]), {op.getOtherDirection(), in[2]}}) {
    require(e.negate(isZero(inRows(direction, GM_FIELD(gm_csr, nodes)))));
    require(e.compare(Predicate::slt, e.toWord(slot),
                      e.stableField(graph, GM_FIELD(gm_graph, num_owned))));
  }
  auto notInline = [&] { return Values{e.i64(-1)}; };
  Value count = e.ifElse(
      mayBeShort,
      [&] {
        Row a(e, graph, op.getDirection(), in[1]);
        Row b(e, graph, op.getOtherDirection(), in[2]);
        return e.ifElse(
            e.compare(Predicate::sle, e.make<arith::MaxSIOp>(a.size, b.size),
                      GM_ROW_BLOCK),
            [&] { return Values{intersectBlocks(e, op, in, a, b, items)}; },
            notInline);
      },
      notInline)[0];
  Values list = e.ifElse(
      e.compare(Predicate::sge, count, 0), [&] { return Values{items, count}; },
      [&] {
        Value lent = e.call(GM_CALLEE(gm_rows_common),
                            {graph, e.state.numRowSites++, op.getDirection(),
                             in[1], op.getOtherDirection(), in[2], in[3], in[4],
                             op.getPositions()});
        return Values{e.readField(lent, GM_FIELD(gm_list, items)),
                      e.readField(lent, GM_FIELD(gm_list, count))};
      });
  return e.toMemRef(e.words(list), op.getType());
}

void lowering::addNodeRowPatterns(Patterns &patterns) {
  using namespace spmd;
  patterns.add<BeginBatchesOp>(
      [](Emitter &e, BeginBatchesOp op, ValueRange in) {
        e.call(GM_CALLEE(gm_rows_begin),
               {in[0], e.convertedOrNull(op.getFrontier())});
      });
  patterns.add<NextBatchOp>([](Emitter &e, NextBatchOp op, ValueRange in) {
    return e.callForSlots(GM_CALLEE(gm_rows_next),
                          {in[0], op.getVia(), op.getFetch()});
  });
  patterns.add<NodeRowOp>([](Emitter &e, NodeRowOp op, ValueRange in) {
    return e.toMemRef(
        e.call(GM_CALLEE(gm_rows_list),
               {in[0], e.state.numRowSites++, op.getDirection(), in[1]}),
        op.getType());
  });
  patterns.add<RowContainsOp>([](Emitter &e, RowContainsOp op, ValueRange in) {
    return e.resize(e.call(GM_CALLEE(gm_rows_contain),
                           {in[0], op.getDirection(), in[1], in[2], e.where()}),
                    op.getType());
  });
  patterns.add<CommonOp>(lowerCommon);
}
