//===- Offers.cpp - Where values go from node to node ---------------------===//
//
// In a push, a node updates others. In a pull, it reads along its own edges.
// What is found here is only a guess, which the model then proves or refutes.
//
//===----------------------------------------------------------------------===//

#include "Relaxation.h"

#include "mlir/IR/Matchers.h"
#include "llvm/ADT/TypeSwitch.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

bool graph::isOrdinary(Attribute constant) {
  auto real = dyn_cast<FloatAttr>(constant);
  return !real || !(real.getValue().isNaN() || real.getValue().isNegZero());
}

Value graph::withoutConversions(Value value) {
  value = withSignedZero(value);
  auto position = value.getDefiningOp<PositionOp>();
  return position ? position.getElement() : value;
}

bool Offers::isFixed(Value value) {
  if (!isDefinedInside(value, rounds))
    return true;
  if (auto found = fixed.find(value); found != fixed.end())
    return found->second;
  bool verdict = false;
  if (Value range = getRangeOfItem(value)) {
    verdict = isFixed(range);
  } else if (Operation *op = value.getDefiningOp()) {
    Footprint own(op);
    auto isOutside = [&](Value handle) { return !isDefinedInside(handle, op); };
    verdict =
        !own.isObservable() && llvm::none_of(own.writes, isOutside) &&
        llvm::none_of(own.reads,
                      [&](Value handle) {
                        return isOutside(handle) && footprint.mayWrite(handle);
                      }) &&
        llvm::all_of(getInputs(op),
                     [&](Value input) { return isFixed(input); });
  }
  return fixed[value] = verdict;
}

/// The loop over the edges of `node` whose far end `other` is, or null.
static Operation *getEdgesTo(Value other, Value node) {
  Operation *end = other.getDefiningOp();
  Value edge =
      isa_and_nonnull<SourceOp, TargetOp>(end) ? end->getOperand(1) : Value();
  Value range = edge ? getRangeOfItem(edge) : Value();
  auto row = range ? range.getDefiningOp<IncidentOp>() : nullptr;
  bool isFar = row && row.getNode() == node &&
               isa<TargetOp>(end) == (row.getDirection() == Direction::Out);
  return isFar ? edge.getParentBlock()->getParentOp() : nullptr;
}

static bool pushes(ForeachOp loop) {
  return llvm::any_of(collect<UpdateOpInterface>(loop), [&](auto update) {
    return update.getAccessKey() != loop.getItem();
  });
}

LoadOp Offers::getSenderLoad(Value value) {
  auto load = value.getDefiningOp<LoadOp>();
  if (!load || !footprint.mayWrite(load.getProperty()) ||
      !spread->isAncestor(load))
    return nullptr;
  bool isSender = pushes(spread)
                      ? load.getKey() == spread.getItem()
                      : getEdgesTo(load.getKey(), spread.getItem()) != nullptr;
  return isSender ? load : nullptr;
}

bool graph::testsForInfinity(Value condition, Value value) {
  auto either = condition.getDefiningOp<arith::OrIOp>();
  auto isEqual = [&](Value test, bool (APInt::*isExtreme)() const) {
    auto compare = test.getDefiningOp<arith::CmpIOp>();
    APInt limit;
    return compare && compare.getPredicate() == arith::CmpIPredicate::eq &&
           compare.getLhs() == value &&
           matchPattern(compare.getRhs(), m_ConstantInt(&limit)) &&
           (limit.*isExtreme)();
  };
  return either && isEqual(either.getLhs(), &APInt::isMaxSignedValue) &&
         isEqual(either.getRhs(), &APInt::isMinSignedValue);
}

std::optional<WrappingSum> WrappingSum::match(Value offer, Offers &offers) {
  auto absorb = offer.getDefiningOp<AbsorbOp>();
  auto choice = offer.getDefiningOp<arith::SelectOp>();
  auto sum = (absorb   ? absorb.getSum()
              : choice ? choice.getFalseValue()
                       : offer)
                 .getDefiningOp<arith::AddIOp>();
  if (!sum || sum.hasNoSignedWrap())
    return std::nullopt;
  Value sent = sum.getLhs(), term = sum.getRhs();
  if (offers.isFixed(sent))
    std::swap(sent, term);
  if (!offers.getSenderLoad(sent) || !offers.isFixed(term) ||
      (choice && (choice.getTrueValue() != sent ||
                  !testsForInfinity(choice.getCondition(), sent))) ||
      (absorb && llvm::any_of(absorb.getTerms(), [&](Value other) {
         return other != sent && other != term;
       })))
    return std::nullopt;
  return WrappingSum{
      sent, term,
      choice || (absorb && llvm::is_contained(absorb.getTerms(), sent))};
}

bool Offers::keepsWorst(const Site &site) {
  if (auto sum = WrappingSum::match(site.offer, *this))
    return sum->absorbs;
  Value offer = withSignedZero(site.offer);
  Operation *sum = offer.getDefiningOp();
  bool absorbs = isa_and_nonnull<arith::AddFOp>(sum) ||
                 (isa_and_nonnull<SaturatingAddOp>(sum) && seeksLeast());
  return getSenderLoad(offer) ||
         (absorbs && (getSenderLoad(sum->getOperand(0)) ||
                      getSenderLoad(sum->getOperand(1))));
}

