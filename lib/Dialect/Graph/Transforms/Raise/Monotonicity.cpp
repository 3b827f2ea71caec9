//===- Monotonicity.cpp - A better value never makes a worse offer --------===//

#include "Relaxation.h"

#include "gm/Support/Remarks.h"
#include "gm/Support/Slice.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// A comparison as `lhs < rhs` or `lhs <= rhs`. Positions stand for their
/// nodes.
struct Less {
  static std::optional<Less> match(Value condition);
  Value lhs, rhs;
  bool isStrict;
};
} // namespace

static Value withoutPosition(Value value) {
  auto position = value.getDefiningOp<PositionOp>();
  return position ? position.getElement() : value;
}

std::optional<Less> Less::match(Value condition) {
  StringRef relation;
  Operation *op = condition.getDefiningOp();
  if (auto integers = dyn_cast_if_present<arith::CmpIOp>(op))
    relation = stringifyCmpIPredicate(integers.getPredicate());
  else if (auto reals = dyn_cast_if_present<arith::CmpFOp>(op))
    relation = stringifyCmpFPredicate(reals.getPredicate());
  // Signed or ordered.
  if (!llvm::is_contained(
          {"slt", "sle", "sgt", "sge", "olt", "ole", "ogt", "oge"}, relation))
    return std::nullopt;
  Less less{withoutPosition(op->getOperand(0)),
            withoutPosition(op->getOperand(1)), relation[2] == 't'};
  if (relation[1] == 'g')
    std::swap(less.lhs, less.rhs);
  return less;
}

namespace {
class Offers {
public:
  explicit Offers(Relaxation &relaxation);
  Verdict prove();

private:
  /// Whether a value is the same in every round.
  bool isFixed(Value value);
  bool holdsValue(Value property) const;
  /// Whether a value never falls when that of the loop's node rises.
  bool rises(Value value);
  bool isRedundant(Value condition, ReduceOp offer);
  /// Whether a condition that holds for a node's value holds for a better one.
  /// With an `offer`, it may also be one that only asks whether that improves.
  bool persists(Value condition, ReduceOp offer);
  /// A branch or a loop around `op` that may skip it for a better value.
  Operation *findFickleGuard(Operation *op, ReduceOp offer = nullptr);
  bool stopsInAnyOrder(Operation *op);
  Verdict proveOffer(ReduceOp offer);
  bool isFlagStore(Operation *op);

  Relaxation &r;
  bool seeksLeast;
  Footprint inRounds;
  Values activeLoads;
  DenseMap<Value, bool> fixed, rising;
  /// The blocks that run only if their offer improves what the round began
  /// with.
  DenseMap<Block *, ReduceOp> improving;
};
} // namespace

Offers::Offers(Relaxation &relaxation)
    : r(relaxation),
      seeksLeast(r.kind == Reduction::Min || r.kind == Reduction::And),
      inRounds(r.rounds), activeLoads(getLoadsAtItem(r.loop, r.active)) {}

bool Offers::isFixed(Value value) {
  if (!isDefinedInside(value, r.loop) || llvm::is_contained(activeLoads, value))
    return true;
  if (auto found = fixed.find(value); found != fixed.end())
    return found->second;
  bool verdict = false;
  if (Value range = getRangeOfItem(value)) {
    verdict = value == r.loop.getItem() || isFixed(range);
  } else if (Operation *op = value.getDefiningOp()) {
    Footprint footprint(op);
    verdict = llvm::none_of(footprint.reads,
                            [&](Value handle) {
                              return !isDefinedInside(handle, op) &&
                                     inRounds.mayWrite(handle);
                            }) &&
              llvm::all_of(getInputs(op),
                           [&](Value input) { return isFixed(input); });
  }
  return fixed[value] = verdict;
}

bool Offers::holdsValue(Value property) const {
  return property == r.columns[0] ||
         llvm::any_of(r.copies, [&](const Assignment &copy) {
           return copy.target == property && copy.source == r.columns[0];
         });
}

static bool isNonNegativeConstant(Value value) {
  APInt integer;
  APFloat real(0.0);
  return (matchPattern(value, m_ConstantInt(&integer)) &&
          integer.isNonNegative()) ||
         (matchPattern(value, m_ConstantFloat(&real)) &&
          real.isFiniteNonZero() && !real.isNegative());
}

