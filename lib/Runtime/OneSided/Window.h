//===- Window.h - Memory that any rank can read and write -------*- C++ -*-===//
//
// A window is in one passive-target epoch for its whole life. Every operation
// is flushed before it returns, and single elements move by MPI's accumulate
// calls, so that a racing read sees the old value or the new one. The owner
// meanwhile uses plain loads and stores, which needs the unified memory model.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_ONESIDED_WINDOW_H
#define GM_RUNTIME_ONESIDED_WINDOW_H

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Comm/Windows.h"
#include "gm/Runtime/Support/Array.h"
#include "gm/Runtime/Support/Value.h"

namespace gm::rt {

/// The unit in which remote memory is cached.
constexpr size_t kLineBytes = 1024;

/// Creation and destruction are collective. A single rank needs no MPI window,
/// and must use `data` alone.
class Window {
public:
  explicit Window(size_t bytes);
  Window(const Window &) = delete;
  ~Window();

  char *data() const { return memory; }
  /// Never reused by another window.
  uint32_t id() const { return identity; }

  /// Not atomic.
  void read(int rank, size_t offset, void *into, size_t bytes) const;
  void write(int rank, size_t offset, const void *from, size_t bytes);

  gm_word load(gm_type type, int rank, int64_t index) const;
  void reduce(gm_reduction kind, gm_type type, int rank, int64_t index,
              gm_word value);
  /// The same, but returns what was there.
  gm_word fetchAndReduce(gm_reduction kind, gm_type type, int rank,
                         int64_t index, gm_word value);

private:
  gm_word fetchAndOp(MPI_Op op, gm_type type, int rank, int64_t index,
                     gm_word value) const;
  void complete(int rank, size_t bytes) const;

  MPI_Win window = MPI_WIN_NULL;
  char *memory = nullptr;
  Array<char> ownMemory;
  uint32_t identity;
};

} // namespace gm::rt

#endif // GM_RUNTIME_ONESIDED_WINDOW_H
