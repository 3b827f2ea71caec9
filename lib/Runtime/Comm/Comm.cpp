//===- Comm.cpp - Collectives over the ranks of a run ---------------------===//

#include "gm/Runtime/Comm/Comm.h"

#include <algorithm>
#include <cstring>

namespace gm::rt {

constexpr int kExchangeTag = 1;

/// Calls `send(data, count)` for each piece of a message.
template <typename Send>
static void forEachChunk(void *data, size_t bytes, Send send) {
  for (size_t done = 0; done < bytes; done += world.chunkBytes)
    send(static_cast<char *>(data) + done,
         static_cast<int>(std::min(world.chunkBytes, bytes - done)));
}

static void countTraffic(int64_t messages, size_t bytesEach) {
  world.counters.messages += messages;
  world.counters.bytes += messages * static_cast<int64_t>(bytesEach);
}

void exchange(std::span<const Transfer> sends,
              std::span<const Transfer> receives) {
  ++world.counters.supersteps;
  static std::vector<MPI_Request> requests;
  requests.clear();
  void *own = nullptr;
  for (const Transfer &receive : receives) {
    if (receive.peer == world.rank) {
      own = receive.data;
      continue;
    }
    forEachChunk(receive.data, receive.bytes, [&](char *data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, receive.peer, kExchangeTag, world.comm,
                &requests.emplace_back());
    });
  }
  for (const Transfer &send : sends) {
    if (send.peer == world.rank) {
      if (own && send.bytes != 0)
        std::memcpy(own, send.data, send.bytes);
      continue;
    }
    forEachChunk(send.data, send.bytes, [&](char *data, int count) {
      countTraffic(1, count);
      MPI_Isend(data, count, MPI_BYTE, send.peer, kExchangeTag, world.comm,
                &requests.emplace_back());
    });
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(),
              MPI_STATUSES_IGNORE);
}

std::vector<int64_t> exchangeCounts(std::span<const int64_t> counts) {
  std::vector<int64_t> incoming(world.size);
  countTraffic(world.size - 1, sizeof(int64_t));
  MPI_Alltoall(counts.data(), 1, MPI_INT64_T, incoming.data(), 1, MPI_INT64_T,
               world.comm);
  return incoming;
}

void barrier() {
  ++world.counters.barriers;
  MPI_Barrier(world.comm);
}

void broadcastBytes(void *data, size_t bytes, int root) {
  ++world.counters.barriers;
  forEachChunk(data, bytes, [&](char *chunk, int count) {
    countTraffic(world.rank != root, count);
    MPI_Bcast(chunk, count, MPI_BYTE, root, world.comm);
  });
}

void allGatherBytes(const void *mine, size_t bytes, void *all) {
  ++world.counters.barriers;
  countTraffic(world.size - 1, bytes);
  auto count = static_cast<int>(bytes);
  MPI_Allgather(mine, count, MPI_BYTE, all, count, MPI_BYTE, world.comm);
}

void allReduceInPlace(void *values, int count, MPI_Datatype type, MPI_Op op) {
  ++world.counters.barriers;
  if (world.size == 1)
    return;
  int size = 0;
  MPI_Type_size(type, &size);
  countTraffic(1, static_cast<size_t>(count) * size);
  MPI_Allreduce(MPI_IN_PLACE, values, count, type, op, world.comm);
}

int64_t allReduce(int64_t value, MPI_Op op) {
  allReduceInPlace(&value, 1, MPI_INT64_T, op);
  return value;
}

} // namespace gm::rt
