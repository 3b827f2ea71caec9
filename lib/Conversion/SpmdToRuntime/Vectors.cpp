//===- Vectors.cpp - Lowering of properties of vectors --------------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static Value lanesOf(Emitter &e, Value handle) {
  return e.resize(e.stableField(handle, GM_FIELD(gm_property, lanes)),
                  e.getIndexType());
}

/// Where a lane is among all numbers, from a property, an index and the lane.
static Value placeOf(Emitter &e, ValueRange in) {
  return e.make<arith::AddIOp>(e.make<arith::MulIOp>(in[1], lanesOf(e, in[0])),
                               in[2]);
}

static Value readLane(Emitter &e, Value property, Value place) {
  return e.read(e.valuesOf(property), graph::getLaneType(property.getType()),
                place, e.tag(property));
}

static void lowerUpdateLane(Emitter &e, spmd::UpdateLaneOp op, ValueRange in) {
  Value property = op.getProperty(), place = placeOf(e, in), value = in[3];
  if (op.getKind() != graph::Reduction::Any)
    value = e.combine(op.getKind(), readLane(e, property, place), value);
  e.write(e.valuesOf(property), place, value, e.tag(property));
}

template <typename Op>
static void addMirrorsCall(Patterns &patterns, const Callee &callee) {
  patterns.add<Op>([=](Emitter &e, Op op, ValueRange in) {
    e.call(callee, {in[0], op.getKind()});
  });
}

void lowering::addVectorPatterns(Patterns &patterns) {
  patterns.add<graph::VectorsOp>(
      [](Emitter &e, graph::VectorsOp op, ValueRange in) {
        return e.call(GM_CALLEE(gm_vectors_new),
                      {in[0], abiType(op.getType().getKey()),
                       abiType(graph::getLaneType(op.getType())), in[1]});
      });
  patterns.add<graph::LanesOp>(
      [](Emitter &e, auto, ValueRange in) { return lanesOf(e, in[0]); });
  patterns.add<graph::LoadLaneOp>(
      [](Emitter &e, graph::LoadLaneOp op, ValueRange in) {
        return e.fromWord(
            e.call(GM_CALLEE(gm_get_lane), {in[0], in[1], in[2], e.where()}),
            op.getType());
      });
  patterns.add<graph::UpdateLaneOp>(
      [](Emitter &e, graph::UpdateLaneOp op, ValueRange in) {
        e.call(GM_CALLEE(gm_update_lane),
               {op.getKind(), in[0], in[1], in[2], in[3], e.where()});
      });
  patterns.add<spmd::LoadLaneOp>(
      [](Emitter &e, spmd::LoadLaneOp op, ValueRange in) {
        return readLane(e, op.getProperty(), placeOf(e, in));
      });
  patterns.add<spmd::UpdateLaneOp>(lowerUpdateLane);
  addMirrorsCall<spmd::ClearMirrorsOp>(patterns, GM_CALLEE(gm_clear_mirrors));
  addMirrorsCall<spmd::ReduceMirrorsOp>(patterns, GM_CALLEE(gm_reduce_mirrors));
}
