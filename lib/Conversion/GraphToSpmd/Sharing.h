//===- Sharing.h - Collections that a parallel loop changes -----*- C++ -*-===//
//
// Every rank has a copy of a collection that is declared in sequential code.
// Ranks may change their copies independently during a loop, and merge after
// it, as long as no iteration needs to see the result meanwhile.
//
//===----------------------------------------------------------------------===//

#ifndef GM_CONVERSION_GRAPHTOSPMD_SHARING_H
#define GM_CONVERSION_GRAPHTOSPMD_SHARING_H

#include "gm/Dialect/Graph/IR/GraphOps.h"
#include "llvm/ADT/SetVector.h"

namespace gm {

struct Sharing {
  explicit Sharing(graph::ForeachOp loop);

  /// Collections, and properties of collections, that the loop changes.
  llvm::SetVector<mlir::Value> changed;
  /// Properties of collections whose remote elements the loop reads.
  llvm::SetVector<mlir::Value> replicated;
  /// If set, ranks cannot share the loop: this op needs `container` whole.
  mlir::Operation *obstacle = nullptr;
  mlir::Value container;
};

} // namespace gm

#endif // GM_CONVERSION_GRAPHTOSPMD_SHARING_H
