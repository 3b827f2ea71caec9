//===- Mailboxes.cpp - Bulk exchange by one-sided access ------------------===//
//
// StarDist's bulk reduction moves updates in chunks that fit the cache, through
// a window in a passive-target epoch. Here each rank has a ring of bytes for
// every other. The sender puts what fits and then raises a counter; the
// receiver copies it out and raises another, at the sender. Only atomic calls
// touch the counters.
//
//===----------------------------------------------------------------------===//

#include "Mailboxes.h"

#include "gm/Runtime/Comm/Windows.h"

#include <algorithm>
#include <cstring>
#include <memory>

namespace gm::rt {

namespace {
/// What is still to move between this rank and one other, in one direction.
struct Stream {
  bool isDone() {
    while (next < pieces.size() && pieces[next].empty())
      ++next;
    return next == pieces.size();
  }
  /// Hands up to `limit` bytes to `move(data, offset in the ring, count)`.
  template <typename Move>
  void advance(uint64_t limit, size_t ringBytes, Move move) {
    std::span<char> &piece = pieces[next];
    size_t offset = moved % ringBytes;
    size_t count = std::min({piece.size(), limit - moved, ringBytes - offset});
    move(piece.data(), offset, count);
    piece = piece.subspan(count);
    moved += count;
  }

  std::vector<std::span<char>> pieces;
  size_t next = 0;
  /// Bytes since the start of the run, and how many the sender knows to be
  /// read.
  uint64_t moved = 0, acknowledged = 0;
  /// A message whose size, the first piece, has yet to arrive.
  Message *unsized = nullptr;
};

class Mailboxes {
public:
  Mailboxes();
  Mailboxes(const Mailboxes &) = delete;
  ~Mailboxes();

  void run();

  std::vector<Stream> sending, receiving;

private:
  enum Counter : uint8_t { Written, Read };
  static MPI_Aint placeOf(int rank, Counter counter) {
    return (MPI_Aint{2} * rank + counter) * MPI_Aint{sizeof(uint64_t)};
  }
  MPI_Aint ringOf(int rank) const {
    return placeOf(world.size, Written) +
           rank * static_cast<MPI_Aint>(ringBytes);
  }
  uint64_t load(int peer, Counter counter);
  void store(int peer, Counter counter, uint64_t value);
  void send(int peer);
  void receive(int peer);

