//===- Superstep.h - One round of exchange, with many parts -----*- C++ -*-===//
//
// Independent exchanges, such as an outbox, a refresh and the test for a loop's
// end, share one round. Each of these *parts* joins the superstep, in the same
// order on all ranks, and what they send to one rank travels as the sections of
// one message. A large block whose size both sides know can go beside it,
// without being copied.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_SUPERSTEP_H
#define GM_RUNTIME_COMM_SUPERSTEP_H

#include "gm/Runtime/Comm/Comm.h"

#include <functional>

namespace gm::rt {

class Superstep {
public:
  /// Room for a section to `rank`, aligned to 8 bytes and valid until the next
  /// call. `rank` must add one for this rank at the same point, if only an
  /// empty one.
  char *add(int rank, size_t bytes);
  /// The next section from `rank`. Only for the callbacks.
  std::span<const char> take(int rank);

  template <typename T>
  T *addItems(int rank, size_t count) {
    return reinterpret_cast<T *>(add(rank, count * sizeof(T)));
  }
  template <typename T>
  std::span<const T> takeItems(int rank) {
    std::span<const char> bytes = take(rank);
    return {reinterpret_cast<const T *>(bytes.data()),
            bytes.size() / sizeof(T)};
  }

  void send(Transfer block) { sends.push_back(block); }
  void receive(Transfer block) { receives.push_back(block); }
  /// A block each way, which `run` may leave in flight.
  void overlap(Transfer sent, Transfer received);

  /// Runs after the exchange, in the order of joining.
  void onArrival(std::function<void()> callback) {
    callbacks.push_back(std::move(callback));
  }
  /// Notes that a part moves data of the graph. Without one, the round counts
  /// as a plain collective.
  void markBulk() { isBulk = true; }

  /// Collective.
  void run();

private:
  struct Link {
    Message outgoing, incoming;
    size_t taken = 0;
    bool used = false;
  };
  std::vector<Link> links;
  std::vector<int> partners;
  std::vector<Message> outgoing, incoming;
  std::vector<Transfer> sends, receives, lateSends, lateReceives;
  std::vector<std::function<void()>> callbacks;
  bool isBulk = false;
};

/// The superstep that `gm_exchange` runs.
extern Superstep nextSuperstep;
/// For a callback that needs a further round.
extern Superstep extraSuperstep;

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_SUPERSTEP_H
