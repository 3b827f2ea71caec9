//===- StopABI.h - Ending a run early, and going on -------------*- C++ -*-===//
//
// The part of ABI.h's contract that is added to LLVM's IR, after the lowering:
// how a run ends by an exception, on all its threads, without ending its host.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_STOPABI_H
#define GM_RUNTIME_STOPABI_H

#include <atomic>
#include <cstdint>

extern "C" {

enum gm_stop_reason { GM_INTERRUPTED = 1, GM_THREAD_FAILED = 2 };

/// Interruptible code calls `gm_stop` once any of these bits is set. A signal
/// handler may set one.
extern std::atomic<int32_t> gm_stop_reasons;
[[noreturn]] void gm_stop();

/// Takes the place of OpenMP's `__kmpc_fork_call`, with one argument.
using gm_microtask = void(int32_t *, int32_t *, void *);
void gm_fork_team(void *location, int32_t count, gm_microtask *task,
                  void *shared);

} // extern "C"

#endif // GM_RUNTIME_STOPABI_H