  size_t ringBytes;
  MPI_Win window = MPI_WIN_NULL;
  char *memory = nullptr;
};
} // namespace

static std::unique_ptr<Mailboxes> &mailboxes() {
  // Never destroyed at exit, when MPI has ended.
  static auto *open = new std::unique_ptr<Mailboxes>;
  return *open;
}

Mailboxes::Mailboxes() : sending(world.size), receiving(world.size) {
  constexpr size_t kAllRings = 4 << 20, kLeast = 4 << 10, kMost = 256 << 10;
  ringBytes = std::clamp(kAllRings / world.size, kLeast, kMost);
  ringBytes = std::min(ringBytes, std::max<size_t>(world.chunkBytes, 16)) & ~15;
  window = openWindow(ringOf(world.size), memory);
  std::memset(memory, 0, ringOf(0));
  MPI_Win_sync(window);
  MPI_Barrier(world.comm);
}

Mailboxes::~Mailboxes() { closeWindow(window); }

uint64_t Mailboxes::load(int peer, Counter counter) {
  uint64_t value = 0;
  MPI_Fetch_and_op(nullptr, &value, MPI_UINT64_T, world.rank,
                   placeOf(peer, counter), MPI_NO_OP, window);
  MPI_Win_flush(world.rank, window);
  return value;
}

void Mailboxes::store(int peer, Counter counter, uint64_t value) {
  MPI_Accumulate(&value, 1, MPI_UINT64_T, peer, placeOf(world.rank, counter), 1,
                 MPI_UINT64_T, MPI_REPLACE, window);
  MPI_Win_flush(peer, window);
}

void Mailboxes::send(int peer) {
  Stream &stream = sending[peer];
  if (stream.moved - stream.acknowledged >= ringBytes / 2)
    stream.acknowledged = load(peer, Read);
  // Half a ring at a time, so that the receiver can empty the other half.
  uint64_t start = stream.moved;
  uint64_t limit =
      std::min(stream.acknowledged + ringBytes, start + ringBytes / 2);
  while (!stream.isDone() && stream.moved < limit)
    stream.advance(limit, ringBytes, [&](char *data, size_t at, size_t bytes) {
      auto count = static_cast<int>(bytes);
      MPI_Put(data, count, MPI_BYTE, peer,
              ringOf(world.rank) + static_cast<MPI_Aint>(at), count, MPI_BYTE,
              window);
    });
  if (stream.moved == start)
    return;
  MPI_Win_flush(peer, window);
  store(peer, Written, stream.moved);
  ++world.counters.messages;
  world.counters.bytes += static_cast<int64_t>(stream.moved - start);
}

void Mailboxes::receive(int peer) {
  Stream &stream = receiving[peer];
  uint64_t limit = load(peer, Written);
  MPI_Win_sync(window);
  while (!stream.isDone() && stream.moved < limit) {
    stream.advance(limit, ringBytes, [&](char *data, size_t at, size_t bytes) {
      std::memcpy(data, memory + ringOf(peer) + at, bytes);
    });
    if (stream.unsized && stream.pieces[0].empty()) {
      Message &message = *std::exchange(stream.unsized, nullptr);
      stream.pieces[1] = {message.resize(message.size), message.size};
    }
  }
  if (stream.moved - stream.acknowledged >= ringBytes / 2) {
    MPI_Win_sync(window);
    store(peer, Read, stream.acknowledged = stream.moved);
  }
}

void Mailboxes::run() {
  for (bool busy = true; std::exchange(busy, false);) {
    for (int peer = 0; peer < world.size; ++peer) {
      if (!sending[peer].isDone())
        send(peer);
      if (!receiving[peer].isDone())
        receive(peer);
      busy |= !sending[peer].isDone() || !receiving[peer].isDone();
    }
    // Without hardware for it, others' puts land only while MPI makes progress.
    int arrived = 0;
    if (busy)
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, world.comm, &arrived,
                 MPI_STATUS_IGNORE);
  }
  for (std::vector<Stream> *streams : {&sending, &receiving})
    for (Stream &stream : *streams) {
      stream.pieces.clear();
      stream.next = 0;
    }
}

void openMailboxes() {
  if (world.size > 1)
    mailboxes() = std::make_unique<Mailboxes>();
}

void closeMailboxes() { mailboxes().reset(); }

bool hasMailboxes() { return mailboxes() != nullptr; }

void transferOneSidedly(std::span<const Transfer> sends,
                        std::span<const Transfer> receives,
                        std::span<Message *const> outgoing,
                        std::span<Message *const> incoming) {
  Mailboxes &boxes = *mailboxes();
  auto sizeField = [](Message &message) {
    return std::span(reinterpret_cast<char *>(&message.size), sizeof(size_t));
  };
  for (Message *message : outgoing)
    if (message->peer != world.rank)
      boxes.sending[message->peer].pieces = {sizeField(*message),
                                             {message->data(), message->size}};
  for (Message *message : incoming)
    if (message->peer != world.rank) {
      boxes.receiving[message->peer].pieces = {sizeField(*message), {}};
      boxes.receiving[message->peer].unsized = message;
    }
  auto addBlocks = [](std::vector<Stream> &streams,
                      std::span<const Transfer> blocks) {
    for (const Transfer &block : blocks)
      if (block.peer != world.rank)
        streams[block.peer].pieces.emplace_back(static_cast<char *>(block.data),
                                                block.bytes);
  };
  addBlocks(boxes.receiving, receives);
  addBlocks(boxes.sending, sends);
  boxes.run();
}

} // namespace gm::rt
