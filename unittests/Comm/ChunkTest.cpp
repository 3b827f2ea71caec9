//===- ChunkTest.cpp - Messages that are longer than MPI can count --------===//

#include "gm/Runtime/Comm/Comm.h"

#include <gtest/gtest.h>

using namespace gm::rt;

static char byteAt(size_t index, int rank) {
  return static_cast<char>(index % 251 + rank);
}

static void fill(char *data, size_t size, int rank) {
  for (size_t i = 0; i < size; ++i)
    data[i] = byteAt(i, rank);
}

static bool isFrom(const char *data, size_t size, int rank) {
  for (size_t i = 0; i < size; ++i)
    if (data[i] != byteAt(i, rank))
      return false;
  return true;
}

/// Sends `size` bytes from rank 0 to rank 1 in each of the three ways.
static void sendEachWay(size_t size) {
  bool sends = world.rank == 0, receives = world.rank == 1;
  Message message;
  message.peer = 1 - world.rank;
  if (sends)
    fill(message.resize(size), size, 0);
  Message *only = &message;
  transfer({}, {}, {&only, sends}, {&only, receives});
  EXPECT_TRUE(!receives ||
              (message.size == size && isFrom(message.data(), size, 0)));

  char *data = message.resize(size);
  fill(data, size, world.rank);
  Transfer block{message.peer, data, size};
  gm::rt::exchange(std::span(&block, sends), std::span(&block, receives));
  EXPECT_TRUE(isFrom(data, size, receives ? 0 : world.rank));

  fill(data, size, world.rank);
  broadcastBytes(data, size, 1);
  EXPECT_TRUE(isFrom(data, size, 1));
}

TEST(Chunks, EveryLengthAroundAChunkArrives) {
  size_t usual = std::exchange(world.chunkBytes, 7);
  for (size_t size = 0; size <= 22; ++size)
    sendEachWay(size);
  world.chunkBytes = usual;
}

// It needs about 5 GiB on each rank.
TEST(Chunks, DISABLED_MoreThanTwoGibibytesArrive) {
  sendEachWay((size_t{1} << 31) + 12345);
}
