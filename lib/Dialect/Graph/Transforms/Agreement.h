//===- Agreement.h - Whether many nodes hold one value ----------*- C++ -*-===//
//
// They do if the least and the greatest of their values are the same word, and
// a parallel loop finds those two in one reduction over the ranks.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_AGREEMENT_H
#define GM_DIALECT_GRAPH_TRANSFORMS_AGREEMENT_H

#include "gm/Support/Writer.h"

namespace gm::graph {

/// A loop over nodes that tests several values for agreement.
class Agreement {
public:
  static bool canTest(mlir::Type type);

  /// Makes the loop, which also has the accumulators `others`. `read` gets it,
  /// with the writer in its body, and gives a node's `count` values.
  Agreement(Writer &b, mlir::Value nodes, size_t count,
            llvm::function_ref<Values(ForeachOp)> read,
            mlir::TypeRange others = {}, mlir::ValueRange otherInits = {});

  ForeachOp loop;
  /// Whether there is a node, and all have identical `values`.
  mlir::Value holds;
  Values values;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_AGREEMENT_H
