//===- AllToAll.cpp - Each rank sends to any others -----------------------===//
//
// `transfer` is the runtime's one all-to-all: loading, supersteps and output
// all end there. It sends straight to each peer, by non-blocking messages or
// through the mailboxes, so that is the place for another way to route.
//
//===----------------------------------------------------------------------===//

#include "Mailboxes.h"
#include "Traffic.h"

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

static void startBlocks(std::span<const Transfer> sends,
                        std::span<const Transfer> receives, Tag tag,
                        std::vector<MPI_Request> &started) {
  for (const Transfer &receive : receives)
    if (receive.peer != world.rank)
      forEachChunk(receive.data, receive.bytes, [&](char *data, int count) {
        MPI_Irecv(data, count, MPI_BYTE, receive.peer, tag, world.comm,
                  &started.emplace_back());
      });
  for (const Transfer &send : sends)
    if (send.peer != world.rank)
      forEachChunk(send.data, send.bytes, [&](char *data, int count) {
        countTraffic(1, count);
        MPI_Isend(data, count, MPI_BYTE, send.peer, tag, world.comm,
                  &started.emplace_back());
      });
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
  for (Message &message : outgoing) {
    if (message.peer == world.rank)
      continue;
    for (size_t done = 0; done <= message.size; done += world.chunkBytes) {
      size_t count = std::min(world.chunkBytes, message.size - done);
      countTraffic(1, count);
      MPI_Isend(message.data() + done, static_cast<int>(count), MPI_BYTE,
                message.peer, kMessageTag, world.comm,
                &requests.emplace_back());
    }
  }
  for (Message &message : incoming) {
    if (message.peer == world.rank)
      continue;
    message.size = 0;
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

/// The item for this rank itself, or null.
template <typename T>
static T *findOwn(std::span<T> items) {
  auto own = std::ranges::find(items, world.rank, &T::peer);
  return own == items.end() ? nullptr : &*own;
}

void transfer(std::span<const Transfer> sends,
              std::span<const Transfer> receives, std::span<Message> outgoing,
              std::span<Message> incoming) {
  meetFailures();
  const Transfer *from = findOwn(sends), *into = findOwn(receives);
  if (from && into && from->bytes != 0)
    std::memcpy(into->data, from->data, from->bytes);
  if (Message *own = findOwn(outgoing))
    std::swap(*own, *findOwn(incoming));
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
  std::vector<Transfer> sends, receives;
  for (int peer = 0; peer < world.size; ++peer) {
    sends.push_back(
        {peer, const_cast<int64_t *>(&counts[peer]), sizeof(int64_t)});
    receives.push_back({peer, &incoming[peer], sizeof(int64_t)});
  }
  transfer(sends, receives, {}, {});
  return incoming;
}

} // namespace gm::rt
