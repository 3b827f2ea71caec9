//===- Footprint.h - Which handles an op reads and writes -------*- C++ -*-===//
//
// Handles never alias, so MLIR's memory effects say exactly which properties
// and collections an op touches. This sums them over regions.
//
//===----------------------------------------------------------------------===//

#ifndef GM_ANALYSIS_FOOTPRINT_H
#define GM_ANALYSIS_FOOTPRINT_H

#include "mlir/IR/Operation.h"
#include "mlir/Interfaces/SideEffectInterfaces.h"
#include "llvm/ADT/SetVector.h"

namespace gm {

/// Holds no data. An op writes it to keep its place among other such ops, as a
/// collective must, and so that no upstream pass drops or hoists it.
struct OrderResource : mlir::SideEffects::Resource::Base<OrderResource> {
  llvm::StringRef getName() final { return "Order"; }
};

/// The handle itself, or the container that it is a lent element of.
mlir::Value getContainer(mlir::Value handle);

/// The graph that a property belongs to.
mlir::Value getGraphOf(mlir::Value property);

/// The graph of the function around `op`, or null unless it has exactly one.
mlir::Value getSoleGraph(mlir::Operation *op);

/// An op in `scope` that may write memory from outside it which the runtime
/// does not share between ranks, such as a `memref`; or null.
mlir::Operation *findUnsharedWrite(mlir::Operation *scope);

/// A pass may ask the analysis manager for that of any op.
struct Footprint {
  Footprint() = default;
  explicit Footprint(mlir::Operation *op) { add(op); }
  void add(mlir::Operation *op);
  /// Leaves out what is in the op's regions.
  void addOwn(mlir::Operation *op);

  bool mayRead(mlir::Value handle) const {
    return unknown || reads.contains(handle);
  }
  bool mayWrite(mlir::Value handle) const {
    return unknown || writes.contains(handle);
  }
  bool mayTouch(mlir::Value handle) const {
    return mayRead(handle) || mayWrite(handle);
  }
  /// Whether the order or the number of runs shows in anything but `writes`.
  bool isObservable() const { return unknown || drawsRandom || actsOutside; }
  /// Whether running the two in the other order could change a result.
  bool conflictsWith(const Footprint &other) const;

  llvm::SmallSetVector<mlir::Value, 8> reads;
  llvm::SmallSetVector<mlir::Value, 8> writes;
  bool drawsRandom = false;
  bool actsOutside = false;
  /// Some op may stop the run, as a check or an access at NIL does.
  bool mayStop = false;
  /// Some op does not declare its effects.
  bool unknown = false;
};

} // namespace gm

#endif // GM_ANALYSIS_FOOTPRINT_H
