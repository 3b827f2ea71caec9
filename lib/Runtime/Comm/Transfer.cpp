//===- Transfer.cpp - Messages straight from rank to rank -----------------===//
//
// They go as non-blocking messages, or through the mailboxes.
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

/// What a buffer, and a first piece with it, grows to when `bytes` do not fit.
static size_t withRoomToGrow(size_t bytes) { return bytes + bytes / 2; }

char *Message::resize(size_t bytes, size_t kept) {
  if (bytes + sizeof(size) > buffer.size()) {
    Array<char> larger(withRoomToGrow(bytes) + sizeof(size));
    if (kept != 0)
      std::copy_n(data(), kept, larger.data() + sizeof(size));
    buffer = std::move(larger);
  }
  size = bytes;
  return data();
}

static size_t lengthOfFirstPiece(const Message &message) {
  return std::min(message.firstPiece, world.chunkBytes);
}

/// What the first piece has no room for. That then grows for the next time.
static Transfer takeRest(Message &message) {
  size_t done = std::min(lengthOfFirstPiece(message), message.size);
  if (done < message.size)
    message.firstPiece = withRoomToGrow(message.size);
  return {message.peer, message.data() + done, message.size - done};
}

static void startMessage(Message &message) {
  message.resize(message.size, message.size);
  std::memcpy(message.buffer.data(), &message.size, sizeof(size_t));
  Transfer rest = takeRest(message);
  size_t bytes = sizeof(size_t) + message.size - rest.bytes;
  countTraffic(1, bytes);
  MPI_Isend(message.buffer.data(), static_cast<int>(bytes), MPI_BYTE,
            message.peer, kMessageTag, world.comm, &requests.emplace_back());
  startBlocks({&rest, 1}, {}, kMessageTag, requests);
}

static void exchangeMessages(std::span<Message *const> outgoing,
                             std::span<Message *const> incoming) {
  static std::vector<MPI_Request> arriving;
  arriving.assign(incoming.size(), MPI_REQUEST_NULL);
  size_t left = 0;
  for (size_t i = 0; i < incoming.size(); ++i) {
    Message &message = *incoming[i];
    if (message.peer == world.rank)
      continue;
    message.resize(lengthOfFirstPiece(message));
    MPI_Irecv(message.buffer.data(),
              static_cast<int>(sizeof(size_t) + message.size), MPI_BYTE,
              message.peer, kMessageTag, world.comm, &arriving[i]);
    ++left;
  }
  for (Message *message : outgoing)
    if (message->peer != world.rank)
      startMessage(*message);
  for (; left != 0; --left) {
    int index = 0;
    MPI_Waitany(static_cast<int>(arriving.size()), arriving.data(), &index,
                MPI_STATUS_IGNORE);
    Message &message = *incoming[index];
    size_t size = 0;
    std::memcpy(&size, message.buffer.data(), sizeof(size));
    message.resize(size, std::min(size, message.size));
    Transfer rest = takeRest(message);
    startBlocks({}, {&rest, 1}, kMessageTag, requests);
  }
}

void transfer(std::span<const Transfer> sends,
              std::span<const Transfer> receives,
              std::span<Message *const> outgoing,
              std::span<Message *const> incoming) {
  meetFailures();
  auto into = receives.begin();
  for (const Transfer &from : sends)
    if (from.peer == world.rank && from.bytes != 0) {
      into =
          std::ranges::find(into, receives.end(), from.peer, &Transfer::peer);
      std::memcpy((into++)->data, from.data, from.bytes);
    }
  if (auto own = std::ranges::find(outgoing, world.rank, &Message::peer);
      own != outgoing.end())
    (*own)->moveTo(**std::ranges::find(incoming, world.rank, &Message::peer));
  Waiting waiting;
  if (hasMailboxes())
    return transferOneSidedly(sends, receives, outgoing, incoming);
  requests.clear();
  startBlocks(sends, receives, kBlockTag, requests);
  exchangeMessages(outgoing, incoming);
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

} // namespace gm::rt
