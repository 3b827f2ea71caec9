//===- Searches.h - What the passes on searches share -----------*- C++ -*-===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_SEARCHES_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_SEARCHES_H

#include "gm/Support/Writer.h"

namespace gm::graph {

/// Whether no loop and no other search is around `search`.
inline bool runsOnce(mlir::Operation *search) {
  return !search->getParentOfType<mlir::LoopLikeOpInterface>() &&
         !search->getParentOfType<BfsOp>() && !search->getParentOfType<DfsOp>();
}

/// A variable that code at any depth can update: a map with one entry.
class Cell {
public:
  Cell() = default;
  Cell(Writer &b, mlir::Value start)
      : key(b.boolean(true)), map(b.make<CollectionOp>(MapType::get(
                                  key.getType(), start.getType()))) {
    update(b, Reduction::Any, start);
  }
  mlir::Value get(Writer b) const { return b.make<GetOp>(map, key); }
  void update(Writer b, Reduction kind, mlir::Value value) const {
    b.make<UpdateOp>(kind, map, key, value);
  }

private:
  mlir::Value key, map;
};

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_SEARCHES_H
