//===- Threads.cpp - Lowering of threads to the omp dialect ---------------===//

#include "Emitter.h"

#include "mlir/Dialect/OpenMP/OpenMPDialect.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static Values lowerThreads(Emitter &e, spmd::ThreadsOp op, ValueRange in) {
  omp::ParallelOperands clauses;
  clauses.numThreads = in[0];
  auto team = e.make<omp::ParallelOp>(clauses);
  team->setAttr(kThreadsAttr, e.getUnitAttr());
  e.rewriter->createBlock(&team.getRegion());
  e.setInsertionPointToStart(&team.getRegion().front());
  e.call(GM_CALLEE(gm_thread_begin));
  Value mine = e.words(inlineRegion(e, op));
  e.call(GM_CALLEE(gm_thread_end), {mine, op.getNumResults()});
  e.make<omp::TerminatorOp>();

  e.setInsertionPointAfter(team);
  Value all = e.words({}, op.getNumResults());
  e.call(GM_CALLEE(gm_threads_join),
         {all, e.text(encodePlan(op.getReductions())), op.getNumResults()});
  return e.readWords(all, op.getResultTypes());
}

static Values readBounds(Emitter &e, Value more, Value bounds) {
  Values results{e.resize(more, e.getI1Type())};
  llvm::append_range(results,
                     e.readWords(bounds, {e.getIndexType(), e.getIndexType()}));
  return results;
}

void lowering::insertThreadDialect(DialectRegistry &registry) {
  registry.insert<omp::OpenMPDialect>();
}

void lowering::addThreadPatterns(Patterns &patterns) {
  using namespace spmd;
  patterns.add<ThreadsOp>(lowerThreads);
  patterns.add<DivideOp>([](Emitter &e, DivideOp op, ValueRange in) {
    int32_t rows = op.getRows() ? static_cast<int32_t>(*op.getRows()) : -1;
    return e.call(GM_CALLEE(gm_divide), {op.getWork(), in[0], rows});
  });
  patterns.add<NextPortionOp>([](Emitter &e, auto, ValueRange) {
    Value bounds = e.words({}, 2);
    return readBounds(e, e.call(GM_CALLEE(gm_next_portion), {bounds}), bounds);
  });
  patterns.addCall<BeginRunsOp>(GM_CALLEE(gm_begin_runs));
  patterns.add<NextRunOp>([](Emitter &e, auto, ValueRange in) {
    Value bounds = e.words({}, 2);
    return readBounds(e, e.call(GM_CALLEE(gm_next_run), {in[0], bounds}),
                      bounds);
  });
}
