//===- Exchange.cpp - Lowering of regions and collectives -----------------===//

#include "Lowering.h"

#include "gm/Analysis/Footprint.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

using graph::Reduction;

//===----------------------------------------------------------------------===//
// Regions
//===----------------------------------------------------------------------===//

scf::ExecuteRegionOp lowering::inlineRegion(Emitter &e, Operation *op) {
  auto inlined = e.make<scf::ExecuteRegionOp>(
      llvm::map_to_vector(op->getResultTypes(), [&](Type type) {
        return e.types.convertType(type);
      }));
  e.rewriter->inlineRegionBefore(op->getRegion(0), inlined.getRegion(),
                                 inlined.getRegion().end());
  return inlined;
}

static Values lowerParallel(Emitter &e, spmd::ParallelOp op, ValueRange) {
  e.call(GM_CALLEE(gm_parallel_begin), {Footprint(op).drawsRandom});
  Values results = inlineRegion(e, op).getResults();
  e.call(GM_CALLEE(gm_parallel_end));
  return results;
}

static Values lowerSolo(Emitter &e, spmd::SoloOp op, ValueRange) {
  Value words = e.words({}, op.getNumResults());
  Value runs = e.resize(e.call(GM_CALLEE(gm_solo_begin)), e.getI1Type());
  e.ifThen(runs, [&] {
    for (auto [number, result] :
         llvm::enumerate(inlineRegion(e, op).getResults()))
      e.write(words, e.i64(static_cast<int64_t>(number)), e.toWord(result),
              nullptr);
  });
  e.call(GM_CALLEE(gm_solo_end), {words, op.getNumResults()});
  return e.readWords(words, op.getResultTypes());
}

//===----------------------------------------------------------------------===//
// Supersteps
//===----------------------------------------------------------------------===//

std::string lowering::encodePlan(ArrayAttr reductions) {
  std::string plan;
  for (Type type : reductions.getAsValueRange<TypeAttr>()) {
    auto reduction = cast<graph::AccumulatorType>(type);
    Reduction kind = reduction.getKind();
    for (Type value : reduction.getTypes()) {
      plan += static_cast<char>(std::exchange(kind, Reduction::Any));
      plan += static_cast<char>(abiType(value));
    }
  }
  return plan;
}

/// Returns the words that the call reduces in place.
static Value reduceBy(Emitter &e, const Callee &callee, spmd::AllReduceOp op) {
  Value words = e.words(e.converted(op.getValues()));
  e.call(callee,
         {words, e.text(encodePlan(op.getReductions())), op.getNumResults()});
  return words;
}

static void join(Emitter &e, Operation *part) {
  Values in = e.converted(part->getOperands());
  TypeSwitch<Operation *>(part)
      .Case([&](spmd::RefreshOp op) {
        if (op.getOverlapped())
          e.call(GM_CALLEE(gm_refresh_overlapped), {in[0]});
        else
          e.call(GM_CALLEE(gm_refresh),
                 {in[0], e.convertedOrNull(op.getChanged())});
      })
      .Case([&](spmd::DeliverOp) {
        e.call(GM_CALLEE(gm_outbox_deliver), {in[0]});
      })
      .Case([&](spmd::RequestOp op) {
        e.call(GM_CALLEE(gm_route_request),
               {in[0], e.convertedOrNull(op.getTargets())});
      })
      .Case([&](spmd::ForwardOp) {
        e.call(GM_CALLEE(gm_route_forward), {in[0], in[1], in[2]});
      })
      .Case([&](spmd::ReplyOp op) {
        e.call(GM_CALLEE(gm_route_reply),
               {in[0], e.words(e.converted(op.getColumns())),
                op.getColumns().size(), e.words(e.converted(op.getInto())),
                op.getInto().size()});
      });
}

/// Runs the parts in one round. Returns what their results become.
static IRMapping exchange(Emitter &e, ArrayRef<Operation *> parts) {
  DenseMap<Operation *, Value> reduced;
  for (Operation *part : parts) {
    if (auto allReduce = dyn_cast<spmd::AllReduceOp>(part))
      reduced[part] = reduceBy(e, GM_CALLEE(gm_ride), allReduce);
    else
      join(e, part);
  }
  e.call(GM_CALLEE(gm_exchange));
  IRMapping results;
  for (Operation *part : parts) {
    if (auto deliver = dyn_cast<spmd::DeliverOp>(part))
      applyArrivals(e, deliver.getOutbox().getDefiningOp<spmd::OutboxOp>());
    results.map(part->getResults(),
                e.readWords(reduced.lookup(part), part->getResultTypes()));
  }
  return results;
}

static Values lowerSuperstep(Emitter &e, spmd::SuperstepOp op, ValueRange) {
  IRMapping results = exchange(e, llvm::to_vector(llvm::make_pointer_range(
                                      op.getBody()->without_terminator())));
  return llvm::map_to_vector(
      op.getBody()->getTerminator()->getOperands(),
      [&](Value value) { return results.lookupOrDefault(value); });
}

void lowering::addExchangePatterns(Patterns &patterns) {
  using namespace spmd;
  patterns.add<ParallelOp>(lowerParallel);
  patterns.add<SoloOp>(lowerSolo);
  patterns.add<YieldOp>(
      [](Emitter &e, auto, ValueRange in) { e.make<scf::YieldOp>(in); });
  patterns.addCall<IterationOp>(GM_CALLEE(gm_iteration));
  patterns.addCall<BarrierOp>(GM_CALLEE(gm_barrier));
  patterns.addCall<BroadcastLoadOp>(GM_CALLEE(gm_broadcast_load));
  patterns.add<AllReduceOp>([](Emitter &e, AllReduceOp op, ValueRange) {
    return e.readWords(reduceBy(e, GM_CALLEE(gm_all_reduce), op),
                       op.getResultTypes());
  });

  patterns.add<SuperstepOp>(lowerSuperstep);
  auto alone = [](Emitter &e, Operation *op, ValueRange) { exchange(e, op); };
  patterns.add<RefreshOp>(alone);
  patterns.add<DeliverOp>(alone);
  patterns.add<RequestOp>(alone);
  patterns.add<ForwardOp>(alone);
  patterns.add<ReplyOp>(alone);
  patterns.addCall<AwaitOp>(GM_CALLEE(gm_await));
  patterns.addCall<exec::PollOp>(GM_CALLEE(gm_poll));

  patterns.add<BeginSweepOp>([](Emitter &e, BeginSweepOp op, ValueRange in) {
    e.call(GM_CALLEE(gm_sweep_begin),
           {in[0], op.getSchedule(), e.words(in.drop_front()), in.size() - 1});
  });
  patterns.add<NextPhaseOp>([](Emitter &e, auto, ValueRange in) {
    return e.callForSlots(GM_CALLEE(gm_sweep_next), {in[0]});
  });

  patterns.addCall<RouteOp>(GM_CALLEE(gm_route_new));
  patterns.addCall<WantOp>(GM_CALLEE(gm_route_want));
  patterns.add<AnswerOp>([](Emitter &e, AnswerOp op, ValueRange in) {
    return e.fromWord(e.call(GM_CALLEE(gm_route_read),
                             {in[0], op.getColumn(), in[1], e.where()}),
                      op.getType());
  });
}
