//===- RoundLimit.h - A limit on the rounds that never binds ----*- C++ -*-===//
//
// If no offer is better than the value that it came from, every final value has
// come along a simple path, so N nodes have theirs after N - 1 rounds. A limit
// that leaves so many, as Bellman-Ford's does in the textbooks, cannot be seen
// in the values.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUNDLIMIT_H
#define GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUNDLIMIT_H

#include "gm/Support/Writer.h"

namespace gm::graph {

struct Offers;

/// The comparison of a counter of the rounds with a fixed bound.
struct RoundLimit {
  static std::optional<RoundLimit> find(Offers &offers);

  /// Whether the test lets `count` rounds run, the first from the values
  /// `start`. `limit` is a copy of the bound.
  mlir::Value allows(Writer &b, mlir::ValueRange start, mlir::Value limit,
                     mlir::Value count) const;

  mlir::arith::CmpIOp test;
  mlir::Value bound;
  /// Which of the values that a round starts from is the counter.
  unsigned counter;
  /// What a round adds to it, and what the next test sees added.
  int64_t step, offset;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_RELAXATION_ROUNDLIMIT_H