namespace {
class SiteFinder {
public:
  explicit SiteFinder(Offers &offers)
      : offers(offers), item(offers.spread.getItem()),
        isPush(pushes(offers.spread)) {}

  /// Gives the reduction, unless the program selects by comparing.
  std::optional<Reduction> run();

private:
  /// Whether a value follows from a sender's, and from nothing else that
  /// changes.
  bool isSent(Value value);
  Operation *getEdgesAround(Operation *op);
  void add(Operation *op, Value offer);
  std::optional<Reduction> findReductions(bool ofFlags);
  void findComparisons();

  Offers &offers;
  Value item;
  bool isPush;
  DenseMap<Value, bool> sent;
};
} // namespace

bool SiteFinder::isSent(Value value) {
  if (offers.getSenderLoad(value))
    return true;
  Operation *op = value.getDefiningOp();
  if (!op || offers.isFixed(value) || op->getNumRegions() != 0 || !isPure(op))
    return false;
  if (auto found = sent.find(value); found != sent.end())
    return found->second;
  bool verdict = llvm::all_of(op->getOperands(), [&](Value operand) {
    return offers.isFixed(operand) || isSent(operand);
  });
  return sent[value] = verdict;
}

/// The only loop between `op` and the spread, if that is over the node's edges.
Operation *SiteFinder::getEdgesAround(Operation *op) {
  Operation *loop = op->getParentOfType<LoopLikeOpInterface>();
  if (!isa<ForeachOp, ForOp>(loop) ||
      loop->getParentOfType<LoopLikeOpInterface>() != offers.spread)
    return nullptr;
  auto row = loop->getOperand(0).getDefiningOp<IncidentOp>();
  return row && row.getNode() == item ? loop : nullptr;
}

void SiteFinder::add(Operation *op, Value offer) {
  auto update = dyn_cast<UpdateOpInterface>(op);
  Site site{op, offer, update ? update.getAccessKey() : item,
            isPush ? nullptr : getEdgesAround(op)};
  bool isRepeated = llvm::any_of(offers.sites, [&](const Site &other) {
    return isPush ? other.op == op : other.edges == site.edges;
  });
  if (!isRepeated && (isPush ? site.key != item : site.edges != nullptr))
    offers.sites.push_back(site);
}

std::optional<Reduction> SiteFinder::findReductions(bool ofFlags) {
  std::optional<Reduction> kind;
  Value property;
  auto consider = [&](Operation *op, Reduction its, Value offer, Value into) {
    if (!isSelecting(its) || offer.getType().isInteger(1) != ofFlags ||
        (kind && (kind != its || (isPush && into != property))) ||
        (!isPush && !isSent(offer)))
      return;
    add(op, offer);
    if (!offers.sites.empty())
      kind = its, property = into;
  };
  for (Operation *op : collect<Operation *>(offers.spread))
    TypeSwitch<Operation *>(op)
        .Case([&](ReduceOp update) {
          consider(op, update.getKind(), update.getValue(),
                   update.getProperty());
        })
        .Case([&](AccumulateOp update) {
          Value into = update.getAccumulator();
          if (into.getParentBlock() != offers.spread.getBody())
            consider(op, kindOf(into), update.getValues()[0], into);
        })
        .Case<arith::MinSIOp, arith::MaxSIOp>([&](Operation *) {
          for (Value operand : op->getOperands())
            if (!isSent(op->getResult(0)))
              consider(
                  op, isa<arith::MinSIOp>(op) ? Reduction::Min : Reduction::Max,
                  operand, nullptr);
        });
  return kind;
}

void SiteFinder::findComparisons() {
  for (Operation *test : collect<Operation *>(offers.spread)) {
    if (!isa<arith::CmpIOp, arith::CmpFOp>(test) ||
        offers.isFixed(test->getResult(0)) || isSent(test->getResult(0)))
      continue;
    for (Value side : test->getOperands()) {
      Value offer = withoutConversions(side);
      if (!isSent(offer) || offer.getType().isInteger(1))
        continue;
      for (OpOperand &use : offer.getUses()) {
        Operation *user = use.getOwner();
        if (isa<StoreOp, scf::YieldOp>(user) ||
            (isa<arith::SelectOp>(user) && !isSent(user->getResult(0))))
          add(user, offer);
      }
    }
  }
}

std::optional<Reduction> SiteFinder::run() {
  if (std::optional<Reduction> kind = findReductions(/*ofFlags=*/false))
    return kind;
  findComparisons();
  return offers.sites.empty() ? findReductions(/*ofFlags=*/true) : std::nullopt;
}

SmallVector<Offers, 1> Offers::find(scf::WhileOp rounds) {
  for (Region *region : rounds.getRegions())
    for (ForeachOp loop : region->getOps<ForeachOp>()) {
      if (!getGraphOfNodeLoop(loop) || isPointwise(loop))
        continue;
      Offers offers(rounds, loop);
      std::optional<Reduction> kind = SiteFinder(offers).run();
      if (offers.sites.empty())
        continue;
      SmallVector<Offers, 1> found(kind ? 1 : 2, offers);
      found.back().kind = kind.value_or(Reduction::Max);
      return found;
    }
  return {};
}