static bool mayWrap(Operation *op) {
  auto integer = dyn_cast<arith::ArithIntegerOverflowFlagsInterface>(op);
  return integer && !integer.hasNoSignedWrap();
}

bool Offers::rises(Value value) {
  if (isFixed(value) || !value.getDefiningOp())
    return isFixed(value);
  if (auto found = rising.find(value); found != rising.end())
    return found->second;
  auto operandsRise = [&](Operation *op) {
    return llvm::all_of(op->getOperands(), [&](Value v) { return rises(v); });
  };
  bool verdict =
      !mayWrap(value.getDefiningOp()) &&
      TypeSwitch<Operation *, bool>(value.getDefiningOp())
          .Case([&](LoadOp load) {
            if (load.getKey() != r.loop.getItem() ||
                !holdsValue(load.getProperty()) ||
                (r.current && r.current != load.getProperty()))
              return false;
            r.current = load.getProperty();
            return true;
          })
          .Case<SaturatingAddOp, arith::AddIOp, arith::AddFOp, arith::MinSIOp,
                arith::MaxSIOp, arith::ExtSIOp, arith::ExtFOp, arith::TruncFOp,
                arith::SIToFPOp>(operandsRise)
          .Case<arith::AndIOp, arith::OrIOp>([&](Operation *op) {
            return value.getType().isInteger(1) && operandsRise(op);
          })
          .Case<arith::SubIOp, arith::SubFOp>([&](auto op) {
            return rises(op.getLhs()) && isFixed(op.getRhs());
          })
          .Case<arith::MulIOp, arith::MulFOp, arith::DivFOp>([&](auto op) {
            return rises(op.getLhs()) && isNonNegativeConstant(op.getRhs());
          })
          .Case([&](arith::SelectOp select) {
            Value yes = select.getTrueValue(), no = select.getFalseValue();
            std::optional<Less> less = Less::match(select.getCondition());
            bool isExtreme = less && ((less->lhs == yes && less->rhs == no) ||
                                      (less->lhs == no && less->rhs == yes));
            return (isExtreme || isFixed(select.getCondition())) &&
                   rises(yes) && rises(no);
          })
          .Default(false);
  return rising[value] = verdict;
}

bool Offers::isRedundant(Value condition, ReduceOp offer) {
  std::optional<Less> less = Less::match(condition);
  if (!less)
    return false;
  if (!seeksLeast)
    std::swap(less->lhs, less->rhs);
  auto held = less->rhs.getDefiningOp<LoadOp>();
  if (withSignedZero(less->lhs) != withSignedZero(offer.getValue()) || !held ||
      held.getKey() != offer.getKey() || !holdsValue(held.getProperty()))
    return false;
  if (!condition.hasOneUse())
    return false;
  r.redundant.push_back(condition);
  auto branch = dyn_cast<scf::IfOp>(*condition.user_begin());
  if (less->isStrict && branch && branch.thenBlock() == offer->getBlock())
    improving[offer->getBlock()] = offer;
  return true;
}

bool Offers::persists(Value condition, ReduceOp offer) {
  if (isFixed(condition) || (offer && isRedundant(condition, offer)))
    return true;
  if (auto both = condition.getDefiningOp<arith::AndIOp>())
    return persists(both.getLhs(), offer) && persists(both.getRhs(), offer);
  if (std::optional<Less> less = Less::match(condition))
    return seeksLeast ? rises(less->lhs) && isFixed(less->rhs)
                      : isFixed(less->lhs) && rises(less->rhs);
  // "Is not the worst value of all".
  auto differs = condition.getDefiningOp<arith::CmpIOp>();
  APInt worst;
  return differs && differs.getPredicate() == arith::CmpIPredicate::ne &&
         matchPattern(differs.getRhs(), m_ConstantInt(&worst)) &&
         worst.getBitWidth() > 1 &&
         (seeksLeast ? worst.isMaxSignedValue() : worst.isMinSignedValue()) &&
         rises(differs.getLhs());
}

