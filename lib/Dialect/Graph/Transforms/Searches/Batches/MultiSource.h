//===- MultiSource.h - Many breadth-first searches at once ------*- C++ -*-===//
//
// Each search has one bit, its *lane*, in a word for every node, so one pass
// over an edge serves them all (Then et al., "The more the merrier", 2014).
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_MULTISOURCE_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_MULTISOURCE_H

#include "gm/Support/Writer.h"

namespace gm::graph {

constexpr int64_t kMostLanes = 64;

class MultiSource {
public:
  using Value = mlir::Value;

  /// Takes `lanes` nodes, at most `width`, from the front of the sequence
  /// `roots`. They make the first level.
  MultiSource(Writer &b, BfsOp search, Value roots, Value lanes, int64_t width);

  Value goesOn() { return b.isNonEmpty(b.make<MembersOp>(level)); }
  /// Finds the next level, and gives its size in each of the `width` lanes.
  Values descend();
  /// A node property that holds a word of lanes.
  Value makeWords(llvm::StringRef name);

private:
  void pull(Value node, mlir::ValueRange counts);

  Writer &b;
  Value graph;
  Direction direction;
  int64_t width;
  Value all, beside;

public:
  /// The frontier of the nodes that some search has in this level.
  Value level;
  /// The lanes in which a node is above the level. For a node of the level,
  /// `reached` has those too in which it is in it.
  Value above, reached;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_MULTISOURCE_H
