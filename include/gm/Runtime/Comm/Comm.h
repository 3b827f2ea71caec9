//===- Comm.h - The ranks of a run, and collectives over them ---*- C++ -*-===//
//
// All traffic but the one-sided goes through here, so that it is counted once
// and so that no count handed to MPI passes 2^31.
//
//===----------------------------------------------------------------------===//

#ifndef GM_RUNTIME_COMM_COMM_H
#define GM_RUNTIME_COMM_COMM_H

#include "gm/Runtime/Support/Array.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <mpi.h>
#include <numeric>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace gm::rt {

/// What this rank has done since the counters were last reset.
struct Counters {
  int64_t supersteps = 0; ///< Rounds of bulk exchange.
  int64_t barriers = 0;   ///< All other collectives.
  int64_t messages = 0;
  int64_t bytes = 0;
  int64_t rmaOps = 0;
};

struct World {
  MPI_Comm comm = MPI_COMM_NULL;
  int rank = 0;
  int size = 1;
  /// How many threads each rank may use.
  int threads = 1;
  /// Whether exchanges among all ranks go through the relays of `Grid.h`.
  bool usesGrid = false;
  /// A test has asked for what only large runs get: relays even among a graph's
  /// few peers, and spreading even for small collections.
  bool actsLarge = false;
  /// Longer messages are sent in pieces of this many bytes.
  size_t chunkBytes = size_t{1} << 30;
  Counters counters;
  /// `abortRun` throws `RunFailure` on all ranks instead of ending the job. For
  /// that, every collective must start with `meetFailures`.
  bool sharesFailures = false;
};

extern World world;

/// Initialises MPI for a process of which one thread calls it, and so that
/// one-sided access works on any network.
void startWorld(int *argc, char ***argv);
/// The two halves of that, for an application that initialises MPI itself.
void chooseMpiSettings();
void joinWorld(MPI_Comm communicator);
bool isMpiRunning();
/// What the thread level that MPI has granted allows: more threads, which do
/// not call MPI, and calls from this thread.
bool mayStartThreads();
bool mayCallMpi();
/// Collective: finalises MPI.
void stopWorld();

/// Ends the run from any one rank, whatever the others are doing. If several
/// ranks fail at about the same time, only one prints its line.
[[noreturn]] void abortRun(std::string_view line);
/// The same with "`where`: error: `message`".
[[noreturn]] void abortRun(const char *where, std::string_view message);

/// Set on a thread that may not call MPI: what `abortRun` does there. It does
/// not return.
extern constinit thread_local void (*divertFailure)(std::string_view line);

/// Not a `std::exception`, so that only the library's entry points catch it.
struct RunFailure {
  std::string line;
};

constexpr std::string_view kInterrupted = "error: interrupted";

/// Collective: throws the `line` of the lowest rank that has one. A rank that
/// has been interrupted has that for its line.
void shareFailure(std::string_view line);

/// If failures are shared, a rank that fails waits in `shareFailure`. The
/// others join it here, at the start of their next collective.
inline void meetFailures() {
  if (world.sharesFailures) [[unlikely]]
    shareFailure({});
}

/// A block of memory to send to a rank, or to receive from it.
struct Transfer {
  int peer;
  void *data;
  size_t bytes;
};

/// One superstep in which both sides know the size of every message.
void exchange(std::span<const Transfer> sends,
              std::span<const Transfer> receives);

/// A reusable buffer for a message whose size only the sender knows.
struct Message {
  char *data() { return buffer.data() + sizeof(size); }
  /// Sets the size, keeping the first `kept` bytes.
  char *resize(size_t bytes, size_t kept = 0);
  /// Sends it to this rank itself.
  void moveTo(Message &other) {
    std::swap(buffer, other.buffer);
    other.size = size;
  }

  int peer = 0;
  size_t size = 0;
  /// How many bytes travel in the first piece at most. It grows in the same way
  /// at both ends, so the receiver needs no probe.
  size_t firstPiece = 1024;
  /// The size in a word, and then the bytes.
  Array<char> buffer;
};

