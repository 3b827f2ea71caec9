//===- Collectives.cpp - Barriers, broadcasts and reductions --------------===//

#include "Traffic.h"

#include "gm/Runtime/Comm/Tags.h"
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
  countTraffic(world.size > 1, bytes * (world.size - 1));
  auto count = static_cast<int>(bytes);
  Waiting waiting;
  MPI_Allgather(mine, count, MPI_BYTE, all, count, MPI_BYTE, world.comm);
}

void allGatherItems(const void *mine, std::span<const int64_t> counts,
                    size_t itemBytes, void *all) {
  std::vector<size_t> starts{0};
  for (int64_t count : counts)
    starts.push_back(starts.back() + count * itemBytes);
  auto *into = static_cast<char *>(all);
  auto bytesOf = [&](int rank) { return starts[rank + 1] - starts[rank]; };
  std::copy_n(static_cast<const char *>(mine), bytesOf(world.rank),
              into + starts[world.rank]);
  if (starts.back() > world.chunkBytes) {
    for (int rank = 0; rank < world.size; ++rank)
      broadcastBytes(into + starts[rank], bytesOf(rank), rank);
    return;
  }
  std::vector<int> offsets(starts.begin(), starts.end()), sizes(world.size);
  for (int rank = 0; rank < world.size; ++rank)
    sizes[rank] = static_cast<int>(bytesOf(rank));
  meetFailures();
  ++world.counters.barriers;
  countTraffic(world.size > 1, starts.back() - bytesOf(world.rank));
  Waiting waiting;
  if (starts.back() != 0)
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, all, sizes.data(), offsets.data(),
                   MPI_BYTE, world.comm);
}

void funnel(std::span<const std::string> pieces,
            const std::function<void(std::string_view)> &take) {
  constexpr size_t kLongest = size_t{4} << 20;
  std::vector<std::string_view> parts;
  for (std::string_view piece : pieces)
    for (size_t done = 0; done < piece.size(); done += kLongest)
      parts.push_back(piece.substr(done, kLongest));
  std::vector<size_t> counts = allGather(parts.size());
  // A synchronous send waits for its turn, so rank 0 is not flooded.
  for (std::string_view part : parts) {
    if (world.rank == 0) {
      take(part);
      continue;
    }
    countTraffic(1, part.size());
    MPI_Ssend(part.data(), static_cast<int>(part.size()), MPI_BYTE, 0,
              kFunnelTag, world.comm);
  }
  Array<char> buffer(world.rank == 0 ? kLongest : 0);
  for (int rank = 1; world.rank == 0 && rank < world.size; ++rank)
    for (size_t part = 0; part < counts[rank]; ++part) {
      MPI_Status status;
      int bytes = 0;
      MPI_Recv(buffer.data(), kLongest, MPI_BYTE, rank, kFunnelTag, world.comm,
               &status);
      MPI_Get_count(&status, MPI_BYTE, &bytes);
      take({buffer.data(), static_cast<size_t>(bytes)});
    }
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

int sumOverHost(std::span<int> values) {
  meetFailures();
  MPI_Comm host = MPI_COMM_NULL;
  MPI_Comm_split_type(world.comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                      &host);
  int count = 1;
  MPI_Comm_size(host, &count);
  if (!values.empty())
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()),
                  MPI_INT, MPI_SUM, host);
  MPI_Comm_free(&host);
  return count;
}

int64_t allReduce(int64_t value, MPI_Op op) {
  allReduceInPlace(&value, 1, MPI_INT64_T, op);
  return value;
}

} // namespace gm::rt
