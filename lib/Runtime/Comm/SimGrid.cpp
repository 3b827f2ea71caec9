//===- SimGrid.cpp - What SimGrid 3.32 lacks of MPI -----------------------===//
//
// Only the simulated runtime has this file. It replaces some of SimGrid's calls
// through MPI's profiling interface.
//
//===----------------------------------------------------------------------===//

#include "gm/Runtime/Comm/Tags.h"

#include <bit>
#include <cstring>
#include <deque>
#include <mpi.h>
#include <vector>

// The ranks take turns in one memory, so a window is unified and in sync.
int MPI_Win_get_attr(MPI_Win window, int key, void *value, int *isSet) {
  if (key != MPI_WIN_MODEL)
    return PMPI_Win_get_attr(window, key, value, isSet);
  static int model = MPI_WIN_UNIFIED;
  *static_cast<int **>(value) = &model;
  *isSet = 1;
  return MPI_SUCCESS;
}

int MPI_Win_sync(MPI_Win) { return MPI_SUCCESS; }

// SimGrid's fetch-and-op is a get and then an accumulate, under a lock that a
// plain accumulate does not take. One that fell between the two would be lost.
int MPI_Accumulate(const void *operands, int count, MPI_Datatype type, int rank,
                   MPI_Aint place, int targetCount, MPI_Datatype targetType,
                   MPI_Op op, MPI_Win window) {
  int width = 0;
  MPI_Type_size(targetType, &width);
  std::vector<char> before(static_cast<size_t>(targetCount) * width);
  return PMPI_Get_accumulate(operands, count, type, before.data(), targetCount,
                             targetType, rank, place, targetCount, targetType,
                             op, window);
}

namespace {
/// A non-blocking all-reduce by recursive doubling, as real libraries have.
/// SimGrid's own sends a message from every rank to every other.
struct AllReduce {
  struct Step {
    int to, from;
    bool combines;
  };

  void startStep() {
    MPI_Irecv(steps[0].combines ? theirs.data() : result, count, type,
              steps[0].from, gm::rt::kSimulatedWaveTag, comm, &requests[0]);
    MPI_Isend(result, count, type, steps[0].to, gm::rt::kSimulatedWaveTag, comm,
              &requests[1]);
  }
  /// Returns whether it has ended.
  bool progress() {
    while (!steps.empty()) {
      int isDone = 0;
      MPI_Testall(2, requests, &isDone, MPI_STATUSES_IGNORE);
      if (!isDone)
        return false;
      if (steps[0].combines)
        MPI_Reduce_local(theirs.data(), result, count, type, op);
      if (steps.pop_front(); !steps.empty())
        startStep();
    }
    return true;
  }

  void *result;
  int count;
  MPI_Datatype type;
  MPI_Op op;
  MPI_Comm comm;
  std::vector<char> theirs;
  std::deque<Step> steps{};
  MPI_Request requests[2]{};
};
} // namespace

/// The runtime has one at a time, and only tests it.
static AllReduce running;
static MPI_Request requestOfRunning() {
  return reinterpret_cast<MPI_Request>(&running);
}

int MPI_Iallreduce(const void *mine, void *result, int count, MPI_Datatype type,
                   MPI_Op op, MPI_Comm comm, MPI_Request *request) {
  int rank = 0, size = 0, width = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &size);
  MPI_Type_size(type, &width);
  size_t bytes = static_cast<size_t>(count) * width;
  if (mine != MPI_IN_PLACE)
    std::memcpy(result, mine, bytes);
  running = {result, count, type, op, comm, std::vector<char>(bytes)};
  // A rank beyond the last power of two leaves the work to a partner.
  auto power = static_cast<int>(std::bit_floor<unsigned>(size));
  int partner = rank ^ power;
  if (rank >= power) {
    running.steps = {{partner, MPI_PROC_NULL, false},
                     {MPI_PROC_NULL, partner, false}};
  } else {
    for (int bit = 1; bit < power; bit *= 2)
      running.steps.push_back({rank ^ bit, rank ^ bit, true});
    if (partner < size) {
      running.steps.push_front({MPI_PROC_NULL, partner, true});
      running.steps.push_back({partner, MPI_PROC_NULL, false});
    }
  }
  if (!running.steps.empty())
    running.startStep();
  *request = requestOfRunning();
  return MPI_SUCCESS;
}

int MPI_Test(MPI_Request *request, int *isDone, MPI_Status *status) {
  if (*request == requestOfRunning()) {
    *isDone = running.progress();
    *request = *isDone ? MPI_REQUEST_NULL : *request;
    return MPI_SUCCESS;
  }
  // SimGrid does not say that a null request is done.
  *isDone = *request == MPI_REQUEST_NULL;
  return PMPI_Test(request, isDone, status);
}
