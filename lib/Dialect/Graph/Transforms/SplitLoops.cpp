//===- SplitLoops.cpp - Copies, fills and tests as loops of their own -----===//

#include "Relaxation/Relaxation.h"
#include "gm/Analysis/Assumptions.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Slice.h"
#include "mlir/IR/Matchers.h"

namespace gm::graph {
#define GEN_PASS_DEF_SPLITLOOPS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
class Splitter {
public:
  explicit Splitter(ForeachOp loop) : loop(loop), footprint(loop) {}
  void run();

private:
  bool isSimple(Operation *statement);
  /// Whether an op after `op` in the body, other than `statement`, passes
  /// `test`.
  bool anyLater(Operation *op, Operation *statement,
                function_ref<bool(const Footprint &)> test);
  bool canLeave(Operation *statement);
  void moveOut(Operation *statement);
  void moveOutClear(StoreOp clear);

  ForeachOp loop;
  Footprint footprint;
};
} // namespace

bool Splitter::isSimple(Operation *statement) {
  auto isOwnElement = [&](Value value) {
    auto load = value.getDefiningOp<LoadOp>();
    return load && load->getParentOp() == loop &&
           load.getKey() == loop.getItem();
  };
  if (auto store = dyn_cast<StoreOp>(statement))
    return store.getKey() == loop.getItem() &&
           (isOwnElement(store.getValue()) ||
            (matchPattern(store.getValue(), m_Constant()) &&
             !isDefinedInside(store.getValue(), loop)));
  auto update = dyn_cast<AccumulateOp>(statement);
  if (!update || update.getValues().size() != 1 ||
      !update.getAccumulator().hasOneUse())
    return false;
  Value flag = update.getValues()[0];
  if (auto negation = flag.getDefiningOp<arith::XOrIOp>();
      negation && matchPattern(negation.getRhs(), m_Constant()))
    flag = negation.getLhs();
  return flag.getType().isInteger(1) && isOwnElement(flag);
}

bool Splitter::anyLater(Operation *op, Operation *statement,
                        function_ref<bool(const Footprint &)> test) {
  while ((op = op->getNextNode()))
    if (op != statement && test(Footprint(op)))
      return true;
  return false;
}

static Value getStatementValue(Operation *statement) {
  return statement->getOperands().back();
}

bool Splitter::canLeave(Operation *statement) {
  if (auto store = dyn_cast<StoreOp>(statement)) {
    Value target = store.getProperty();
    if (!touchesOnlyAtItem(loop, target) ||
        anyLater(store, store,
                 [&](const Footprint &f) { return f.mayTouch(target); }))
      return false;
  }
  Slicer slicer(loop, loop.getItem(), llvm::IsaPred<LoadOp>);
  return llvm::all_of(
      slicer.getOps(getStatementValue(statement)), [&](Operation *op) {
        auto load = dyn_cast<LoadOp>(op);
        if (!load || !footprint.mayWrite(load.getProperty()))
          return true;
        return touchesOnlyAtItem(loop, load.getProperty()) &&
               !anyLater(load, statement, [&](const Footprint &f) {
                 return f.mayWrite(load.getProperty());
               });
      });
}

void Splitter::moveOut(Operation *statement) {
  Writer b = Writer::after(loop);
  b.setLoc(statement->getLoc());
  IRMapping mapping;
  auto fill = [&](Value item) {
    mapping.map(loop.getItem(), item);
    Slicer(loop, loop.getItem(), llvm::IsaPred<LoadOp>)
        .clone(b, getStatementValue(statement), mapping);
    b.clone(*statement, mapping);
  };
  if (auto update = dyn_cast<AccumulateOp>(statement)) {
    auto accumulator = cast<BlockArgument>(update.getAccumulator());
    loop.getResultsOf(accumulator)[0].replaceAllUsesWith(b.reduceEach(
        loop.getRange(), update.getAccumulator().getType().getKind(),
        loop.getInitsOf(accumulator)[0], [&](Value item, Value own) {
          mapping.map(accumulator, own);
          fill(item);
        }));
  } else {
    b.forEach(loop.getRange(), fill);
  }
  statement->erase();
  eraseDeadOps(loop);
}

