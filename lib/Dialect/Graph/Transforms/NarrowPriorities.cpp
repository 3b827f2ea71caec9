//===- NarrowPriorities.cpp - A queue tries 32 bits first -----------------===//
//
// A queue's steps wait for the values of neighbours, and half the bytes stay in
// the caches far longer. So a copy of the steps runs first, which computes as
// they do, but stores 32 bits. The steps themselves run only if that fails.
//
// A value that does not fit is stored as a *stand-in*, and a node that holds
// one makes no offers. Whatever beats a stand-in also beats the values that it
// stands for. So if none is left at the end, no offer that mattered was lost.
//
//===----------------------------------------------------------------------===//

#include "gm/Analysis/Footprint.h"
#include "gm/Analysis/Statements.h"
#include "gm/Dialect/Graph/Transforms/Passes.h"
#include "gm/Support/Remarks.h"
#include "mlir/IR/IRMapping.h"

namespace gm::graph {
#define GEN_PASS_DEF_NARROWPRIORITIES
#include "gm/Dialect/Graph/Transforms/Passes.h.inc"
} // namespace gm::graph

using namespace mlir;
using namespace gm;
using namespace gm::graph;

/// The stand-ins of an integer, between which it saturates. The values beyond
/// them are the infinities.
constexpr int64_t kLowest = INT32_MIN + 1, kHighest = INT32_MAX - 1;

/// That of a real is the best finite value. It may be inexact at any size.
static Value makeRealStandIn(Writer &b, Reduction kind) {
  return b.make<arith::ConstantOp>(b.getFloatAttr(
      b.getF32Type(),
      APFloat::getLargest(APFloat::IEEEsingle(), kind == Reduction::Min)));
}

static Value isGenuine(Writer &b, Reduction kind, Value stored) {
  if (stored.getType().isF32())
    return b.negate(b.isIdentical(stored, makeRealStandIn(b, kind)));
  return b.make<arith::AndIOp>(
      b.compare(Writer::Predicate::ne, stored, kLowest),
      b.compare(Writer::Predicate::ne, stored, kHighest));
}

/// `converted`, unless `value` is an infinite integer.
static Value keepInfinity(Writer &b, Value value, Value converted) {
  if (!value.getType().isInteger())
    return converted;
  for (Reduction kind : {Reduction::Min, Reduction::Max})
    converted = b.make<arith::SelectOp>(
        b.isIdentical(value, b.identity(kind, value.getType())),
        b.identity(kind, converted.getType()), converted);
  return converted;
}

/// An infinite integer becomes a stand-in, which saves each offer two tests.
static Value narrow(Writer &b, Reduction kind, Value value) {
  if (value.getType().isInteger()) {
    value = b.make<arith::MaxSIOp>(value, b.i64(kLowest));
    value = b.make<arith::MinSIOp>(value, b.i64(kHighest));
    return b.make<arith::TruncIOp>(b.getI32Type(), value);
  }
  Value rounded = b.make<arith::TruncFOp>(b.getF32Type(), value);
  Value isExact =
      b.make<arith::CmpFOp>(arith::CmpFPredicate::OEQ, value,
                            b.make<arith::ExtFOp>(b.getF64Type(), rounded));
  return b.make<arith::SelectOp>(isExact, rounded, makeRealStandIn(b, kind));
}

static Value widen(Writer &b, Value stored) {
  if (stored.getType().isF32())
    return b.make<arith::ExtFOp>(b.getF64Type(), stored);
  return keepInfinity(b, stored,
                      b.make<arith::ExtSIOp>(b.getI64Type(), stored));
}

/// The one loop of a step, over the queue's ready nodes, or null.
static ForeachOp findOffers(scf::WhileOp steps, AdvanceOp advance) {
  SmallVector<ForeachOp> loops = collectOutermost(steps);
  if (loops.size() != 1 || loops[0]->getBlock() != steps.getAfterBody())
    return {};
  auto ready = loops[0].getRange().getDefiningOp<ReadyOp>();
  return ready && ready.getQueue() == advance.getQueue() ? loops[0] : nullptr;
}

/// Why the steps cannot be tried and then forgotten, or nothing.
static StringRef findFault(scf::WhileOp steps, AdvanceOp advance) {
  Value priority = advance.getPriority(), queue = advance.getQueue();
  if (advance.getWide())
    return "a step may take all nodes of one value together";
  ForeachOp offers = findOffers(steps, advance);
  if (!offers || steps.getConditionOp().getCondition() != advance.getMore() ||
      !steps.getInits().empty() || !steps->use_empty())
    return "the loop does more than to take nodes until none is left";

  Footprint footprint(steps);
  if (footprint.isObservable() ||
      llvm::any_of(footprint.writes, [&](Value handle) {
        return handle != priority && handle != queue;
      }))
    return "its steps change more than the queue's priority";
  auto isHarmless = [&](Operation *user) {
    if (auto load = dyn_cast<LoadOp>(user))
      return load.getProperty() == priority &&
             load.getKey() == offers.getItem();
    if (auto offer = dyn_cast<ReduceOp>(user))
      return offers->isAncestor(offer) && offer.getProperty() == priority &&
             offer.getKind() == advance.getKind() &&
             llvm::equal(offer.getPayloadProperties(), ValueRange(queue));
    return user == advance || isa<ReadyOp>(user);
  };
  for (Value handle : {priority, queue})
    for (Operation *user : handle.getUsers())
      if (steps->isAncestor(user) && !isHarmless(user))
        return "something else uses the queue or its priority meanwhile";
  return "";
}

