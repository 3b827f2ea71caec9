//===- AsyncExchange.h - Sending updates without rounds ---------*- C++ -*-===//
//
// At most one message to each peer is on its way, so buffers are bounded. A
// mirror stays marked until it is sent, so further updates combine in it.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_EXCHANGE_ASYNCEXCHANGE_H
#define GM_RUNTIME_EXCHANGE_ASYNCEXCHANGE_H

#include "SparseOutbox.h"
#include "Termination.h"

#include "gm/Runtime/Comm/Tags.h"

#include <random>

namespace gm::rt {

class AsyncExchange {
public:
  using Wave = TerminationDetector::Wave;

  /// Collective, but it does not wait.
  explicit AsyncExchange(SparseOutbox &outbox);

  /// Sends to each peer that has taken its last message, and makes what has
  /// come the outbox's arrivals.
  void exchange();
  /// Notes whether this rank has had work since the last call, and adds to its
  /// tallies. Returns a wave that has just ended; a quiet one is the last.
  std::optional<Wave> poll(bool isBusy, std::array<int64_t, 3> tallies);

private:
  void send(size_t peer);
  /// Takes what has come, in the order of its arrival.
  void receive();
  /// For tests: with GM_ASYNC_DELAYS=SEED, each event is put off at random.
  bool isDelayed();

  SparseOutbox &outbox;
  Tag tag;
  /// By peer.
  std::vector<Message> outgoing, incoming;
  std::vector<MPI_Request> sending;
  TerminationDetector termination;
  std::optional<std::minstd_rand> delays;
};

} // namespace gm::rt

#endif // GM_RUNTIME_EXCHANGE_ASYNCEXCHANGE_H
