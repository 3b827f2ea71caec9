//===- Collectives.cpp - Barriers, broadcasts and reductions --------------===//

#include "Traffic.h"

#include "gm/Runtime/Comm/Waiting.h"

namespace gm::rt {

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
