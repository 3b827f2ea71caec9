//===- Termination.h - Knowing when all ranks are done ----------*- C++ -*-===//
//
// Termination detection by *waves*, which are non-blocking all-reduces that
// follow one another. Each sums who has been busy since the last one, and the
// messages sent less those received. When the last rank joined the wave before,
// every rank was between its two contributions. So if both sums are zero,
// nobody was busy at that moment and no message was on its way. This is a form
// of the four-counter method, which Charm++ uses too.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_TERMINATION_H
#define GM_RUNTIME_EXCHANGE_TERMINATION_H

#include "gm/Runtime/Comm/Comm.h"

#include <array>
#include <optional>

namespace gm::rt {

class TerminationDetector {
public:
  /// Sums over all ranks.
  struct Wave {
    bool isQuiet() const { return busy == 0 && inFlight == 0; }

    int64_t busy = 0, inFlight = 0;
    /// Whatever else the caller wants summed, since the wave before.
    std::array<int64_t, 3> tallies{};
  };

  TerminationDetector() = default;
  TerminationDetector(const TerminationDetector &) = delete;

  /// Returns a wave that has just ended. Unless it is quiet, the next one
  /// starts, and takes `mine` with it.
  std::optional<Wave> poll() {
    std::optional<Wave> ended;
    if (request != MPI_REQUEST_NULL) {
      int hasEnded = 0;
      MPI_Test(&request, &hasEnded, MPI_STATUS_IGNORE);
      if (!hasEnded)
        return std::nullopt;
      if (ended = wave; wave.isQuiet())
        return ended;
    }
    wave = std::exchange(mine, {0, mine.inFlight});
    ++world.counters.barriers;
    MPI_Iallreduce(MPI_IN_PLACE, &wave, sizeof(Wave) / sizeof(int64_t),
                   MPI_INT64_T, MPI_SUM, world.comm, &request);
    return ended;
  }

  /// The first wave has none before it, so it must not be quiet.
  Wave mine{.busy = 1};

private:
  Wave wave;
  MPI_Request request = MPI_REQUEST_NULL;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_TERMINATION_H
