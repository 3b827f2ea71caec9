//===- AsyncExchange.cpp - Sending updates without rounds -----------------===//

#include "AsyncExchange.h"

#include <cstdlib>
#include <thread>

using namespace gm::rt;

static unsigned loopsBegun = 0;

AsyncExchange::AsyncExchange(SparseOutbox &outbox)
    : outbox(outbox), tag(++loopsBegun % 2 ? kOddAsyncTag : kEvenAsyncTag),
      outgoing(outbox.graph.peers.size()), incoming(outgoing.size()),
      sending(outgoing.size(), MPI_REQUEST_NULL) {
  if (const char *seed = std::getenv("GM_ASYNC_DELAYS")) {
    std::seed_seq seeds{std::strtol(seed, nullptr, 10), long{world.rank},
                        long{loopsBegun}};
    delays.emplace(seeds);
  }
}

bool AsyncExchange::isDelayed() {
  if (!delays)
    return false;
  if ((*delays)() % 64 == 0)
    std::this_thread::sleep_for(std::chrono::microseconds((*delays)() % 300));
  return (*delays)() % 4 != 0;
}

void AsyncExchange::send(size_t peer) {
  std::vector<uint32_t> &waiting = outbox.byRange[peer];
  int isFree = 0;
  if (!waiting.empty())
    MPI_Test(&sending[peer], &isFree, MPI_STATUS_IGNORE);
  if (!isFree || isDelayed())
    return;
  size_t count =
      std::min(waiting.size(), world.chunkBytes / outbox.messageBytes(1) + 1);
  size_t bytes = outbox.messageBytes(count);
  std::span<const uint32_t> sent = std::span(waiting).last(count);
  outbox.packMirrors(outgoing[peer].resize(bytes),
                     outbox.hops.direct.ranges[peer], sent);
  for (uint32_t slot : sent)
    outbox.marks[slot] = 0;
  waiting.resize(waiting.size() - count);
  // A synchronous send ends only when the peer has taken the message.
  MPI_Issend(outgoing[peer].data(), static_cast<int>(bytes), MPI_BYTE,
             outbox.graph.peers[peer].rank, tag, world.comm, &sending[peer]);
  termination.mine.busy = 1;
  ++termination.mine.inFlight;
  ++world.counters.messages;
  world.counters.bytes += static_cast<int64_t>(bytes);
}

// It stops at a peer's second message, which waits for the next call.
void AsyncExchange::receive() {
  const std::vector<Peer> &peers = outbox.graph.peers;
  outbox.incoming.assign(peers.size(), {});
  while (!isDelayed()) {
    int hasArrived = 0, bytes = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, world.comm, &hasArrived, &status);
    size_t peer =
        std::ranges::lower_bound(peers, hasArrived ? status.MPI_SOURCE : 0, {},
                                 &Peer::rank) -
        peers.begin();
    if (!hasArrived || !outbox.incoming[peer].empty())
      return;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    MPI_Recv(incoming[peer].resize(bytes), bytes, MPI_BYTE, status.MPI_SOURCE,
             tag, world.comm, MPI_STATUS_IGNORE);
    termination.mine.busy = 1;
    --termination.mine.inFlight;
    outbox.incoming[peer] = {incoming[peer].data(), incoming[peer].size};
  }
}

void AsyncExchange::exchange() {
  outbox.groupByRange(outbox.hops.direct);
  outbox.forgetChanged();
  for (size_t peer = 0; peer < sending.size(); ++peer)
    send(peer);
  receive();
  outbox.unpackMirrors(outbox.hops.direct);
}

std::optional<AsyncExchange::Wave>
AsyncExchange::poll(bool isBusy, std::array<int64_t, 3> tallies) {
  Wave &mine = termination.mine;
  mine.busy |= isBusy || !std::ranges::all_of(outbox.byRange,
                                              &std::vector<uint32_t>::empty);
  std::ranges::transform(mine.tallies, tallies, mine.tallies.begin(),
                         std::plus());
  std::optional<Wave> wave = isDelayed() ? std::nullopt : termination.poll();
  if (wave && wave->isQuiet())
    MPI_Waitall(static_cast<int>(sending.size()), sending.data(),
                MPI_STATUSES_IGNORE);
  return wave;
}

void gm_outbox_trickle(gm_outbox *handle) {
  if (auto &async = static_cast<SparseOutbox *>(handle)->async)
    return async->exchange();
  gm_outbox_deliver(handle);
  gm_exchange();
}
