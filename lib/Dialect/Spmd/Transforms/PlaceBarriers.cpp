//===- PlaceBarriers.cpp - Barriers where accesses conflict ---------------===//
//
// Local accesses on different ranks never touch the same memory, so a barrier
// is needed only between two accesses to one property of which at least one is
// one-sided and at least one writes. Within a parallel loop such a pair is the
// program's own race; a solo region is one rank's.
//
// The analysis walks structured control flow. Branches join by union, and a
// loop is walked until the state at its head stops growing.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Dialect/Spmd/Transforms/Passes.h"
#include "gm/Support/Loops.h"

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

/// How each property has been used.
struct Uses {
  void add(Value property, unsigned use) { uses[property] |= use; }

  /// Returns whether this grew.
  bool join(const Uses &other) {
    bool grew = false;
    for (auto [property, use] : other.uses)
      grew |=
          (std::exchange(uses[property], uses[property] | use) & use) != use;
    return grew;
  }

  bool conflictsWith(const Uses &other) const {
    auto disturbs = [](unsigned a, unsigned b) {
      return ((a & RemoteWrite) && b) || ((a & RemoteRead) && (b & LocalWrite));
    };
    return llvm::any_of(other.uses, [&](auto entry) {
      unsigned mine = uses.lookup(entry.first);
      return disturbs(mine, entry.second) || disturbs(entry.second, mine);
    });
  }

  llvm::SmallDenseMap<Value, unsigned> uses;
};

class BarrierPlacer {
public:
  explicit BarrierPlacer(func::FuncOp function) {
    for (ExposeOp expose : collect<ExposeOp>(function))
      exposed.insert(expose.getProperty());
  }

  void run(func::FuncOp function) {
    if (exposed.empty())
      return;
    // The caller has written the parameters, and will read them.
    Uses pending;
    for (Value property : exposed)
      if (!property.getDefiningOp())
        pending.add(property, LocalRead | LocalWrite);
    caller = pending;
    visit(function.getBody(), pending);
  }

private:
  Uses usesOf(Operation *root);
  void visit(Region &region, Uses &pending);
  void visit(Operation *op, Uses &pending);

  llvm::SetVector<Value> exposed;
  Uses caller;
};
} // namespace

Uses BarrierPlacer::usesOf(Operation *root) {
  Uses uses;
  root->walk([&](Operation *op) {
    if ((op->getNumRegions() != 0 && !isa<graph::ForeachOp>(op)) ||
        isa<ExposeOp>(op))
      return;
    bool remote = isa<GetOp, CachedGetOp, PutOp, AccumulateOp>(op);
    Footprint footprint;
    footprint.addOwn(op);
    for (Value property : footprint.reads)
      uses.add(property, remote ? RemoteRead : LocalRead);
    for (Value property : footprint.writes)
      uses.add(property, remote ? RemoteWrite : LocalWrite);
  });
  return isa<func::ReturnOp>(root) ? caller : uses;
}

/// Whether replicated code has asked who the owner is. Not all ranks enter a
/// branch on that, so it can hold no barrier.
static bool differsByRank(Value value) {
  Operation *op = value.getDefiningOp();
  return op &&
         (isa<FindOp>(op) || (isa<arith::CmpIOp>(op) &&
                              llvm::any_of(op->getOperands(), differsByRank)));
}

void BarrierPlacer::visit(Region &region, Uses &pending) {
  for (Block &block : region)
    for (Operation &op : block)
      visit(&op, pending);
}

void BarrierPlacer::visit(Operation *op, Uses &pending) {
  if (auto loop = dyn_cast<scf::WhileOp>(op)) {
    Uses head = pending, next;
    do {
      visit(loop.getBefore(), pending = head);
      visit(loop.getAfter(), next = pending);
    } while (head.join(next));
    return;
  }
  if (op->getNumRegions() != 0 && !isa<ParallelOp, SoloOp, SuperstepOp>(op) &&
      llvm::none_of(op->getOperands(), differsByRank)) {
    for (bool again = true; std::exchange(again, false);) {
      Uses entry = pending;
      for (Region &region : op->getRegions()) {
        Uses exit = entry;
        visit(region, exit);
        again |= pending.join(exit) && isa<LoopLikeOpInterface>(op);
      }
    }
    return;
  }

  Uses uses = usesOf(op);
  if (pending.conflictsWith(uses)) {
    Writer(op).make<BarrierOp>();
    pending = Uses();
  }
  if (containsOp<AllReduceOp>(op))
    pending = uses;
  else if (isa<BarrierOp, BroadcastLoadOp>(op))
    pending = Uses();
  // The others wait for a solo region, so nothing of it is left to order.
  else if (!isa<SoloOp>(op))
    pending.join(uses);
}

namespace {
struct PlaceBarriers : spmd::impl::PlaceBarriersBase<PlaceBarriers> {
  void runOnOperation() override {
    BarrierPlacer(getOperation()).run(getOperation());
  }
};
} // namespace
