//===- HoistTerms.cpp - Once per node, not once per edge ------------------===//

#include "gm/Analysis/Access.h"
#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"
#include "mlir/Dialect/Math/IR/Math.h"

namespace gm::graph {
#define GEN_PASS_DEF_HOISTTERMS
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// Whether one value per node is cheaper to read on an edge than `ops` are to
/// run.
static bool isWorthStoring(Value term, ArrayRef<Operation *> ops) {
  unsigned reads = 0;
  bool isSlow = false, narrows = false;
  for (Operation *root : ops)
    root->walk([&](Operation *op) {
      isSlow |=
          isa<arith::DivFOp, arith::RemFOp, arith::DivSIOp, arith::RemSIOp>(
              op) ||
          (isa<math::MathDialect>(op->getDialect()) &&
           !isa<math::AbsFOp, math::AbsIOp>(op));
      if (!isa<LoadOp, DegreeOp>(op))
        return;
      ++reads;
      narrows |= term.getType().isInteger(1) &&
                 !op->getResult(0).getType().isInteger(1);
    });
  return reads > 1 || (reads == 1 && (isSlow || narrows));
}

/// What a term reads, as in "rank, degree".
static std::string nameOf(ArrayRef<Operation *> ops) {
  llvm::SetVector<StringRef> names;
  for (Operation *root : ops)
    root->walk([&](Operation *op) {
      if (isa<DegreeOp>(op))
        names.insert("degree");
      else if (StringAttr name =
                   isa<LoadOp>(op) ? getSourceName(op->getOperand(0)) : nullptr)
        names.insert(name);
    });
  return "term of " + llvm::join(names, ", ");
}

/// Turns `if (a) if (b)` into `if (a && b)` where both are terms, so that one
/// value is stored and read in place of two.
static void joinGuards(scf::IfOp outer, Slicer &slicer) {
  auto isGuard = [&](scf::IfOp branch) {
    return branch && !branch.elseBlock() &&
           slicer.canCompute(branch.getCondition());
  };
  Block *body = outer.thenBlock();
  auto inner =
      dyn_cast_or_null<scf::IfOp>(body->getTerminator()->getPrevNode());
  if (!isGuard(outer) || !isGuard(inner))
    return;
  auto needed = slicer.getOps(inner.getCondition());
  for (Operation &op : llvm::make_range(body->begin(), inner->getIterator()))
    if (!llvm::is_contained(needed, &op))
      return;
  outer->getBlock()->getOperations().splice(
      outer->getIterator(), body->getOperations(), body->begin(),
      body->getTerminator()->getIterator());
  inner.getConditionMutable().assign(Writer(inner).make<arith::AndIOp>(
      outer.getCondition(), inner.getCondition()));
  outer.erase();
}

namespace {
struct HoistTerms : graph::impl::HoistTermsBase<HoistTerms> {
  void runOnOperation() override {
    for (ForeachOp loop : collectOutermost(getOperation())) {
      if (!getGraphOfNodeLoop(loop))
        continue;
      Values neighbors;
      loop.walk([&](Operation *op) {
        if (isa<SourceOp, TargetOp>(op) &&
            getLocality(op->getResult(0), op).kind == Locality::Neighbor)
          neighbors.push_back(op->getResult(0));
      });
      for (Value neighbor : neighbors)
        hoist(loop, neighbor);
      eraseDeadOps(loop);
    }
  }

  void hoist(ForeachOp loop, Value neighbor);
};
} // namespace

void HoistTerms::hoist(ForeachOp loop, Value neighbor) {
  Footprint footprint(loop);
  Slicer slicer(loop, neighbor, [&](Operation *op) {
    if (auto degree = dyn_cast<DegreeOp>(op))
      return degree.getNode() == neighbor;
    auto load = dyn_cast<LoadOp>(op);
    return load && load.getKey() == neighbor &&
           !footprint.mayWrite(load.getProperty());
  });
  neighbor.getParentBlock()->walk(
      [&](scf::IfOp branch) { joinGuards(branch, slicer); });

  // A term is as large as it can be: something uses it that is not such a term.
  auto isPartOfTerm = [&](Operation *user) {
    if (isa<scf::YieldOp>(user))
      user = user->getParentOp();
    return user->getNumResults() != 0 &&
           slicer.canCompute(user->getResult(0)) &&
           isScalar(user->getResult(0).getType());
  };
  Values terms;
  neighbor.getParentBlock()->walk<WalkOrder::PreOrder>([&](Operation *op) {
    if (!isPartOfTerm(op) || isa<scf::YieldOp>(op))
      return WalkResult::advance();
    for (Value term : op->getResults())
      if (!llvm::all_of(term.getUsers(), isPartOfTerm) &&
          isWorthStoring(term, slicer.getOps(term)))
        terms.push_back(term);
    return WalkResult::skip();
  });

  Value graph = getGraphOfNodeLoop(loop);
  SmallVector<std::pair<Value, Value>> replacements;
  for (Value term : terms) {
    Remarks(*this).passed(term.getLoc(),
                          "this is computed once per node, not once per edge");
    Value stored =
        makeScratch(graph, term.getType(), nameOf(slicer.getOps(term)));
    Writer before(loop);
    before.forEach(loop.getRange(), [&](Value node) {
      IRMapping mapping;
      mapping.map(neighbor, node);
      before.make<StoreOp>(stored, node, slicer.clone(before, term, mapping));
    });
    replacements.emplace_back(term, stored);
  }
  for (auto [term, stored] : replacements)
    term.replaceAllUsesWith(Writer::afterValue(term).load(stored, neighbor));
}
