//===- Lowering.h - The parts of convert-spmd-to-runtime --------*- C++ -*-===//

#ifndef GM_CONVERSION_SPMDTORUNTIME_LOWERING_H
#define GM_CONVERSION_SPMDTORUNTIME_LOWERING_H

#include "gm/Conversion/Emitter.h"

namespace gm::lowering {

/// Properties that are updated together: one that is reduced, and its payload.
/// The handles are those from before the conversion.
class Columns {
public:
  Columns(Emitter &e, graph::Reduction kind, mlir::ValueRange properties,
          Sharing sharing = Sharing::None)
      : e(e), kind(kind), properties(properties), sharing(sharing) {}

  /// Reduces into an owned element.
  void updateOwned(mlir::Value index, mlir::ValueRange values);
  /// Reduces into any slot. `ifMirror` runs when a mirror may have changed.
  void updateSlot(mlir::Value slot, mlir::ValueRange values,
                  mlir::Value numOwned, llvm::function_ref<void()> ifMirror);
  /// Reduces into an entry of arrays that stand in for the properties.
  void updateEntry(mlir::ValueRange arrays, mlir::Value index,
                   mlir::ValueRange values);

  /// Runs `ifNew` unless the flag was set already.
  void setFlag(mlir::Value flags, mlir::Value slot, mlir::ArrayAttr tag,
               llvm::function_ref<void()> ifNew);

private:
  bool isContended() const { return sharing >= Sharing::Atomic; }
  Emitter::Ordering ordering() const;
  Values valueArrays();
  /// Stores all but the flags of frontiers, and then runs `onChange`.
  void update(mlir::ValueRange arrays, mlir::Value index,
              mlir::ValueRange values, llvm::function_ref<void()> onChange);
  /// The same, with values of the types that the arrays hold.
  void updateStored(mlir::ValueRange arrays, mlir::Value index,
                    mlir::ValueRange values,
                    llvm::function_ref<void()> onChange);
  /// The same, where no other thread updates the element meanwhile.
  void updateAlone(mlir::ValueRange arrays, mlir::Value index,
                   mlir::ValueRange values,
                   llvm::function_ref<void()> onChange);
  /// Reduces by compare-and-swap. Returns whether the element has changed.
  mlir::Value exchangeUntilDone(mlir::Value array, mlir::Value index,
                                mlir::Value value);
  void joinFrontiers(mlir::Value slot);

  Emitter &e;
  graph::Reduction kind;
  Values properties;
  Sharing sharing;
};

/// Moves the body of `op` into an `scf.execute_region`.
mlir::scf::ExecuteRegionOp inlineRegion(Emitter &e, mlir::Operation *op);
/// Accumulator types as the `plan` of `gm_all_reduce`.
std::string encodePlan(mlir::ArrayAttr reductions);

/// Adds a slot to the `gm_slot_list` at `offset` in `base`.
void appendSlot(Emitter &e, mlir::Value base, size_t offset, mlir::Value slot);

/// The field of `gm_graph` for an `array` of `gm_csr`.
Field inRows(graph::Direction direction, Field array);
/// Where the row of an owned slot starts.
mlir::Value offsetOf(Emitter &e, mlir::Value graph, graph::Direction direction,
                     mlir::Value slot);

/// Tells the runtime where each region and collective begins and ends.
void markSpans(const mlir::TypeConverter &types, ModuleState &state);
/// Makes a function of each of `state.launches`, and a call that starts it.
void outlineKernels(const mlir::TypeConverter &types, ModuleState &state);

void addBuiltinPatterns(Patterns &patterns);
void addCheckpointPatterns(Patterns &patterns);
void addCollectionPatterns(Patterns &patterns);
void addExchangePatterns(Patterns &patterns);
void addInfinityPatterns(Patterns &patterns);
void addNodeRowPatterns(Patterns &patterns);
void addOutboxPatterns(Patterns &patterns);
/// Applies what has arrived in a box that was delivered.
void applyArrivals(Emitter &e, spmd::OutboxOp outbox);
void addPropertyPatterns(Patterns &patterns);
void addQueuePatterns(Patterns &patterns);
/// Lowers a lazy post.
void appendRequest(Emitter &e, spmd::PostOp op, mlir::ValueRange operands);
void addStructurePatterns(Patterns &patterns);
void addVectorPatterns(Patterns &patterns);
void addKernelPatterns(Patterns &patterns);
/// Loads the dialect that those patterns make.
void insertThreadDialect(mlir::DialectRegistry &registry);

} // namespace gm::lowering

#endif // GM_CONVERSION_SPMDTORUNTIME_LOWERING_H
