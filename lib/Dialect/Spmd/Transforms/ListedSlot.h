//===- ListedSlot.h - A slot that a loop takes from a list ------*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_LISTEDSLOT_H
#define GM_DIALECT_SPMD_TRANSFORMS_LISTEDSLOT_H

#include "gm/Support/Loops.h"
#include "mlir/Dialect/MemRef/IR/MemRef.h"

namespace gm::spmd {

/// `list[i]` in an `scf.for` over `i`.
struct ListedSlot {
  static std::optional<ListedSlot> match(mlir::Value slot) {
    auto cast = slot.getDefiningOp<mlir::arith::IndexCastUIOp>();
    auto entry =
        cast ? cast.getIn().getDefiningOp<mlir::memref::LoadOp>() : nullptr;
    if (!entry || entry.getIndices().size() != 1)
      return std::nullopt;
    auto loop = mlir::scf::getForInductionVarOwner(entry.getIndices()[0]);
    if (!loop || isDefinedInside(entry.getMemRef(), loop))
      return std::nullopt;
    return ListedSlot{loop, entry.getMemRef()};
  }

  /// The slot of a later iteration, or of the last.
  mlir::Value ahead(Writer &b, int64_t distance) {
    mlir::Value last = b.plus(loop.getUpperBound(), -1);
    mlir::Value place = b.make<mlir::arith::MinSIOp>(
        b.plus(loop.getInductionVar(), distance), last);
    return b.make<mlir::arith::IndexCastUIOp>(
        b.getIndexType(), b.make<mlir::memref::LoadOp>(list, place));
  }

  mlir::scf::ForOp loop;
  mlir::Value list;
};

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_LISTEDSLOT_H
