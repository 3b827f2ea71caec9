//===- Monotonicity.cpp - A better value never makes a worse offer --------===//

#include "Symbols.h"

#include "mlir/Dialect/Utils/StaticValueUtils.h"
#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

namespace {
/// Two values, of which a condition needs the first to be less, or no greater.
struct Less {
  static std::optional<Less> match(Value condition, bool wanted);
  Value lhs, rhs;
};

class Monotonicity {
public:
  explicit Monotonicity(Offers &offers) : o(offers) {}
  Verdict prove();

private:
  /// Whether a value never falls when that of the sender rises.
  bool rises(Value value);
  bool risesAsProduct(arith::MulFOp product);
  bool risesAsChoice(arith::SelectOp select);
  /// Whether a condition that holds for a value holds for a better one.
  bool persists(Value condition, bool wanted);
  /// Returns whether all of the condition is gates.
  bool addGates(Value condition, bool wanted, Operation *branch);
  /// The same for all that guards the site.
  bool addGates();
  Verdict proveOffer();
  Verdict proveStops();

  Offers &o;
  Site *site = nullptr;
  /// Of that site: a guard that looks at the sender, and may close on it.
  Operation *fickle = nullptr;
  /// Whether that site needs the sender's flag.
  bool isFlagged = false;
  DenseMap<Value, bool> rising;
};
} // namespace

/// The predicate of a comparison, or nothing.
static StringRef getRelation(Operation *op) {
  if (auto integers = dyn_cast_if_present<arith::CmpIOp>(op))
    return stringifyCmpIPredicate(integers.getPredicate());
  auto reals = dyn_cast_if_present<arith::CmpFOp>(op);
  return reals ? stringifyCmpFPredicate(reals.getPredicate()) : "";
}

std::optional<Less> Less::match(Value condition, bool wanted) {
  Operation *op = condition.getDefiningOp();
  StringRef relation = getRelation(op);
  // A NaN fails both a comparison and its opposite.
  if (!wanted && isa_and_nonnull<arith::CmpFOp>(op))
    return std::nullopt;
  // Signed or ordered.
  if (!llvm::is_contained(
          {"slt", "sle", "sgt", "sge", "olt", "ole", "ogt", "oge"}, relation))
    return std::nullopt;
  Less less{withoutConversions(op->getOperand(0)),
            withoutConversions(op->getOperand(1))};
  if ((relation[1] == 'g') == wanted)
    std::swap(less.lhs, less.rhs);
  return less;
}