/// Runs a copy of the steps on `values`, with a queue of its own.
static void cloneSteps(Writer &b, scf::WhileOp steps, AdvanceOp advance,
                       Value values) {
  Reduction kind = advance.getKind();
  Value queue = b.make<FrontierOp>(getGraphOf(advance.getPriority()));
  setSourceName(queue, "queue");
  b.forEach(b.make<MembersOp>(advance.getQueue()),
            [&](Value node) { b.make<StoreOp>(queue, node, b.boolean(true)); });
  ForeachOp original = findOffers(steps, advance);
  IRMapping mapping;
  mapping.map(advance.getPriority(), values);
  mapping.map(advance.getQueue(), queue);
  mapping.map(original.getRange(), b.make<ReadyOp>(queue));
  b.clone(*steps, mapping);

  auto offers = cast<ForeachOp>(mapping.lookup(original.getOperation()));
  for (ReduceOp offer : collect<ReduceOp>(offers)) {
    Writer before(offer);
    offer.getValueMutable().assign(narrow(before, kind, offer.getValue()));
  }
  Values reads = getLoadsAtItem(offers, values);
  addFilter(offers, [&](Writer &inside, Value node) {
    Value stored = inside.load(values, node), own = widen(inside, stored);
    for (Value read : reads) {
      read.replaceAllUsesWith(own);
      read.getDefiningOp()->erase();
    }
    return isGenuine(inside, kind, stored);
  });
}

static void tryNarrowFirst(scf::WhileOp steps, AdvanceOp advance) {
  Writer b(steps);
  Reduction kind = advance.getKind();
  Value priority = advance.getPriority(), graph = getGraphOf(priority);
  Type type = getValueType(priority.getType()).isInteger()
                  ? Type(b.getI32Type())
                  : b.getF32Type();
  StringAttr name = getSourceName(priority);
  Value values = makeScratch(graph, type, name ? name.getValue() : "priority");
  Value nodes = b.make<NodesOp>(graph);
  auto areGenuine = [&](function_ref<Value(Value)> valueAt) {
    return b.reduceEach(
        nodes, Reduction::And, b.boolean(true), [&](Value node, Value all) {
          b.make<AccumulateOp>(all, isGenuine(b, kind, valueAt(node)));
        });
  };

  Value fits = areGenuine([&](Value node) {
    Value value = b.load(priority, node);
    Value stored = keepInfinity(b, value, narrow(b, kind, value));
    b.make<StoreOp>(values, node, stored);
    return stored;
  });
  Value isDone = b.andThen(fits, [&] {
    cloneSteps(b, steps, advance, values);
    return areGenuine([&](Value node) { return b.load(values, node); });
  });
  b.ifThen(
      isDone,
      [&] {
        b.forEach(nodes, [&](Value node) {
          b.make<StoreOp>(priority, node, widen(b, b.load(values, node)));
        });
        b.make<ResetOp>(advance.getQueue());
      },
      [&] { steps->moveBefore(b.getBlock(), b.getInsertionPoint()); });
}

namespace {
struct NarrowPriorities : graph::impl::NarrowPrioritiesBase<NarrowPriorities> {
  void runOnOperation() override {
    if (isDistributed(getOperation()))
      return;
    for (AdvanceOp advance : collect<AdvanceOp>(getOperation()))
      if (auto steps = dyn_cast<scf::WhileOp>(advance->getParentOp()))
        consider(steps, advance);
  }

  void consider(scf::WhileOp steps, AdvanceOp advance) {
    Type type = getValueType(advance.getPriority().getType());
    bool isTried =
        llvm::any_of(advance.getQueue().getUsers(), llvm::IsaPred<MembersOp>);
    if (isTried || !(type.isInteger(64) || type.isF64()))
      return;
    std::string name = describe(advance.getPriority());
    if (StringRef why = findFault(steps, advance); !why.empty())
      return Remarks(*this).missed(steps.getLoc(),
                                   name + " keeps 64 bits, because " + why);
    Remarks(*this).passed(steps.getLoc(),
                          "the queue keeps " + name +
                              " in 32 bits, and starts again with 64 if that "
                              "loses a value");
    tryNarrowFirst(steps, advance);
  }
};
} // namespace
