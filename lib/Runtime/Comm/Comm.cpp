//===- Comm.cpp - Collectives over the ranks of a run ---------------------===//

#include "gm/Runtime/Comm/Comm.h"

#include "Mailboxes.h"
#include "gm/Runtime/Comm/Tags.h"
#include "gm/Runtime/Comm/Waiting.h"

#include <algorithm>
#include <atomic>
#include <cstring>

namespace gm::rt {

/// Those of the running transfer.
static std::vector<MPI_Request> requests;
/// Those that outlast it, and whether there are any.
static std::vector<MPI_Request> overlapped;
static std::atomic<bool> inFlight;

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

static void startBlocks(std::span<const Transfer> sends,
                        std::span<const Transfer> receives, Tag tag,
                        std::vector<MPI_Request> &started) {
  void *own = nullptr;
  for (const Transfer &receive : receives) {
    if (receive.peer == world.rank) {
      own = receive.data;
      continue;
    }
    forEachChunk(receive.data, receive.bytes, [&](char *data, int count) {
      MPI_Irecv(data, count, MPI_BYTE, receive.peer, tag, world.comm,
                &started.emplace_back());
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
      MPI_Isend(data, count, MPI_BYTE, send.peer, tag, world.comm,
                &started.emplace_back());
    });
  }
}

char *Message::resize(size_t bytes, size_t kept) {
  if (bytes > buffer.size()) {
    Array<char> larger(bytes + bytes / 2);
    std::copy_n(buffer.data(), kept, larger.data());
    buffer = std::move(larger);
  }
  size = bytes;
  return data();
}

// A message ends with its first piece that is not full, which may be empty.
static void startMessages(std::span<Message> outgoing,
                          std::span<Message> incoming) {
  Message *own = nullptr;
  for (Message &message : outgoing) {
    if (message.peer == world.rank) {
      own = &message;
      continue;
    }
    for (size_t done = 0; done <= message.size; done += world.chunkBytes) {
      size_t count = std::min(world.chunkBytes, message.size - done);
      countTraffic(1, count);
      MPI_Isend(message.data() + done, static_cast<int>(count), MPI_BYTE,
                message.peer, kMessageTag, world.comm,
                &requests.emplace_back());
    }
  }
  for (Message &message : incoming) {
    message.size = 0;
    if (message.peer == world.rank) {
      if (own)
        std::swap(message, *own);
      continue;
    }
    for (bool more = true; more;) {
      MPI_Message piece = MPI_MESSAGE_NULL;
      MPI_Status status;
      int count = 0;
      MPI_Mprobe(message.peer, kMessageTag, world.comm, &piece, &status);
      MPI_Get_count(&status, MPI_BYTE, &count);
      size_t done = message.size;
      char *into = message.resize(done + count, done) + done;
      // A further piece would move the buffer under a receive in flight.
      more = static_cast<size_t>(count) == world.chunkBytes;
      if (more)
        MPI_Mrecv(into, count, MPI_BYTE, &piece, MPI_STATUS_IGNORE);
      else
        MPI_Imrecv(into, count, MPI_BYTE, &piece, &requests.emplace_back());
    }
  }
}

void transfer(std::span<const Transfer> sends,
              std::span<const Transfer> receives, std::span<Message> outgoing,
              std::span<Message> incoming) {
  meetFailures();
  Waiting waiting;
  if (hasMailboxes())
    return transferOneSidedly(sends, receives, outgoing, incoming);
  requests.clear();
  startBlocks(sends, receives, kBlockTag, requests);
  startMessages(outgoing, incoming);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(),
              MPI_STATUSES_IGNORE);
}

bool canOverlap() { return !world.sharesFailures && !hasMailboxes(); }

void startOverlapped(std::span<const Transfer> sends,
                     std::span<const Transfer> receives) {
  startBlocks(sends, receives, kOverlappedTag, overlapped);
  inFlight = !overlapped.empty();
}

bool isInFlight() { return inFlight; }

static void endOverlapped() {
  overlapped.clear();
  inFlight = false;
}

void pollOverlapped() {
  int isDone = 0;
  if (inFlight)
    MPI_Testall(static_cast<int>(overlapped.size()), overlapped.data(), &isDone,
                MPI_STATUSES_IGNORE);
  if (isDone)
    endOverlapped();
}

void awaitOverlapped() {
  if (!inFlight)
    return;
  Waiting waiting;
  MPI_Waitall(static_cast<int>(overlapped.size()), overlapped.data(),
              MPI_STATUSES_IGNORE);
  endOverlapped();
}

void exchange(std::span<const Transfer> sends,
              std::span<const Transfer> receives) {
  ++world.counters.supersteps;
  transfer(sends, receives, {}, {});
}

std::vector<int64_t> exchangeCounts(std::span<const int64_t> counts) {
  std::vector<int64_t> incoming(world.size);
  meetFailures();
  countTraffic(world.size - 1, sizeof(int64_t));
  Waiting waiting;
  MPI_Alltoall(counts.data(), 1, MPI_INT64_T, incoming.data(), 1, MPI_INT64_T,
               world.comm);
  return incoming;
}

void barrier() {
  meetFailures();
  ++world.counters.barriers;
  Waiting waiting;
  MPI_Barrier(world.comm);
}

void broadcastBytes(void *data, size_t bytes, int root) {
  meetFailures();
  ++world.counters.barriers;
  forEachChunk(data, bytes, [&](char *chunk, int count) {
    countTraffic(world.rank != root, count);
    Waiting waiting;
    MPI_Bcast(chunk, count, MPI_BYTE, root, world.comm);
  });
}

void allGatherBytes(const void *mine, size_t bytes, void *all) {
  meetFailures();
  ++world.counters.barriers;
  countTraffic(world.size - 1, bytes);
  auto count = static_cast<int>(bytes);
  Waiting waiting;
  MPI_Allgather(mine, count, MPI_BYTE, all, count, MPI_BYTE, world.comm);
}

void allReduceInPlace(void *values, int count, MPI_Datatype type, MPI_Op op) {
  meetFailures();
  ++world.counters.barriers;
  if (world.size == 1)
    return;
  int size = 0;
  MPI_Type_size(type, &size);
  countTraffic(1, static_cast<size_t>(count) * size);
  Waiting waiting;
  MPI_Allreduce(MPI_IN_PLACE, values, count, type, op, world.comm);
}

int64_t allReduce(int64_t value, MPI_Op op) {
  allReduceInPlace(&value, 1, MPI_INT64_T, op);
  return value;
}

} // namespace gm::rt
