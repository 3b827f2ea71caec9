//===- Symbols.cpp - Abstract values for one node in one round ------------===//

#include "Symbols.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

std::optional<int64_t> Symbol::getInteger() const {
  auto integer = dyn_cast_if_present<IntegerAttr>(constant);
  if (!integer)
    return std::nullopt;
  APInt bits = integer.getValue();
  return bits.getBitWidth() == 1 ? bits.getBoolValue() : bits.getSExtValue();
}

Symbol Symbol::held() const {
  Symbol copy = *this;
  copy.isHeld = kind == Constant;
  return copy;
}

bool Symbol::is(const Symbol &other) const {
  bool isOneValue = kind == Constant || kind == Opaque ||
                    (kind == Graded && !isInexact &&
                     (grade == Grade::Best || grade == Grade::Old));
  return isOneValue && held() == other.held();
}

Symbol graph::addCounts(Symbol lhs, Symbol rhs) {
  auto counts = [](Symbol term) {
    return term.kind == Symbol::Positive || term.getInteger() == 1;
  };
  if (lhs.getInteger() == 0 && rhs.getInteger() == 0)
    return lhs;
  bool isPositive = (counts(lhs) || lhs.getInteger() == 0) &&
                    (counts(rhs) || rhs.getInteger() == 0);
  return {isPositive ? Symbol::Positive : Symbol::Unknown};
}

std::optional<bool> Comparison::improves(Reduction kind) const {
  if (order == Unknown)
    return std::nullopt;
  bool seeksLeast = kind == Reduction::Min || kind == Reduction::And;
  return order == (seeksLeast ? Greater : Less);
}

std::optional<bool> Comparison::satisfies(Operation *test) const {
  if (order == Unknown)
    return std::nullopt;
  // Any two numbers in this order will do.
  int lhs = order == Less ? 0 : order == Equal ? 1 : 2;
  if (auto reals = dyn_cast<arith::CmpFOp>(test))
    return arith::applyCmpPredicate(
        reals.getPredicate(),
        APFloat(order == Unordered ? std::nan("") : double(lhs)), APFloat(1.0));
  auto integers = cast<arith::CmpIOp>(test);
  // Flags are ordered as unsigned numbers, and all else as signed ones.
  char sign = stringifyCmpIPredicate(integers.getPredicate()).front();
  if (sign == (integers.getLhs().getType().isInteger(1) ? 's' : 'u'))
    return std::nullopt;
  return arith::applyCmpPredicate(integers.getPredicate(), APInt(8, lhs),
                                  APInt(8, 1));
}

bool graph::isWorst(Attribute constant, const Offers &offers) {
  if (auto real = dyn_cast<FloatAttr>(constant))
    return real.getValue().isInfinity() &&
           real.getValue().isNegative() != offers.seeksLeast();
  auto integer = dyn_cast<IntegerAttr>(constant);
  return integer &&
         (offers.seeksLeast() ? integer.getValue().isMaxSignedValue()
                              : integer.getValue().isMinSignedValue());
}

bool Grading::isLimit(Symbol symbol) {
  if (symbol.kind != Symbol::Constant)
    return false;
  if (isWorst(symbol.constant, offers))
    return true;
  if (!symbol.isHeld || !isOrdinary(symbol.constant))
    return false;
  limits.insert(symbol.constant);
  return true;
}

template <typename T>
static Comparison::Order orderOf(const T &lhs, const T &rhs) {
  return lhs < rhs    ? Comparison::Less
         : lhs == rhs ? Comparison::Equal
         : rhs < lhs  ? Comparison::Greater
                      : Comparison::Unordered;
}

SmallVector<Comparison, 3> Grading::compare(Symbol lhs, Symbol rhs) {
  SmallVector<Comparison, 3> ways;
  auto only = [&](Comparison::Order order) {
    ways.push_back({order, lhs, rhs});
    return ways;
  };
  if (lhs.kind == Symbol::Constant && rhs.kind != Symbol::Constant) {
    for (Comparison way : compare(rhs, lhs))
      ways.push_back({way.order == Comparison::Less      ? Comparison::Greater
                      : way.order == Comparison::Greater ? Comparison::Less
                                                         : way.order,
                      way.rhs, way.lhs});
    return ways;
  }
  if (lhs.getInteger() && rhs.getInteger())
    return only(orderOf(*lhs.getInteger(), *rhs.getInteger()));
  if (isa_and_nonnull<FloatAttr>(lhs.constant) && rhs.constant)
    return only(orderOf(cast<FloatAttr>(lhs.constant).getValue(),
                        cast<FloatAttr>(rhs.constant).getValue()));
  if (lhs.kind == Symbol::Positive && rhs.getInteger()) {
    if (rhs.getInteger() > 1)
      only(Comparison::Less);
    if (rhs.getInteger() > 0)
      only(Comparison::Equal);
    return only(Comparison::Greater);
  }
  if (lhs.kind != Symbol::Graded)
    return only(Comparison::Unknown);
  if (lhs.grade == Grade::NaN ||
      (rhs.kind == Symbol::Graded && rhs.grade == Grade::NaN))
    return only(Comparison::Unordered);
  if (offers.avoidsNil && rhs.getInteger() == -1)
    return only(Comparison::Greater);
  if (isLimit(rhs)) {
    for (Grade grade : {Grade::Old, Grade::Worse})
      ways.append(compare(lhs, Symbol::of(grade)));
    return ways;
  }
  if (rhs.kind != Symbol::Graded)
    return only(Comparison::Unknown);
  if (lhs.grade == rhs.grade &&
      (lhs.grade == Grade::Between || lhs.grade == Grade::Worse)) {
    only(Comparison::Less);
    only(Comparison::Greater);
  }
  return only(offers.seeksLeast() ? orderOf(lhs.grade, rhs.grade)
                                  : orderOf(rhs.grade, lhs.grade));
}
