//===- ProgressABI.h - Generated code says how far it is --------*- C -*-===//
//
// The part of ABI.h's contract that no result depends on: profiles and
// checkpoints. Each call returns at once unless the user has asked for it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_PROGRESSABI_H
#define GM_RUNTIME_PROGRESSABI_H

#include "gm/Runtime/ABI.h"

#ifdef __cplusplus
extern "C" {
#endif

/// Around each region and collective of replicated code; `what` names its ops.
/// Both texts must outlive the run. Spans do not nest.
void gm_span_begin(const char *where, const char *what);
void gm_span_end(void);

typedef enum gm_handle_kind {
  GM_PROPERTY_HANDLE,
  GM_COLLECTION_HANDLE,
  GM_TABLE_HANDLE,
  GM_ROUTE_HANDLE
} gm_handle_kind;

/// Collective, before a top-level loop. It names the loop's state: `handles`,
/// each with its `gm_handle_kind` in `kinds`, and the scalar `values`. If the
/// loop has a checkpoint to resume from, all of these are overwritten.
void gm_resume(int32_t loop, const char *where, const gm_word *handles,
               const uint8_t *kinds, int32_t num_handles, gm_word *values,
               int32_t num_values);
/// Collective, at the head of each round of that loop.
int32_t gm_checkpoint_due(void);
/// Collective: saves the handles, and the scalars as they are now.
void gm_checkpoint(gm_word *values, int32_t num_values);

#ifdef __cplusplus
} // extern "C"
#endif

#endif // GM_RUNTIME_PROGRESSABI_H
