//===- PlaceBarriers.cpp - Barriers where accesses conflict ---------------===//
//
// Local accesses on different ranks never touch the same memory, so a barrier
// is needed only between two accesses to one property of which at least one is
// one-sided and at least one writes. Within a parallel loop such a pair is the
// program's own race; a solo region is one rank's.
//
// A dense forward analysis finds the accesses that are *pending* at each point
// of replicated code: those since the ranks last met. Its transfer function
// counts on a barrier before each statement that conflicts with them, and the
// pass then inserts exactly those.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"
#include "mlir/Analysis/DataFlow/DenseAnalysis.h"
#include "mlir/Analysis/DataFlow/Utils.h"

namespace gm::spmd {
#define GEN_PASS_DEF_PLACEBARRIERS
#include "gm/Dialect/Spmd/Transforms/Passes.h.inc"
} // namespace gm::spmd

using namespace mlir;
using namespace gm;
using namespace gm::spmd;

namespace {
enum Use : uint8_t {
  LocalRead = 1,
  LocalWrite = 2,
  RemoteRead = 4,
  RemoteWrite = 8
};

/// How each exposed property is used, as a set of `Use` bits.
using Uses = llvm::SmallDenseMap<Value, unsigned>;

struct Pending : dataflow::AbstractDenseLattice {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(Pending)
  using AbstractDenseLattice::AbstractDenseLattice;

  ChangeResult add(const Uses &more) {
    bool grew = false;
    for (auto [property, use] : more) {
      grew |= (use & ~uses[property]) != 0;
      uses[property] |= use;
    }
    return grew ? ChangeResult::Change : ChangeResult::NoChange;
  }

  ChangeResult join(const AbstractDenseLattice &other) override {
    return add(static_cast<const Pending &>(other).uses);
  }

  bool conflictsWith(const Uses &next) const {
    auto disturbs = [](unsigned a, unsigned b) {
      return ((a & RemoteWrite) && b) || ((a & RemoteRead) && (b & LocalWrite));
    };
    return llvm::any_of(next, [&](auto entry) {
      unsigned earlier = uses.lookup(entry.first);
      return disturbs(earlier, entry.second) || disturbs(entry.second, earlier);
    });
  }

  void print(raw_ostream &os) const override {
    for (auto [property, use] : uses)
      os << property << ": " << use << '\n';
  }

  Uses uses;
};

/// The ops of replicated code that use exposed properties, or in which ranks
/// meet. A barrier can go before each of them, but not inside.
struct Statements {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(Statements)

  explicit Statements(Operation *function);
  Uses usesOf(Operation *statement) const;

  llvm::SetVector<Value> exposed;
  /// The caller has written the parameters, and will read them.
  Uses ofCaller;
  llvm::MapVector<Operation *, Uses> uses;
};

class PendingAnalysis : public dataflow::DenseForwardDataFlowAnalysis<Pending> {
public:
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(PendingAnalysis)

  PendingAnalysis(DataFlowSolver &solver, const Statements &statements)
      : DenseForwardDataFlowAnalysis(solver), statements(statements) {}

  LogicalResult initialize(Operation *top) override;
  LogicalResult visit(ProgramPoint *point) override;
  LogicalResult processOperation(Operation *op) override;
  LogicalResult visitOperation(Operation *op, const Pending &before,
                               Pending *after) override;
  void setToEntryState(Pending *pending) override {
    propagateIfChanged(pending, pending->add(statements.ofCaller));
  }

private:
  const Pending &read(ProgramPoint *dependent, ProgramPoint *point) {
    return *getOrCreateFor<Pending>(dependent, point);
  }

  const Statements &statements;
};
} // namespace

/// Whether replicated code has asked who the owner is. Not all ranks enter a
/// branch on that, so it can hold no barrier.
static bool differsByRank(Value value) {
  Operation *op = value.getDefiningOp();
  return op &&
         (isa<FindOp>(op) || (isa<arith::CmpIOp>(op) &&
                              llvm::any_of(op->getOperands(), differsByRank)));
}

/// Whether all ranks go through the op's regions together.
static bool isControlFlow(Operation *op) {
  return isa<RegionBranchOpInterface, graph::ForeachOp>(op) &&
         llvm::none_of(op->getOperands(), differsByRank);
}

