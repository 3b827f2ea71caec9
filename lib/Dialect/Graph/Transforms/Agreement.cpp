//===- Agreement.cpp - Whether many nodes hold one value ------------------===//

#include "Agreement.h"

using namespace mlir;
using namespace gm;
using namespace gm::graph;

bool Agreement::canTest(Type type) {
  return type.isIntOrFloat() || isElement(type);
}

static Value toWord(Writer &b, Value value) {
  Type type = value.getType();
  if (isElement(type))
    return b.make<PositionOp>(value);
  Type bits = b.getIntegerType(type.getIntOrFloatBitWidth());
  if (type != bits)
    value = b.make<arith::BitcastOp>(bits, value);
  return bits.isInteger(64) ? value
                            : b.make<arith::ExtUIOp>(b.getI64Type(), value);
}

static Value fromWord(Writer &b, Value word, Type type) {
  if (isElement(type))
    return b.make<AtOp>(type, word);
  Type bits = b.getIntegerType(type.getIntOrFloatBitWidth());
  if (!bits.isInteger(64))
    word = b.make<arith::TruncIOp>(bits, word);
  return type == bits ? word : b.make<arith::BitcastOp>(type, word);
}

Agreement::Agreement(Writer &b, Value nodes, size_t count,
                     function_ref<Values(ForeachOp)> read, TypeRange others,
                     ValueRange otherInits) {
  Type word = b.getI64Type();
  SmallVector<Type> types(others);
  Values inits(otherInits);
  for (size_t i = 0; i < count; ++i)
    for (Reduction kind : {Reduction::Min, Reduction::Max}) {
      types.push_back(b.getType<AccumulatorType>(kind, ArrayRef(word)));
      inits.push_back(b.identity(kind, word));
    }
  loop = b.make<ForeachOp>(nodes, types, inits);
  b.setInsertionPointToStart(loop.getBody());
  Values own = read(loop);
  const BlockArgument *next = loop.getAccumulators().begin() + others.size();
  for (Value value : own) {
    Value bits = toWord(b, value);
    b.make<AccumulateOp>(*next++, bits);
    b.make<AccumulateOp>(*next++, bits);
  }

  b.setInsertionPointAfter(loop);
  holds = b.boolean(true);
  ValueRange bounds = loop.getResults().drop_front(otherInits.size());
  for (auto [i, value] : llvm::enumerate(own)) {
    holds = b.createOrFold<arith::AndIOp>(
        b.compare(Writer::Predicate::eq, bounds[2 * i], bounds[2 * i + 1]),
        holds);
    values.push_back(fromWord(b, bounds[2 * i], value.getType()));
  }
}
