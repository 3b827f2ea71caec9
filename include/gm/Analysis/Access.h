//===- Access.h - Where the element of an access lives ----------*- C++ -*-===//
//
// An outermost parallel loop runs each iteration on the rank that owns its
// item. This analysis says where any other node or edge lives as seen from that
// rank. It follows definitions only, so it holds no state that a rewrite could
// outdate, and it gives the same answer before and after SPMDization.
//
//===----------------------------------------------------------------------===//

#ifndef GM_ANALYSIS_ACCESS_H
#define GM_ANALYSIS_ACCESS_H

#include "gm/Dialect/Graph/IR/GraphOps.h"

namespace gm {

struct Locality {
  enum Kind {
    /// The loop's node, or one of its out-edges.
    Owned,
    /// A neighbour of the loop's node, or one of its in-edges.
    Neighbor,
    /// Read from `depth` properties in turn, starting at one of the above.
    Chain,
    /// The same for all iterations and all ranks.
    Uniform,
    Anywhere
  };

  /// An out-edge lives with the node that it is listed at, and an in-edge with
  /// the neighbour.
  static Locality ofEdgeInRow(graph::Direction direction) {
    return {direction == graph::Direction::Out ? Owned : Neighbor, direction};
  }

  /// "owned", "neighbor(in)", "chain(2)", "uniform" or "anywhere".
  std::string str() const;

  Kind kind = Anywhere;
  /// For a neighbour: which edges lead to it.
  graph::Direction direction = graph::Direction::Out;
  unsigned depth = 0;
};

/// Where the node or edge `element` lives, for an op `user` that accesses it.
Locality getLocality(mlir::Value element, mlir::Operation *user);

inline Locality getLocality(graph::AccessOpInterface access) {
  return getLocality(access.getAccessKey(), access);
}

/// The `spmd.parallel` around `op`, or before SPMDization the outermost
/// `graph.foreach`; null in sequential code.
mlir::Operation *getParallelScope(mlir::Operation *op);

/// How a dialect in which ownership is explicit takes part in this analysis.
struct LocalityInterface : mlir::DialectInterface::Base<LocalityInterface> {
  explicit LocalityInterface(mlir::Dialect *dialect) : Base(dialect) {}

  /// Whether each rank runs its own share of a loop in the op's region.
  virtual bool isParallelScope(mlir::Operation *op) const = 0;
  /// Where the element that an op gives lives, if the op itself says so.
  virtual std::optional<Locality> locateResult(mlir::Operation *op) const = 0;
};

} // namespace gm

#endif // GM_ANALYSIS_ACCESS_H