/// A loop that clears each flag that it finds set leaves them all false.
void Splitter::moveOutClear(StoreOp clear) {
  Value flags = clear.getProperty();
  auto branch = dyn_cast<scf::IfOp>(clear->getParentOp());
  Values loads = getLoadsAtItem(loop, flags);
  if (!branch || branch->getParentOp() != loop ||
      clear->getBlock() != branch.thenBlock() ||
      !matchPattern(clear.getValue(), m_Zero()) || loads.size() != 1 ||
      branch.getCondition() != loads[0] || !touchesOnlyAtItem(loop, flags) ||
      llvm::count_if(flags.getUsers(), [&](Operation *user) {
        return loop->isAncestor(user);
      }) != 2)
    return;
  Writer b = Writer::after(loop);
  Value no = b.boolean(false);
  b.forEach(loop.getRange(),
            [&](Value node) { b.make<StoreOp>(flags, node, no); });
  clear.erase();
}

void Splitter::run() {
  if (footprint.unknown)
    return;
  for (StoreOp store : collect<StoreOp>(loop))
    moveOutClear(store);
  auto statements = llvm::filter_to_vector(
      llvm::make_pointer_range(*loop.getBody()),
      [](Operation *op) { return !wouldOpBeTriviallyDead(op); });
  size_t left = statements.size();
  for (Operation *statement : llvm::reverse(statements))
    if (left > 1 && isSimple(statement) && canLeave(statement)) {
      moveOut(statement);
      --left;
    }
}

/// Only +INF could wrap when 1 is added, so a sum that keeps it saturates.
static void saturateIncrement(arith::SelectOp choice) {
  Value value = choice.getTrueValue();
  auto sum = choice.getFalseValue().getDefiningOp<arith::AddIOp>();
  if (sum && sum.getLhs() == value && matchPattern(sum.getRhs(), m_One()) &&
      testsForInfinity(choice.getCondition(), value))
    choice.replaceAllUsesWith(
        Writer(choice).make<SaturatingAddOp>(value, sum.getRhs()).getResult());
}

/// Turns `Min{x} + c` into `Min{x + c}`, so that the whole offer is made on the
/// edge. Neither of these sums changes the order of two terms.
static void sinkAddition(ForeachOp edges) {
  if (edges.getNumResults() != 1 || !edges->hasOneUse() ||
      !edges.getRange().getDefiningOp<IncidentOp>() ||
      kindOf(edges.getAccumulators()[0]) != Reduction::Min)
    return;
  Operation *sum = *edges->user_begin();
  APFloat real(0.0);
  if (!isa<SaturatingAddOp, arith::AddFOp>(sum) ||
      !matchPattern(sum->getOperand(1), m_Constant()) ||
      (matchPattern(sum->getOperand(1), m_ConstantFloat(&real)) &&
       !real.isFiniteNonZero()))
    return;
  auto addTo = [&](OpOperand &term) {
    IRMapping mapping;
    Writer b(term.getOwner());
    mapping.map(edges.getResult(0), withSignedZero(term.get()));
    b.clone(*sum->getOperand(1).getDefiningOp(), mapping);
    term.set(b.clone(*sum, mapping)->getResult(0));
  };
  APInt start;
  if (!matchPattern(edges.getInits()[0], m_ConstantInt(&start)) ||
      !start.isMaxSignedValue())
    addTo(edges.getStartValuesMutable()[0]);
  for (Operation *update : edges.getAccumulators()[0].getUsers())
    addTo(update->getOpOperand(1));
  sum->replaceAllUsesWith(edges);
  sum->erase();
}

namespace {
struct SplitLoops : graph::impl::SplitLoopsBase<SplitLoops> {
  void runOnOperation() override {
    for (ForeachOp loop : collectOutermost(getOperation())) {
      if (!getRoundsAround(loop))
        continue;
      llvm::for_each(collect<arith::SelectOp>(loop), saturateIncrement);
      eraseDeadOps(loop);
      llvm::for_each(collect<ForeachOp>(loop), sinkAddition);
      if (loop.getRange().getDefiningOp<EdgesOp>())
        splitEdgeLoop(loop);
      else if (getGraphOfNodeLoop(loop))
        Splitter(loop).run();
    }
  }
};
} // namespace