Operation *Offers::findFickleGuard(Operation *op, ReduceOp offer) {
  for (; op->getParentOp() != r.loop; op = op->getParentOp()) {
    Operation *parent = op->getParentOp();
    auto branch = dyn_cast<scf::IfOp>(parent);
    bool holds = branch && op->getBlock() == branch.thenBlock()
                     ? persists(branch.getCondition(), offer)
                     : isa<scf::IfOp, ForeachOp, ForOp>(parent) &&
                           isFixed(parent->getOperand(0));
    if (!holds)
      return parent;
  }
  return nullptr;
}

/// Every order gives each node a turn with its final value. So an op that stops
/// the run or never ends does so in all orders, if that depends on nothing that
/// changes, and if it runs in that turn whenever it runs in an earlier one.
bool Offers::stopsInAnyOrder(Operation *op) {
  for (Operation *around = op; around != r.loop; around = around->getParentOp())
    if (isa<scf::WhileOp>(around))
      op = around;
  Values inputs(op->getOperands());
  if (auto offer = dyn_cast<ReduceOp>(op))
    inputs = {offer.getKey()};
  else if (isa<ForeachOp, ForOp>(op))
    inputs.resize(1);
  else if (isa<scf::WhileOp>(op))
    inputs = op->getResults(); // These are fixed if all that it looks at is.
  return !inputs.empty() &&
         llvm::all_of(inputs, [&](Value input) { return isFixed(input); }) &&
         !findFickleGuard(op);
}

Verdict Offers::proveOffer(ReduceOp offer) {
  auto update = cast<UpdateOpInterface>(*offer);
  Values columns = update.getProperties();
  llvm::erase(columns, r.improved);
  if (offer.getKind() != r.kind || columns != r.columns)
    return Obstacle{offer, "the loop makes offers of more than one kind"};
  if (!isFixed(offer.getKey()) || !rises(offer.getValue()))
    return Obstacle{offer, "a better value might make a worse offer here"};
  bool isFlagged = false;
  for (auto [property, value] :
       llvm::zip(offer.getPayloadProperties(), offer.getPayloadValues())) {
    isFlagged |= property == r.improved && matchPattern(value, m_One());
    if (!isFixed(value))
      return Obstacle{offer, "what this stores in " + describe(property) +
                                 " depends on them"};
  }
  if (Operation *guard = findFickleGuard(offer, offer))
    return Obstacle{guard, "a better value might make no offer here"};
  bool hasFlagStore = llvm::any_of(
      *offer->getBlock(), [&](Operation &op) { return isFlagStore(&op); });
  if (!isFlagged &&
      (!hasFlagStore || llvm::is_contained(update.getProperties(), r.improved)))
    return Obstacle{offer, "a node that improves here may miss its turn"};
  return std::nullopt;
}

bool Offers::isFlagStore(Operation *op) {
  auto store = dyn_cast<StoreOp>(op);
  ReduceOp offer = improving.lookup(op->getBlock());
  return store && offer && store.getProperty() == r.improved &&
         store.getKey() == offer.getKey() &&
         matchPattern(store.getValue(), m_One());
}

Verdict Offers::prove() {
  if (!r.loop.getResults().use_empty())
    return Obstacle{r.loop, "the loop computes a value in each of them"};
  for (ReduceOp offer : collect<ReduceOp>(r.loop))
    if (Verdict verdict = proveOffer(offer))
      return verdict;
  for (Operation *op : collect<Operation *>(r.loop)) {
    Footprint own;
    own.addOwn(op);
    if ((own.mayStop || isa<scf::WhileOp>(op)) && !stopsInAnyOrder(op))
      return Obstacle{op, "whether this stops the run may depend on the order"};
    if (isFlagStore(op)) {
      r.flagStores.push_back(cast<StoreOp>(op));
      continue;
    }
    bool writesPrivately = llvm::all_of(own.writes, [&](Value handle) {
      return isa<AccumulatorType>(handle.getType()) &&
             handle.getParentBlock() != r.loop.getBody();
    });
    if (!isa<ReduceOp>(op) && (own.isObservable() || !writesPrivately))
      return Obstacle{op, "this observes each of them"};
  }
  if (!r.current)
    r.current = r.columns[0];
  return std::nullopt;
}

Verdict Relaxation::proveMonotone() { return Offers(*this).prove(); }
