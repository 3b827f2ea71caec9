//===- Tide.cpp - Messages without rounds, and knowing when they end ------===//

#include "Tide.h"

#include <cstdlib>
#include <thread>

using namespace gm::rt;

static unsigned loopsBegun = 0;

Tide::Tide(std::vector<int> ranks)
    : peers(std::move(ranks)),
      tag(++loopsBegun % 2 ? kOddAsyncTag : kEvenAsyncTag),
      outgoing(peers.size()), incoming(peers.size()),
      sending(peers.size(), MPI_REQUEST_NULL) {
  if (const char *seed = std::getenv("GM_ASYNC_DELAYS")) {
    std::seed_seq seeds{std::strtol(seed, nullptr, 10), long{world.rank},
                        long{loopsBegun}};
    delays.emplace(seeds);
  }
}

bool Tide::isDelayed() {
  if (!delays)
    return false;
  if ((*delays)() % 64 == 0)
    std::this_thread::sleep_for(std::chrono::microseconds((*delays)() % 300));
  return (*delays)() % 4 != 0;
}

bool Tide::canSend(size_t peer) {
  int isFree = 0;
  MPI_Test(&sending[peer], &isFree, MPI_STATUS_IGNORE);
  return isFree && !isDelayed();
}

void Tide::send(size_t peer, size_t bytes,
                const std::function<void(char *)> &fill) {
  fill(outgoing[peer].resize(bytes));
  // A synchronous send ends only when the peer has taken the message.
  MPI_Issend(outgoing[peer].data(), static_cast<int>(bytes), MPI_BYTE,
             peers[peer], tag, world.comm, &sending[peer]);
  mine.busy = 1;
  ++mine.inFlight;
  ++world.counters.messages;
  world.counters.bytes += static_cast<int64_t>(bytes);
}

std::span<const char> Tide::receive(size_t peer) {
  int arrived = 0, bytes = 0;
  MPI_Message message = MPI_MESSAGE_NULL;
  MPI_Status status;
  if (!isDelayed())
    MPI_Improbe(peers[peer], tag, world.comm, &arrived, &message, &status);
  if (!arrived)
    return {};
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  MPI_Mrecv(incoming[peer].resize(bytes), bytes, MPI_BYTE, &message,
            MPI_STATUS_IGNORE);
  mine.busy = 1;
  --mine.inFlight;
  return {incoming[peer].data(), incoming[peer].size};
}

std::optional<Tide::Wave> Tide::turn() {
  std::optional<Wave> ended;
  if (rolling != MPI_REQUEST_NULL) {
    int hasEnded = 0;
    if (!isDelayed())
      MPI_Test(&rolling, &hasEnded, MPI_STATUS_IGNORE);
    if (!hasEnded)
      return std::nullopt;
    ended = wave;
  }
  if (ended && ended->isCalm()) {
    MPI_Waitall(static_cast<int>(sending.size()), sending.data(),
                MPI_STATUSES_IGNORE);
    return ended;
  }
  wave = std::exchange(mine, {0, mine.inFlight, 0, 0, 0});
  ++world.counters.barriers;
  MPI_Iallreduce(MPI_IN_PLACE, &wave, sizeof(Wave) / sizeof(int64_t),
                 MPI_INT64_T, MPI_SUM, world.comm, &rolling);
  return ended;
}