static bool isPositiveConstant(Value value) {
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

bool Monotonicity::risesAsProduct(arith::MulFOp product) {
  Value value = product.getLhs(), factor = product.getRhs();
  if (o.isFixed(value))
    std::swap(value, factor);
  if (!o.isFixed(factor) || !rises(value))
    return false;
  if (isPositiveConstant(factor))
    return true;
  o.operands.emplace_back(site, factor);
  return o.range != Offers::Range::Small;
}

bool Monotonicity::risesAsChoice(arith::SelectOp select) {
  Value yes = select.getTrueValue(), no = select.getFalseValue();
  // Palgol orders NIL last, by a choice that no other node takes.
  auto test = select.getCondition().getDefiningOp<arith::CmpIOp>();
  if (test && test.getPredicate() == arith::CmpIPredicate::eq &&
      test.getLhs() == no && no.getDefiningOp<PositionOp>() &&
      getConstantIntValue(test.getRhs()) == -1 &&
      o.getSenderLoad(withoutConversions(no))) {
    o.avoidsNil = true;
    return rises(no);
  }
  std::optional<Less> less = Less::match(select.getCondition(), true);
  bool isExtreme = less && ((less->lhs == yes && less->rhs == no) ||
                            (less->lhs == no && less->rhs == yes));
  return (isExtreme || o.isFixed(select.getCondition())) && rises(yes) &&
         rises(no);
}

bool Monotonicity::rises(Value value) {
  if (o.isFixed(value) || !value.getDefiningOp())
    return o.isFixed(value);
  if (auto found = rising.find(value); found != rising.end())
    return found->second;
  auto operandsRise = [&](Operation *op) {
    return llvm::all_of(op->getOperands(), [&](Value v) { return rises(v); });
  };
  bool verdict =
      !mayWrap(value.getDefiningOp()) &&
      TypeSwitch<Operation *, bool>(value.getDefiningOp())
          .Case([&](LoadOp load) {
            if (!o.getSenderLoad(load) ||
                (o.current && o.current != load.getProperty()))
              return false;
            o.current = load.getProperty();
            return true;
          })
          .Case<SaturatingAddOp, PositionOp, arith::AddIOp, arith::AddFOp,
                arith::MinSIOp, arith::MaxSIOp, arith::ExtSIOp, arith::ExtFOp,
                arith::TruncFOp, arith::SIToFPOp>(operandsRise)
          .Case<arith::AndIOp, arith::OrIOp>([&](Operation *op) {
            return value.getType().isInteger(1) && operandsRise(op);
          })
          .Case<arith::SubIOp, arith::SubFOp>([&](auto op) {
            return rises(op.getLhs()) && o.isFixed(op.getRhs());
          })
          .Case<arith::MulIOp, arith::DivFOp>([&](auto op) {
            return rises(op.getLhs()) && isPositiveConstant(op.getRhs());
          })
          .Case([&](arith::MulFOp op) { return risesAsProduct(op); })
          .Case([&](arith::SelectOp op) { return risesAsChoice(op); })
          .Default(false);
  return rising[value] = verdict;
}

/// The value that a condition needs not to be the worst of its type, or null.
static Value matchNotWorst(Value condition, bool wanted, const Offers &offers) {
  auto isWorstValue = [&](Value value) {
    Attribute constant;
    return matchPattern(value, m_Constant(&constant)) &&
           !value.getType().isInteger(1) && isWorst(constant, offers);
  };
  Operation *test = condition.getDefiningOp();
  StringRef relation = getRelation(test);
  StringRef better[] = {offers.seeksLeast() ? "slt" : "sgt",
                        offers.seeksLeast() ? "olt" : "ogt", "ne", "une"};
  bool fits = wanted ? llvm::is_contained(better, relation)
                     : relation == "eq" || relation == "oeq";
  return fits && isWorstValue(test->getOperand(1)) ? test->getOperand(0)
                                                   : nullptr;
}

bool Monotonicity::persists(Value condition, bool wanted) {
  if (std::optional<Less> less = Less::match(condition, wanted))
    return o.seeksLeast() ? o.isFixed(less->rhs) && rises(less->lhs)
                          : o.isFixed(less->lhs) && rises(less->rhs);
  // A computed real may be NaN for a worse value, and the worst for a better.
  Value tested = matchNotWorst(condition, wanted, o);
  return tested && (!tested.getType().isFloat() || o.getSenderLoad(tested)) &&
         rises(tested);
}

bool Monotonicity::addGates(Value condition, bool wanted, Operation *branch) {
  auto both = [&](Value first, bool firstWanted, Value second) {
    bool isGated = addGates(first, firstWanted, branch);
    return addGates(second, wanted, branch) && isGated;
  };
  Operation *op = condition.getDefiningOp();
  if (op && !o.isFixed(condition)) {
    if (isa<arith::XOrIOp>(op) && matchPattern(op->getOperand(1), m_One()))
      return addGates(op->getOperand(0), !wanted, branch);
    if (wanted ? isa<arith::AndIOp>(op) : isa<arith::OrIOp>(op))
      return both(op->getOperand(0), wanted, op->getOperand(1));
    // `&&` and `||` that do not evaluate their second operand in vain.
    if (auto choice = dyn_cast<scf::IfOp>(op)) {
      unsigned number = cast<OpResult>(condition).getResultNumber();
      Value arms[] = {choice.elseYield().getOperand(number),
                      choice.thenYield().getOperand(number)};
      for (bool taken : {true, false})
        if (wanted ? matchPattern(arms[!taken], m_Zero())
                   : matchPattern(arms[!taken], m_One()))
          return both(choice.getCondition(), taken, arms[taken]);
    }
  }

  LoadOp flag = o.getSenderLoad(condition);
  if (flag && wanted && (!o.flags || o.flags == flag.getProperty())) {
    o.flags = flag.getProperty();
    isFlagged = true;
  } else if (flag || !(o.isFixed(condition) || persists(condition, wanted))) {
    auto isOfSender = [&](Value operand) {
      return o.isFixed(operand) || o.getSenderLoad(operand);
    };
    if (flag || (isa_and_nonnull<arith::CmpIOp, arith::CmpFOp>(op) &&
                 llvm::all_of(op->getOperands(), isOfSender)))
      fickle = branch;
    return false;
  }
  Value tested = matchNotWorst(condition, wanted, o);
  bool isImplied = flag || (tested && o.getSenderLoad(tested) && site->offer &&
                            o.keepsWorst(*site));
  site->gates.push_back({condition, wanted, branch, isImplied});
  return true;
}

bool Monotonicity::addGates() {
  fickle = nullptr;
  isFlagged = false;
  SmallVector<Operation *> path;
  for (Operation *op = site->op; op != o.spread; op = op->getParentOp())
    path.push_back(op);
  bool isGated = true;
  for (Operation *op : llvm::reverse(path)) {
    Operation *parent = op->getParentOp();
    if (auto branch = dyn_cast<scf::IfOp>(parent))
      isGated &= addGates(branch.getCondition(),
                          op->getBlock() == branch.thenBlock(), branch);
    else if (!isa<ForeachOp, ForOp>(parent) ||
             !o.isFixed(parent->getOperand(0)))
      fickle = parent;
  }
  if (auto select = dyn_cast<arith::SelectOp>(site->op))
    addGates(select.getCondition(), select.getTrueValue() == site->offer,
             select);
  return isGated && !fickle;
}

Verdict Monotonicity::proveOffer() {
  if (o.range == Offers::Range::Small) {
    auto sum = WrappingSum::match(site->offer, o);
    o.operands.emplace_back(site, sum->term);
    rising[site->offer] = rises(sum->sent);
  }
  if (!o.isFixed(site->key) || !rises(site->offer)) {
    if (llvm::any_of(getInputs(o.spread), [&](Value input) {
          return isScalar(input.getType()) && !o.isFixed(input);
        }))
      return Obstacle{o.spread, "the offers depend on the round"};
    return Obstacle{site->op, "a better value might make a worse offer here"};
  }
  addGates();
  if (fickle)
    return Obstacle{fickle, "a better value might make no offer here"};
  return std::nullopt;
}

/// Every order gives each node a turn with its final value. So an op that stops
/// the run or never ends does so in all orders, if that depends on nothing that
/// changes, and if it runs in that turn whenever it runs in an earlier one. A
/// pull has no such turns.
Verdict Monotonicity::proveStops() {
  for (Operation *op : collect<Operation *>(o.spread)) {
    Footprint own;
    own.addOwn(op);
    if ((!own.mayStop && !isa<scf::WhileOp>(op)) ||
        op->getParentOfType<scf::WhileOp>() != o.rounds)
      continue;
    // An update or a loop stops only for its key or its range.
    Values inputs(op->getOperands());
    auto update = dyn_cast<UpdateOpInterface>(op);
    if (update)
      inputs = {update.getAccessKey()};
    else if (isa<ForeachOp, ForOp>(op))
      inputs.resize(1);
    else if (isa<scf::WhileOp, LoadOp>(op))
      inputs = op->getResults(); // These are fixed if all that it looks at is.
    Site stop{op, nullptr, nullptr};
    site = &stop;
    Value flags = o.flags;
    if (o.pulls() || inputs.empty() || !addGates() ||
        !llvm::all_of(inputs, [&](Value input) { return o.isFixed(input); }) ||
        isFlagged != (flags != nullptr))
      return Obstacle{op, "whether this stops the run may depend on the order"};
    o.stops.push_back(stop);
  }
  return std::nullopt;
}

Verdict Monotonicity::prove() {
  if (o.kind == Reduction::Min && llvm::all_of(o.sites, [&](const Site &each) {
        return WrappingSum::match(each.offer, o).has_value();
      }))
    o.range = Offers::Range::Small;
  SmallVector<bool> flagged;
  for (Site &each : o.sites) {
    site = &each;
    rising.clear();
    if (Verdict verdict = proveOffer())
      return verdict;
    flagged.push_back(isFlagged);
  }
  if (!llvm::all_equal(flagged))
    return Obstacle{o.spread, "only some of its offers wait for a flag"};
  bool scalesDown =
      o.kind == Reduction::Max && o.operands.size() == o.sites.size() &&
      llvm::all_of(o.operands, [&](auto factor) {
        auto product = withSignedZero(factor.first->offer)
                           .template getDefiningOp<arith::MulFOp>();
        return product &&
               llvm::is_contained(product->getOperands(), factor.second) &&
               llvm::any_of(product->getOperands(), [&](Value v) -> bool {
                 return o.getSenderLoad(v);
               });
      });
  if (scalesDown)
    o.range = Offers::Range::Fractions;
  return proveStops();
}

Verdict Offers::proveMonotone() { return Monotonicity(*this).prove(); }
