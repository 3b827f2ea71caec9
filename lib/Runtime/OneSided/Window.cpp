//===- Window.cpp - Memory that any rank can read and write ---------------===//

#include "Window.h"

#include "gm/Runtime/Comm/Waiting.h"

#include <algorithm>

namespace gm::rt {

static uint32_t windowsMade = 0;

Window::Window(size_t bytes) : identity(++windowsMade) {
  // Whole lines, so that the cache never reads past the end.
  bytes = (bytes / kLineBytes + 1) * kLineBytes;
  if (world.size == 1) {
    ownMemory = Array<char>(bytes);
    memory = ownMemory.data();
    return;
  }
  window = openWindow(bytes, memory);
}

Window::~Window() {
  if (window != MPI_WIN_NULL)
    closeWindow(window);
}

void Window::complete(int rank, size_t bytes) const {
  MPI_Win_flush(rank, window);
  ++world.counters.rmaOps;
  if (rank != world.rank)
    world.counters.bytes += static_cast<int64_t>(bytes);
}

void Window::read(int rank, size_t offset, void *into, size_t bytes) const {
  auto count = static_cast<int>(bytes);
  Waiting waiting;
  MPI_Get(into, count, MPI_BYTE, rank, static_cast<MPI_Aint>(offset), count,
          MPI_BYTE, window);
  complete(rank, bytes);
}

void Window::write(int rank, size_t offset, const void *from, size_t bytes) {
  auto count = static_cast<int>(bytes);
  Waiting waiting;
  MPI_Put(from, count, MPI_BYTE, rank, static_cast<MPI_Aint>(offset), count,
          MPI_BYTE, window);
  complete(rank, bytes);
}

static MPI_Datatype datatypeOf(gm_type type) {
  switch (isStoredAsInt(type) ? GM_INT : type) {
  case GM_BOOL:
    return MPI_UINT8_T;
  case GM_INT:
    return MPI_INT32_T;
  case GM_FLOAT:
    return MPI_FLOAT;
  case GM_DOUBLE:
    return MPI_DOUBLE;
  default:
    return MPI_INT64_T;
  }
}

static MPI_Op opOf(gm_reduction kind) {
  const MPI_Op ops[] = {MPI_SUM,  MPI_PROD, MPI_MIN,    MPI_MAX,
                        MPI_BAND, MPI_BOR,  MPI_REPLACE};
  return ops[kind];
}

gm_word Window::fetchAndOp(MPI_Op op, gm_type type, int rank, int64_t index,
                           gm_word value) const {
  alignas(gm_word) char operand[sizeof(gm_word)], result[sizeof(gm_word)];
  storeWord(type, operand, 0, value);
  Waiting waiting;
  MPI_Fetch_and_op(operand, result, datatypeOf(type), rank,
                   static_cast<MPI_Aint>(index * sizeOf(type)), op, window);
  complete(rank, sizeOf(type));
  return loadWord(type, result, 0);
}

gm_word Window::load(gm_type type, int rank, int64_t index) const {
  return fetchAndOp(MPI_NO_OP, type, rank, index, 0);
}

gm_word Window::fetchAndReduce(gm_reduction kind, gm_type type, int rank,
                               int64_t index, gm_word value) {
  return fetchAndOp(opOf(kind), type, rank, index, value);
}

void Window::reduce(gm_reduction kind, gm_type type, int rank, int64_t index,
                    gm_word value) {
  alignas(gm_word) char operand[sizeof(gm_word)];
  storeWord(type, operand, 0, value);
  Waiting waiting;
  MPI_Accumulate(operand, 1, datatypeOf(type), rank,
                 static_cast<MPI_Aint>(index * sizeOf(type)), 1,
                 datatypeOf(type), opOf(kind), window);
  complete(rank, sizeOf(type));
}

} // namespace gm::rt

void gm_barrier() { gm::rt::fence(); }
