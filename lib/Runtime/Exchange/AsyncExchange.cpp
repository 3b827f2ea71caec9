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
  std::vector<uint32_t> &waiting = outbox.byPeer[peer];
  int isFree = 0;
  if (!waiting.empty())
    MPI_Test(&sending[peer], &isFree, MPI_STATUS_IGNORE);
  if (!isFree || isDelayed())
    return;
  size_t count =
      std::min(waiting.size(), world.chunkBytes / outbox.messageBytes(1) + 1);
  size_t bytes = outbox.messageBytes(count);
  std::span<const uint32_t> sent = std::span(waiting).last(count);
  outbox.packMirrors(outgoing[peer].resize(bytes), peer, sent);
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

std::span<const char> AsyncExchange::receive(size_t peer) {
  int hasArrived = 0, bytes = 0;
  MPI_Message message = MPI_MESSAGE_NULL;
  MPI_Status status;
  if (!isDelayed())
    MPI_Improbe(outbox.graph.peers[peer].rank, tag, world.comm, &hasArrived,
                &message, &status);
  if (!hasArrived)
    return {};
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  MPI_Mrecv(incoming[peer].resize(bytes), bytes, MPI_BYTE, &message,
            MPI_STATUS_IGNORE);
  termination.mine.busy = 1;
  --termination.mine.inFlight;
  return {incoming[peer].data(), incoming[peer].size};
}

void AsyncExchange::exchange() {
  outbox.groupByPeer();
  outbox.forgetChanged();
  for (size_t peer = 0; peer < sending.size(); ++peer) {
    send(peer);
    outbox.incoming[peer] = receive(peer);
  }
  outbox.unpackMirrors();
}

std::optional<AsyncExchange::Wave>
AsyncExchange::poll(bool isBusy, std::array<int64_t, 3> tallies) {
  Wave &mine = termination.mine;
  mine.busy |= isBusy || !std::ranges::all_of(outbox.byPeer,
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
