//===- Batch.h - Ways to run a loop's searches together ---------*- C++ -*-===//
//
// An inspector and an executor. The loop stays as it is. When it comes to a
// search that has not run yet, that one and the next few run at once, each in
// its own *lane*. Each iteration then picks up the outcome of its lane.
//
//===----------------------------------------------------------------------===//

#ifndef GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_BATCH_H
#define GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_BATCH_H

#include "../../Raise/Facts.h"

#include <variant>

namespace gm::graph {

class Batch {
public:
  Batch(BfsOp search, int64_t width) : search(search), width(width) {}
  virtual ~Batch() = default;

  /// Rewrites the search, or its copy if `copies` has one. `roots` is a
  /// sequence, defined outside the loop, with the root of each time that it
  /// runs. Fewer than `fewest` that are left run in turn.
  void apply(const mlir::IRMapping &copies, mlir::Value roots, int64_t fewest);
  /// For a remark.
  virtual std::string describe() const = 0;

protected:
  /// Makes the handles that outlast an iteration.
  virtual void declare(Writer &b) = 0;
  /// Takes `lanes` nodes from the front of `roots`, and searches from them.
  virtual void inspect(Writer &b, mlir::Value roots, mlir::Value lanes) = 0;
  /// Gives the results of one search, in place of its copy.
  virtual Values execute(Writer &b, const mlir::IRMapping &copies,
                         mlir::Value lane, mlir::Value lanes) = 0;

  BfsOp getCopy(const mlir::IRMapping &copies) {
    return llvm::cast<BfsOp>(copies.lookupOrDefault(search.getOperation()));
  }

  BfsOp search;
  const int64_t width;
};

using BatchOrObstacle = std::variant<std::unique_ptr<Batch>, Obstacle>;

/// For a search, in each iteration of `loop`, whose outcome follows from the
/// sizes of its levels. Null for any other.
std::unique_ptr<Batch> batchByLevelSizes(mlir::Operation *loop, BfsOp search);
/// For one that leaves values at the nodes.
BatchOrObstacle batchInVectors(mlir::Operation *loop, BfsOp search,
                               int64_t width);

/// If a condition compares the visited node with the root: its value there.
std::optional<bool> matchRootTest(mlir::Value condition, mlir::Value node,
                                  mlir::Value root);

/// What gives a property the values that a search starts from.
struct StartValues {
  /// Looks no further back than the start of the iteration.
  StartValues(mlir::Operation *loop, BfsOp search, mlir::Value property);

  /// The property's definition, or a loop that overwrites it; or null.
  mlir::Operation *everywhere = nullptr;
  /// A store after that, or null.
  StoreOp atRoot;
};

/// Whether the search reads no element of `property` that an earlier iteration
/// has left there. With `isUniform`, it must not read what a loop over all
/// nodes has stored either, but for the root's.
bool seesOnlyOwnValues(mlir::Operation *loop, BfsOp search,
                       mlir::Value property, bool isUniform = false);

/// The level loop's node, or the far end of one of its up- or down-edges.
enum class Place : uint8_t { Visited, Above, Below, Elsewhere };
Place findPlace(BfsOp search, mlir::Value node);

} // namespace gm::graph

#endif // GM_DIALECT_GRAPH_TRANSFORMS_SEARCHES_BATCHES_BATCH_H
