//===- Waiting.h - The time that a rank spends in MPI -----------*- C++ -*-===//

#ifndef GM_RUNTIME_COMM_WAITING_H
#define GM_RUNTIME_COMM_WAITING_H

#include <mpi.h>

namespace gm::rt {

/// Put one around a blocking MPI call. They must not nest.
class Waiting {
public:
  Waiting() {
    if (isTimed) [[unlikely]]
      seconds -= MPI_Wtime();
  }
  Waiting(const Waiting &) = delete;
  ~Waiting() {
    if (isTimed) [[unlikely]]
      seconds += MPI_Wtime();
  }

  static inline bool isTimed = false;
  static inline double seconds = 0;
};

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_WAITING_H