/// All messages that are not collectives end here. It moves blocks whose sizes
/// both sides know, and at the same time one message, perhaps empty, to each of
/// some ranks and from each of some. Those are received in the order of their
/// arrival. The caller counts the round.
void transfer(std::span<const Transfer> sends,
              std::span<const Transfer> receives,
              std::span<Message *const> outgoing,
              std::span<Message *const> incoming);

/// Whether blocks may be left in flight. A shared failure would free the memory
/// under them, and one-sided transfers move only while both sides wait.
bool canOverlap();
/// Starts blocks for other ranks as `transfer` would, and leaves them in
/// flight.
void startOverlapped(std::span<const Transfer> sends,
                     std::span<const Transfer> receives);
/// Any thread may ask. Only the one that calls MPI may poll or await.
bool isInFlight();
void pollOverlapped();
void awaitOverlapped();

/// Collective: between the two, `transfer` uses one-sided access.
void openMailboxes();
void closeMailboxes();

/// Collective: tells each rank its entry of `counts`. It is the first half of a
/// superstep, and is not counted as a collective of its own.
std::vector<int64_t> exchangeCounts(std::span<const int64_t> counts);

/// Collective: rank 0 calls `take` with the pieces of all ranks in turn. It
/// holds one at a time.
void funnel(std::span<const std::string> pieces,
            const std::function<void(std::string_view)> &take);

void barrier();
void broadcastBytes(void *data, size_t bytes, int root);
/// `all` receives `bytes` from each rank, in rank order.
void allGatherBytes(const void *mine, size_t bytes, void *all);
/// The same for `counts[r]` items from rank r, which all ranks know.
void allGatherItems(const void *mine, std::span<const int64_t> counts,
                    size_t itemBytes, void *all);
/// Sums over the ranks of this host, and returns how many those are.
int sumOverHost(std::span<int> values);
int64_t allReduce(int64_t value, MPI_Op op);
void allReduceInPlace(void *values, int count, MPI_Datatype type, MPI_Op op);

template <typename T>
std::vector<T> allGather(const T &mine) {
  std::vector<T> all(world.size);
  allGatherBytes(&mine, sizeof(T), all.data());
  return all;
}

template <typename Container>
void broadcastItems(Container &items, int root) {
  size_t size = items.size();
  broadcastBytes(&size, sizeof(size), root);
  items.resize(size);
  broadcastBytes(items.data(), size * sizeof(*items.data()), root);
}

/// Collective: sends `outgoing[r]` to rank r. Returns what arrived in rank
/// order, and in `counts` how many items came from each rank.
template <typename Items, typename T = typename Items::value_type>
std::vector<T> allToAll(const std::vector<Items> &outgoing,
                        std::vector<int64_t> *counts = nullptr) {
  std::vector<int64_t> sizes;
  sizes.reserve(outgoing.size());
  for (const Items &items : outgoing)
    sizes.push_back(static_cast<int64_t>(items.size()));
  sizes = exchangeCounts(sizes);
  size_t total = 0;
  for (int64_t size : sizes)
    total += size;
  std::vector<T> incoming(total);
  std::vector<Transfer> sends, receives;
  T *next = incoming.data();
  for (int peer = 0; peer < world.size; next += sizes[peer++]) {
    sends.push_back({peer, const_cast<T *>(outgoing[peer].data()),
                     outgoing[peer].size() * sizeof(T)});
    receives.push_back({peer, next, sizes[peer] * sizeof(T)});
  }
  rt::exchange(sends, receives); // Unqualified, it would be std::exchange.
  if (counts)
    *counts = std::move(sizes);
  return incoming;
}

/// Collective: the items of all ranks, in rank order.
template <typename T>
std::vector<T> allGatherItems(std::span<const T> mine) {
  std::vector<int64_t> counts = allGather(std::ssize(mine));
  std::vector<T> all(std::reduce(counts.begin(), counts.end()));
  allGatherItems(mine.data(), counts, sizeof(T), all.data());
  return all;
}

} // namespace gm::rt

#endif // GM_RUNTIME_COMM_COMM_H
