//===- Dependences.cpp - What an iteration's outcome depends on -----------===//
//
// A variable that changes from round to round, such as a counter, is followed
// through the arithmetic at run time: `alive && degree <= k` depends on `k`
// only where `alive` is true.
//
//===----------------------------------------------------------------------===//

#include "Dependences.h"

#include "gm/Analysis/Access.h"
#include "mlir/IR/Matchers.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

static bool isQueryLoop(ParallelLoop loop) {
  if (loop->getNumResults() != 1 || !isa<ForeachOp>(loop) ||
      Footprint(loop).writes.size() != 1 || !isPointwise(loop))
    return false;
  Reduction kind = kindOf(loop.getAccumulators()[0]);
  return kind == Reduction::And || kind == Reduction::Or ||
         (kind == Reduction::Add && loop->getResult(0).getType().isInteger());
}

namespace {
class Tracer {
public:
  Tracer(Dependences &found, Operation *rounds, const Footprint &changing)
      : found(found), loop(found.loop), rounds(rounds), changing(changing),
        b(loop), yes(b.boolean(true)), no(b.boolean(false)) {}
  void visit(Operation *op);

private:
  /// Whether, in this iteration, a value depends on such a variable.
  Value varies(Value value);
  Value variesFrom(Operation *op);
  Value either(Value first, Value second) {
    return first == no ? second : b.createOrFold<arith::OrIOp>(first, second);
  }
  Value both(Value first, Value second) {
    return first == yes ? second : b.createOrFold<arith::AndIOp>(first, second);
  }
  bool follow(Operation *op);
  Value contributes(AccumulateOp update);
  void repeat(Operation *op, Value condition, const Twine &why,
              bool isEffect = true);

  Dependences &found;
  ParallelLoop loop;
  Operation *rounds;
  const Footprint &changing;
  Writer b;
  Value yes, no;
  DenseMap<Value, Value> varying;
};
} // namespace

Value Tracer::varies(Value value) {
  if (isDefinedInside(value, loop))
    return varying.contains(value) ? varying.at(value) : no;
  return isDefinedInside(value, rounds) && !matchPattern(value, m_Constant())
             ? yes
             : no;
}

Value Tracer::variesFrom(Operation *op) {
  Values each = llvm::map_to_vector(op->getOperands(),
                                    [&](Value value) { return varies(value); });
  if (llvm::all_of(each, [&](Value value) { return value == no; }))
    return no;
  if (isa<arith::SelectOp>(op))
    return either(each[0], b.createOrFold<arith::SelectOp>(op->getOperand(0),
                                                           each[1], each[2]));
  if (isa<arith::AndIOp, arith::OrIOp>(op) &&
      op->getResult(0).getType().isInteger(1)) {
    // One operand matters unless the other settles the result for good.
    auto matters = [&](unsigned i) {
      Value other = op->getOperand(1 - i);
      return each[i] == no
                 ? no
                 : both(each[i], either(each[1 - i], isa<arith::AndIOp>(op)
                                                         ? other
                                                         : b.negate(other)));
    };
    return either(matters(0), matters(1));
  }
  Value any = no;
  for (Value value : each)
    any = value == no ? any : either(any, value);
  return any;
}

/// Notes an access at the node or at a neighbour, and returns whether it is
/// one.
bool Tracer::follow(Operation *op) {
  auto access = dyn_cast<AccessOpInterface>(op);
  if (!access || !isa<NodeType>(access.getAccessKey().getType()) ||
      isTable(access.getProperty().getType()))
    return false;
  Value property = access.getProperty();
  auto update = dyn_cast<UpdateOpInterface>(op);
  if (access.getAccessKey() == loop.getItem()) {
    if (update)
      found.ownWrites.insert_range(update.getProperties());
    if (!isa<StoreOp>(op) && changing.mayWrite(property))
      found.ownReads.insert(property);
    return true;
  }
  Locality place = getLocality(access);
  if (update || place.kind != Locality::Neighbor)
    return false;
  if (changing.mayWrite(property))
    found.neighborReads[llvm::to_underlying(place.direction)].insert(property);
  return true;
}

Value Tracer::contributes(AccumulateOp update) {
  Value term = update.getValues()[0];
  Reduction kind = kindOf(update.getAccumulator());
  if (kind == Reduction::Or)
    return term;
  if (kind == Reduction::And)
    return b.createOrFold<arith::XOrIOp>(term, yes);
  if (kind != Reduction::Add || !term.getType().isInteger())
    return yes;
  return b.createOrFold<arith::CmpIOp>(Writer::Predicate::ne, term,
                                       b.number(term.getType(), 0));
}

void Tracer::repeat(Operation *op, Value condition, const Twine &why,
                    bool isEffect) {
  if (matchPattern(condition, m_Zero()))
    return;
  Operation *place = op;
  // Once for the node is enough, if it would be so for each edge.
  if (matchPattern(condition, m_One())) {
    condition = yes;
    while (place->getParentOp() != loop &&
           isa<LoopLikeOpInterface>(place->getParentOp()))
      place = place->getParentOp();
  }
  if (llvm::none_of(found.repeats, [&](const Dependences::Repeat &other) {
        return other.condition == yes &&
               other.place->getBlock() == place->getBlock();
      }))
    found.repeats.push_back({place, condition, {op, why.str()}, isEffect});
}

void Tracer::visit(Operation *op) {
  b.setInsertionPoint(op);
  if (isPure(op) && op->getNumRegions() == 0 && op->getNumResults() == 1) {
    Value result = variesFrom(op);
    varying[op->getResult(0)] = result;
    return;
  }
  Footprint own;
  own.addOwn(op);
  auto isOutside = [&](Value handle) { return !isDefinedInside(handle, loop); };
  auto update = dyn_cast<AccumulateOp>(op);
  if (own.isObservable() || isa<CurrentOp>(op)) {
    repeat(op, yes, "this has an effect of its own each time");
  } else if (update) {
    if (update.getAccumulator().getParentBlock() == loop.getBody() &&
        !found.isQuery)
      repeat(op, contributes(update), "this adds to a result of each round");
  } else if (!follow(op)) {
    for (Value handle : llvm::make_filter_range(own.writes, isOutside))
      repeat(op, yes,
             "this changes " + describe(handle) + " beyond the node itself");
    for (Value handle : llvm::make_filter_range(own.reads, isOutside))
      if (changing.mayWrite(handle))
        repeat(op, yes,
               "this reads " + describe(handle) +
                   " beyond the node and its neighbours",
               /*isEffect=*/false);
  }
  repeat(op, variesFrom(op),
         "this depends on a variable that changes from round to round",
         /*isEffect=*/false);
}

Dependences::Dependences(ParallelLoop loop, Operation *rounds,
                         const Footprint &changing)
    : loop(loop), isQuery(isQueryLoop(loop)) {
  auto ops = collect<Operation *>(loop);
  Tracer tracer(*this, rounds, changing);
  for (Operation *op : llvm::drop_begin(ops))
    tracer.visit(op);
}

Verdict Dependences::findConstantRepeat() const {
  for (const Repeat &repeat : repeats)
    if (repeat.place->getParentOp() == loop &&
        matchPattern(repeat.condition, m_One()))
      return Obstacle{repeat.cause.op,
                      repeat.cause.why + ", at every node; a filter on the "
                                         "nodes that matter would avoid that"};
  return std::nullopt;
}
