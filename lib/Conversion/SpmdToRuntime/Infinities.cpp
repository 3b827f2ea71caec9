//===- Infinities.cpp - Lowering of sums that may be infinite -------------===//

#include "Lowering.h"

using namespace mlir;
using namespace gm;
using namespace gm::lowering;

static Value absorb(Emitter &e, Value sum, ValueRange terms) {
  // The identities are -INF and +INF. The later one wins.
  for (auto kind : {graph::Reduction::Max, graph::Reduction::Min}) {
    Value infinity = e.identity(kind, sum.getType());
    for (Value term : terms)
      sum =
          e.make<arith::SelectOp>(e.isIdentical(term, infinity), infinity, sum);
  }
  return sum;
}

/// Terms within half the type's range are finite and cannot overflow. That is
/// the usual case, and takes one test of a sign, on which the sum does not
/// wait.
static Value lowerSaturatingAdd(Emitter &e, graph::SaturatingAddOp op,
                                ValueRange in) {
  int64_t half = int64_t{1} << (op.getType().getIntOrFloatBitWidth() - 2);
  Value shifted =
      e.make<arith::OrIOp>(e.plus(in[0], half), e.plus(in[1], half));
  Value areSmall = e.compare(Writer::Predicate::sge, shifted, 0);
  return e.ifElse(
      e.make<LLVM::ExpectOp>(areSmall, e.boolean(true)),
      [&] { return Values{e.make<arith::AddIOp>(in[0], in[1])}; },
      [&] {
        return Values{absorb(e, e.make<LLVM::SAddSat>(in[0], in[1]), in)};
      })[0];
}

void lowering::addInfinityPatterns(Patterns &patterns) {
  patterns.add<graph::AbsorbOp>([](Emitter &e, graph::AbsorbOp, ValueRange in) {
    return absorb(e, in[0], in.drop_front());
  });
  patterns.add<graph::SaturatingAddOp>(lowerSaturatingAdd);
}
