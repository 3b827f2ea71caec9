//===- RemoteAccesses.h - What a region still does remotely -----*- C++ -*-===//

#ifndef GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H
#define GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H

#include "gm/Analysis/Access.h"
#include "gm/Support/Loops.h"
#include "llvm/ADT/MapVector.h"

namespace gm::spmd {

/// The `spmd.remote_*` ops in a region, by property and in program order. An
/// update with a payload is listed under each of its properties.
struct RemoteAccesses {
  explicit RemoteAccesses(mlir::Operation *root) {
    for (auto access : collect<graph::AccessOpInterface>(root)) {
      if (auto load = llvm::dyn_cast<RemoteLoadOp>(*access))
        loads[load.getProperty()].push_back(load);
      if (!llvm::isa<RemoteStoreOp, RemoteReduceOp>(access))
        continue;
      auto update = llvm::cast<graph::UpdateOpInterface>(*access);
      for (mlir::Value property : update.getProperties())
        updates[property].push_back(update);
    }
  }

  llvm::MapVector<mlir::Value, llvm::SmallVector<RemoteLoadOp>> loads;
  llvm::MapVector<mlir::Value, llvm::SmallVector<graph::UpdateOpInterface>>
      updates;
};

inline bool isAtNeighbor(graph::AccessOpInterface access) {
  return getLocality(access).kind == Locality::Neighbor;
}

/// Replaces a read of a neighbour by one of its mirror.
inline void readMirror(RemoteLoadOp load) {
  Writer b(load);
  load->replaceAllUsesWith(
      b.make<LoadOp>(load.getProperty(), getLocalIndex(b, load.getKey())));
  load.erase();
}

} // namespace gm::spmd

#endif // GM_DIALECT_SPMD_TRANSFORMS_REMOTEACCESSES_H
