//===- Tide.h - Messages without rounds, and their end ----------*- C++ -*-===//
//
// At most one message to each peer is on its way, so buffers are bounded and
// small updates gather meanwhile.
//
// *Waves*, which are non-blocking all-reduces, follow one another. Each sums
// who has been busy since the last one, and messages sent less those received.
// When the last rank joined the wave before, every rank was between its two
// contributions. So if both sums are zero, nobody was busy at that moment and
// no message was on its way. This is the four-counter method that Charm++ uses.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXECUTION_TIDE_H
#define GM_RUNTIME_EXECUTION_TIDE_H

#include "gm/Runtime/Comm/Comm.h"
#include "gm/Runtime/Comm/Tags.h"

#include <functional>
#include <optional>
#include <random>

namespace gm::rt {

class Tide {
public:
  /// Sums over all ranks, since the wave before.
  struct Wave {
    int64_t busy, inFlight, work, rework, goesBackwards;
    bool isCalm() const { return busy == 0 && inFlight == 0; }
  };

  /// Collective, but it does not wait.
  explicit Tide(std::vector<int> peers);
  Tide(const Tide &) = delete;

  bool canSend(size_t peer);
  void send(size_t peer, size_t bytes, const std::function<void(char *)> &fill);
  /// Empty if nothing has arrived. It is valid until the peer's next message.
  std::span<const char> receive(size_t peer);

  /// Returns a wave that has just ended. Unless it is calm, the next one
  /// starts, and takes `mine` with it.
  std::optional<Wave> turn();

  Wave mine{1, 0, 0, 0, 0};

private:
  /// For tests: with GM_ASYNC_DELAYS=SEED, each event is put off at random.
  bool isDelayed();

  std::vector<int> peers;
  Tag tag;
  std::vector<Message> outgoing, incoming;
  std::vector<MPI_Request> sending;
  Wave wave{};
  MPI_Request rolling = MPI_REQUEST_NULL;
  std::optional<std::minstd_rand> delays;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXECUTION_TIDE_H