Statements::Statements(Operation *function) {
  for (ExposeOp expose : collect<ExposeOp>(function))
    exposed.insert(expose.getProperty());
  if (exposed.empty())
    return;
  for (Value property : exposed)
    if (!property.getDefiningOp())
      ofCaller[property] = LocalRead | LocalWrite;
  function->getRegion(0).walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (isControlFlow(op))
      return WalkResult::advance();
    uses[op] = isa<func::ReturnOp>(op) ? ofCaller : usesOf(op);
    return WalkResult::skip();
  });
}

Uses Statements::usesOf(Operation *statement) const {
  Uses found;
  statement->walk([&](Operation *op) {
    if (isa<ExposeOp>(op))
      return;
    bool isRemote = mayBeOneSided(op);
    Footprint own;
    own.addOwn(op);
    if (own.unknown)
      own.writes.insert_range(exposed);
    for (Value property : own.reads)
      if (exposed.contains(property))
        found[property] |= isRemote ? RemoteRead : LocalRead;
    for (Value property : own.writes)
      if (exposed.contains(property))
        found[property] |= isRemote ? RemoteWrite : LocalWrite;
  });
  return found;
}

LogicalResult PendingAnalysis::visitOperation(Operation *op,
                                              const Pending &before,
                                              Pending *after) {
  Uses uses = statements.uses.lookup(op);
  bool ranksMeet = before.conflictsWith(uses) || containsOp<AllReduceOp>(op) ||
                   isa<BarrierOp, BroadcastLoadOp>(op);
  if (!ranksMeet)
    join(after, before);
  // The others wait for these to end, so nothing of them is left to order.
  if (!isa<SoloOp, BroadcastLoadOp>(op))
    propagateIfChanged(after, after->add(uses));
  return success();
}

/// The framework would look inside a statement that branches.
LogicalResult PendingAnalysis::processOperation(Operation *op) {
  if (!statements.uses.contains(op))
    return DenseForwardDataFlowAnalysis::processOperation(op);
  ProgramPoint *after = getProgramPointAfter(op);
  return visitOperation(op, read(after, getProgramPointBefore(op)),
                        getLattice(after));
}

/// It does not know either that a `graph.foreach`, which has no terminator,
/// runs its body any number of times.
LogicalResult PendingAnalysis::visit(ProgramPoint *point) {
  auto loop = dyn_cast<graph::ForeachOp>(point->isBlockStart()
                                             ? point->getBlock()->getParentOp()
                                             : point->getPrevOp());
  if (!loop)
    return DenseForwardDataFlowAnalysis::visit(point);
  join(getLattice(point), read(point, getProgramPointBefore(loop)));
  join(getLattice(point), read(point, getProgramPointAfter(loop.getBody())));
  return success();
}

LogicalResult PendingAnalysis::initialize(Operation *top) {
  if (auto loop = dyn_cast<graph::ForeachOp>(top))
    for (ProgramPoint *point :
         {getProgramPointBefore(loop.getBody()), getProgramPointAfter(top)})
      (void)visit(point);
  return DenseForwardDataFlowAnalysis::initialize(top);
}

namespace {
struct PlaceBarriers : spmd::impl::PlaceBarriersBase<PlaceBarriers> {
  void runOnOperation() override {
    const Statements &statements = getAnalysis<Statements>();
    if (statements.exposed.empty())
      return markAllAnalysesPreserved();
    DataFlowSolver solver(DataFlowConfig().setInterprocedural(false));
    dataflow::loadBaselineAnalyses(solver);
    solver.load<PendingAnalysis>(statements);
    if (failed(solver.initializeAndRun(getOperation())))
      return signalPassFailure();

    SmallVector<Operation *> conflicting;
    for (const auto &[op, uses] : statements.uses)
      if (const auto *pending =
              solver.lookupState<Pending>(solver.getProgramPointBefore(op));
          pending && pending->conflictsWith(uses))
        conflicting.push_back(op);
    for (Operation *op : conflicting)
      Writer(op).make<BarrierOp>();
  }
};
} // namespace
